"""Instances that share a pool of numbers through a real etcd, and `iwf migrate`."""

import contextlib
import http.client
import json
import select
import socket
import sqlite3
from dataclasses import replace

import pytest

from harness.connection import wait_for
from harness.diameter_node import PUR, TOO_BUSY
from harness.etcd import Blinkers, Etcd
from harness.example import AGENT_HOST, HOME_REALM, MME, MME_HOST, VISITOR
from harness.gateway import REPOSITORY, Gateway
from harness.procedures import cancel
from harness.programs import certify, require
from harness.sccp import SGSN_SSN, Address
from harness.site import on_loopback
from harness.tcap import MS_PURGING
from harness.values import isdn, tbcd

FIRST = 15550101000
HOSTS = [f"mme{n}.{HOME_REALM}" for n in range(2, 2000)]
NUMBERS = [str(FIRST + n) for n in range(len(HOSTS))]
PATIENCE = 60


class Instance:
    """A gateway with an HLR of its own, and a relay through which any MME can come."""

    def __init__(self, directory, closing, **etcd):
        self.gateway, self._closing = Gateway(directory), closing
        closing.callback(self.gateway.stop)
        self.gateway.admit(AGENT_HOST, relay=True)
        self.gateway.settings["identities"] = {
            "pool": f"{NUMBERS[0]}-{NUMBERS[-1]}",
            "store": "identities.db",
            "etcd": {"timeout": "30s"} | etcd,
        }

    def start(self):
        site = on_loopback(self.gateway)
        self._closing.callback(site.close)
        self.hlr, self.relay = site.hlr, site.connect(AGENT_HOST)
        return self

    def restart(self):
        self.gateway.kill()
        self.start()

    def purge(self, host, subscriber=VISITOR):
        return self.relay.send(PUR, {"User-Name": subscriber, "Origin-Host": host})

    def numbers_in(self, requests):
        """The numbers under which the HLR gets requests for different subscribers. One whose node has a number by then
        overtakes those that wait for theirs."""
        numbers = {}
        for _ in requests:
            call = self.hlr.expect(MS_PURGING, "purgeMS")
            call.finish()
            assert call.argument["sgsn-Number"] == isdn(call.dialogue.peer.digits)
            numbers[call.argument["imsi"]] = call.dialogue.peer.digits
        for request in requests:
            request.success()
        return [numbers[tbcd(request.request.avps["User-Name"])] for request in requests]

    def number_of(self, host):
        return self.numbers_in([self.purge(host)])[0]

    def host_at(self, number):
        return cancel(self.relay, replace(self.hlr, peer=Address(number, SGSN_SSN))).avps["Destination-Host"]

    def known(self):
        rows = self.gateway.ctl("identities")["identities"]
        return {row["host"]: row["number"] for row in rows if row["source"] == "pool"}

    def metrics(self):
        with contextlib.closing(http.client.HTTPConnection(self.gateway.ctl("status")["metrics"])) as connection:
            connection.request("GET", "/metrics")
            return connection.getresponse().read().decode().splitlines()

    def await_knowing(self, assignments):
        wait_for(f"the instance to know {assignments}", lambda: self.known() == assignments, PATIENCE)

    def await_log(self, text):
        wait_for(f"{text!r} in the log", lambda: text in self.gateway.log, PATIENCE)

    def refuses(self, host):
        answer = self.purge(host).answer(PATIENCE)
        assert (answer.result, "etcd" in answer.avps["Error-Message"]) == (TOO_BUSY, True)


@pytest.fixture
def etcd(request, tmp_path, closing):
    """Not yet started."""
    etcd = Etcd(tmp_path, **getattr(request, "param", {}))
    closing.callback(etcd.kill)
    return etcd


@pytest.fixture
def instance(tmp_path, closing, etcd):
    """Makes an instance, which is not yet started."""
    names = (f"iwf{index}" for index in range(10))
    return lambda **keys: Instance(tmp_path / next(names), closing, **{"endpoints": etcd.urls} | keys)


def first(count):
    return dict(zip(HOSTS[:count], NUMBERS, strict=False))


def test_instances_that_race_for_the_same_nodes_and_numbers_agree(etcd, instance):
    etcd.start()
    instances, hosts = [instance().start() for _ in range(3)], HOSTS[:30]
    orders = [hosts, hosts, hosts[::-1]]
    rounds = [
        [it.purge(host, str(int(VISITOR) + at).zfill(len(VISITOR))) for it, host in zip(instances, row, strict=True)]
        for at, row in enumerate(zip(*orders, strict=True))
    ]
    seen = [
        dict(zip(order, it.numbers_in(requests), strict=True))
        for it, order, requests in zip(instances, orders, zip(*rounds, strict=True), strict=True)
    ]
    assert seen == [etcd.assignments()] * 3
    assert sorted(seen[0].values()) == NUMBERS[:30]


@pytest.fixture
def blinkers(etcd, closing):
    etcd.start()
    return closing.enter_context(contextlib.closing(Blinkers(etcd.members[0])))


def test_an_instance_that_has_not_heard_of_an_assignment_finds_its_node_and_gives_its_number_to_no_other(
    instance, blinkers
):
    one, other = instance().start(), instance(endpoints=blinkers.url).start()
    assert [one.number_of(host) for host in HOSTS[:4]] == NUMBERS[:4]
    assert other.known() == {}
    assert other.host_at(NUMBERS[1]) == HOSTS[1]
    assert other.number_of(HOSTS[3].upper()) == NUMBERS[3]
    assert other.number_of(HOSTS[4]) == NUMBERS[4]


@pytest.mark.parametrize("compacted", [False, True])
def test_a_watch_that_broke_off_makes_up_for_what_it_missed(etcd, instance, blinkers, compacted):
    one, other = instance().start(), instance(endpoints=blinkers.url)
    other.gateway.settings["log"] = {"level": "debug"}
    other.start()
    assert one.number_of(HOSTS[0]) == NUMBERS[0]
    if compacted:
        etcd.compact()
    blinkers.remove()
    other.await_knowing(first(1))
    assert ("compact_revision" in other.gateway.log) == compacted
    assert one.number_of(HOSTS[1]) == NUMBERS[1]
    other.await_knowing(first(2))


def test_with_etcd_down_known_nodes_go_on_even_after_a_restart_and_new_ones_are_refused(etcd, instance):
    etcd.start()
    one, other = instance().start(), instance()
    other.gateway.settings["metrics"] = {"listen": "127.0.0.1:0"}
    other.start()
    assert [one.number_of(HOSTS[0]), other.number_of(HOSTS[1])] == NUMBERS[:2]
    wait_for("the copy to have both", lambda: rows(other) == first(2), PATIENCE)
    etcd.kill()
    for _ in "before", "after":
        assert [other.number_of(host) for host in (*HOSTS[:2], MME_HOST)] == [*NUMBERS[:2], MME.digits]
        assert other.host_at(NUMBERS[0]) == HOSTS[0]
        other.refuses(HOSTS[2])
        assert other.gateway.counters()["failure.store_unavailable"] == 1
        assert "iwf_etcd_up 0" in other.metrics()
        other.restart()
    etcd.start()
    other.await_log("etcd is back")
    assert "iwf_etcd_up 1" in other.metrics()
    assert other.number_of(HOSTS[3]) == NUMBERS[2]
    one.await_knowing(first(2) | {HOSTS[3]: NUMBERS[2]})


def test_only_the_first_new_node_waits_for_an_etcd_that_hangs(etcd, instance):
    etcd.start()
    one = instance(timeout="1s").start()
    etcd.members[0].freeze()
    # In turn, they would take longer than the test's patience.
    requests = [one.purge(host) for host in HOSTS[:100]]
    assert requests[-1].answer(PATIENCE).result == TOO_BUSY
    assert "timeout" in one.gateway.log


@pytest.mark.parametrize("etcd", [{"size": 3}], indirect=True)
def test_the_loss_of_the_member_in_use_is_ridden_out(etcd, instance):
    etcd.start()
    one, other = instance().start(), instance().start()
    assert one.number_of(HOSTS[0]) == NUMBERS[0]
    # An election would refuse new nodes for a moment.
    status = json.loads(etcd.ctl("endpoint", "status", "-w", "json"))
    (heir,) = (it["Status"]["header"]["member_id"] for it in status if it["Endpoint"] == etcd.urls[2])
    if status[0]["Status"]["leader"] != heir:
        etcd.ctl("move-leader", f"{heir:x}")
    etcd.members[0].kill()
    assert one.number_of(HOSTS[1]) == NUMBERS[1]
    other.await_knowing(first(2))


def test_an_etcd_that_has_lost_everything_is_filled_again_before_a_number_is_given(etcd, instance):
    etcd.start()
    one = instance().start()
    assert one.number_of(HOSTS[0]) == NUMBERS[0]
    before = etcd.contents()
    etcd.wipe()
    one.refuses(HOSTS[1])
    etcd.start()
    one.await_log("etcd is back")
    assert etcd.contents() == before
    etcd.ctl("del", "--prefix", "/iwf/")
    wait_for("the keys to be put back", lambda: etcd.contents() == before, PATIENCE)
    assert instance().start().number_of(HOSTS[1]) == NUMBERS[1]


def test_version_1_is_read_and_a_later_or_damaged_store_is_refused(etcd, instance):
    etcd.start()
    record = f'{{"host":"{HOSTS[0]}","realm":"{HOME_REALM}","number":"{NUMBERS[7]}","assigned_at":"","later":1}}'
    stored = {"format": "1", f"hosts/{HOSTS[0]}": record, f"numbers/{NUMBERS[7]}": record, "later": "?"}
    for key, value in stored.items():
        etcd.ctl("put", f"/hub/{key}", value)
    one = instance(prefix="/hub").start()
    assert one.host_at(NUMBERS[7]) == HOSTS[0]
    for key, value, cause in (f"numbers/{NUMBERS[8]}", record, "is damaged"), ("format", "2", "reads version 1"):
        etcd.ctl("put", f"/hub/{key}", value)
        one.await_log(cause)
        one.refuses(HOSTS[1])
        assert one.number_of(HOSTS[0]) == NUMBERS[7]
        refused = instance(prefix="/hub").gateway.command("run", "iwf.toml")
        assert (refused.returncode, cause in refused.stderr) == (1, True)


@pytest.mark.parametrize("etcd", [{"scheme": "https"}], indirect=True)
def test_tls_and_a_password_with_no_proxy(etcd, instance, tmp_path, closing, monkeypatch):
    require("openssl")
    (authority, signer), (stranger, _) = (certify(tmp_path, name, f"/O={name}") for name in ("authority", "stranger"))
    leaf = ["-addext", "basicConstraints=CA:FALSE", "-addext", "subjectAltName=IP:127.0.0.1"]
    certificate, key = certify(tmp_path, "leaf", "/O=leaf", "-CA", authority, "-CAkey", signer, *leaf)
    etcd.options += ["--cert-file", certificate, "--key-file", key, "--trusted-ca-file", authority]
    etcd.options += ["--client-cert-auth", "--bcrypt-cost", "4"]
    etcd.ctl_options += ["--cert", certificate, "--key", key, "--cacert", authority]
    etcd.start()
    for command in (
        *("user add root:root", "user grant-role root root", "user add iwf:sesame", "role add iwf"),
        *("role grant-permission iwf --prefix readwrite /iwf/", "user grant-role iwf iwf", "auth enable"),
    ):
        etcd.ctl(*command.split())
    proxy = closing.enter_context(socket.create_server(("127.0.0.1", 0)))
    for variable in "ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY":
        for spelling in variable, variable.lower():
            monkeypatch.setenv(spelling, f"http://127.0.0.1:{proxy.getsockname()[1]}")
    for variable in "NO_PROXY", "no_proxy":
        monkeypatch.delenv(variable, raising=False)

    password = tmp_path / "password"
    password.write_text("barley\n")
    keys = {"certificate": certificate, "key": key, "user": "iwf", "password_file": str(password)}
    one, doubter = instance(authorities=authority, **keys).start(), instance(authorities=stranger, **keys).start()
    one.await_log("invalid user ID or password")
    password.write_text("sesame\n")
    one.await_log("etcd is back")
    assert one.number_of(HOSTS[0]) == NUMBERS[0]
    # That ends its token.
    etcd.ctl("--user", "root:root", "auth", "disable")
    etcd.ctl("auth", "enable")
    assert one.number_of(HOSTS[1]) == NUMBERS[1]
    doubter.refuses(HOSTS[2])
    assert "certificate" in doubter.gateway.log
    assert not any(secret in one.gateway.log for secret in ("barley", "sesame"))
    assert not select.select([proxy], [], [], 0)[0]


def database(instance, name="identities.db"):
    return contextlib.closing(sqlite3.connect(instance.gateway.directory / name, PATIENCE))


def rows(instance, name="identities.db", columns="host, number"):
    with database(instance, name) as sql:
        return dict(sql.execute(f"SELECT {columns} FROM identities"))


def write_store(instance, assignments):
    with database(instance) as sql, sql:
        sql.executescript((REPOSITORY / "crates/runtime/tests/config/store-v1.sql").read_text())
        sql.execute("DELETE FROM identities")
        records = [(host, HOME_REALM, number, "2020-02-20T20:20:20Z") for host, number in assignments.items()]
        sql.executemany("INSERT INTO identities VALUES (?, ?, ?, ?)", records)


def migrate(instance, *arguments):
    ended = instance.gateway.command("migrate", "iwf.toml", "--to", *arguments)
    return ended.returncode, ended.stdout + ended.stderr


def test_identities_move_to_etcd_and_back_and_a_move_can_be_repeated(etcd, instance):
    etcd.start()
    old, part, new = instance(), instance(), instance()
    write_store(old, first(600))
    write_store(part, first(70))
    assert migrate(new, "sqlite") == (1, "iwf: etcd has no store of identities under /iwf/\n")
    assert migrate(part, "etcd") == (0, "70 added to etcd, which already had 0.\n")
    assert migrate(old, "etcd") == (0, "530 added to etcd, which already had 70.\n")
    assert migrate(old, "etcd") == (0, "0 added to etcd, which already had 600.\n")
    assert etcd.assignments() == first(600)

    assert old.start().number_of(HOSTS[600]) == NUMBERS[600]
    assert "another gateway is using it" in migrate(old, "sqlite")[1]
    assert migrate(new, "sqlite") == (0, "601 added to identities.db, which already had 0.\n")
    assert migrate(new, "sqlite") == (0, "0 added to identities.db, which already had 601.\n")
    assert rows(new, columns="host, assigned_at") == rows(old, columns="host, assigned_at")
    etcd.kill()
    assert "cannot use etcd" in migrate(new, "etcd")[1]
    del new.gateway.settings["identities"]["etcd"]
    assert new.start().known() == first(601)
    assert new.number_of(HOSTS[601]) == NUMBERS[601]


def test_stores_that_disagree_are_left_as_they_are(etcd, instance):
    etcd.start()
    one, other, third = instance(), instance(), instance()
    theirs = {HOSTS[0]: NUMBERS[5], HOSTS[6]: NUMBERS[1], HOSTS[7]: NUMBERS[7]}
    for holder, assignments in (one, first(3)), (other, theirs), (third, {HOSTS[9]: MME.digits}):
        write_store(holder, assignments)
    assert migrate(one, "etcd")[0] == 0
    assert migrate(other, "etcd") == (
        1,
        f'iwf: identities.db gives {NUMBERS[5]} to "{HOSTS[0]}", '
        f'but in etcd host "{HOSTS[0]}" already has the number {NUMBERS[0]}\n'
        f'identities.db gives {NUMBERS[1]} to "{HOSTS[6]}", '
        f'but in etcd number {NUMBERS[1]} already stands for "{HOSTS[1]}"\n'
        "The stores disagree on 2 in all. Delete the wrong one of each\n",
    )
    assert "disagree on 2" in migrate(other, "sqlite")[1]
    assert "disagree on 2" in other.gateway.command("run", "iwf.toml").stderr
    assert "Change the table of identities" in migrate(third, "etcd")[1]
    assert migrate(one, "etcd", "--file", "none.db") == (1, "iwf: there is no none.db\n")
    assert (etcd.assignments(), rows(other)) == (first(3), theirs)
