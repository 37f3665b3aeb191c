"""`iwf trace --pcapng`: Wireshark reads both legs, and finds no key."""

import json
import select
import stat
import subprocess
import time
from dataclasses import replace

import pytest

from harness.connection import PATIENCE
from harness.diameter_node import AIR, MAR, SWX, WX, ZH
from harness.example import HLR, MME, MME_HOST, TRAVELLER, VISITOR
from harness.gateway import BINARY
from harness.procedures import attach
from harness.programs import require
from harness.tcap import INFO_RETRIEVAL
from harness.values import air, eps_vector, octets, quintuplet, send_authentication_info_arg, triplet, vector_avps
from harness.wireshark import decode, dissect, values

EPS, UMTS, GSM = ([make(n) for n in range(5)] for make in (eps_vector, quintuplet, triplet))
RAND, AUTS, KI = octets("rand", 16), octets("auts", 14), octets("ki", 16)
SECRETS = [RAND, AUTS, KI, *(part for vector in EPS + UMTS + GSM for part in vector.values())]
ITEM, SCHEME = "3GPP-SIP-Auth-Data-Item", "3GPP-SIP-Authentication-Scheme"
KEY_FIELDS = [
    *(f"gsm_map.ms.{name}" for name in ("rand", "xres", "autn", "kasme", "ck", "ik", "sres", "kc", "auts")),
    *(f"gsm_old.{name}" for name in ("rand", "sres", "kc")),
    *(f"diameter.{name}" for name in ("RAND", "XRES", "AUTN", "KASME", "Kc", "SRES", "Re-Synchronization-Info")),
    *(f"diameter.{name}" for name in ("Confidentiality-Key", "Integrity-Key")),
    *(f"diameter.3GPP-SIP-{name}" for name in ("Authenticate", "Authorization")),
    *(f"diameter.{name}-Information-SIM" for name in ("Authentication", "Authorization")),
]


class Trace:
    def __init__(self, gateway, *options, imsi="0010"):
        self.file = gateway.directory / "trace.pcapng"
        command = [BINARY.resolve(), "trace", "--imsi", imsi, "--json", "--pcapng", self.file, *options]
        self.process = subprocess.Popen(command, cwd=gateway.directory, stdout=subprocess.PIPE)
        assert json.loads(self.process.stdout.readline()) == {"tracing": True}

    def until_answer(self, answers=1):
        """Kills the client once it has shown so many answers to the side that asked, which must leave a sound file."""
        first = json.loads(self.process.stdout.readline())
        while answers:
            line = json.loads(self.process.stdout.readline())
            answers -= (line["side"], line["direction"]) == (first["side"], "sent")
        self.process.kill()
        self.process.communicate()
        return self.file


def leaks(capture):
    """Any four octets in a row of any secret."""
    content = capture.read_bytes()
    return [key.hex() for key in SECRETS if any(key[at : at + 4] in content for at in range(len(key) - 3))]


def sai(hlr, version=3):
    return hlr.expect(INFO_RETRIEVAL.v(version), "sendAuthenticationInfo")


def wanted(count, **more):
    return {"Number-Of-Requested-Vectors": count} | more


def quintuplets(vectors):
    return {"authenticationSetList": ("quintupletList", vectors)}


def eps_in_segments_after_a_resynchronisation(mme, hlr):
    request = mme.send(AIR, air(eutran=wanted(5, **{"Re-Synchronization-Info": RAND + AUTS})))
    sai(hlr).finish({"eps-AuthenticationSetList": EPS})
    return request


def umts_in_partial_results(mme, hlr):
    request = mme.send(AIR, air(utran=wanted(5)))
    call = sai(hlr)
    call.dialogue.proceed(call.result(quintuplets(UMTS[:2]), last=False))
    call.finish(quintuplets(UMTS[2:]))
    return request


def gsm_in_version_2(mme, hlr):
    request = mme.send(AIR, air(utran=wanted(5)))
    sai(hlr).dialogue.refuse(offering=2)
    sai(hlr, 2).finish(GSM)
    return request


def gsm_in_version_1(mme, hlr):
    request = mme.send(AIR, air(utran=wanted(2)))
    sai(hlr).dialogue.refuse(offering=2)
    sai(hlr, 2).dialogue.refuse(offering=1)
    hlr.expect(None, "sendParameters").finish([("authenticationSet", GSM[0]), ("ki", KI)])
    return request


def zh_after_a_resynchronisation(bsf, hlr):
    item = {SCHEME: "Digest-AKAv1-MD5", "3GPP-SIP-Authorization": RAND + AUTS}
    request = bsf.send(MAR, {"User-Name": f"{VISITOR}@ims.example.org", ITEM: item}, ZH)
    sai(hlr).finish(quintuplets(UMTS[:1]))
    return request


def wx_for_a_sim(server, hlr):
    request = server.send(MAR, {"User-Name": VISITOR, ITEM: {"Authentication-Method": 0}}, WX)
    sai(hlr).finish({"authenticationSetList": ("tripletList", GSM[:1])})
    return request


def swx(server, hlr):
    request = server.send(MAR, {"User-Name": VISITOR, "RAT-Type": 0, ITEM: {SCHEME: "EAP-AKA"}}, SWX)
    sai(hlr).finish(quintuplets(UMTS[:1]))
    return request


STORIES = [
    eps_in_segments_after_a_resynchronisation,
    umts_in_partial_results,
    gsm_in_version_2,
    gsm_in_version_1,
    zh_after_a_resynchronisation,
    wx_for_a_sim,
    swx,
]


@pytest.fixture(autouse=True)
def interfaces(gateway):
    gateway.settings["node"]["interfaces"] = ["s6a", "zh", "wx"]


def test_wireshark_reads_both_legs_of_an_attach(gateway, mme, hlr):
    trace, before = Trace(gateway, imsi=VISITOR), time.time()
    attach(mme, hlr)
    capture = trace.until_answer(2)
    fields = "frame.interface_name", "frame.packet_flags_direction", "frame.time_epoch", "_ws.expert.message"
    frames = dissect(capture, *fields, "diameter.cmd.code", "gsm_old.localValue", "sccp.called.digits", "e212.imsi")
    told = [
        (*frame["frame.interface_name"], *frame.get("diameter.cmd.code", []), *frame.get("sccp.called.digits", []))
        for frame in frames
    ]
    out, back = ("ss7", HLR.digits), ("ss7", MME.digits)
    assert told == [(MME_HOST, "318"), out, back, (MME_HOST, "318"), (MME_HOST, "316"), *[out, back] * 4, told[4]]
    assert [int(flags, 0) for flags in values(frames, "frame.packet_flags_direction")] == [1, 2] * 7
    assert {"56", "23", "7"} == set(values(frames, "gsm_old.localValue"))
    assert frames[0]["e212.imsi"] == frames[1]["e212.imsi"] == [VISITOR]
    assert all(before - 1 < float(at) < time.time() + 1 for at in values(frames, "frame.time_epoch"))
    assert values(frames, "_ws.expert.message") == []
    assert stat.S_IMODE(capture.stat().st_mode) == 0o600

    messages, complaints, status = decode(capture)
    assert (complaints, status) == ("", 0)
    assert [(each["interface"], each["direction"]) for each in messages[:2]] == [
        (MME_HOST, "received"),
        ("ss7", "sent"),
    ]
    assert ["tcap" in each for each in messages] == [name == "ss7" for name, _ in told]


@pytest.mark.parametrize("story", STORIES)
def test_keys_are_zeros_unless_they_are_asked_for(gateway, mme, hlr, story):
    trace = Trace(gateway)
    story(mme, hlr).success()
    capture = trace.until_answer()
    assert leaks(capture) == []
    frames = dissect(capture, "frame.comment", "_ws.malformed", *KEY_FIELDS)
    assert values(frames, "frame.comment") == values(frames, "_ws.malformed") == []
    keys = {field: values(frames, field) for field in KEY_FIELDS if values(frames, field)}
    assert set("".join(key for found in keys.values() for key in found)) <= set("0:")
    assert any(field.startswith("diameter") for field in keys)
    # Wireshark does not know sendParameters.
    assert any(field.startswith("gsm") for field in keys) or story is gsm_in_version_1


@pytest.mark.parametrize("story", STORIES)
def test_keys_are_there_on_request(gateway, mme, hlr, story):
    trace = Trace(gateway, "--show-keys")
    story(mme, hlr).success()
    assert len(leaks(trace.until_answer())) >= 3
    assert "keys=true" in gateway.log


def test_vectors_from_an_hss_are_masked_on_both_legs(gateway, hss, sgsn):
    trace = Trace(gateway, imsi=TRAVELLER)
    argument = send_authentication_info_arg(5) | {"re-synchronisationInfo": {"rand": RAND, "auts": AUTS}}
    dialogue = sgsn.call(INFO_RETRIEVAL, "sendAuthenticationInfo", argument)
    hss.expect(AIR).reply({"Authentication-Info": {"UTRAN-Vector": vector_avps(UMTS)}})
    assert dialogue.result()["authenticationSetList"][1][0] == UMTS[0]
    capture = trace.until_answer()
    assert leaks(capture) == []
    assert values(dissect(capture, "gsm_map.ms.ck"), "gsm_map.ms.ck")


def test_what_cannot_be_read_is_not_shown(gateway, site, mme, hlr):
    trace = Trace(gateway)
    request = mme.send(AIR, air())
    call = sai(hlr)
    sound = call.dialogue.message("end", call.result({"eps-AuthenticationSetList": EPS[:1]}))
    site.ss7.send(replace(sound, data=sound.data.replace(b"\x04\x10" + EPS[0]["rand"], b"\x04\x0e" + EPS[0]["rand"])))
    request.answer()
    capture = trace.until_answer()
    assert leaks(capture) == []
    assert ["frame.comment" in frame for frame in dissect(capture, "frame.comment")] == [False, False, True, False]


def test_wireshark_follows_a_pipe_while_the_trace_is_on(gateway, mme, hlr):
    require("tshark")
    command = [BINARY.resolve(), "trace", "--imsi", VISITOR, "-w", "-"]
    with subprocess.Popen(command, cwd=gateway.directory, stdout=subprocess.PIPE) as trace:
        try:
            # The capture's header comes once every worker has the trace on.
            assert select.select([trace.stdout], [], [], 6 * PATIENCE)[0]
            command = ["tshark", "-n", "-l", "-i", "-", "-c", "4", "-Tfields", "-e_ws.col.Protocol"]
            with subprocess.Popen(command, stdin=trace.stdout, stdout=subprocess.PIPE, text=True) as tshark:
                try:
                    attach(mme, hlr)
                    shown = tshark.communicate(timeout=6 * PATIENCE)[0]
                finally:
                    tshark.kill()
        finally:
            trace.kill()
    assert shown.splitlines() == ["DIAMETER", "GSM MAP", "GSM MAP", "DIAMETER"]


def test_a_trace_ends_at_its_count_and_a_refused_one_spares_the_file(gateway, mme, hlr):
    trace = Trace(gateway, "--count", "3")
    second = subprocess.run(trace.process.args, cwd=gateway.directory, capture_output=True, text=True, check=False)
    assert "another trace is on" in second.stderr
    attach(mme, hlr)
    assert len(trace.process.communicate(timeout=PATIENCE)[0].splitlines()) == len(decode(trace.file).messages) == 3
    assert trace.process.returncode == 0
