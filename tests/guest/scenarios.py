"""The peers' side of test_interoperation.py. Usage: python -m guest.scenarios SCENARIO DIRECTORY"""

import subprocess
import sys
from pathlib import Path

from harness import corpus
from harness.connection import Endpoint
from harness.example import MME_HOST
from harness.gateway import Gateway
from harness.guest import GATEWAY_ADDRESSES, GUEST_ADDRESSES
from harness.procedures import attach, cancel, purge
from harness.site import Site, accept_asp, on_loopback

from . import instances
from .relays import Relays, gateway_associations, hlr_association

BATCH = 10


def _facing_the_gateway() -> Site:
    with Endpoint("sctp", GUEST_ADDRESSES[0], 2905).listen() as listener:
        return Site(Endpoint("sctp", GATEWAY_ADDRESSES[0], 3868), accept_asp(listener))


def attach_directly(_: Path) -> None:
    site = _facing_the_gateway()
    attach(site.connect(MME_HOST), site.hlr)


def replay_directly(_: Path) -> None:
    corpus.replay(_facing_the_gateway())


def attach_on_the_kernel_driver(directory: Path) -> None:
    gateway = Gateway(directory)
    try:
        site = on_loopback(gateway, "sctp")
        mme = site.connect(MME_HOST)
        for procedure in attach, cancel, purge:
            procedure(mme, site.hlr)
        paths = gateway.ctl("paths")
        # The MME is bound to no address, so it lists all that the guest has.
        assert {path["remote"] for path in paths if not path["primary"]} == set(GUEST_ADDRESSES), paths
        paths = [path for path in paths if path["primary"]]
        assert [(path["name"], path["remote"], path["state"]) for path in paths] == [
            (MME_HOST, "127.0.0.1", "active"),
            ("stp-a", "127.0.0.1", "active"),
        ], paths
        assert all(path["mtu"] > 1500 and path["cwnd"] >= 4380 and path["rto_ms"] >= 1 for path in paths), paths
    finally:
        gateway.stop()


def _behind_relays(directory: Path) -> Relays:
    relays = Relays(directory)
    relays.await_service()
    return relays


def _live_a_life(relays: Relays) -> None:
    for procedure in attach, cancel, purge:
        procedure(relays.mme, relays.site.hlr)
    assert relays.mme.is_idle(), relays.mme.inbox.items


def through_the_relays(directory: Path) -> None:
    _live_a_life(_behind_relays(directory))


def restart_the_stp(directory: Path) -> None:
    relays = _behind_relays(directory)
    open_requests = relays.authenticate(2 * BATCH)
    relays.serve(BATCH)
    relays.stp.kill()
    relays.site.ss7.association.close()
    later_requests = relays.authenticate(BATCH)
    assert sum(map(relays.was_served, open_requests)) <= BATCH
    assert not any(map(relays.was_served, later_requests))
    relays.stp.start()
    relays.site.join(hlr_association())
    relays.await_service()
    _live_a_life(relays)


def restart_the_agent(directory: Path) -> None:
    relays = _behind_relays(directory)
    relays.authenticate(BATCH)
    calls = [relays.site.hlr.accept().expect("sendAuthenticationInfo") for _ in range(BATCH)]
    relays.agent.kill()
    relays.mme.close()
    for call in calls:
        call.finish()
    relays.agent.start()
    relays.mme = relays.site.connect(MME_HOST)
    relays.await_service()
    _live_a_life(relays)


def cut_each_path(directory: Path) -> None:
    relays = _behind_relays(directory)
    associations = gateway_associations()
    assert list(associations.values()) == [list(GATEWAY_ADDRESSES)] * 2, associations
    for interface in "eth0", "eth1":
        requests = relays.authenticate(BATCH)
        subprocess.run(["ip", "link", "set", interface, "down"], check=True)
        requests += relays.authenticate(BATCH)
        relays.serve(2 * BATCH)
        assert all(map(relays.was_served, requests))
        _live_a_life(relays)
        subprocess.run(["ip", "link", "set", interface, "up"], check=True)
    assert gateway_associations() == associations


def two_instances(directory: Path) -> None:
    instances.play(directory)


def main(scenario: str, directory: str) -> None:
    assert Path("/run/lab").is_dir(), "this is for the guest only"
    # Linux's defaults are for the Internet; signalling networks use timers like these.
    for timer, milliseconds in {"rto_min": 100, "rto_initial": 300, "rto_max": 500, "hb_interval": 500}.items():
        Path("/proc/sys/net/sctp", timer).write_text(str(milliseconds))
    globals()[scenario](Path(directory))


if __name__ == "__main__":
    main(*sys.argv[1:])
