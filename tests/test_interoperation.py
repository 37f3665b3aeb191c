"""The gateway among peers that others wrote: over TCP, and over Linux's SCTP in a guest."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import corpus
from harness.connection import wait_for
from harness.etcd import Etcd
from harness.example import AGENT_HOST, INSTANCES
from harness.gateway import Gateway
from harness.guest import GATEWAY_ADDRESSES, GUEST_ADDRESSES, LIFETIME, TAPS, namespace
from harness.procedures import attach
from harness.programs import require
from harness.values import isdn

BOTH = slice(None)


def sctp_at(addresses, port):
    return f"sctp://{','.join(addresses)}:{port}"


@pytest.fixture(scope="module")
def guest():
    with namespace() as guest:
        yield guest


def use_dpdk(gateway, paths=BOTH):
    """A port on each of the guest's taps, or on some."""
    gateway.settings["dataplane"] = {
        "driver": "dpdk",
        "eal": ["--no-huge", "-m", "512", "--no-pci", "--no-shconf", "--no-telemetry"],
        "back_off": True,
        "port": [
            {"device": f"net_af_packet{index},iface={tap}", "addresses": [f"{address}/24"]}
            for index, (tap, address) in enumerate(zip(TAPS[paths], GATEWAY_ADDRESSES[paths], strict=True))
        ],
    }


def connection(port, source_port, paths=BOTH):
    return {
        "connect": sctp_at(GUEST_ADDRESSES[paths], port),
        "connect_from": sctp_at(GATEWAY_ADDRESSES[paths], source_port),
    }


def use_relays(gateway, paths=BOTH):
    """The gateway connects to freeDiameter and to osmo-stp, each over all of `paths`."""
    require("osmo-stp", "freeDiameterd")
    use_dpdk(gateway, paths)
    relay = {"host": AGENT_HOST, "relay": True} | connection(3868, 3868, paths)
    gateway.settings["diameter"] = {"reconnect_interval": "1s", "peer": [relay]}
    gateway.settings["m3ua"]["link"][0] |= connection(2905, 2906, paths)


@pytest.fixture
def on_dpdk(gateway):
    """The MME and the HLR are in the guest."""
    use_dpdk(gateway)
    gateway.settings["diameter"]["listen"] = [sctp_at(GATEWAY_ADDRESSES[:1], 3868)]
    for peer in gateway.settings["diameter"]["peer"]:
        peer["addresses"] = GUEST_ADDRESSES
    gateway.settings["m3ua"]["link"][0]["connect"] = sctp_at(GUEST_ADDRESSES[:1], 2905)


def start_beside(guest, gateway):
    gateway.start(guest.enter)
    wait_for("the gateway to start", lambda: gateway.log, 60)
    if "this build has no DPDK" in gateway.log:
        gateway.exit_status()
        pytest.skip("the binary was built without DPDK")


def play(guest, gateway, scenario):
    start_beside(guest, gateway)
    guest.play(scenario, gateway.directory)


def test_an_attach_on_the_kernel_driver_over_tcp(mme, hlr):
    attach(mme, hlr)


def test_captured_requests_on_the_kernel_driver_over_tcp(gateway, start):
    corpus.configure(gateway)
    corpus.replay(start())


@pytest.mark.guest
def test_an_attach_on_the_kernel_driver_over_sctp(guest, tmp_path):
    guest.play("attach_on_the_kernel_driver", tmp_path)


@pytest.mark.guest
def test_an_attach_on_dpdk(guest, gateway, on_dpdk):
    play(guest, gateway, "attach_directly")


@pytest.mark.guest
def test_captured_requests_on_dpdk(guest, gateway, on_dpdk):
    corpus.configure(gateway)
    play(guest, gateway, "replay_directly")


@pytest.mark.guest
@pytest.mark.parametrize("scenario", ["through_the_relays", "restart_the_stp", "restart_the_agent", "cut_each_path"])
def test_osmo_stp_and_freediameter(guest, gateway, scenario):
    use_relays(gateway)
    if scenario == "restart_the_stp":
        gateway.settings["map"]["answer_timeout"] = "5s"  # The test waits for it once.
    play(guest, gateway, scenario)


def instance_behind_relays(directory, index, etcd):
    """As docs/scaling.md sets it up for osmo-stp. Each has a tap to itself."""
    gateway, own, path = Gateway(directory / f"iwf{index}"), INSTANCES[index], slice(index, index + 1)
    use_relays(gateway, path)
    stp = {"point_code": 2}
    gateway.settings["node"] |= own._asdict() | {"instances": 2, "instance": index}
    gateway.settings["sccp"] = {"calling_party": "instance"}
    gateway.settings["m3ua"]["link"] = [
        stp | {"name": "own", "routing_context": own.point_code} | connection(2905, 2910 + index, path),
        stp | {"name": "shared", "routing_context": 1, "priority": 1} | connection(2905, 2920 + index, path),
    ]
    shared = {"endpoints": etcd.urls, "timeout": "60s"}
    gateway.settings["identities"] = {"pool": "15550100500-15550100599", "store": "identities.db", "etcd": shared}
    for side in "diameter", "map":
        gateway.settings[side]["answer_timeout"] = "2m"
    return gateway


@pytest.mark.guest
def test_two_instances_behind_the_relays_share_numbers_and_one_outlives_the_other(guest, tmp_path, closing):
    etcd = Etcd(tmp_path, enter=guest.enter)
    closing.callback(etcd.kill)
    etcd.start()
    victim, survivor = gateways = [instance_behind_relays(tmp_path, index, etcd) for index in range(2)]
    for gateway in gateways:
        closing.callback(gateway.stop)
        start_beside(guest, gateway)

    def is_connected(gateway):
        ended = gateway.command("ctl", "--json", "status")
        status = json.loads(ended.stdout or "{}")
        return (status.get("peers_okay"), status.get("links_active")) == (1, 2)

    with ThreadPoolExecutor() as threads:
        played = threads.submit(guest.play, "two_instances", tmp_path)
        wait_for("both to connect", lambda: played.done() or all(map(is_connected, gateways)), LIFETIME, pause=0.3)
        (tmp_path / "ready").touch()
        wait_for("the load", lambda: played.done() or (tmp_path / "kill").exists(), LIFETIME)
        victim.stop()
        (tmp_path / "killed").touch()
        played.result()

    # The HLR has seen each MME under one number, which is the one in etcd, where none stands twice.
    seen = json.loads((tmp_path / "numbers.json").read_text())
    assert seen == {host: isdn(number).hex() for host, number in etcd.assignments().items()}
    assert len(set(seen.values())) == len(seen) == 37
    assert [it for it in survivor.ctl("counters") if it["group"] in ("failure", "discard")] == []
    assert survivor.ctl("status")["open_dialogues"] == 0
