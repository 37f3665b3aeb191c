"""What the gateway tells a service manager (sd_notify(3)), heard on a socket of the test's own."""

import contextlib
import ctypes
import os
import signal
import socket
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

from harness.gateway import BINARY, Gateway, free_port

READY, RELOADING, STOPPING = "READY=1\nSTATUS=serving", "RELOADING=1\nSTATUS=reloading", "STOPPING=1\nSTATUS=draining"
FED = "WATCHDOG=1"
PATIENCE = 60


class Manager:
    def __init__(self, gateway: Gateway, name: str, listener: socket.socket) -> None:
        self.gateway, self.name, self.listener = gateway, name, listener
        self.port = free_port()

    def start(self, *environment: str) -> None:
        self.gateway.settings["diameter"]["listen"] = f"tcp://127.0.0.1:{self.port}"
        self.gateway.settings["control"] = {"socket": "control.sock"}
        link = self.gateway.settings["m3ua"]["link"][0]
        del link["connect"]
        link |= {"listen": "tcp://127.0.0.1:" + str(free_port()), "addresses": "127.0.0.1"}
        self.gateway.start(["env", f"NOTIFY_SOCKET={self.name}", *environment])

    def hear(self) -> str:
        return self.listener.recv(4096).decode()

    def unheard(self) -> list[str]:
        self.listener.setblocking(False)
        messages = []
        with contextlib.suppress(BlockingIOError):
            while True:
                messages.append(self.hear())
        self.listener.settimeout(PATIENCE)
        return messages

    def ctl(self, word: str) -> int:
        return subprocess.run([BINARY, "ctl", word], cwd=self.gateway.directory, capture_output=True).returncode


@pytest.fixture
def manager(gateway: Gateway, request: pytest.FixtureRequest) -> Iterator[Manager]:
    name = getattr(request, "param", "") + str(gateway.directory / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(name.replace("@", "\0"))
        listener.settimeout(PATIENCE)
        yield Manager(gateway, name, listener)


@contextlib.contextmanager
def frozen(pid: int, name: str) -> Iterator[None]:
    """Holds one thread of a child still, as a debugger would."""
    seize, interrupt, detach, any_thread = 0x4206, 0x4207, 17, 0x40000000
    tasks = Path(f"/proc/{pid}/task").iterdir()
    thread = next(int(task.name) for task in tasks if (task / "comm").read_text().strip() == name)
    ptrace = ctypes.CDLL(None).ptrace
    if ptrace(seize, thread, None, None):
        pytest.skip("this machine does not let a process trace its child")
    ptrace(interrupt, thread, None, None)
    os.waitpid(thread, any_thread)
    try:
        yield
    finally:
        ptrace(detach, thread, None, None)


@pytest.mark.parametrize("manager", ["", "@"], ids=["path", "abstract"], indirect=True)
def test_it_is_ready_once_it_listens_and_says_when_it_stops(gateway, manager):
    manager.start()
    assert manager.hear() == READY
    socket.create_connection(("127.0.0.1", manager.port)).close()
    gateway.terminate()
    assert gateway.exit_status() == 0
    assert manager.unheard() == [STOPPING]


def test_a_gateway_that_cannot_listen_is_never_ready(gateway, manager):
    with socket.create_server(("127.0.0.1", manager.port)):
        manager.start()
        assert gateway.exit_status() == 1
    assert manager.unheard() == []


def test_it_is_ready_again_after_a_reload_and_after_a_refused_one(gateway, manager):
    manager.start()
    assert manager.hear() == READY
    os.kill(gateway.pid, signal.SIGHUP)
    assert [manager.hear(), manager.hear()] == [RELOADING, READY]
    (gateway.directory / "networks.csv").write_text("no table")
    assert manager.ctl("reload") == 1
    assert manager.unheard() == [RELOADING, READY + "; the last reload failed"]
    assert manager.ctl("drain") == 0
    assert manager.hear() == STOPPING
    assert gateway.exit_status() == 0


def test_a_sighup_while_the_tables_are_read_does_not_end_it(gateway, manager, monkeypatch):
    table, pipe, write = gateway.directory / "networks.csv", gateway.directory / "pipe", gateway.write

    def write_with_a_pipe():
        write()
        table.rename(table.with_suffix(".whole"))
        os.mkfifo(pipe)
        table.symlink_to(pipe)

    monkeypatch.setattr(gateway, "write", write_with_a_pipe)
    manager.start()
    with pipe.open("w") as reading:
        table.with_suffix(".whole").replace(table)
        os.kill(gateway.pid, signal.SIGHUP)
        reading.write(table.read_text())
    assert READY in (manager.hear() for _ in range(3))


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="two workers need two CPUs")
def test_the_watchdog_is_fed_only_while_every_worker_answers(gateway, manager):
    gateway.settings["dataplane"]["workers"] = 2
    manager.start("WATCHDOG_USEC=200000")
    assert [manager.hear() for _ in range(3)] == [READY, FED, FED]
    with frozen(gateway.pid, "iwf-worker-1"):
        manager.unheard()
        heard = [manager.hear()]
        # The worker may have answered just before it was held.
        heard += [manager.hear()] if heard == [FED] else []
        assert heard[-1].startswith("STATUS=worker 1 has not answered")
    assert [manager.hear(), manager.hear()] == ["STATUS=serving", FED]


def test_the_watchdog_of_another_process_is_not_fed(gateway, manager):
    manager.start("WATCHDOG_USEC=1000", f"WATCHDOG_PID={os.getpid()}")
    assert manager.hear() == READY
    gateway.terminate()
    assert manager.hear() == STOPPING
    assert gateway.exit_status() == 0


def test_a_manager_that_has_gone_does_not_stop_the_gateway(gateway, manager):
    manager.start()
    assert manager.hear() == READY
    manager.listener.close()
    assert manager.ctl("reload") == 0
    assert "the service manager could not be told" in gateway.log
