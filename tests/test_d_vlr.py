"""D from a VLR whose subscriber lives in an HSS."""

import pytest

from harness import profile
from harness.diameter_node import (
    AIR,
    CLR,
    DSR,
    IDR,
    NOR,
    PUR,
    ROAMING_NOT_ALLOWED,
    RSR,
    S6A,
    S6C,
    SRR,
    ULR,
    UNABLE_TO_COMPLY,
    UNKNOWN_EPS_SUBSCRIPTION,
    USER_UNKNOWN,
    Result,
)
from harness.example import HSS, HSS_HOST, MME_HOST, PARTNER_PLMN, PARTNER_REALM, TRAVELLER
from harness.map_codec import PRESENT, Bits
from harness.sccp import VLR_SSN, Address
from harness.ss7_node import Ss7Node
from harness.tcap import (
    INFO_RETRIEVAL,
    LOCATION_CANCELLATION,
    MS_PURGING,
    MWD_MNGT,
    NETWORK_LOC_UP,
    RESET,
    SUBSCRIBER_DATA_MNGT,
)
from harness.values import IMEISV, TERMINAL, UTRAN, features, isdn, mask, quintuplet, tbcd, vector_avps

VLR = Address("15550200301", VLR_SSN)
VLR_HOST = f"vlr-{VLR.digits}.{PARTNER_REALM}"
TO_VLR = {"User-Name": TRAVELLER, "Destination-Host": VLR_HOST}
MSC_NUMBER, SGSN_NUMBER, MSISDN = "15550200302", "15550200101", "15550177001"
ABSENT_USER = Result(5550, experimental=True)
SMS_MT = b"\x21"
APNS = profile.apn_profile([profile.apn_configuration(1)], default=1)[1]
SUBSCRIPTION = APNS | {"Subscriber-Status": 0, "MSISDN": tbcd(MSISDN), "Teleservice-List": {"TS-Code": SMS_MT}}
INSERTED = {
    "msisdn": isdn(MSISDN),
    "category": b"\x0a",
    "subscriberStatus": "serviceGranted",
    "teleserviceList": [SMS_MT],
}
NODES = {"Serving-Node": {"MME-Name": MME_HOST.encode()}, "Additional-Serving-Node": {"SGSN-Number": tbcd(SGSN_NUMBER)}}
INDICATOR = {"restorationIndicator": PRESENT}

operations = pytest.mark.parametrize("operation", ["updateLocation", "restoreData"])


@pytest.fixture(autouse=True)
def interfaces(gateway):
    gateway.settings["node"]["interfaces"] = ["s6a", "d"]


@pytest.fixture
def vlr(site):
    return Ss7Node(site.ss7, VLR, peer=HSS)


def register(vlr, operation="updateLocation", more=None, version=3):
    numbers = {"msc-Number": isdn(MSC_NUMBER), "vlr-Number": isdn(VLR.digits)} if operation == "updateLocation" else {}
    return vlr.call(NETWORK_LOC_UP.v(version), operation, {"imsi": tbcd(TRAVELLER)} | numbers | (more or {}))


def download(hss, dialogue, subscription=SUBSCRIPTION):
    """Answers the ULR, and returns what the VLR is sent before its result."""
    hss.expect(ULR).reply({"ULA-Flags": 1, "Subscription-Data": subscription})
    call = dialogue.expect("insertSubscriberData")
    call.acknowledge()
    assert dialogue.final_result() == {"hlr-Number": isdn(HSS.digits)}
    return call.argument


def test_authentication(hss, vlr):
    argument = {"imsi": tbcd(TRAVELLER), "numberOfRequestedVectors": 1, "requestingNodeType": "vlr"}
    dialogue = vlr.call(INFO_RETRIEVAL, "sendAuthenticationInfo", argument)
    request = hss.expect(AIR)
    assert request.avps["Origin-Host"] == VLR_HOST
    assert request.content["Requested-UTRAN-GERAN-Authentication-Info"] == {"Number-Of-Requested-Vectors": 1}
    request.reply({"Authentication-Info": {"UTRAN-Vector": vector_avps([quintuplet(1)])}})
    assert dialogue.final_result() == {"authenticationSetList": ("quintupletList", [quintuplet(1)])}


def test_update_location_registers_on_s6d_and_so_leaves_the_mme(hss, vlr):
    register(vlr, more={"add-info": {"imeisv": IMEISV}, "lmsi": bytes(4)})
    request = hss.expect(ULR)
    assert request.avps["Origin-Host"] == VLR_HOST
    assert request.content == {
        "User-Name": TRAVELLER,
        "Supported-Features": [features(*range(10), *range(21, 26)), features(1, list_id=2)],
        "Terminal-Information": TERMINAL,
        "RAT-Type": UTRAN,
        "ULR-Flags": 0,
        "Visited-PLMN-Id": PARTNER_PLMN,
        "SGSN-Number": tbcd(MSC_NUMBER),
        "SMS-Register-Request": 0,
    }


@operations
def test_without_the_indicator_no_node_is_asked_for_or_named(hss, vlr, operation):
    assert download(hss, register(vlr, operation)) == INSERTED
    assert hss.is_idle()


@operations
def test_with_the_indicator_the_mme_and_the_sgsn_are_named(hss, vlr, operation):
    dialogue = register(vlr, operation, INDICATOR)
    request = hss.expect(SRR, S6C)
    assert request.content == {"User-Name": TRAVELLER, "SC-Address": tbcd("15550100001"), "SRR-Flags": 7}
    request.reply(NODES)
    assert download(hss, dialogue) == INSERTED | {"mme-Name": MME_HOST.encode(), "sgsn-Number": isdn(SGSN_NUMBER)}


def test_the_vlrs_own_registration_is_not_named_as_the_sgsn(hss, vlr):
    dialogue = register(vlr, more=INDICATOR)
    hss.expect(SRR, S6C).reply({"Serving-Node": {"SGSN-Number": tbcd(MSC_NUMBER)}})
    assert download(hss, dialogue) == INSERTED


def test_the_update_goes_on_when_the_nodes_cannot_be_found(hss, vlr):
    dialogue = register(vlr, more=INDICATOR)
    hss.expect(SRR, S6C).reply(NODES, ABSENT_USER)
    assert download(hss, dialogue) == INSERTED


@pytest.mark.parametrize("impatient", ["4s"], indirect=True)
def test_the_update_goes_on_when_the_question_for_the_nodes_is_not_answered(impatient, hss, vlr):
    dialogue = register(vlr, more=INDICATOR)
    hss.expect(SRR, S6C)
    assert download(hss, dialogue) == INSERTED


def test_the_update_goes_on_when_the_hss_has_no_s6c(monkeypatch, site, vlr):
    monkeypatch.setattr("harness.diameter_node.APPLICATIONS", [S6A])
    hss = site.connect(HSS_HOST)
    assert download(hss, register(vlr, more=INDICATOR)) == INSERTED


def test_a_vlr_of_version_2(hss, vlr):
    location = {"locationInfo": ("msc-Number", isdn(MSC_NUMBER)), "vlr-Number": isdn(VLR.digits)}
    dialogue = vlr.call(NETWORK_LOC_UP.v(2), "updateLocation", {"imsi": tbcd(TRAVELLER)} | location)
    barred = {"Subscriber-Status": 1, "Operator-Determined-Barring": mask(0, 3)}
    hss.expect(ULR).reply({"ULA-Flags": 1, "Subscription-Data": SUBSCRIPTION | barred})
    call = dialogue.expect("insertSubscriberData")
    outgoing_calls = {"odb-GeneralData": Bits(0, size=6)}
    assert call.argument == INSERTED | {"subscriberStatus": "operatorDeterminedBarring", "odb-Data": outgoing_calls}
    call.acknowledge()
    assert dialogue.final_result() == ("extensibleUpdateLocationRes", {"hlr-Number": isdn(HSS.digits)})


@pytest.mark.parametrize(
    ("operation", "result", "error"),
    [
        ("updateLocation", USER_UNKNOWN, "unknownSubscriber"),
        ("updateLocation", UNKNOWN_EPS_SUBSCRIPTION, "unknownSubscriber"),
        ("updateLocation", ROAMING_NOT_ALLOWED, "roamingNotAllowed"),
        ("updateLocation", UNABLE_TO_COMPLY, "systemFailure"),
        ("restoreData", USER_UNKNOWN, "unknownSubscriber"),
        ("restoreData", ROAMING_NOT_ALLOWED, "systemFailure"),
    ],
)
def test_an_hss_that_refuses(hss, vlr, operation, result, error):
    dialogue = register(vlr, operation)
    hss.expect(ULR).reply(result=result)
    assert dialogue.error()[0] == error


@operations
def test_an_hss_that_is_silent(impatient, hss, vlr, operation):
    dialogue = register(vlr, operation)
    hss.expect(ULR)
    assert dialogue.error()[0] == "systemFailure"


def test_a_subscriber_without_circuit_services_is_unknown(hss, vlr):
    dialogue = register(vlr)
    hss.expect(ULR).reply({"ULA-Flags": 1, "Subscription-Data": SUBSCRIPTION | {"Network-Access-Mode": 2}})
    assert dialogue.error() == ("unknownSubscriber", None)


@pytest.mark.parametrize(
    ("operation", "error"), [("updateLocation", "roamingNotAllowed"), ("restoreData", "systemFailure")]
)
def test_a_subscriber_without_an_msisdn_needs_a_vlr_that_can_do_without(hss, vlr, operation, error):
    without = {name: value for name, value in SUBSCRIPTION.items() if name != "MSISDN"}
    dialogue = register(vlr, operation)
    hss.expect(ULR).reply({"ULA-Flags": 1, "Subscription-Data": without})
    assert dialogue.error()[0] == error
    able = register(vlr, operation, {"vlr-Capability": {"msisdn-lessOperation-Supported": PRESENT}})
    assert "msisdn" not in download(hss, able, without)


def test_the_access_mode_is_told_in_a_restoration_alone(hss, vlr):
    both = SUBSCRIPTION | {"Network-Access-Mode": 0}
    assert download(hss, register(vlr), both) == INSERTED
    assert download(hss, register(vlr, "restoreData"), both) == INSERTED | {"networkAccessMode": "packetAndCircuit"}


def test_a_vlr_keeps_the_features_of_its_registration_but_for_a_barring_that_it_returns(hss, vlr):
    barred = {"Subscriber-Status": 1, "Operator-Determined-Barring": mask(0, 3, 6)}
    request = hss.send(IDR, TO_VLR | {"Subscription-Data": barred})
    interzonal_and_packet = Bits(6, 15, size=32)
    vlr.expect(SUBSCRIBER_DATA_MNGT, "insertSubscriberData").finish({"odb-GeneralData": interzonal_and_packet})
    kept = features(*range(6), *range(7, 10), *range(21, 26))
    assert request.success()["Supported-Features"] == [kept, features(1, list_id=2)]


@pytest.mark.parametrize("field", ["msc-Number", "vlr-Number"])
def test_a_vlr_cannot_name_a_node_of_another_network(hss, vlr, field):
    assert register(vlr, more={field: isdn("15550100777")}).aborted_by_user()
    assert hss.is_idle()


def test_update_location_is_refused_when_d_is_off(gateway, start):
    del gateway.settings["node"]["interfaces"]
    assert register(Ss7Node(start().ss7, VLR, peer=HSS)).offered() == NETWORK_LOC_UP


def test_purge(hss, vlr):
    dialogue = vlr.call(MS_PURGING, "purgeMS", {"imsi": tbcd(TRAVELLER), "vlr-Number": isdn(VLR.digits)})
    request = hss.expect(PUR)
    assert request.avps["Origin-Host"] == VLR_HOST
    request.reply({"PUA-Flags": mask(1)})
    assert dialogue.final_result() == {"freezeTMSI": PRESENT}


def test_readiness_for_short_messages_is_that_of_an_sgsn(hss, vlr):
    dialogue = vlr.call(MWD_MNGT, "readyForSM", {"imsi": tbcd(TRAVELLER), "alertReason": "ms-Present"})
    request = hss.expect(NOR)
    assert request.content == {"User-Name": TRAVELLER, "Alert-Reason": 0, "NOR-Flags": mask(2)}
    request.reply()
    assert dialogue.final_result() == {}


def test_the_hss_resets_the_vlr(hss, vlr):
    request = hss.send(RSR, {"Destination-Host": VLR_HOST})
    assert vlr.accept().context == RESET
    assert request.success() == {}


def test_the_hss_cancels_the_vlr(hss, vlr):
    request = hss.send(CLR, TO_VLR | {"Cancellation-Type": 1})
    call = vlr.expect(LOCATION_CANCELLATION, "cancelLocation")
    assert call.argument == {"identity": ("imsi", tbcd(TRAVELLER)), "cancellationType": "updateProcedure"}
    call.finish()
    assert request.answer().avps["Origin-Host"] == VLR_HOST


def test_the_hss_changes_only_what_a_vlr_keeps(hss, vlr):
    request = hss.send(IDR, TO_VLR | {"Subscription-Data": APNS | {"MSISDN": tbcd(MSISDN)}})
    call = vlr.expect(SUBSCRIBER_DATA_MNGT, "insertSubscriberData")
    assert call.argument == {"imsi": tbcd(TRAVELLER), "msisdn": isdn(MSISDN)}
    call.finish()
    request.success()

    request = hss.send(DSR, TO_VLR | {"DSR-Flags": mask(1, 13), "TS-Code": SMS_MT})
    call = vlr.expect(SUBSCRIBER_DATA_MNGT, "deleteSubscriberData")
    assert call.argument == {"imsi": tbcd(TRAVELLER), "basicServiceList": [("ext-Teleservice", SMS_MT)]}
    call.finish()
    request.success()
