"""`iwf lab` and the gateways of its example, each a process of its own."""

import json
import re
import signal
import subprocess
from pathlib import Path
from typing import Any

from .connection import wait_for
from .gateway import BINARY, free_port

PATIENCE = 90.0
"""A debug build on a busy machine takes its time to start DPDK."""


class Process:
    def __init__(self, directory: Path, name: str, *arguments: str) -> None:
        self._log = directory / f"{name}.log"
        with self._log.open("w") as log:
            self.child = subprocess.Popen([BINARY, *arguments], cwd=directory, stdout=subprocess.PIPE, stderr=log)

    @property
    def log(self) -> str:
        return self._log.read_text()

    def logs(self, text: str) -> "Process":
        def has_logged() -> bool:
            has_ended = self.child.poll() is not None
            assert text in self.log or not has_ended, self.log
            return text in self.log

        wait_for(repr(text), has_logged, PATIENCE)
        return self

    def report(self, status: int = 0) -> Any:
        output, _ = self.child.communicate(timeout=PATIENCE)
        assert self.child.returncode == status, output.decode() + self.log
        return json.loads(output)

    def interrupt(self, status: int = 0) -> Any:
        self.child.send_signal(signal.SIGINT)
        return self.report(status)


class Bench:
    """A directory, and the processes that were started in it."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._processes: list[Process] = []

    def start(self, *arguments: str) -> Process:
        self._processes.append(Process(self.directory, str(len(self._processes)), *arguments))
        return self._processes[-1]

    def lab(self, arguments: str) -> Process:
        return self.start("lab", *arguments.split(), "--json")

    def write_example(self, arguments: str = "") -> dict[str, int]:
        """Moves it to free ports, and says where each of its own has gone."""
        subprocess.run([BINARY, "lab", "--init", self.directory, *arguments.split()], check=True, capture_output=True)
        ports = {usual: free_port() for usual in ("3868", "3869", "2905")}
        for path in self.directory.glob("*.toml"):
            path.write_text(re.sub(r':(\d+)"', lambda found: f':{ports[found[1]]}"', path.read_text()))
        return ports

    def start_gateways(self) -> None:
        self.start("run", "iwf.toml").logs("listening")
        if (self.directory / "iwf2.toml").exists():
            self.start("run", "iwf2.toml").logs("M3UA link is active")

    def edit(self, name: str, old: str, new: str) -> None:
        text = (self.directory / name).read_text()
        assert old in text
        (self.directory / name).write_text(text.replace(old, new))

    def close(self) -> None:
        for process in self._processes:
            process.child.kill()
            process.child.communicate()
