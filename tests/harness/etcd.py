"""A real etcd on loopback, looked into with etcdctl."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import threading
from collections.abc import Sequence
from pathlib import Path

from .connection import wait_for
from .gateway import free_port
from .programs import output_of, require


class Member:
    def __init__(self, directory: Path, scheme: str, enter: Sequence[str]) -> None:
        self.directory, self.log, self._enter = directory, directory.with_suffix(".log"), enter
        self.port = free_port()
        self.url, self.peer_url = f"{scheme}://127.0.0.1:{self.port}", f"http://127.0.0.1:{free_port()}"
        self._process: subprocess.Popen[bytes] | None = None

    def start(self, options: Sequence[str]) -> None:
        command = [
            *(*self._enter, "etcd", "--name", self.directory.name, "--data-dir", str(self.directory)),
            *("--listen-client-urls", self.url, "--advertise-client-urls", self.url),
            *("--listen-peer-urls", self.peer_url, "--initial-advertise-peer-urls", self.peer_url, *options),
        ]
        with self.log.open("wb") as log:
            self._process = subprocess.Popen(command, stdout=log, stderr=log, env={"PATH": os.environ["PATH"]})

    def is_serving(self) -> bool:
        return "ready to serve client requests" in self.log.read_text()

    def freeze(self) -> None:
        """From now on it takes connections, and answers nothing."""
        assert self._process
        self._process.send_signal(signal.SIGSTOP)

    def kill(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()


class Etcd:
    """Not yet started. `enter` runs the command that follows in the network namespace that it is to be in."""

    def __init__(self, directory: Path, size: int = 1, scheme: str = "http", enter: Sequence[str] = ()) -> None:
        require("etcd", "etcdctl")
        self.members = [Member(directory / f"etcd{index}", scheme, enter) for index in range(size)]
        self.options = ["--initial-cluster", ",".join(f"{it.directory.name}={it.peer_url}" for it in self.members)]
        # One member has only itself to elect. Several must not take a busy machine for a lost leader.
        self.options += ["--heartbeat-interval", "20", "--election-timeout", "100" if size == 1 else "3000"]
        self.ctl_options = ["--endpoints", ",".join(self.urls), "--dial-timeout", "20s", "--command-timeout", "30s"]
        self._enter = enter

    @property
    def urls(self) -> list[str]:
        return [member.url for member in self.members]

    def start(self) -> None:
        for member in self.members:
            member.start(self.options)
        for member in self.members:
            wait_for(f"etcd to serve: see {member.log}", member.is_serving, 60)

    def kill(self) -> None:
        for member in self.members:
            member.kill()

    def wipe(self) -> None:
        self.kill()
        for member in self.members:
            shutil.rmtree(member.directory)

    def ctl(self, *arguments: str) -> str:
        command = [*self._enter, "etcdctl", *self.ctl_options, *arguments]
        environment = {"PATH": os.environ["PATH"], "ETCDCTL_API": "3"}
        return output_of(*command, env=environment)

    def contents(self, prefix: str = "/iwf/") -> dict[str, str]:
        lines = self.ctl("get", "--prefix", prefix).splitlines()
        return dict(zip((key.removeprefix(prefix) for key in lines[::2]), lines[1::2], strict=True))

    def assignments(self) -> dict[str, str]:
        """The number of each host, having checked that it is stored both ways."""
        contents = self.contents()
        records = [json.loads(value) for key, value in contents.items() if key.startswith("numbers/")]
        expected = {f"{kind}s/{it[kind].lower()}": it for it in records for kind in ("host", "number")}
        assert {key: json.loads(value) for key, value in contents.items()} == expected | {"format": 1}
        assert len(contents) == 2 * len(records) + 1
        return {record["host"]: record["number"] for record in records}

    def compact(self) -> None:
        """Forgets all history."""
        self.ctl("compact", str(json.loads(self.ctl("put", "/other", "", "-w", "json"))["header"]["revision"]))


class Blinkers:
    """A way to etcd on which no event of a watch arrives, until `remove`."""

    def __init__(self, member: Member) -> None:
        self._port, self._worn = member.port, True
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self._blinded: list[socket.socket] = []
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(("127.0.0.1", self._port))
                self._sockets += ends
                for way in ends, ends[::-1]:
                    threading.Thread(target=self._pass_on, args=way, daemon=True).start()

    def _pass_on(self, source: socket.socket, destination: socket.socket) -> None:
        with contextlib.suppress(OSError):
            while octets := source.recv(1 << 16):
                if self._worn and b'"events"' in octets:
                    self._blinded.append(destination)
                    return
                destination.sendall(octets)
        _hang_up(destination)

    def remove(self) -> None:
        """Breaks off the watches that have missed something."""
        self._worn = False
        for blinded in self._blinded:
            _hang_up(blinded)

    def close(self) -> None:
        for each in self._sockets:
            _hang_up(each)
            each.close()


def _hang_up(connection: socket.socket) -> None:
    with contextlib.suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
