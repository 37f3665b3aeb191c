"""A User-Mode Linux guest, which has Linux's SCTP, on taps in a network namespace of its own."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest

from .gateway import BINARY, REPOSITORY
from .programs import require

TAPS = ("tap0", "tap1")
GATEWAY_ADDRESSES = ("10.77.0.1", "10.77.1.1")
GUEST_ADDRESSES = ("10.77.0.2", "10.77.1.2")
LIFETIME = 150
"""Seconds after which a guest is ended."""

_TESTS = REPOSITORY / "tests"


@dataclass
class Guest:
    namespace: str

    @property
    def enter(self) -> list[str]:
        """Runs the command that follows beside the guest, at the other end of its taps."""
        return ["ip", "netns", "exec", self.namespace]

    def run(self, *command: str) -> subprocess.CompletedProcess[str]:
        links = ",".join(f"{tap}={address}/24" for tap, address in zip(TAPS, GUEST_ADDRESSES, strict=True))
        boot = [str(_TESTS / "guest/sctp-guest.sh"), self.namespace, links, str(_TESTS), str(LIFETIME), *command]
        return subprocess.run(boot, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)

    def play(self, scenario: str, directory: Path) -> None:
        """Runs a function of guest/scenarios.py, which leaves its logs in `directory`."""
        ended = self.run(
            "env", f"IWF={BINARY.resolve()}", sys.executable, "-m", "guest.scenarios", scenario, str(directory)
        )
        print(ended.stdout)
        assert ended.returncode == 0, f"{scenario} failed in the guest; its logs are in {directory}"


@contextlib.contextmanager
def namespace() -> Iterator[Guest]:
    """Its taps have no address, so the host's own stack stays silent on them."""
    require("ip", "linux.uml", "modprobe")
    guest = Guest(f"iwf-test-{os.getpid()}")
    made = subprocess.run(["ip", "netns", "add", guest.namespace], capture_output=True, text=True, check=False)
    if made.returncode:
        pytest.skip(f"cannot make a network namespace: {made.stderr.strip()}")
    try:
        for tap in TAPS:
            for command in ("tuntap", "add", tap, "mode", "tap"), ("link", "set", tap, "up"):
                if subprocess.run(["ip", "-n", guest.namespace, *command], check=False).returncode:
                    pytest.skip("cannot make a tap device")
        subprocess.run(["ip", "-n", guest.namespace, "link", "set", "lo", "up"], check=True)
        if (booted := guest.run("true")).returncode:
            pytest.skip(f"this host cannot run the guest: {booted.stdout}")
        yield guest
    finally:
        subprocess.run(["ip", "netns", "del", guest.namespace], check=True)
