"""The files of monitoring/, in a real Prometheus that scrapes a real gateway."""

import contextlib
import json
import math
import re
import subprocess
import time
import urllib.parse
import urllib.request
from dataclasses import replace

import pytest

from harness.connection import wait_for
from harness.diameter_node import AIR, ULR
from harness.example import HSS_HOST
from harness.gateway import REPOSITORY, free_port
from harness.procedures import attach, serve_profile
from harness.programs import require
from harness.tcap import INFO_RETRIEVAL
from harness.values import air, tbcd, ulr

MONITORING = REPOSITORY / "monitoring"
ALERTS = (MONITORING / "alerts.yml").read_text()
DASHBOARD = json.loads((MONITORING / "dashboard.json").read_text())


class Prometheus:
    def __init__(self, directory, target):
        """Runs on the configuration that is shipped, with another target and a faster pace."""
        configuration = (MONITORING / "prometheus.yml").read_text().replace("127.0.0.1:9464", target)
        (directory / "prometheus.yml").write_text(configuration.replace("15s", "1s"))
        (directory / "alerts.yml").write_text(ALERTS)
        self._address = f"127.0.0.1:{free_port()}"
        command = ["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data"]
        self._process = subprocess.Popen([*command, f"--web.listen-address={self._address}"], cwd=directory)

    def ask(self, path, **arguments):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://{self._address}/api/v1/{path}?{urllib.parse.urlencode(arguments)}") as answer:
            return json.load(answer)["data"]

    def values(self, query):
        found = (float(series["value"][1]) for series in self.ask("query", query=query)["result"])
        return [value for value in found if not math.isnan(value)]

    def has_scraped(self):
        with contextlib.suppress(OSError):
            return self.values("up") == [1]

    def close(self):
        self._process.kill()
        self._process.wait()


@pytest.fixture
def metrics(gateway):
    gateway.settings["metrics"] = {"listen": "127.0.0.1:0"}


@pytest.fixture
def prometheus(metrics, site, gateway, tmp_path):
    require("prometheus")
    with contextlib.closing(Prometheus(tmp_path, gateway.ctl("status")["metrics"])) as prometheus:
        wait_for("the first scrape", prometheus.has_scraped, 120)
        yield prometheus


def test_each_alert_has_a_test_and_passes_it():
    require("promtool")
    subprocess.run(["promtool", "test", "rules", "alerts.test.yml"], cwd=MONITORING, check=True)
    tested = re.findall(r"- alertname: (\w+)", (MONITORING / "alerts.test.yml").read_text())
    assert tested == re.findall(r"- alert: (\w+)", ALERTS)


def test_each_query_finds_data_and_an_alert_fires(prometheus, gateway, site, mme, hlr):
    def some_of_everything():
        attach(mme, hlr)
        serve_profile(hlr, mme.send(ULR, ulr() | {"SGSN-Number": tbcd("15550100777")}))
        request = mme.send(AIR, air())
        call = hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
        site.ss7.send(replace(call.dialogue.message("end"), data=b"not TCAP"))
        call.dialogue.user_abort()
        request.answer()
        site.connect(HSS_HOST).close()

    targets = [target["expr"] for panel in DASHBOARD["panels"] for target in panel.get("targets", [])]
    instances = "|".join(prometheus.ask("label/instance/values", **{"match[]": "iwf_build_info"}))
    pending = {target.replace("$instance", instances).replace("$__rate_interval", "1m") for target in targets}
    assert len(pending) > 15
    # The alerts' own tests make up their series, so only this shows that the gateway has them.
    pending |= {found for found in re.findall(r"iwf_\w+(?:\{[^}]*\})?", ALERTS) if "transport" not in found}

    deadline = time.monotonic() + 60

    def all_have_data():
        some_of_everything()
        pending.difference_update([query for query in pending if prometheus.values(query)])
        assert time.monotonic() < deadline, pending
        return not pending

    wait_for("every query to have data", all_have_data, math.inf)
    served = gateway.counters()["traffic.diameter_requests_answered"]
    wait_for("the count to be exact", lambda: prometheus.values("sum(iwf_transactions_total)") == [served], 60)

    (gateway.directory / "networks.csv").unlink()
    assert gateway.command("ctl", "reload").returncode == 1
    wait_for("the alert", lambda: prometheus.values('ALERTS{alertname="IwfReloadRefused",alertstate="firing"}'), 60)
    assert {rule["health"] for rule in prometheus.ask("rules")["groups"][0]["rules"]} == {"ok"}


def test_each_counter_that_an_alert_names_exists_on_dpdk(gateway):
    eal = ["--no-huge", "-m", "256", "--no-pci", "--no-shconf", "--no-telemetry"]
    port = {"device": "net_ring0", "addresses": ["192.0.2.1/24"]}
    gateway.settings["dataplane"] = {"driver": "dpdk", "eal": eal, "back_off": True, "port": [port]}
    gateway.settings["diameter"]["listen"] = ["sctp://192.0.2.1:3868"]
    gateway.settings["m3ua"]["link"][0]["connect"] = "sctp://192.0.2.2:2905"
    gateway.start()
    wait_for("the gateway to start", lambda: "listening" in gateway.log or "iwf: " in gateway.log, 60)
    if "this build has no DPDK" in gateway.log:
        gateway.exit_status()
        pytest.skip("the binary was built without DPDK")
    selectors = re.findall(r'group="(\w+)",\s*name=~"(.*?)"', ALERTS)
    selectors += [("failure", names) for names in re.findall(r'result!~"success\|(.*?)"', ALERTS)]
    assert len(selectors) == 4
    assert {f"{group}.{name}" for group, names in selectors for name in names.split("|")} <= gateway.counters().keys()
    (path,) = gateway.ctl("paths")
    assert (path["name"], path["local"], path["remote"], path["rtt_ms"]) == ("stp-a", "192.0.2.1", "192.0.2.2", None)
