"""TS 29.305 8.4: PUR and PurgeMS."""

import pytest

from harness.diameter_node import PUR, USER_UNKNOWN
from harness.example import MME, TRAVELLER, VISITOR
from harness.map_codec import PRESENT
from harness.tcap import MS_PURGING
from harness.values import isdn, purge_ms_arg, tbcd

freezes = pytest.mark.parametrize(
    ("flags", "result"),
    [
        (0, {}),
        (1, {"freezeM-TMSI": PRESENT}),
        (2, {"freezeP-TMSI": PRESENT}),
        (3, {"freezeP-TMSI": PRESENT, "freezeM-TMSI": PRESENT}),
    ],
)


def purge_ms(sgsn):
    return sgsn.call(MS_PURGING, "purgeMS", purge_ms_arg())


def test_8_4_1_pur_to_purge_ms(mme, hlr):
    mme.send(PUR, {"User-Name": VISITOR})
    assert hlr.expect(MS_PURGING, "purgeMS").argument == {"imsi": tbcd(VISITOR), "sgsn-Number": isdn(MME.digits)}


@freezes
def test_8_4_2_result_to_pua(mme, hlr, flags, result):
    request = mme.send(PUR, {"User-Name": VISITOR})
    hlr.expect(MS_PURGING, "purgeMS").finish(result | {"freezeTMSI": PRESENT})
    assert request.success() == {"PUA-Flags": flags}


@pytest.mark.parametrize("diagnostic", [None, "imsiUnknown", "gprs-eps-SubscriptionUnknown"])
def test_8_4_2_every_unknown_subscriber_is_an_unknown_user(mme, hlr, diagnostic):
    request = mme.send(PUR, {"User-Name": VISITOR})
    hlr.expect(MS_PURGING, "purgeMS").fail(
        "unknownSubscriber", diagnostic and {"unknownSubscriberDiagnostic": diagnostic}
    )
    assert request.answer().result == USER_UNKNOWN


def test_8_4_3_purge_ms_to_pur(hss, sgsn):
    purge_ms(sgsn)
    assert hss.expect(PUR).content == {"User-Name": TRAVELLER}


@freezes
def test_8_4_4_pua_to_result(hss, sgsn, flags, result):
    dialogue = purge_ms(sgsn)
    hss.expect(PUR).reply({"PUA-Flags": flags})
    assert dialogue.final_result() == result


def test_8_4_4_unknown_user(hss, sgsn):
    dialogue = purge_ms(sgsn)
    hss.expect(PUR).reply(result=USER_UNKNOWN)
    assert dialogue.error() == ("unknownSubscriber", {"unknownSubscriberDiagnostic": "imsiUnknown"})
