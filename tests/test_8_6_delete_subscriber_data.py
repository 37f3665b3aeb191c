"""TS 29.305 8.6: DSR, and DeleteSubscriberData and DeactivateTraceMode."""

from unittest.mock import ANY

import pytest

from harness import profile
from harness.diameter_node import DSR, SUCCESS
from harness.example import TRAVELLER, VISITOR
from harness.map_codec import PRESENT
from harness.tcap import SUBSCRIBER_DATA_MNGT, TRACING
from harness.values import features, mask, tbcd

REGIONAL, TRACE_DATA = mask(0), mask(8)
REGIONAL_SUBSCRIPTION = features(9)
ZONE = {"regionalSubscriptionIdentifier": b"\x01\x02"}
TRACE_WITHDRAWAL = {"DSR-Flags": TRACE_DATA, "Trace-Reference": profile.TRACE[1]["Trace-Data"]["Trace-Reference"]}

# TS 29.272 table 7.3.25/1.
_NULLS = {
    2: "chargingCharacteristicsWithdraw",
    4: "stn-srWithdraw",
    7: "roamingRestrictedInSgsnDueToUnsuppportedFeature",
    9: "csg-SubscriptionDeleted",
    10: "apn-oi-replacementWithdraw",
    14: "subscribedPeriodicTAU-RAU-TimerWithdraw",
    15: "subscribed-vsrvccWithdraw",
    16: "additionalMSISDN-Withdraw",
    18: "reset-idsWithdraw",
    19: "dl-Buffering-Suggested-Packet-Count-Withdraw",
    20: "imsiGroupIdList-Withdraw",
    22: "userPlaneIntegrityProtectionWithdraw",
    24: "ue-UsageTypeWithdraw",
}
WITHDRAWALS = {field: ({field: PRESENT}, {"DSR-Flags": mask(bit)}) for bit, field in _NULLS.items()} | {
    "all APNs": ({"epsSubscriptionDataWithdraw": ("allEPS-Data", PRESENT)}, {"DSR-Flags": mask(1)}),
    "some APNs": (
        {"epsSubscriptionDataWithdraw": ("contextIdList", [2, 50])},
        {"DSR-Flags": mask(3), "Context-Identifier": [2, 50]},
    ),
    "all PDP contexts": ({"gprsSubscriptionDataWithdraw": ("allGPRSData", PRESENT)}, {"DSR-Flags": mask(5)}),
    "some PDP contexts": (
        {"gprsSubscriptionDataWithdraw": ("contextIdList", [7, 9])},
        {"DSR-Flags": mask(6), "Context-Identifier": [7, 9]},
    ),
    "all flags": (dict.fromkeys(_NULLS.values(), PRESENT), {"DSR-Flags": mask(*_NULLS)}),
}
withdrawals = pytest.mark.parametrize(("fields", "avps"), WITHDRAWALS.values(), ids=WITHDRAWALS)


def delete(hlr, fields):
    return hlr.call(SUBSCRIBER_DATA_MNGT, "deleteSubscriberData", {"imsi": tbcd(VISITOR)} | fields)


def dsr(hss, avps):
    return hss.send(DSR, {"User-Name": TRAVELLER} | avps)


@withdrawals
def test_8_6_1_delete_subscriber_data_to_dsr(mme, hlr, fields, avps):
    delete(hlr, fields)
    assert mme.expect(DSR).content == {"User-Name": VISITOR} | avps


def test_8_6_1_deactivate_trace_mode_to_dsr(mme, hlr):
    dialogue = hlr.call(TRACING, "deactivateTraceMode", {"imsi": tbcd(VISITOR)} | profile.TRACE_REFERENCES)
    request = mme.expect(DSR)
    assert request.content == {"User-Name": VISITOR} | TRACE_WITHDRAWAL
    request.reply()
    assert dialogue.final_result() == {}


@pytest.mark.parametrize(
    ("avps", "response"),
    [
        ({"Supported-Features": REGIONAL_SUBSCRIPTION}, None),
        ({"Supported-Features": REGIONAL_SUBSCRIPTION, "DSA-Flags": 1}, "networkNode-AreaRestricted"),
        ({"Supported-Features": features(0)}, "regionalSubscNotSupported"),
    ],
)
def test_8_6_2_dsa_to_result(mme, hlr, avps, response):
    dialogue = delete(hlr, ZONE)
    request = mme.expect(DSR)
    assert request.content == {"User-Name": VISITOR, "DSR-Flags": REGIONAL}
    request.reply(avps)
    assert dialogue.final_result() == ({"regionalSubscriptionResponse": response} if response else {})


@withdrawals
def test_8_6_3_dsr_to_delete_subscriber_data(hss, sgsn, fields, avps):
    dsr(hss, avps)
    assert sgsn.expect(SUBSCRIBER_DATA_MNGT, "deleteSubscriberData").argument == {"imsi": tbcd(TRAVELLER)} | fields


def test_8_6_3_dsr_to_deactivate_trace_mode(site, hss, sgsn):
    request = dsr(hss, TRACE_WITHDRAWAL)
    call = sgsn.expect(TRACING, "deactivateTraceMode")
    assert call.argument == {"imsi": tbcd(TRAVELLER)} | profile.TRACE_REFERENCES
    call.finish()
    assert request.answer().result == SUCCESS
    assert site.ss7.is_idle()


@pytest.mark.parametrize(
    ("response", "avps"),
    [
        (None, {"Supported-Features": REGIONAL_SUBSCRIPTION, "DSA-Flags": 0}),
        ("networkNode-AreaRestricted", {"Supported-Features": REGIONAL_SUBSCRIPTION, "DSA-Flags": 1}),
        ("regionalSubscNotSupported", {"Supported-Features": features(), "DSA-Flags": 0}),
    ],
)
def test_8_6_4_result_to_dsa(hss, sgsn, response, avps):
    request = dsr(hss, {"DSR-Flags": REGIONAL})
    call = sgsn.expect(SUBSCRIBER_DATA_MNGT, "deleteSubscriberData")
    assert call.argument == {"imsi": tbcd(TRAVELLER), "regionalSubscriptionIdentifier": ANY}
    call.finish(response and {"regionalSubscriptionResponse": response})
    assert request.success() == avps
