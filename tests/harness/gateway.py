"""The built binary, run on a configuration derived from example/."""

import json
import os
import socket
import subprocess
import tomllib
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomli_w

from .connection import PATIENCE, wait_for

REPOSITORY = Path(__file__).resolve().parents[2]
TARGET = REPOSITORY / os.environ.get("CARGO_TARGET_DIR", "target")
BINARY = Path(os.environ.get("IWF") or TARGET / "debug/iwf")

_recent_ports: deque[int] = deque(maxlen=64)


def free_port() -> int:
    """None of those given lately, on which nobody may be listening yet."""

    def another() -> int | None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port: int = probe.getsockname()[1]
        return None if port in _recent_ports else port

    _recent_ports.append(wait_for("a free port", another))
    return _recent_ports[-1]


class Gateway:
    """Change `settings`, `networks` and `identities` before `start`."""

    def __init__(self, directory: Path) -> None:
        example = REPOSITORY / "example"
        self.directory = directory
        directory.mkdir(exist_ok=True)
        self.settings: dict[str, Any] = tomllib.loads((example / "iwf.toml").read_text())
        self.networks = (example / "networks.csv").read_text().splitlines()
        self.identities = (example / "identities.csv").read_text().splitlines()
        self._environment = os.environ | {"XDG_RUNTIME_DIR": str(directory)}
        self._process: subprocess.Popen[bytes] | None = None

    def admit(self, host: str, **more: Any) -> None:
        """Adds a Diameter peer that comes from where the others do."""
        peers = self.settings["diameter"]["peer"]
        peers.append({"host": host, "addresses": peers[0]["addresses"]} | more)

    def write(self) -> None:
        (self.directory / "iwf.toml").write_text(tomli_w.dumps(self.settings))
        (self.directory / "networks.csv").write_text("\n".join(self.networks) + "\n")
        (self.directory / "identities.csv").write_text("\n".join(self.identities) + "\n")

    def start(self, prefix: Sequence[str] = ()) -> None:
        """Runs the binary, by way of the command `prefix`, which must exec it."""
        self.write()
        with (self.directory / "iwf.log").open("ab") as log:
            command = [*prefix, str(BINARY.resolve()), "run", "iwf.toml"]
            self._process = subprocess.Popen(command, cwd=self.directory, env=self._environment, stdout=log, stderr=log)

    def command(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        """Runs the binary to its end, beside the files. Those of a running gateway are left as they are."""
        if not self._process:
            self.write()
        command = [str(BINARY.resolve()), *arguments]
        return subprocess.run(
            command, cwd=self.directory, env=self._environment, capture_output=True, text=True, timeout=120, check=False
        )

    def ctl(self, *arguments: str) -> Any:
        ended = self.command("ctl", "--json", *arguments)
        assert ended.returncode == 0, ended.stderr
        return json.loads(ended.stdout)

    def counters(self) -> dict[str, int]:
        """By group.name, with those at zero."""
        return {f"{row['group']}.{row['name']}": row["value"] for row in self.ctl("counters", "--all")}

    @property
    def pid(self) -> int:
        assert self._process
        return self._process.pid

    @property
    def log(self) -> str:
        return (self.directory / "iwf.log").read_text(errors="replace")

    def check_alive(self) -> None:
        assert self._process
        assert self._process.poll() is None, f"the gateway ended with {self._process.returncode}:\n{self.log}"

    def kill(self) -> None:
        assert self._process
        self._process.kill()
        self._process.wait()
        self._process = None

    def terminate(self) -> None:
        assert self._process
        self._process.terminate()

    def exit_status(self) -> int:
        assert self._process
        status, self._process = self._process.wait(PATIENCE), None
        return status

    def stop(self) -> None:
        """Ends the gateway without waiting for open dialogues, and checks that it ran without fault until then."""
        if not self._process:
            return
        try:
            self.check_alive()
            assert "panicked" not in self.log
        finally:
            self.kill()
            print(self.log)
