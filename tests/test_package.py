"""The Debian package of the built binary, unpacked in a directory. Nothing is installed on the machine."""

import json
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from harness.gateway import BINARY, REPOSITORY
from harness.programs import output_of, require


@dataclass
class Package:
    file: Path
    root: Path

    @property
    def unit(self) -> Path:
        return next(self.root.glob("**/systemd/system/iwf.service"))

    def needed(self) -> set[str]:
        """What installing it would install."""
        found: set[str] = set()
        fields = output_of("dpkg-deb", "--field", self.file, "Depends")
        while new := {need.split()[0].split(":")[0] for need in re.split(r"[,\n]", fields) if need.strip()} - found:
            found |= new
            asking = ["dpkg-query", "--show", "--showformat=${Depends}\n", *new]
            fields = subprocess.run(asking, capture_output=True, text=True).stdout
        return found

    def machine(self, script: str, *, plugins_of: set[str]) -> list[str]:
        """Runs `script` with the package's /etc, an empty /run, no network, and only those packages' DPDK plugins."""
        apart = ["unshare", "--map-root-user", "--mount", "--net", "--pid", "--fork", "--kill-child"]
        if subprocess.run([*apart, "true"], capture_output=True).returncode:
            pytest.skip("cannot make namespaces")
        usual = next(Path("/usr/lib").glob("*/dpdk/pmds-*"))
        files = output_of("dpkg-query", "--listfiles", *(name for name in plugins_of if name.startswith("librte")))
        plugins = " ".join(file for file in files.splitlines() if f"/{usual.name}/" in file)
        setup = [
            "ip link set lo up",
            "mount -t tmpfs -o mode=755 run /run",
            f"mkdir /run/plugins && cp -P {plugins} /run/plugins && mount --bind /run/plugins {usual}",
            f"mount --bind {self.root}/etc /etc",
            f"cd {self.root}",
            f"export PATH={self.root}/usr/bin:/usr/bin:/bin",
        ]
        return [*apart, "bash", "-euc", "\n".join([*setup, script])]


def until(command: str) -> str:
    """Shell words that wait for `command` to succeed, for a minute of the script at most."""
    return f"until {command} >&2; do ((SECONDS < 60)); sleep 0.05; done"


@pytest.fixture(scope="module")
def package(tmp_path_factory: pytest.TempPathFactory) -> Package:
    require("dpkg-deb", "dpkg-shlibdeps", "ip", "unshare")
    directory = tmp_path_factory.mktemp("package")
    file = output_of(REPOSITORY / "scripts/package", "--binary", BINARY, "--output", directory).strip()
    output_of("dpkg-deb", "--raw-extract", file, directory / "root")
    return Package(Path(file), directory / "root")


def test_the_lab_runs_on_the_plugins_that_the_package_depends_on(package):
    lab, needed = "iwf lab --driver dpdk --count 200 --seconds 60 --json", package.needed()
    report = json.loads(output_of(*package.machine(lab, plugins_of=needed)))
    assert report["answered"] >= 200
    without_pools = {name for name in needed if not name.startswith("librte-mempool-ring")}
    assert subprocess.run(package.machine(lab, plugins_of=without_pools), capture_output=True).returncode == 1


def test_the_readme_leads_to_a_traced_attach(package):
    blocks = [block.splitlines() for block in (package.root / "usr/share/doc/iwf/README.md").read_text().split("\n\n")]
    init, run, trace, play = (line.split("#")[0] for line in next(it for it in blocks if "iwf lab --init" in it[0]))
    walk = f"""
        {init}
        {run} 2>log & {until("grep listening log")}
        {trace} >ladder & {until("grep IWF ladder")}
        {play}
        {until("grep 'UPDATE_LOCATION SUCCESS' ladder")}
    """
    output_of(*package.machine(walk, plugins_of=package.needed()))
    rungs = [rung.strip() for rung in next(it for it in blocks if "AUTHENTICATION_INFORMATION" in it[0])]
    assert re.findall(r"\|.*\|", (package.root / "ladder").read_text())[: len(rungs)] == rungs


def test_ctl_finds_the_service_unasked(package):
    start, reload = re.findall(r"(?m)^Exec(?:Start|Reload)=/usr/bin/(.*)", package.unit.read_text())
    # As under systemd, the service has a runtime directory, and a temporary one that nobody else sees.
    script = f"""
        mkdir /run/iwf /run/private
        TMPDIR=/run/private {start} & {until("iwf ctl status")}
        {reload} >&2
        iwf ctl status --json
    """
    assert json.loads(output_of(*package.machine(script, plugins_of=package.needed())))["reloads"] == 1


def test_it_depends_on_the_driver_of_each_example(package):
    examples = "".join(file.read_text() for file in package.root.glob("usr/share/doc/iwf/dpdk-config/*.toml"))
    drivers = {*re.findall(r'device = "net_([a-z_]+)', examples), *re.findall(r"DPDK's (\w+) driver", examples)}
    assert {"memif", "ice"} <= drivers
    needed = package.needed()
    for driver in drivers | {"iavf"}:
        assert any(name.startswith("librte-net-" + driver.replace("_", "-")) for name in needed), driver


def test_the_configuration_is_kept_over_an_upgrade(package):
    kept = (package.root / "DEBIAN/conffiles").read_text().split()
    assert kept == ["/etc/iwf/identities.csv", "/etc/iwf/iwf.toml", "/etc/iwf/networks.csv"]
    assert 'store = "/var/lib/iwf/' in (package.root / "etc/iwf/iwf.toml").read_text()


@pytest.mark.parametrize("dpdk", [False, True], ids=["kernel", "dpdk"])
def test_systemd_finds_the_unit_sound_and_confined(package, tmp_path, dpdk):
    require("systemd-analyze")

    def placed(file: Path) -> str:
        return re.sub(r"(?m)^(Exec\w+=\+?)/usr/", rf"\1{package.root}/usr/", file.read_text())

    unit = tmp_path / "iwf.service"
    unit.write_text(placed(package.unit) + (placed(package.root / "usr/share/iwf/dpdk.conf") if dpdk else ""))
    verified = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], capture_output=True, text=True)
    assert (verified.returncode, verified.stdout + verified.stderr) == (0, "")
    output_of("systemd-analyze", "security", "--offline=yes", f"--threshold={20 if dpdk else 13}", unit)


def test_man_shows_each_page_without_a_warning(package):
    require("man")
    pages = {page.name: page for page in package.root.glob("usr/share/man/man1/*")}
    assert {"iwf.1.gz", "iwf-run.1.gz", "iwf-ctl-status.1.gz"} <= pages.keys()
    for name, words in ("iwf.1.gz", "SIGHUP"), ("iwf-trace.1.gz", "--imsi"):
        environment = os.environ | {"LC_ALL": "C"}
        shown = subprocess.run(["man", "--warnings", "-l", pages[name]], env=environment, capture_output=True)
        assert shown.stderr == b""
        assert words in shown.stdout.decode()


def test_bash_completes_a_command(package):
    script = package.root / "usr/share/bash-completion/completions/iwf"
    completing = f'. {script}; COMP_WORDS=(iwf ctl dra) COMP_CWORD=2; _iwf iwf dra ctl; echo "${{COMPREPLY[@]}}"'
    assert output_of("bash", "-c", completing) == "drain\n"
    for other in "zsh/vendor-completions/_iwf", "fish/vendor_completions.d/iwf.fish":
        assert "drain" in (package.root / "usr/share" / other).read_text()
