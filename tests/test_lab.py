"""The lab as a load tester: its sides in processes of their own, a gateway of another make, and what it writes."""

import re
import shutil
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hdrh.histogram import HdrHistogram
from hdrh.log import HistogramLogReader

from harness.connection import Endpoint
from harness.diameter_node import AIR, DiameterNode, Result
from harness.lab import Bench
from harness.m3ua import Association
from harness.map_codec import PRESENT
from harness.sccp import HLR_SSN, Address
from harness.ss7_node import Ss7Network, Ss7Node
from harness.tcap import INFO_RETRIEVAL
from harness.values import tbcd

SHORT = "--count 200 --seconds 80 --window 16"
CONNECTED = "the nodes are connected"


@pytest.fixture
def bench():
    # Short, for the path of a socket.
    bench = Bench(Path(tempfile.mkdtemp(prefix="lab")))
    yield bench
    bench.close()
    shutil.rmtree(bench.directory)


def column(report, name):
    return Counter({procedure: counts[name] for procedure, counts in report["procedures"].items() if counts[name]})


def right(report):
    """The transactions of each procedure, which have all been answered."""
    assert report["answered"] == report["sent"] >= 200, report
    return column(report, "answered")


@pytest.mark.parametrize(
    "example",
    ["--scenario 1", "--scenario 3", "--scenario 4", "--scenario 5", "--driver dpdk", "--driver dpdk --scenario 5"],
)
def test_the_home_serves_one_run_after_another_whatever_their_mix(bench, example):
    bench.write_example(example)
    bench.start_gateways()
    home = bench.lab("home.toml").logs(CONNECTED)
    attach, hub = (bench.lab(f"serving.toml {SHORT} --mix {mix}").report() for mix in ("attach", "hub"))
    assert (hub["sides"], hub["checks"], hub["gateway_utilisation"]) == (["serving"], "exact", None)
    assert hub["driver"] == ("dpdk" if "dpdk" in example else "kernel")
    assert {"notify_terminal", "update_location", "purge"} < right(hub).keys()
    assert column(home.interrupt(), "served") == right(attach) + right(hub)


@pytest.mark.parametrize("example", ["--scenario 3", "--scenario 5"])
def test_the_home_side_sends_its_own_requests(bench, example):
    bench.write_example(example)
    bench.start_gateways()
    serving = bench.lab("serving.toml --answer").logs(CONNECTED)
    sent = right(bench.lab(f"home.toml {SHORT} --mix hub").report())
    served = column(serving.interrupt(), "served")
    # A reset is answered before it arrives.
    assert served.pop("reset", 0) <= sent.pop("reset")
    assert served == sent
    assert "cancel_location" in sent


@pytest.mark.parametrize("example", ["--scenario 2", "--mix d", "--mix d --scenario 5", "--mix zh", "--mix wx"])
def test_one_lab_plays_both_sides_of_a_running_gateway(bench, example):
    bench.write_example(example)
    bench.start_gateways()
    assert right(bench.lab(f"both.toml {SHORT}").report())


def test_a_side_of_two_nodes_shares_its_requests(bench):
    bench.write_example()
    node = "[[node]]" + (bench.directory / "serving.toml").read_text().split("[[node]]")[1]
    bench.edit("both.toml", node, node + node.replace('host = "mme.', 'host = "dra.'))
    relay = 'host = "dra.epc.mnc001.mcc001.3gppnetwork.org"\naddresses = ["127.0.0.1"]\nrelay = true\nmax_rate = 1'
    bench.edit("iwf.toml", "[[m3ua.link]]", f"[[diameter.peer]]\n{relay}\n[[m3ua.link]]")
    bench.start_gateways()
    report = bench.lab(f"both.toml {SHORT} --mix auth").report()
    assert report["answered"] > 100
    assert report["refused"] == 200 - report["answered"] > 0


def test_errors_are_told_by_their_cause(bench):
    bench.write_example()
    bench.start_gateways()
    report = bench.lab(f"serving.toml {SHORT} --mix auth").report(status=1)
    assert report["causes"] == {"UNABLE_TO_DELIVER (3002)": 200}
    assert "no link or peer to the destination is up" in report["faults"][0]


@pytest.mark.parametrize(
    ("old", "new", "arguments", "cause"),
    [
        ("scenario = 3", "scenario = 5", "", "line 14: in scenario 5 the home side speaks Diameter"),
        ("checks =", "check =", "", "[lab] has no key check. Did you mean checks?"),
        ('side = "home"', "", "", "[[node]] has no side"),
        ('side = "home"', 'side = "hlr"', "", "the sides are serving and home"),
        ('"kernel"', '"kernel"\ncores = [0, 1]', "", "the lab has one thread"),
        ("", "", "--rate 100", "the home side starts nothing in the mix attach"),
        ("", "", "--workers 2", "cannot be used with"),
        ("", "", "--hdr no/such.hlog", "cannot write no/such.hlog"),
        ("", "", "--report no/such.html", "cannot write no/such.html"),
    ],
)
def test_a_mistake_is_explained(bench, old, new, arguments, cause):
    bench.write_example()
    bench.edit("home.toml", old, new)
    assert bench.lab(f"home.toml {arguments}").logs(cause).child.wait() != 0


class OtherGateway:
    """Made of python-diameter and pycrate, with other addresses and other optional fields than ours."""

    def __init__(self, bench, arguments):
        ports = bench.write_example()
        diameter = Endpoint("tcp", "127.0.0.1", ports["3868"])
        bench.edit(
            "both.toml", f'connect = "{diameter}"', f'addresses = "127.0.0.1"\n[node.diameter]\nlisten = "{diameter}"'
        )
        bench.edit("both.toml", "point_code = 1\n", "routing_context = 1\npoint_code = 2 # the gateway's\n")
        bench.edit("both.toml", "point_code = 2\n", "point_code = 1\n")
        with Endpoint("tcp", "127.0.0.1", ports["2905"]).listen() as listener:
            self.lab = bench.lab(f"both.toml --mix auth --seconds 80 --window 1 {arguments}")
            self.association = Association(listener.accept()[0], routing_context=1)
        self.association.await_asp()
        self.map = Ss7Node(Ss7Network(self.association), Address("4930123456", 248), Address("15550001", HLR_SSN))
        self.diameter = DiameterNode(diameter.connect(), "iwf1.ipx.example.org", "elsewhere.example", {})

    def translate(self, spoil=lambda vector: vector):
        air = self.diameter.expect(AIR)
        argument = {"imsi": tbcd(air.avps["User-Name"]), "numberOfRequestedVectors": 1}
        argument |= {"segmentationProhibited": PRESENT, "requestingNodeType": "mme"}
        [vector] = self.map.call(INFO_RETRIEVAL, "sendAuthenticationInfo", argument).result()[
            "eps-AuthenticationSetList"
        ]
        vector = spoil({name.upper(): value for name, value in vector.items()})
        air.reply({"Authentication-Info": {"E-UTRAN-Vector": vector}, "UE-Usage-Type": 1})
        return air

    def report(self, status):
        report = self.lab.report(status)
        self.diameter.close()
        self.association.close()
        return report


def test_the_exact_checks_fail_another_gateway(bench):
    gateway = OtherGateway(bench, "--count 1 --checks exact")
    gateway.translate()
    assert gateway.report(status=1)["causes"] == {"wrong request": 1}


def test_the_essential_checks_pass_its_choices_and_catch_its_mistakes(bench):
    gateway = OtherGateway(bench, "--count 5 --checks essential --report page.html")
    gateway.translate()
    gateway.translate(lambda vector: vector | {"RAND": vector["AUTN"], "AUTN": vector["RAND"]})
    gateway.translate(lambda vector: vector | {"KASME": bytes(32)})
    gateway.diameter.expect(AIR).reply({"Error-Message": "<script>alert(1)</script>"}, Result(5012))
    gateway.translate()
    report = gateway.report(status=1)
    assert (report["answered"], report["causes"]) == (2, {"wrong answer": 2, "UNABLE_TO_COMPLY (5012)": 1})
    page = (bench.directory / "page.html").read_text()
    assert "alert(1)" in page
    assert "<script" not in page
    assert "(python-diameter)" in page


def test_a_second_run_repeats_no_identifier_that_a_gateway_may_remember(bench):
    requests = []
    for _ in range(2):
        gateway = OtherGateway(bench, "--count 1 --checks essential")
        requests.append(gateway.translate())
        gateway.report(status=0)
        for path in bench.directory.iterdir():
            path.unlink()
    first, second = requests
    assert first.avps["User-Name"] == second.avps["User-Name"]
    assert first.avps["Session-Id"] != second.avps["Session-Id"]
    assert first.header.end_to_end_identifier != second.header.end_to_end_identifier


def test_another_reader_finds_each_procedures_latency_in_the_interval_log(bench):
    report = bench.lab("--driver kernel --mix hub --rate 300 --count 300 --seconds 60 --hdr lab.hlog").report()
    empty = partial(HdrHistogram, 1, 3600 * 10**9, 3)
    reader, totals, starts = HistogramLogReader(str(bench.directory / "lab.hlog"), empty()), {}, []
    while interval := reader.get_next_interval_histogram():
        totals.setdefault(interval.get_tag(), empty()).add(interval)
        starts.append(interval.get_start_time_stamp() / 1000 - reader.get_start_time_sec())
    reader.close()
    assert {tag: total.get_total_count() for tag, total in totals.items()} == column(report, "answered")
    assert starts == sorted(starts)
    assert abs(starts[0]) < 60
    assert len(set(starts)) > 1
    for tag, total in totals.items():
        assert total.get_max_value() / 1000 == pytest.approx(report["procedures"][tag]["latency_us"]["max"], abs=0.1)


def test_a_search_stays_below_the_gateways_limit_and_the_page_shows_its_steps(bench):
    limit = "--driver kernel --mix auth --gateway-rate 200"
    report = bench.lab(f"{limit} --search --rate 100 --p99 2500 --seconds 0.5 --report a.html --report a.svg").report()
    search, steps = report["search"], report["search"]["steps"]
    passed, failed = ([step["rate"] for step in steps if bool(step["failed"]) == kind] for kind in (False, True))
    # The gateway's burst allows a little more than its rate.
    assert search["rate"] == report["rate"] == max(passed) < 300
    assert report["refused"] == 0
    assert 0 < min(failed) - max(passed) <= max(1, max(passed) // 20)

    page = (bench.directory / "a.html").read_text()
    titles = ["Search", "Latency by percentile", "Procedures", "Throughput over time", "Latency over time"]
    assert re.findall("<h2>(.*?)</h2>", page) == [*titles, "Errors by cause", "Set-up"]
    assert len(re.findall('<tr class="(?:passed|failed)">', page)) == len(steps)
    assert not re.search(r"src=|href=|url\(|@import|NaN", page)
    curves = ElementTree.parse(bench.directory / "a.svg").iterfind(".//{*}path/{*}title")
    assert [title.text for title in curves] == ["authentication"]
