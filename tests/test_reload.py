"""Reloads while requests keep coming, and while dialogues are open."""

import collections
import itertools
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import profile
from harness.connection import wait_for
from harness.diameter_node import AIR, ULR, UNABLE_TO_DELIVER
from harness.example import HLR, HOME_REALM, MME_HOST
from harness.procedures import UPDATED, insert, serve_vector, vector_for
from harness.tcap import GPRS_LOCATION_UPDATE, INFO_RETRIEVAL
from harness.values import air, eps_result, tbcd, ulr

OPEN, BURST, ROUNDS = 60, 10, 6


class Load:
    """Authentications, each for a new subscriber, of which the HLR always leaves the latest unanswered."""

    def __init__(self, mme, hlr):
        self.mme, self.hlr, self.served = mme, hlr, 0
        self._imsis = (f"00102{number:010}" for number in itertools.count())
        self._requests, self._calls = collections.deque(), {}

    def turn(self, burst=BURST, leaving=OPEN):
        self._requests.extend(self.mme.send(AIR, air(next(self._imsis))) for _ in range(burst))
        for _ in range(burst):
            call = self.hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
            self._calls[call.argument["imsi"]] = call
        while len(self._requests) > leaving:
            request = self._requests.popleft()
            imsi = request.request.avps["User-Name"]
            self._calls.pop(tbcd(imsi)).finish(eps_result(imsi))
            assert request.success() == vector_for(imsi)
            self.served += 1

    def until(self, what, has_happened):
        wait_for(what, lambda: self.turn() or has_happened(), 120)


def change_everything(gateway, number):
    """Every row moves, a network and a peer take the place of the last round's, and a limit changes."""
    header, *rows = (row for row in gateway.networks if not row.startswith(("New", "Filler")))
    filler = [f"Filler {n},9990{number}{n:04},f{n}.example,1666{n:04}," for n in range(1000)]
    gateway.networks = [
        header,
        *filler,
        f"New {number},0011{number},new.example,{HLR.digits},{HLR.digits}",
        *rows[::-1],
    ]
    peers = gateway.settings["diameter"]["peer"]
    peers[:] = [peer for peer in reversed(peers) if not peer["host"].startswith("new")]
    gateway.admit(f"new{number}.{HOME_REALM}")
    gateway.settings["limits"] = {"max_rate": 1_000_000 + number}
    gateway.write()


@pytest.mark.parametrize("workers", [1, 2])
def test_reloads_under_load_lose_no_dialogue(gateway, start, workers):
    if len(cores := sorted(os.sched_getaffinity(0))[:workers]) < workers:
        pytest.skip("two workers need two CPUs")
    gateway.settings["dataplane"]["cores"] = cores
    gateway.settings["map"]["answer_timeout"] = "5m"
    site = start()
    mme, hlr = site.connect(MME_HOST), site.hlr
    update = mme.send(ULR, ulr())
    updating = hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation")
    insert(updating.dialogue, profile.GENERAL[0])
    load = Load(mme, hlr)
    load.turn(OPEN)

    with ThreadPoolExecutor() as operator:
        for number in range(1, ROUNDS + 1):
            change_everything(gateway, number)
            if number % 2:
                os.kill(gateway.pid, signal.SIGHUP)
                load.until("SIGHUP to act", lambda number=number: f"reloads={number}" in gateway.log)
            else:
                reload = operator.submit(gateway.ctl, "reload")
                load.until("the reload", reload.done)
                assert reload.result() == {"reloads": number}
            serve_vector(hlr, site.connect(f"new{number}.{HOME_REALM}").send(AIR, air(f"0011{number}0123456789")))
        (gateway.directory / "networks.csv").write_text("name,imsi_prefix,realm,number_prefix\nPartner,102,a,1\n")
        refused = operator.submit(gateway.ctl, "reload")
        load.until("the refusal", refused.done)
        assert "keeps the configuration that it had" in str(refused.exception())

    assert gateway.ctl("status")["open_dialogues"] == OPEN + 1
    load.turn(leaving=0)
    insert(updating.dialogue, profile.EPS[0])
    updating.finish(UPDATED)
    assert update.success()["Subscription-Data"] == profile.merged([profile.GENERAL[1], profile.EPS[1]])
    counters = gateway.counters()
    assert counters["traffic.diameter_requests_answered"] == load.served + ROUNDS + 1
    assert not [name for name, value in counters.items() if value and name.startswith(("failure.", "discard."))]
    assert mme.send(AIR, air("001110123456789")).answer().result == UNABLE_TO_DELIVER
