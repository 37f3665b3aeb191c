"""What tshark, and `iwf decode`, make of a file."""

import json
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

from .gateway import BINARY
from .programs import require


def dissect(capture: Path, *fields: str, options: tuple[str, ...] = ()) -> list[dict[str, list[str]]]:
    """For each frame, all the values of those of the fields that it has."""
    require("tshark")
    command = ["tshark", "-n", "-r", str(capture), *options, "-Tjson", *(f"-e{field}" for field in fields)]
    frames = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return [frame["_source"]["layers"] for frame in frames]


def values(frames: list[dict[str, list[str]]], field: str) -> list[str]:
    return [value for frame in frames for value in frame.get(field, [])]


class Decoded(NamedTuple):
    messages: list[dict[str, Any]]
    complaints: str
    status: int


def decode(source: Path | bytes, *options: str) -> Decoded:
    """Octets go in by standard input."""
    name, given = ("-", source) if isinstance(source, bytes) else (str(source), b"")
    ended = subprocess.run([BINARY, "decode", "--json", name, *options], input=given, capture_output=True, check=False)
    return Decoded(list(map(json.loads, ended.stdout.splitlines())), ended.stderr.decode(), ended.returncode)
