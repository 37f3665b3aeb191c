"""D towards an HLR: an MME is registered as the MSC for short messages (TS 29.002 8.1.2.1)."""

import pytest

from harness.diameter_node import DSR, IDR, NOR, PUR, ULR, USER_UNKNOWN
from harness.example import HOME_REALM, MME, MME_HOST, VISITOR
from harness.map_codec import PRESENT, Bits
from harness.procedures import UPDATED, insert
from harness.sccp import VLR_SSN
from harness.tcap import GPRS_LOCATION_UPDATE, LOCATION_CANCELLATION, MS_PURGING, NETWORK_LOC_UP, SUBSCRIBER_DATA_MNGT
from harness.values import features, isdn, mask, tbcd, ulr

MME_AS_VLR = MME._replace(ssn=VLR_SSN)
SMS_NUMBER, MSISDN = "15550100333", "15550277001"
REQUIRED, NOT_PREFERRED = 0, 1
TELEPHONY, SMS_MT, SMS_MO, BAOC, ACTIVE = b"\x11", b"\x21", b"\x22", b"\x92", b"\x05"
REGISTERED_FOR_SMS, REMOVE_SMS_REGISTRATION = mask(1), mask(6)
ON_GR = {"msisdn": isdn(MSISDN), "subscriberStatus": "serviceGranted"}
UNREGISTERED = {"ULA-Flags": 0, "Subscription-Data": {"Subscriber-Status": 0, "MSISDN": tbcd(MSISDN)}}


@pytest.fixture(autouse=True)
def interfaces(gateway):
    gateway.settings["node"]["interfaces"] = ["s6a", "d"]


def attach(mme, hlr, wish=REQUIRED, result=UPDATED, more=None):
    """Up to the end of the dialogue on Gr."""
    registering = {"MME-Number-for-MT-SMS": tbcd(SMS_NUMBER), "SMS-Register-Request": wish}
    request = mme.send(ULR, ulr() | registering | (more or {}))
    call = hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation")
    insert(call.dialogue, ON_GR)
    call.finish(result)
    return request


def registration(hlr):
    return hlr.expect(NETWORK_LOC_UP, "updateLocation")


def test_the_ula_has_the_sms_subscription_from_update_location(mme, hlr):
    request = attach(mme, hlr)
    call = registration(hlr)
    assert call.dialogue.peer == MME_AS_VLR
    assert call.argument == {
        "imsi": tbcd(VISITOR),
        "msc-Number": isdn(SMS_NUMBER),
        "vlr-Number": isdn(MME.digits),
        "vlr-Capability": {"msisdn-lessOperation-Supported": PRESENT},
        "mme-DiameterAddress": {"diameter-Name": MME_HOST.encode(), "diameter-Realm": HOME_REALM.encode()},
    }
    assert insert(call.dialogue, {"teleserviceList": [TELEPHONY, SMS_MT, SMS_MO]})["teleserviceList"] == [TELEPHONY]
    barring = {"ss-Code": BAOC, "callBarringFeatureList": [{"ss-Status": ACTIVE}]}
    insert(call.dialogue, {"provisionedSS": [("callBarringInfo", barring)]})
    insert(
        call.dialogue,
        {"subscriberStatus": "operatorDeterminedBarring", "odb-Data": {"odb-GeneralData": Bits(0, size=32)}},
    )
    call.finish(UPDATED)
    assert request.success() == {
        "Supported-Features": features(0, list_id=2),
        "ULA-Flags": REGISTERED_FOR_SMS,
        "Subscription-Data": {
            "Subscriber-Status": 1,
            "MSISDN": tbcd(MSISDN),
            "Operator-Determined-Barring": mask(3),
            "Teleservice-List": {"TS-Code": [SMS_MT, SMS_MO]},
            "Call-Barring-Info": {"SS-Code": BAOC, "SS-Status": ACTIVE},
        },
    }


@pytest.mark.parametrize(
    "respond",
    [
        lambda call: call.fail("roamingNotAllowed", {"roamingNotAllowedCause": "plmnRoamingNotAllowed"}),
        lambda call: call.dialogue.user_abort(),
        lambda call: call.finish(),
    ],
    ids=["error", "abort", "empty result"],
)
def test_the_attach_succeeds_without_sms_when_the_registration_fails(mme, hlr, respond):
    request = attach(mme, hlr)
    respond(registration(hlr))
    assert request.success() == UNREGISTERED


@pytest.mark.parametrize("impatient", ["4s"], indirect=True)
def test_the_attach_succeeds_without_sms_when_the_registration_is_not_answered(impatient, mme, hlr):
    request = attach(mme, hlr)
    registration(hlr)
    assert request.success() == UNREGISTERED


def test_an_mme_that_skips_the_profile_gets_no_part_of_one(mme, hlr):
    request = attach(mme, hlr, more={"ULR-Flags": mask(1, 2)})
    call = registration(hlr)
    insert(call.dialogue, {"teleserviceList": [SMS_MT]})
    call.finish(UPDATED)
    assert request.success() == {"Supported-Features": features(0, list_id=2), "ULA-Flags": REGISTERED_FOR_SMS}


def test_the_data_of_a_registration_that_fails_are_left_out(mme, hlr):
    request = attach(mme, hlr)
    call = registration(hlr)
    insert(call.dialogue, {"teleserviceList": [SMS_MT]})
    call.fail("systemFailure")
    assert request.success() == UNREGISTERED


def test_nothing_is_sent_on_d_when_it_is_not_needed(mme, hlr, site):
    assert attach(mme, hlr, wish=NOT_PREFERRED).success() == UNREGISTERED
    registered = attach(mme, hlr, result=UPDATED | {"mmeRegisteredforSMS": PRESENT})
    assert registered.success()["ULA-Flags"] == REGISTERED_FOR_SMS
    refused = mme.send(ULR, ulr() | {"MME-Number-for-MT-SMS": tbcd(SMS_NUMBER)})
    hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation").fail("unknownSubscriber")
    assert refused.answer().result == USER_UNKNOWN
    assert site.ss7.is_idle()


def test_nothing_is_sent_on_d_when_it_is_off(gateway, start):
    del gateway.settings["node"]["interfaces"]
    site = start()
    assert attach(site.connect(MME_HOST), site.hlr).success() == UNREGISTERED
    assert site.ss7.is_idle()


@pytest.mark.parametrize("reply", [{}, {"result": USER_UNKNOWN}], ids=["attached", "already cancelled on Gr"])
def test_a_cancellation_on_d_does_not_detach(mme, hlr, reply):
    argument = {"identity": ("imsi", tbcd(VISITOR)), "cancellationType": "updateProcedure"}
    dialogue = hlr.call(LOCATION_CANCELLATION, "cancelLocation", argument, to=MME_AS_VLR)
    request = mme.expect(IDR)
    assert request.content == {"User-Name": VISITOR, "Subscription-Data": {}, "IDR-Flags": REMOVE_SMS_REGISTRATION}
    request.reply(**reply)
    assert dialogue.final_result() == {}
    assert dialogue.received[-1].unitdata.calling == MME_AS_VLR


def test_an_insertion_on_d_changes_short_messages_alone(mme, hlr):
    argument = {"imsi": tbcd(VISITOR), "subscriberStatus": "serviceGranted", "teleserviceList": [TELEPHONY, SMS_MO]}
    dialogue = hlr.call(SUBSCRIBER_DATA_MNGT, "insertSubscriberData", argument, to=MME_AS_VLR)
    request = mme.expect(IDR)
    assert request.content == {"User-Name": VISITOR, "Subscription-Data": {"Teleservice-List": {"TS-Code": SMS_MO}}}
    request.reply()
    assert dialogue.result() == {"teleserviceList": [TELEPHONY]}


def test_a_barring_that_is_returned_in_version_2_has_its_six_bits(mme, hlr):
    argument = {"imsi": tbcd(VISITOR), "odb-Data": {"odb-GeneralData": Bits(5, size=6)}}
    dialogue = hlr.call(SUBSCRIBER_DATA_MNGT.v(2), "insertSubscriberData", argument, to=MME_AS_VLR)
    mme.expect(IDR).reply()
    assert dialogue.result() == {"odb-GeneralData": Bits(5, size=6)}


def test_a_deletion_on_d_withdraws_call_barring_alone(mme, hlr):
    services = {"ss-List": [BAOC], "regionalSubscriptionIdentifier": bytes(2)}
    dialogue = hlr.call(SUBSCRIBER_DATA_MNGT, "deleteSubscriberData", {"imsi": tbcd(VISITOR)} | services, to=MME_AS_VLR)
    request = mme.expect(DSR)
    assert request.content == {"User-Name": VISITOR, "DSR-Flags": mask(13), "SS-Code": BAOC}
    request.reply(result=USER_UNKNOWN)
    assert dialogue.error() == ("unidentifiedSubscriber", None)


@pytest.mark.parametrize("respond", [lambda call: call.finish(), lambda call: call.fail("unknownSubscriber")])
def test_a_purge_goes_to_gr_and_then_to_d(mme, hlr, respond):
    request = mme.send(PUR, {"User-Name": VISITOR})
    hlr.expect(MS_PURGING, "purgeMS").finish({"freezeM-TMSI": PRESENT})
    call = hlr.expect(MS_PURGING, "purgeMS")
    assert (call.argument, call.dialogue.peer) == ({"imsi": tbcd(VISITOR), "vlr-Number": isdn(MME.digits)}, MME_AS_VLR)
    respond(call)
    assert request.success() == {"PUA-Flags": 1}


def test_an_mme_that_gives_its_registration_up_is_purged_on_d(mme, hlr):
    request = mme.send(NOR, {"User-Name": VISITOR, "NOR-Flags": mask(9)})
    hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation").finish(UPDATED)
    call = hlr.expect(MS_PURGING, "purgeMS")
    assert call.argument == {"imsi": tbcd(VISITOR), "vlr-Number": isdn(MME.digits)}
    call.finish()
    assert request.success() == {}
