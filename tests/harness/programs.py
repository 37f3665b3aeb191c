"""Other programs, run to their end."""

import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

import pytest


def require(*programs: str) -> None:
    if missing := [program for program in programs if not shutil.which(program)]:
        pytest.skip(f"not installed: {', '.join(missing)}")


def output_of(*command: str | Path, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> str:
    """The standard output of a command, which must succeed."""
    ran = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=1800, check=False)
    assert ran.returncode == 0, f"{command} ended with {ran.returncode}:\n{ran.stdout}{ran.stderr}"
    return ran.stdout


def certify(directory: Path, name: str, subject: str, *more: str) -> tuple[str, str]:
    """Has openssl make NAME.pem and NAME.key, and gives their paths."""
    files = ["-keyout", f"{name}.key", "-out", f"{name}.pem"]
    request = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", *files]
    output_of(*request, "-subj", subject, *more, cwd=directory)
    return str(directory / f"{name}.pem"), str(directory / f"{name}.key")
