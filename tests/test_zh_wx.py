"""Zh, Wx and SWx: a BSF and an AAA server ask an HLR (TR 29.805 4.4, 4.5)."""

from functools import reduce

import pytest

from harness import profile
from harness.avps import TGPP, each
from harness.diameter_node import (
    INVALID_AVP_VALUE,
    MAR,
    MISSING_AVP,
    SAR,
    SWX,
    UNABLE_TO_COMPLY,
    UNABLE_TO_DELIVER,
    USER_UNKNOWN,
    WX,
    ZH,
    Result,
)
from harness.example import HLR_HOST, HOME_PLMN, HOME_REALM, VISITOR
from harness.map_codec import PRESENT, Bits
from harness.procedures import UPDATED, insert
from harness.sccp import VLR_SSN
from harness.tcap import INFO_RETRIEVAL, NETWORK_LOC_UP
from harness.values import isdn, octets, quintuplet, tbcd, triplet

APPLICATION_UNSUPPORTED = Result(3007)
SCHEME_NOT_SUPPORTED, IDENTITY_UNKNOWN = Result(5006, experimental=True), Result(5401, experimental=True)
NO_WLAN_SUBSCRIPTION, NO_NON_3GPP_SUBSCRIPTION = Result(5041, experimental=True), Result(5450, experimental=True)
ITEM, SCHEME, COUNT = "3GPP-SIP-Auth-Data-Item", "3GPP-SIP-Authentication-Scheme", "3GPP-SIP-Number-Auth-Items"
NUMBER, AUTHORIZATION = "3GPP-SIP-Item-Number", "3GPP-SIP-Authorization"
PRIVATE_IDENTITY = f"{VISITOR}@ims.mnc002.mcc001.3gppnetwork.org"
SERVER_HOST = f"aaa.{HOME_REALM}"
MSISDN = "15550277001"
E164 = {"Subscription-Id-Type": 0, "Subscription-Id-Data": MSISDN}
REGISTRATION, USER_DEREGISTRATION, PGW_UPDATE = 1, 5, 13

# RFC 5448 appendix C, cases 1 and 2.
RFC_5448 = {
    "rand": bytes.fromhex("81e92b6c0ee0e12ebceba8d92a99dfa5"),
    "xres": bytes.fromhex("28d7b0f2a2ec3de5"),
    "ck": bytes.fromhex("5349fbe098649f948f5d2e973a81c00f"),
    "ik": bytes.fromhex("9744871ad32bf9bbd1dd5ce54e3e2e5a"),
    "autn": bytes.fromhex("bb52e91c747ac3ab2a5c23d15ee351d5"),
}
PRIMED = {
    "WLAN": ("0093962d0dd84aa5684b045c9edffa04", "ccfc230ca74fcc96c0a5d61164f5a76c"),
    "HRPD": ("3820f0277fa5f77732b1fb1d90c1a0da", "db94a0ab557ef6c9ab48619ca05b9a9f"),
}


@pytest.fixture(autouse=True)
def interfaces(gateway):
    gateway.settings["node"]["interfaces"] = ["s6a", "zh", "wx"]
    gateway.admit(SERVER_HOST)


@pytest.fixture
def server(site):
    """It has no SS7 number, and needs none."""
    return site.connect(SERVER_HOST)


def bootstrap(server, more=None):
    return server.send(MAR, {"User-Name": PRIVATE_IDENTITY} | (more or {}), ZH)


def authenticate(server, scheme, more=None):
    return server.send(MAR, {"User-Name": VISITOR, "RAT-Type": 0, ITEM: {SCHEME: scheme}} | (more or {}), SWX)


def assign(server, application=SWX, kind=REGISTRATION):
    return server.send(SAR, {"User-Name": VISITOR, "Server-Assignment-Type": kind}, application)


def vectors(hlr):
    return hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")


def restoration(hlr):
    return hlr.expect(NETWORK_LOC_UP, "restoreData")


def quintuplets(*them):
    return {"authenticationSetList": ("quintupletList", list(them))}


def aka_item(vector):
    return {
        "3GPP-SIP-Authenticate": vector["rand"] + vector["autn"],
        AUTHORIZATION: vector["xres"],
        "Confidentiality-Key": vector["ck"],
        "Integrity-Key": vector["ik"],
    }


def sim_item(vector):
    return {
        "Authentication-Information-SIM": vector["rand"] + vector["kc"],
        "Authorization-Information-SIM": vector["sres"],
    }


def folded(data, size):
    return reduce(int.__xor__, (int.from_bytes(data[at : at + size]) for at in range(0, len(data), size))).to_bytes(
        size
    )


def test_a_bsf_gets_one_quintuplet(server, hlr):
    request = bootstrap(server, {COUNT: 3, "GUSS-Timestamp": bytes.fromhex("f1020304")})
    call = vectors(hlr)
    assert call.argument == {
        "imsi": tbcd(VISITOR),
        "numberOfRequestedVectors": 1,
        "requestingNodeType": "bsf",
        "requestingPLMN-Id": HOME_PLMN,
    }
    call.finish(quintuplets(quintuplet(1)))
    answer = request.answer()
    assert answer.content == {
        "User-Name": PRIVATE_IDENTITY,
        ITEM: {SCHEME: "Digest-AKAv1-MD5"} | aka_item(quintuplet(1)),
    }
    assert answer.avps["Vendor-Specific-Application-Id"] == {"Vendor-Id": TGPP, "Auth-Application-Id": ZH}


def test_a_bsf_resynchronises(server, hlr):
    rand, auts = octets("rand", 16), octets("auts", 14)
    bootstrap(server, {ITEM: {SCHEME: "Digest-AKAv1-MD5", AUTHORIZATION: rand + auts}})
    assert vectors(hlr).argument["re-synchronisationInfo"] == {"rand": rand, "auts": auts}


@pytest.mark.parametrize(
    ("more", "result"),
    [
        ({"User-Name": "alice@example.org"}, IDENTITY_UNKNOWN),
        ({"User-Name": []}, MISSING_AVP),
        ({ITEM: {SCHEME: "SIP Digest"}}, SCHEME_NOT_SUPPORTED),
        ({ITEM: {AUTHORIZATION: bytes(29)}}, INVALID_AVP_VALUE),
    ],
)
def test_a_bsfs_request_that_cannot_be_served_never_reaches_ss7(server, site, more, result):
    assert bootstrap(server, more).answer().result == result
    assert site.ss7.is_idle()


@pytest.mark.parametrize(
    ("respond", "result"),
    [
        (lambda call: call.fail("unknownSubscriber"), IDENTITY_UNKNOWN),
        (lambda call: call.fail("systemFailure"), UNABLE_TO_COMPLY),
        (lambda call: call.finish(), UNABLE_TO_COMPLY),
        (lambda call: call.finish({"authenticationSetList": ("tripletList", [triplet(1)])}), SCHEME_NOT_SUPPORTED),
        (lambda call: call.dialogue.refuse(offering=2), UNABLE_TO_COMPLY),
    ],
    ids=["unknown", "failure", "no vector", "a SIM", "version 2"],
)
def test_an_hlr_that_has_no_quintuplet_for_a_bsf(server, hlr, respond, result):
    request = bootstrap(server)
    respond(vectors(hlr))
    answer = request.answer()
    assert (answer.result, answer.avps["User-Name"]) == (result, PRIVATE_IDENTITY)


@pytest.mark.parametrize("ask", [bootstrap, lambda server: authenticate(server, "EAP-AKA"), assign])
def test_a_silent_hlr(impatient, server, hlr, ask):
    request = ask(server)
    hlr.accept()
    assert request.answer().result == UNABLE_TO_DELIVER


def test_an_interface_that_is_off_is_refused(gateway, start):
    gateway.settings["node"]["interfaces"] = ["s6a", "wx"]
    assert bootstrap(start().connect(SERVER_HOST)).answer().result == APPLICATION_UNSUPPORTED


@pytest.mark.parametrize("name", [VISITOR, f"0{VISITOR}@nai.epc.mnc002.mcc001.3gppnetwork.org"])
def test_eap_aka_vectors_that_come_in_rounds(server, hlr, name):
    request = authenticate(server, "EAP-AKA", {"User-Name": name, COUNT: 2})
    call = vectors(hlr)
    assert call.argument == {
        "imsi": tbcd(VISITOR),
        "numberOfRequestedVectors": 2,
        "requestingNodeType": "wlan-aaa-server",
        "requestingPLMN-Id": HOME_PLMN,
    }
    call.acknowledge(quintuplets(quintuplet(1)))
    call.dialogue.expect("sendAuthenticationInfo").finish(quintuplets(quintuplet(2)))
    items = [{NUMBER: n, SCHEME: "EAP-AKA"} | aka_item(quintuplet(n)) for n in (1, 2)]
    assert request.success() == {"User-Name": name, COUNT: 2, ITEM: items}


@pytest.mark.parametrize("network", PRIMED)
def test_eap_aka_prime_has_the_keys_of_rfc_5448(server, hlr, network):
    request = authenticate(server, "EAP-AKA'", {"ANID": network})
    vectors(hlr).finish(quintuplets(RFC_5448))
    ck, ik = map(bytes.fromhex, PRIMED[network])
    assert request.success()[ITEM] == {NUMBER: 1, SCHEME: "EAP-AKA'"} | aka_item(RFC_5448 | {"ck": ck, "ik": ik})


def test_eap_aka_prime_needs_an_access_network_and_the_separation_bit(server, hlr):
    assert authenticate(server, "EAP-AKA'").answer().result == MISSING_AVP
    request = authenticate(server, "EAP-AKA'", {"ANID": "WLAN"})
    vectors(hlr).finish(quintuplets(RFC_5448 | {"autn": bytes(16)}))
    assert request.answer().result == UNABLE_TO_COMPLY


def test_eap_sim_on_wx_from_an_hlr_of_version_2(server, hlr):
    request = server.send(MAR, {"User-Name": VISITOR, ITEM: {"Authentication-Method": 0}, COUNT: 3}, WX)
    hlr.accept().refuse(offering=2)
    hlr.expect(INFO_RETRIEVAL.v(2), "sendAuthenticationInfo").finish([triplet(n) for n in range(1, 6)])
    items = [{NUMBER: n, "Authentication-Method": 0} | sim_item(triplet(n)) for n in (1, 2, 3)]
    assert request.success() == {"User-Name": VISITOR, COUNT: 3, ITEM: items}


def test_eap_sim_for_a_usim_has_converted_quintuplets(server, hlr):
    request, vector = authenticate(server, "EAP-SIM"), quintuplet(1)
    vectors(hlr).finish(quintuplets(vector))
    converted = vector | {"sres": folded(vector["xres"], 4), "kc": folded(vector["ck"] + vector["ik"], 8)}
    assert request.success()[ITEM] == {NUMBER: 1, SCHEME: "EAP-SIM"} | sim_item(converted)


def test_eap_aka_on_wx(server, hlr):
    request = server.send(MAR, {"User-Name": VISITOR, ITEM: {"Authentication-Method": 1}, "NAS-Port-Type": 19}, WX)
    vectors(hlr).finish(quintuplets(quintuplet(1)))
    assert request.success()[ITEM] == {NUMBER: 1, "Authentication-Method": 1} | aka_item(quintuplet(1))


def test_the_swx_profile_comes_by_restore_data_alone(server, hlr, site):
    apns, avps = profile.apn_profile([profile.apn_configuration(n) for n in (1, 2)], default=2)
    request = assign(server)
    call = restoration(hlr)
    assert (call.argument, call.dialogue.peer.ssn) == ({"imsi": tbcd(VISITOR)}, VLR_SSN)
    insert(call.dialogue, {"msisdn": isdn(MSISDN), "subscriberStatus": "serviceGranted"})
    insert(call.dialogue, apns)
    call.finish(UPDATED)
    answer = request.answer()
    assert answer.avps["Origin-Host"] == HLR_HOST
    assert answer.content["Non-3GPP-User-Data"] == {
        "Subscription-Id": E164,
        "Non-3GPP-IP-Access": 0,
        "Non-3GPP-IP-Access-APN": 0,
        "Context-Identifier": 2,
        "APN-Configuration": avps["APN-Configuration-Profile"]["APN-Configuration"],
    }
    assert site.ss7.is_idle()


@pytest.mark.parametrize("barred", [False, True])
def test_a_barring_of_visited_access_points_keeps_an_apn_at_home_on_swx(server, hlr, barred):
    request, (apn, avps) = assign(server), profile.apn_configuration(1)
    call = restoration(hlr)
    barring = {"subscriberStatus": "operatorDeterminedBarring", "odb-Data": {"odb-GeneralData": Bits(17, size=32)}}
    insert(call.dialogue, barring if barred else {"subscriberStatus": "serviceGranted"})
    insert(call.dialogue, profile.apn_profile([(apn | {"vplmnAddressAllowed": PRESENT}, avps)], default=1)[0])
    call.finish(UPDATED)
    configuration = request.success()["Non-3GPP-User-Data"]["APN-Configuration"]
    assert configuration.get("VPLMN-Dynamic-Address-Allowed") == (None if barred else 1)


def test_the_wx_profile_of_a_subscriber_who_is_barred_from_packet_services(server, hlr):
    request = assign(server, WX)
    call = restoration(hlr)
    barring = {"subscriberStatus": "operatorDeterminedBarring", "odb-Data": {"odb-GeneralData": Bits(15, size=32)}}
    insert(call.dialogue, {"msisdn": isdn(MSISDN)} | barring)
    insert(call.dialogue, profile.apn_profile([profile.apn_configuration(1)], default=1)[0])
    call.finish(UPDATED)
    data = request.success()["WLAN-User-Data"]
    assert [apn["3GPP-WLAN-APN-Id"] for apn in each(data.pop("APN-Authorized"))] == [b"apn1.example"]
    assert data == {"Subscription-Id": E164, "WLAN-Access": 1, "WLAN-3GPP-IP-Access": 1, "WLAN-Direct-IP-Access": 1}


@pytest.mark.parametrize(("application", "result"), [(WX, NO_WLAN_SUBSCRIPTION), (SWX, NO_NON_3GPP_SUBSCRIPTION)])
def test_a_subscriber_without_packet_services(server, hlr, application, result):
    request = assign(server, application)
    call = restoration(hlr)
    insert(call.dialogue, {"networkAccessMode": "onlyCircuit"})
    call.finish(UPDATED)
    assert request.answer().result == result


@pytest.mark.parametrize(
    ("respond", "result"),
    [
        (lambda call: call.fail("unknownSubscriber"), USER_UNKNOWN),
        (lambda call: call.fail("systemFailure"), UNABLE_TO_COMPLY),
        (lambda call: call.finish(UPDATED), UNABLE_TO_COMPLY),
    ],
    ids=["unknown", "not this VLR's", "no data"],
)
def test_an_hlr_that_gives_no_profile(server, hlr, respond, result):
    request = assign(server)
    respond(restoration(hlr))
    assert request.answer().result == result


@pytest.mark.parametrize("kind", [USER_DEREGISTRATION, PGW_UPDATE])
def test_an_assignment_that_asks_for_no_profile_is_answered_at_once(server, site, kind):
    assert assign(server, kind=kind).success() == {"User-Name": VISITOR}
    assert site.ss7.is_idle()
