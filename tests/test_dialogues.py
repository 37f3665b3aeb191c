"""Dialogues as peers open them, and messages too long for one UDT."""

import pytest

from harness import profile, sccp
from harness.connection import wait_for
from harness.diameter_node import AIR, IDR, NOR, ULR
from harness.example import PARTNER_REALM, TRAVELLER, VISITOR
from harness.procedures import UPDATED, receive_profile, vector_for
from harness.tcap import GPRS_LOCATION_UPDATE, INFO_RETRIEVAL, SUBSCRIBER_DATA_MNGT
from harness.values import (
    air,
    eps_result,
    eps_vector,
    labels,
    tbcd,
    triplet,
    ulr,
    update_gprs_location_arg,
    vector_avps,
)


def test_an_sgsn_opens_its_dialogue_empty(hss, sgsn):
    dialogue = sgsn.dialogue(GPRS_LOCATION_UPDATE)
    dialogue.begin()
    assert dialogue.receive().kind == "continue"
    dialogue.proceed(dialogue.invoke("updateGprsLocation", update_gprs_location_arg()))
    hss.expect(ULR).reply({"ULA-Flags": 0, "Subscription-Data": profile.MSISDN[1]})
    assert receive_profile(dialogue)[0] == [profile.MSISDN[0]]


def test_an_hlr_opens_its_dialogue_empty(mme, hlr):
    dialogue = hlr.dialogue(SUBSCRIBER_DATA_MNGT)
    dialogue.begin()
    assert dialogue.receive().kind == "continue"
    dialogue.proceed(dialogue.invoke("insertSubscriberData", {"imsi": tbcd(VISITOR)} | profile.MSISDN[0]))
    request = mme.expect(IDR)
    assert request.avps["Subscription-Data"] == profile.MSISDN[1]
    request.reply()
    assert dialogue.result() == {}


def test_an_hlr_accepts_the_dialogue_before_it_has_a_result(mme, hlr):
    request = mme.send(AIR, air())
    call = hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
    call.dialogue.proceed()
    call.finish(eps_result(VISITOR))
    assert request.success() == vector_for(VISITOR)


def test_the_last_insert_may_come_with_the_result(mme, hlr):
    request = mme.send(ULR, ulr())
    call = hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation")
    call.dialogue.end(call.dialogue.invoke("insertSubscriberData", profile.MSISDN[0]), call.result(UPDATED))
    assert request.success()["Subscription-Data"] == profile.MSISDN[1]


@pytest.mark.parametrize(("count", "segments"), [(5, 1), (10, 2)], ids=["fits a UDT alone", "needs segments"])
def test_a_long_first_component_follows_an_empty_opening(mme, hlr, count, segments):
    name = ".".join(["x" * 20] * count + [PARTNER_REALM])
    agent = {"MIP-Home-Agent-Host": {"Destination-Realm": PARTNER_REALM, "Destination-Host": name}}
    request = mme.send(NOR, {"User-Name": VISITOR, "MIP6-Agent-Info": agent, "Service-Selection": "ims"})
    call = hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation")
    opening, carrier = call.dialogue.received
    assert "components" not in opening.fields
    assert carrier.unitdata.segments == segments
    assert call.argument["eps-info"][1]["pdn-gw-Identity"] == {"pdn-gw-name": labels(name)}
    call.finish(UPDATED)
    assert request.success() == {}


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 2, 1]], ids=["in order", "out of order"])
def test_segments_are_reassembled(site, mme, hlr, order):
    vectors = [eps_vector(n) for n in range(5)]
    request = mme.send(AIR, air(eutran={"Number-Of-Requested-Vectors": 5}))
    call = hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
    segments = sccp.encode(call.dialogue.message("end", call.result({"eps-AuthenticationSetList": vectors})))
    assert len(segments) == len(order)
    for index in order:
        site.ss7.association.send(segments[index])
    assert request.success() == {"Authentication-Info": {"E-UTRAN-Vector": vector_avps(vectors)}}


def test_a_version_from_the_future_is_refused_with_the_one_that_will_do(sgsn):
    dialogue = sgsn.dialogue(GPRS_LOCATION_UPDATE.v(4))
    dialogue.begin()
    assert dialogue.offered() == GPRS_LOCATION_UPDATE


def test_an_sgsn_asks_for_triplets_in_version_2(hss, sgsn):
    dialogue = sgsn.call(INFO_RETRIEVAL.v(2), "sendAuthenticationInfo", tbcd(TRAVELLER))
    request = hss.expect(AIR)
    assert request.content.keys() == {"User-Name", "Requested-UTRAN-GERAN-Authentication-Info", "Visited-PLMN-Id"}
    request.reply({"Authentication-Info": {"GERAN-Vector": vector_avps([triplet(1)])}})
    assert dialogue.final_result() == [triplet(1)]


def test_results_in_another_order_reach_their_own_requests(mme, hlr):
    imsis = [f"00102{n:010}" for n in range(40)]
    requests = [mme.send(AIR, air(imsi)) for imsi in imsis]
    calls = [hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo") for _ in imsis]
    subscribers = {tbcd(imsi): imsi for imsi in imsis}
    for call in reversed(calls):
        call.finish(eps_result(subscribers[call.argument["imsi"]]))
    assert [request.success() for request in requests] == [vector_for(imsi) for imsi in imsis]


def test_a_gateway_that_is_asked_to_end_finishes_its_open_dialogues(gateway, mme, hlr):
    request = mme.send(AIR, air())
    call = hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
    gateway.terminate()
    wait_for("the gateway to drain", lambda: "draining" in gateway.log)
    call.finish(eps_result(VISITOR))
    assert request.success() == vector_for(VISITOR)
    assert gateway.exit_status() == 0
