"""Who is who on each side (TR 29.805 4A.2), and who may ask for what."""

from dataclasses import replace

import pytest

from harness import profile
from harness.diameter_node import AIR, CLR, PUR, SUCCESS, ULR, UNABLE_TO_COMPLY
from harness.example import (
    HLR,
    HLR_HOST,
    HOME_REALM,
    HSS,
    HSS_HOST,
    MME,
    MME_HOST,
    PARTNER_REALM,
    SGSN,
    SGSN_HOST,
    TRAVELLER,
    VISITOR,
)
from harness.procedures import UPDATED, WITHDRAWAL, cancel, insert, receive_profile, serve_vector, vector_for
from harness.sccp import E164, E214, HLR_SSN, Address
from harness.tcap import GPRS_LOCATION_UPDATE, INFO_RETRIEVAL, LOCATION_CANCELLATION, MS_PURGING
from harness.values import air, eps_result, eps_vector, isdn, octets, ulr, update_gprs_location_arg

OTHER_REALM = "epc.mnc003.mcc001.3gppnetwork.org"
OTHER_NETWORK = f"Other,00103,{OTHER_REALM},155503,"


def addressing(request):
    return [request.avps.get(name) for name in ("Origin-Host", "Origin-Realm", "Destination-Host", "Destination-Realm")]


def route(dialogue):
    unitdata = dialogue.received[-1].unitdata
    return unitdata.calling, unitdata.called


def test_the_gateway_is_an_sgsn_for_an_mme_and_the_hlr_has_a_name(mme, hlr):
    request = mme.send(ULR, ulr())
    call = hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation")
    assert route(call.dialogue) == (MME, HLR)
    call.finish(UPDATED)
    assert addressing(request.answer()) == [HLR_HOST, PARTNER_REALM, None, None]


def test_the_gateway_is_an_hlr_for_an_hss(hss, sgsn):
    request = hss.send(CLR, {"User-Name": TRAVELLER, "Cancellation-Type": 2})
    call = sgsn.expect(LOCATION_CANCELLATION, "cancelLocation")
    assert route(call.dialogue) == (HSS, SGSN)
    call.finish()
    assert addressing(request.answer()) == [SGSN_HOST, PARTNER_REALM, None, None]


def test_an_hlrs_request_goes_to_the_mme_whose_number_it_called(mme, hlr):
    dialogue = hlr.call(LOCATION_CANCELLATION, "cancelLocation", WITHDRAWAL)
    request = mme.expect(CLR)
    assert addressing(request) == [HLR_HOST, PARTNER_REALM, MME_HOST, HOME_REALM]
    request.reply()
    dialogue.final_result()
    assert route(dialogue) == (MME, HLR)


@pytest.mark.parametrize(("called", "host"), [(HSS, HSS_HOST), (Address("155501098765432", HLR_SSN, E214), None)])
def test_an_sgsns_request_goes_to_the_subscribers_home_realm(hss, sgsn, called, host):
    dialogue = sgsn.call(GPRS_LOCATION_UPDATE, "updateGprsLocation", update_gprs_location_arg(), to=called)
    request = hss.expect(ULR)
    assert addressing(request) == [SGSN_HOST, PARTNER_REALM, host, HOME_REALM]
    request.reply({"ULA-Flags": 0, "Subscription-Data": profile.MSISDN[1]})
    _, result = receive_profile(dialogue)
    assert result["hlr-Number"] == isdn(HSS.digits)
    assert (dialogue.peer.plan, dialogue.peer.ssn) == (E164, HLR_SSN)


def test_an_hlr_is_found_by_its_e214_title_and_the_dialogue_goes_on_with_the_one_that_answered(gateway, start):
    gateway.networks.append(OTHER_NETWORK)
    site, answering = start(), Address("15550300007", HLR_SSN)
    request = site.connect(MME_HOST).send(ULR, ulr("001031234567890") | {"Destination-Realm": OTHER_REALM})
    call = replace(site.hlr, address=answering).expect(GPRS_LOCATION_UPDATE, "updateGprsLocation")
    assert route(call.dialogue) == (MME, Address("155503123456789", HLR_SSN, E214))
    insert(call.dialogue, profile.MSISDN[0])
    assert route(call.dialogue) == (MME, answering)
    call.finish({"hlr-Number": isdn(answering.digits)})
    assert addressing(request.answer()) == [f"ss7-{answering.digits}.{OTHER_REALM}", OTHER_REALM, None, None]


def test_an_mme_may_name_the_hlr_that_answered_before(mme, hlr):
    mme.send(PUR, {"User-Name": VISITOR, "Destination-Host": f"ss7-15550200002.{PARTNER_REALM}"})
    assert route(hlr.accept()) == (MME, Address("15550200002", HLR_SSN))


def test_the_longest_imsi_prefix_is_the_home(gateway, start):
    gateway.networks.append(f"Partner,0010201,{PARTNER_REALM},155502,15550200009")
    site = start()
    site.connect(MME_HOST).send(AIR, air())
    assert route(site.hlr.accept()) == (MME, Address("15550200009", HLR_SSN))


@pytest.mark.parametrize("succeeds", [True, False])
def test_proxy_info_comes_back_in_order(mme, hlr, succeeds):
    proxies = [{"Proxy-Host": f"proxy{n}.{HOME_REALM}", "Proxy-State": octets(n, 5 + n)} for n in (2, 1)]
    request = mme.send(PUR, {"User-Name": VISITOR, "Proxy-Info": proxies})
    call = hlr.expect(MS_PURGING, "purgeMS")
    call.finish() if succeeds else call.dialogue.user_abort()
    assert request.answer().avps["Proxy-Info"] == proxies


def test_only_the_subscribers_home_may_cancel(gateway, start):
    gateway.networks.append(OTHER_NETWORK)
    site = start()
    mme = site.connect(MME_HOST)
    for number in "15550300001", "4930000001":
        replace(site.hlr, address=Address(number, HLR_SSN)).call(LOCATION_CANCELLATION, "cancelLocation", WITHDRAWAL)
    site.ss7.association.synchronise()
    assert mme.is_idle()
    cancel(mme, site.hlr)


def test_an_hss_may_cancel_only_its_own_subscribers(site, hss):
    assert hss.send(CLR, {"User-Name": VISITOR, "Cancellation-Type": 2}).answer().result != SUCCESS
    assert site.ss7.is_idle()


def test_a_result_counts_only_from_the_network_that_was_asked(gateway, start):
    gateway.networks.append(OTHER_NETWORK)
    site = start()
    request = site.connect(MME_HOST).send(AIR, air())
    call = site.hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
    genuine = call.dialogue.message("end", call.result(eps_result(VISITOR)))
    foreign = genuine.data.replace(eps_vector(VISITOR)["kasme"], bytes(32))
    site.ss7.send(replace(genuine, calling=Address("15550300001", HLR_SSN), data=foreign))
    site.ss7.send(genuine)
    assert request.success() == vector_for(VISITOR)


def test_an_mme_without_a_number_can_authenticate_but_not_register(gateway, start):
    gateway.admit(host := f"mme2.{HOME_REALM}")
    site = start()
    mme = site.connect(host)
    serve_vector(site.hlr, mme.send(AIR, air()))
    assert mme.send(ULR, ulr()).answer().result == UNABLE_TO_COMPLY
