"""`cargo install --git`, from a repository made of the files as they are now, whether or not git knows them."""

import json
import os
import shutil
from pathlib import Path

from harness.gateway import REPOSITORY, TARGET
from harness.guest import require
from harness.programs import output_of

NAME = "iwf-under-test"


def commit_sources(origin: Path) -> None:
    """At a fixed time, so that the same sources are the same commit and are built once."""
    shutil.rmtree(origin, ignore_errors=True)
    made = shutil.ignore_patterns("target", TARGET.name, ".git", ".venv", ".*_cache", "__pycache__", "corpus")
    shutil.copytree(REPOSITORY, origin, ignore=made)
    author = {"NAME": "test", "EMAIL": "test@iwf.invalid", "DATE": "2000-01-01T00:00:00Z"}
    environment = {f"GIT_{role}_{key}": value for role in ("AUTHOR", "COMMITTER") for key, value in author.items()}
    for words in ["init"], ["add", "."], ["commit", "--message=sources"]:
        output_of("git", *words, cwd=origin, env=environment | {"PATH": os.environ["PATH"]})


def test_the_installed_program_runs_the_lab_without_its_sources(tmp_path):
    require("cargo", "git")
    # The URL is part of the names of what is built, so one that stays the same leaves one set of files behind.
    origin = TARGET / "tmp" / NAME
    commit_sources(origin)
    install = ["cargo", "install", "--locked", "--git", origin.as_uri(), "iwf", "--root", tmp_path, "--debug"]
    # Dependencies are shared with the other tests' build, and the program does not take the place of theirs.
    directories = {"CARGO_BUILD_BUILD_DIR": str(TARGET), "CARGO_TARGET_DIR": str(tmp_path / "target")}
    try:
        output_of(*install, cwd=tmp_path, env=os.environ | directories)
    finally:
        cargo_home = Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo")
        for copy in origin, *cargo_home.glob(f"git/*/{NAME}-*"):
            shutil.rmtree(copy)

    assert [program.name for program in (tmp_path / "bin").iterdir()] == ["iwf"]
    lab = "lab", "--driver=dpdk", "--count=200", "--seconds=60", "--json"
    assert json.loads(output_of(tmp_path / "bin/iwf", *lab, cwd=tmp_path))["answered"] >= 200
