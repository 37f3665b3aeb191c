"""`cargo install --git`, from a repository made of the files as they are now, whether or not git knows them."""

import json
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

import pytest

from harness.gateway import REPOSITORY, TARGET
from harness.programs import output_of, require


@pytest.fixture
def origin(tmp_path: Path) -> Iterator[Path]:
    require("cargo", "git")
    origin = tmp_path / f"iwf-{uuid.uuid4().hex}"
    made = shutil.ignore_patterns("target", TARGET.name, ".git", ".venv", ".*_cache", "__pycache__", "corpus")
    shutil.copytree(REPOSITORY, origin, ignore=made)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@iwf.invalid"
    for words in ["init"], ["add", "."], ["commit", "--message=sources"]:
        output_of(*git, *words, cwd=origin, env={"PATH": os.environ["PATH"]})
    earlier = set(TARGET.glob("debug/.fingerprint/iwf-*"))
    yield origin

    # What was built and fetched from it is of no further use.
    hashes = [unit.name.rpartition("-")[2] for unit in set(TARGET.glob("debug/.fingerprint/iwf-*")) - earlier]
    built = [path for unit in hashes for path in TARGET.glob(f"debug/*/*-{unit}*")]
    fetched = Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo").glob(f"git/*/{origin.name}-*")
    output_of("rm", "-rf", *built, *fetched)


def test_the_installed_program_runs_the_lab_outside_the_checkout(origin, tmp_path):
    install = ["cargo", "install", "--locked", "--git", origin.as_uri(), "iwf", "--root", tmp_path, "--debug"]
    # Dependencies are shared with the other tests' build, and the program does not take the place of theirs.
    directories = {"CARGO_BUILD_BUILD_DIR": str(TARGET), "CARGO_TARGET_DIR": str(tmp_path / "target")}
    # cargo never looks whether a git checkout is newer than what it has built. The path of this wrapper goes into the
    # names of the project's own crates, so a new path has them built afresh, and apart from the other tests'.
    wrapper = origin / "env"
    wrapper.symlink_to("/usr/bin/env")
    output_of(*install, cwd=tmp_path, env=os.environ | directories | {"RUSTC_WORKSPACE_WRAPPER": str(wrapper)})
    shutil.rmtree(origin)

    assert [program.name for program in (tmp_path / "bin").iterdir()] == ["iwf"]
    lab = "lab", "--driver=dpdk", "--count=200", "--seconds=60", "--json"
    assert json.loads(output_of(tmp_path / "bin/iwf", *lab, cwd=tmp_path))["answered"] >= 200
