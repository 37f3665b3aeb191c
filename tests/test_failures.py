"""The answer to each failure for which TS 29.305 asks only for "an appropriate" one."""

import pytest

from harness import profile
from harness.diameter_node import (
    AIR,
    AVP_UNSUPPORTED,
    CLR,
    DSR,
    ECR,
    IDR,
    INVALID_AVP_VALUE,
    MISSING_AVP,
    NOR,
    PUR,
    TOO_BUSY,
    ULR,
    UNABLE_TO_COMPLY,
    UNABLE_TO_DELIVER,
    USER_UNKNOWN,
)
from harness.example import TRAVELLER, VISITOR
from harness.m3ua import DAVA, DUNA
from harness.map_codec import PRESENT
from harness.procedures import WITHDRAWAL, insert, serve_vector
from harness.sccp import NO_TRANSLATION, SUBSYSTEM_CONGESTION
from harness.ss7_node import Call
from harness.tcap import (
    GPRS_LOCATION_UPDATE,
    INFO_RETRIEVAL,
    LOCATION_CANCELLATION,
    MS_PURGING,
    SUBSCRIBER_DATA_MNGT,
    SUBSCRIBER_INFO_ENQUIRY,
    TRACING,
)
from harness.values import (
    TERMINAL,
    air,
    eps_result,
    mask,
    purge_ms_arg,
    send_authentication_info_arg,
    tbcd,
    ulr,
    update_gprs_location_arg,
)

RESOURCE_LIMITATION, MISTYPED_PARAMETER = 4, 2
_TRAVELLER = {"User-Name": TRAVELLER}

# Who asks, who is asked, and the request.
TO_MAP = {
    "AIR": ("mme", "hlr", AIR, air()),
    "ULR": ("mme", "hlr", ULR, ulr()),
    "PUR": ("mme", "hlr", PUR, {"User-Name": VISITOR}),
    "NOR": ("mme", "hlr", NOR, {"User-Name": VISITOR, "Terminal-Information": TERMINAL}),
    "ECR": ("mme", "eir", ECR, {"Terminal-Information": TERMINAL}),
    "CLR": ("hss", "sgsn", CLR, _TRAVELLER | {"Cancellation-Type": 2}),
    "IDR": ("hss", "sgsn", IDR, _TRAVELLER | {"Subscription-Data": profile.MSISDN[1]}),
    "IDR to trace": ("hss", "sgsn", IDR, _TRAVELLER | {"Subscription-Data": profile.TRACE[1]}),
    "IDR to enquire": ("hss", "sgsn", IDR, _TRAVELLER | {"Subscription-Data": {}, "IDR-Flags": mask(2)}),
    "DSR": ("hss", "sgsn", DSR, _TRAVELLER | {"DSR-Flags": mask(2)}),
}

_VISITOR = {"imsi": tbcd(VISITOR)}
_TRACE = _VISITOR | profile.TRACE[0] | {"traceType": 1}

# Who asks, who is asked, the dialogue and the argument, and the command that it becomes.
TO_DIAMETER = {
    "sendAuthenticationInfo": ("sgsn", "hss", INFO_RETRIEVAL, send_authentication_info_arg(), AIR),
    "updateGprsLocation": ("sgsn", "hss", GPRS_LOCATION_UPDATE, update_gprs_location_arg(), ULR),
    "purgeMS": ("sgsn", "hss", MS_PURGING, purge_ms_arg(), PUR),
    "cancelLocation": ("hlr", "mme", LOCATION_CANCELLATION, WITHDRAWAL, CLR),
    "insertSubscriberData": ("hlr", "mme", SUBSCRIBER_DATA_MNGT, _VISITOR | profile.MSISDN[0], IDR),
    "deleteSubscriberData": ("hlr", "mme", SUBSCRIBER_DATA_MNGT, _VISITOR | {"stn-srWithdraw": PRESENT}, DSR),
    "provideSubscriberInfo": (
        "hlr",
        "mme",
        SUBSCRIBER_INFO_ENQUIRY,
        _VISITOR | {"requestedInfo": {"t-adsData": 0}},
        IDR,
    ),
    "activateTraceMode": ("hlr", "mme", TRACING, _TRACE, IDR),
    "deactivateTraceMode": ("hlr", "mme", TRACING, _VISITOR | profile.TRACE_REFERENCES, DSR),
}
MAY_FAIL = {"sendAuthenticationInfo", "updateGprsLocation", "activateTraceMode", "deactivateTraceMode"}
"""The operations that have systemFailure among their errors (TS 29.002 17.6)."""


@pytest.fixture
def to_map(request):
    """Sends the named Diameter request, and returns it with the MAP operation that it becomes."""

    def send(name):
        asker, asked, command, avps = TO_MAP[name]
        pending = request.getfixturevalue(asker).send(command, avps)
        dialogue = request.getfixturevalue(asked).accept()
        return pending, Call(dialogue, dialogue.component())

    return send


@pytest.fixture
def to_diameter(request):
    """Invokes the named operation, and returns its dialogue with the Diameter request that it becomes."""

    def invoke(operation):
        asker, asked, context, argument, command = TO_DIAMETER[operation]
        node = request.getfixturevalue(asked)
        return request.getfixturevalue(asker).call(context, operation, argument), node.expect(command)

    return invoke


def failed(operation, dialogue):
    return dialogue.error()[0] == "systemFailure" if operation in MAY_FAIL else dialogue.aborted_by_user()


def refused_with_a_reason(request):
    answer = request.answer()
    assert answer.result == UNABLE_TO_COMPLY
    return answer.avps["Error-Message"]


@pytest.mark.parametrize("name", TO_MAP)
def test_any_other_map_error_is_unable_to_comply(to_map, name):
    request, call = to_map(name)
    error = "dataMissing" if name == "ECR" else "unexpectedDataValue"
    call.fail(error)
    assert error in refused_with_a_reason(request)


@pytest.mark.parametrize(("error", "parameter"), [("systemFailure", ("networkResource", "hlr")), ("dataMissing", {})])
def test_the_error_message_names_the_error(to_map, error, parameter):
    request, call = to_map("AIR")
    call.fail(error, parameter)
    assert error in refused_with_a_reason(request)


@pytest.mark.parametrize("name", ["IDR", "IDR to trace", "DSR"])
def test_an_unidentified_subscriber_is_an_unknown_user(to_map, name):
    request, call = to_map(name)
    call.fail("unidentifiedSubscriber")
    assert request.answer().result == USER_UNKNOWN


@pytest.mark.parametrize("name", TO_MAP)
def test_a_user_abort_is_unable_to_comply(to_map, name):
    request, call = to_map(name)
    call.dialogue.user_abort()
    assert refused_with_a_reason(request)


def test_a_reject_is_unable_to_comply(to_map):
    request, call = to_map("AIR")
    call.reject(MISTYPED_PARAMETER)
    assert refused_with_a_reason(request)


def test_an_end_without_a_result_is_unable_to_comply(to_map):
    request, call = to_map("ULR")
    call.dialogue.end()
    assert refused_with_a_reason(request)


def test_no_common_version_is_unable_to_comply(to_map):
    request, call = to_map("ULR")
    call.dialogue.refuse(offering=2)
    assert refused_with_a_reason(request)


def test_a_result_that_cannot_be_mapped_is_unable_to_comply(to_map):
    request, call = to_map("AIR")
    call.finish(bytes.fromhex("a307 a205 3003 0401 00"))  # An EPS vector that is one octet of RAND.
    assert refused_with_a_reason(request)


@pytest.mark.parametrize("name", TO_MAP)
def test_a_provider_abort_is_unable_to_deliver(to_map, name):
    request, call = to_map(name)
    call.dialogue.provider_abort(RESOURCE_LIMITATION)
    assert request.answer().result == UNABLE_TO_DELIVER


@pytest.mark.parametrize(("cause", "result"), [(NO_TRANSLATION, UNABLE_TO_DELIVER), (SUBSYSTEM_CONGESTION, TOO_BUSY)])
def test_a_returned_message(to_map, cause, result):
    request, call = to_map("AIR")
    call.dialogue.return_undelivered(cause)
    assert request.answer().result == result


def test_a_silent_hlr_is_unable_to_deliver_and_its_late_result_goes_nowhere(impatient, gateway, mme, hlr, to_map):
    request, call = to_map("AIR")
    assert request.answer().result == UNABLE_TO_DELIVER
    # The next request is to wait for its result, however slow the machine.
    gateway.settings["map"]["answer_timeout"] = "1m"
    gateway.write()
    gateway.ctl("reload")
    next_request = mme.send(AIR, air("001020000000002"))
    call.finish(eps_result("late"))
    serve_vector(hlr, next_request)
    assert mme.is_idle()


@pytest.mark.parametrize("impatient", ["4s"], indirect=True)
def test_an_hlr_that_falls_silent_within_a_dialogue_is_told_of_its_end(impatient, to_map):
    request, call = to_map("ULR")
    insert(call.dialogue, profile.MSISDN[0])
    assert request.answer().result == UNABLE_TO_DELIVER
    assert call.dialogue.aborted_by_user()


def test_a_subscriber_of_no_known_network_has_no_route(site, mme):
    assert mme.send(AIR, air("999990123456789")).answer().result == UNABLE_TO_DELIVER
    assert site.ss7.is_idle()


def test_an_unavailable_destination_has_no_route_until_it_returns(site, mme, hlr):
    site.ss7.association.announce(DUNA)
    assert mme.send(AIR, air()).answer().result == UNABLE_TO_DELIVER
    site.ss7.association.announce(DAVA)
    serve_vector(hlr, mme.send(AIR, air()))


def test_a_lost_link_fails_the_open_request_and_the_next(impatient, site, mme, to_map):
    request, _ = to_map("AIR")
    site.ss7.association.close()
    assert request.answer().result == UNABLE_TO_DELIVER
    assert mme.send(AIR, air()).answer().result == UNABLE_TO_DELIVER


def test_a_request_without_a_user_name_is_told_what_it_lacks(mme):
    answer = mme.send(AIR, air() | {"User-Name": []}).answer()
    assert answer.result == MISSING_AVP
    assert list(answer.avps["Failed-AVP"]) == ["User-Name"]


def test_a_user_name_that_is_no_imsi_is_an_invalid_value(mme):
    answer = mme.send(AIR, air("someone@example")).answer()
    assert (answer.result, answer.avps["Failed-AVP"]) == (INVALID_AVP_VALUE, {"User-Name": "someone@example"})


@pytest.mark.parametrize("operation", TO_DIAMETER)
def test_any_other_diameter_error_is_a_system_failure_or_an_abort(to_diameter, operation):
    dialogue, request = to_diameter(operation)
    request.reply(result=UNABLE_TO_COMPLY)
    assert failed(operation, dialogue)


@pytest.mark.parametrize("result", [AVP_UNSUPPORTED, INVALID_AVP_VALUE, TOO_BUSY])
def test_a_base_code_is_not_taken_for_the_experimental_one_of_its_number(to_diameter, result):
    dialogue, request = to_diameter("updateGprsLocation")
    request.reply(result=result)
    assert dialogue.error()[0] == "systemFailure"


@pytest.mark.parametrize(
    "operation", ["insertSubscriberData", "deleteSubscriberData", "activateTraceMode", "deactivateTraceMode"]
)
def test_an_unknown_user_is_an_unidentified_subscriber(to_diameter, operation):
    dialogue, request = to_diameter(operation)
    request.reply(result=USER_UNKNOWN)
    assert dialogue.error()[0] == "unidentifiedSubscriber"


@pytest.mark.parametrize("operation", ["sendAuthenticationInfo", "cancelLocation"])
def test_a_silent_diameter_node(impatient, to_diameter, operation):
    dialogue, _ = to_diameter(operation)
    assert failed(operation, dialogue)


def test_an_hss_that_is_not_connected_is_a_system_failure(sgsn):
    dialogue = sgsn.call(INFO_RETRIEVAL, "sendAuthenticationInfo", send_authentication_info_arg())
    assert dialogue.error()[0] == "systemFailure"
