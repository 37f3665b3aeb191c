"""The peers' side of the test of two instances. The host kills one of them when it finds the file `kill`."""

import contextlib
import itertools
import json
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness.avps import Avps
from harness.connection import wait_for
from harness.diameter_node import CLR, PUR, ULR, Pending, Request
from harness.example import HOME_REALM, INSTANCES, Instance
from harness.procedures import WITHDRAWAL, cancel, serve_profile
from harness.sccp import SGSN_SSN, Address
from harness.ss7_node import Call, Dialogue
from harness.tcap import LOCATION_CANCELLATION
from harness.values import isdn, tbcd, ulr

from .relays import Relays, gateway_associations, new_imsi

VICTIM, SURVIVOR = INSTANCES
NEWCOMER = f"mme2.{HOME_REALM}"
BATCH = 6
PATIENCE = 60


def through(instance: Instance | None) -> Avps:
    """What makes the relay choose an instance, if that is up."""
    return {"Destination-Host": instance.host} if instance else {}


def origin_of(call: Call) -> Instance:
    (instance,) = (it for it in INSTANCES if it.global_title == call.dialogue.peer.digits)
    return instance


@dataclass
class Load:
    """Purges from MMEs that are ever new. Each MME sends one to each instance, so they race for its number."""

    relays: Relays
    requests: dict[bytes, Pending] = field(default_factory=dict)
    takers: dict[bytes, list[Instance]] = field(default_factory=dict)
    """The instances from which the HLR has had each subscriber's purge."""
    numbers: dict[str, bytes] = field(default_factory=dict)

    def send(self, ways: tuple[Instance | None, ...] = INSTANCES) -> list[Pending]:
        sent = []
        for host, way in itertools.product([f"mme{new_imsi()}.{HOME_REALM}" for _ in range(BATCH)], ways):
            imsi = new_imsi()
            sent.append(self.relays.mme.send(PUR, {"User-Name": imsi, "Origin-Host": host} | through(way)))
            self.requests[tbcd(imsi)] = sent[-1]
        return sent

    def take(self, patience: float = PATIENCE) -> Call:
        call = self.relays.site.hlr.accept(patience).expect("purgeMS")
        imsi, number = call.argument["imsi"], call.argument["sgsn-Number"]
        self.takers.setdefault(imsi, []).append(origin_of(call))
        assert self.numbers.setdefault(self.requests[imsi].request.avps["Origin-Host"], number) == number
        return call

    def serve(self, requests: list[Pending]) -> None:
        """Answers until all of them have succeeded."""

        def are_answered() -> bool:
            with contextlib.suppress(TimeoutError):
                self.take(patience=0.1).finish()
            return all(request.is_answered for request in requests)

        wait_for("every purge to be answered", are_answered, PATIENCE)
        for request in requests:
            request.success()

    def takers_of(self, requests: list[Pending]) -> set[tuple[Instance, ...]]:
        return {tuple(self.takers[tbcd(request.request.avps["User-Name"])]) for request in requests}


class Cluster:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.relays = Relays(directory, "osmo-stp-instances.cfg")
        self.relays.site.ss7.association.titles |= {it.global_title: it.point_code for it in INSTANCES}
        self.mme, self.hlr = self.relays.site.connect(NEWCOMER), self.relays.site.hlr
        self.load = Load(self.relays)
        wait_for("the host to see every link and peer up", (directory / "ready").exists, PATIENCE)

    def an_mme_that_one_has_seen_is_reached_through_either(self) -> None:
        # The profile takes several messages, which all have to find the instance.
        number = serve_profile(self.hlr, self.mme.send(ULR, ulr() | through(VICTIM)))["sgsn-Number"]
        self.load.numbers[NEWCOMER] = number
        assert number == isdn("15550100500")
        self.hlr = replace(self.hlr, peer=Address("15550100500", SGSN_SSN))
        # osmo-stp gives each its turn.
        assert {cancel(self.mme, self.hlr).avps["Route-Record"] for _ in INSTANCES} == {it.host for it in INSTANCES}
        assert serve_profile(self.hlr, self.mme.send(ULR, ulr() | through(SURVIVOR)))["sgsn-Number"] == number

    def open_cancellation(self) -> tuple[Dialogue, Request]:
        """It is opened empty, so its invoke has to find the instance that has accepted it."""
        dialogue = self.hlr.dialogue(LOCATION_CANCELLATION)
        dialogue.begin()
        dialogue.receive()
        dialogue.proceed(dialogue.invoke("cancelLocation", WITHDRAWAL))
        return dialogue, self.mme.expect(CLR)

    def killing_one_fails_only_what_it_had_open(self) -> None:
        load = self.load
        shared_out = load.send((None, None))
        load.serve(shared_out)
        assert load.takers_of(shared_out) == {(VICTIM,), (SURVIVOR,)}

        cancellations = [self.open_cancellation() for _ in range(4)]
        open_requests = load.send()
        open_calls = [load.take() for _ in open_requests]
        in_flight = load.send()
        (self.directory / "kill").touch()
        in_flight += load.send()
        wait_for("the host to kill an instance", (self.directory / "killed").exists, PATIENCE)
        in_flight += load.send()
        for call in open_calls:
            call.finish()
        for _, request in cancellations:
            request.reply()

        # The relay repeats to the survivor what the other has left unanswered, so no MME sees a failure.
        load.serve(open_requests + in_flight)
        assert load.takers_of(open_requests) == {(SURVIVOR,), (VICTIM, SURVIVOR)}
        assert all(takers[-1] == SURVIVOR and takers.count(SURVIVOR) == 1 for takers in load.takers_of(in_flight))
        kept = [dialogue for dialogue, request in cancellations if request.avps["Route-Record"] == SURVIVOR.host]
        assert [dialogue.final_result() for dialogue in kept] == [{}, {}]

        wait_for("the STP to miss the instance", lambda: len(gateway_associations()) == 3, PATIENCE)
        assert [cancel(self.mme, self.hlr).avps["Route-Record"] for _ in range(4)] == [SURVIVOR.host] * 4
        load.serve(load.send((None,)))
        # The two cancellations that the victim had are never answered.
        assert self.relays.site.ss7.is_idle()


def play(directory: Path) -> None:
    cluster = Cluster(directory)
    cluster.an_mme_that_one_has_seen_is_reached_through_either()
    cluster.killing_one_fails_only_what_it_had_open()
    numbers = {host: number.hex() for host, number in cluster.load.numbers.items()}
    (directory / "numbers.json").write_text(json.dumps(numbers))
