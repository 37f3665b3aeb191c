//! Closed by default: who may ask what, and who may answer.

use diameter::{Identity, Text};
use ss7::sccp::{Address, Ssn};

use crate::harness::*;

const REJECTED: Outcome = Outcome::AUTHORIZATION_REJECTED;

#[test]
fn a_peer_speaks_only_for_itself_and_a_relay_only_for_its_realms() {
    let mut net = Network::up();
    for origin in [Node { host: HSS.host, ..MME }, Node { realm: HSS.realm, ..MME }, relayed("mme.example.org")] {
        net.refuses(origin.asks(air_for(hlr_imsi())), REJECTED, "foreign_origin");
    }
    net.is_at_rest();
}

#[test]
fn a_node_of_one_realm_cannot_take_the_number_of_a_host_in_another() {
    let mut net = Network::up();
    let impostor = Node { realm: "numbered.example", ..relayed(MME.host) };
    net.refuses(impostor.asks(ulr_for(hlr_imsi())), REJECTED, "foreign_origin");
    net.is_at_rest();
}

#[test]
fn a_peer_does_not_become_a_home_by_naming_its_realm_in_a_cer() {
    let (mut net, impostor) = (Network::up(), Node { realm: HSS.realm, ..MME });
    net.crash(MME);
    net.reconnect(impostor);
    net.refuses(impostor.asks(clr_for(hss_imsi())).to(SGSN_HOST), REJECTED, "not_from_home");
    for _ in 0..2 {
        net.say(sai());
        assert_eq!(net.take().at, HSS);
    }
}

#[test]
fn a_relayed_node_cannot_have_a_name_of_another_network_assigned_to_it() {
    let mut net = Network::with(|world| world.settings.number_pools = vec![parsed("15550100500-15550100509")]);
    let owner = relayed("mme7.visited.example");
    for host in [owner.host, RELAY.host] {
        net.refuses(Node { host, realm: HSS.realm, ..owner }.asks(ulr_for(hlr_imsi())), REJECTED, "foreign_origin");
    }
    assert_eq!(net.ask(owner.asks(ulr_for(hlr_imsi()))).calling(), e164(Ssn::SGSN, "15550100500"));
}

#[test]
fn an_hlr_cannot_answer_under_the_name_of_another_networks_node() {
    let mut net = Network::up();
    let begin = net.ask(ulr());
    net.say(begin.answered(&element(0x30, &["0407 915155300000f1"])));
    assert_eq!(net.take().origin(), HLR_HOST);
}

#[test]
fn a_request_that_has_passed_the_gateway_before_is_a_loop() {
    let records = arena().copy(&[Identity::from(RELAY.host), "IWF.hub.example".into()]);
    Network::up().refuses(air().with(|air| air.envelope.route_records = records), Outcome::LOOP_DETECTED, "loop");
}

#[test]
fn only_a_subscribers_home_may_send_what_a_home_sends_in_diameter() {
    let (mut net, user_name) = (Network::up(), hlr_imsi());
    for request in [
        HSS.asks(clr_for(user_name)),
        HSS.asks(clr_for(parsed("999991234567890"))),
        HSS.asks(Idr { user_name, subscription_data: subscription(1), ..Idr::default() }),
        HSS.asks(Dsr { user_name, dsr_flags: DsrFlags::STN_SR, ..Dsr::default() }),
        HSS.asks(Rsr { user_ids: &["00103", "00102"], ..Rsr::default() }),
        relayed("hss.unknown.example").asks(Rsr::default()),
    ] {
        net.refuses(request.to(SGSN_HOST), REJECTED, "not_from_home");
    }
    net.is_at_rest();
}

#[test]
fn only_a_subscribers_home_may_send_what_a_home_sends_in_map() {
    let mut net = Network::up();
    let about = |fields| element(0x30, &["8008", HSS_IMSI, fields]);
    let operations = [
        (ContextName::LOCATION_CANCELLATION, 3, 3, element(0xa3, &["0408", HSS_IMSI])),
        (ContextName::SUBSCRIBER_DATA_MNGT, 3, 7, about(BASICS)),
        (ContextName::SUBSCRIBER_DATA_MNGT, 3, 8, about("9300")),
        (ContextName::TRACING, 3, 51, about("810101 8303010203")),
        (ContextName::SUBSCRIBER_INFO_ENQUIRY, 3, 70, about("a202 8100")),
        (ContextName::RESET, 2, 37, element(0x30, &[HLR_ISDN, "3005 04030001f3"])),
    ];
    for (count, (context, version, operation, argument)) in (1..).zip(operations) {
        net.exchange(Far::hlr(context, version).begin(&[invoke(1, Operation(operation), &argument)])).is("U-Abort");
        assert_eq!(net.count("failure.not_from_home"), count);
        net.is_at_rest();
    }
}

#[test]
fn a_home_may_call_from_any_of_its_ranges_but_only_a_known_node() {
    let (mut net, hlr) = (Network::up(), Far::hlr(ContextName::LOCATION_CANCELLATION, 3));
    net.exchange(cancel(Far { gateway: e164(Ssn::SGSN, "15550100777"), ..hlr.clone() }, HLR_IMSI));
    assert_eq!(net.count("failure.unknown_destination"), 1);
    net.say(cancel(Far { own: e164(Ssn::HLR, "16660200001"), ..hlr }, HLR_IMSI));
    assert_eq!(net.take().at, MME);
}

#[test]
fn a_node_of_no_network_is_refused_and_none_may_register_anothers_number() {
    let mut net = Network::up();
    net.exchange(Unit { calling: e164(Ssn::SGSN, "19990000001"), ..sai() }).is("U-Abort v3");
    let mut stranger = Far { own: e164(Ssn::SGSN, "15550400002"), ..Far::sgsn(ContextName::GPRS_LOCATION_UPDATE, 3) };
    net.exchange(stranger.begin(&[invoke(1, UGL, &ugl_arg())])).is("U-Abort");
    assert_eq!(net.count("failure.foreign_origin"), 2);
    net.is_at_rest();
}

#[test]
fn only_the_network_that_was_asked_may_answer_or_abort_in_map() {
    let mut net = Network::up();
    let begin = net.ask(air());
    let stranger = Far { own: e164(Ssn::HLR, OTHER_HLR_NUMBER), ..begin.accepted() };
    net.say(stranger.clone().end(&[begin.result(&eps_vectors(&[6]))]));
    net.say(stranger.clone().abort(&[]));
    net.exchange(stranger.clone().proceed(&[])).is("P-Abort unrecognizedTransactionID");
    let unreadable = Address::parse(&[0x12, 6, 0, 0x12, 4, 0x51, 0x55, 0xb4], ss7::Variant::Itu, "").unwrap();
    net.say(Far { own: unreadable.to_buf().unwrap(), ..stranger }.end(&[begin.result(&eps_vectors(&[6]))]));
    net.say(begin.answered(&eps_vectors(&[1])));
    assert_eq!((marks(net.success()), net.count("discard.foreign_sender")), (vec![1], 4));
    net.is_at_rest();
}

#[test]
fn a_second_node_that_answers_one_begin_is_aborted() {
    let mut net = Network::up();
    let begin = net.ask(air());
    let mut first = begin.accepted();
    net.say(first.proceed(&[]));
    net.exchange(Far { id: vec![9], ..begin.accepted() }.proceed(&[])).is("P-Abort unrecognizedTransactionID");
    net.say(first.end(&[begin.result(&eps_vectors(&[1]))]));
    assert_eq!(marks(net.success()), [1]);
}

#[test]
fn only_the_peer_that_was_asked_may_answer_in_diameter() {
    let mut net = Network::up();
    net.say(sai());
    let request = net.take();
    net.send_octets(RELAY, &request.answer(HSS, Outcome::SUCCESS, &aia(1)));
    net.is_silent();
    assert_eq!(net.count("discard.unknown_answer"), 1);
    net.reply(&request, Outcome::SUCCESS, &aia(1));
    net.hear().is("End v3 result");
}

#[test]
fn a_relay_may_bring_only_the_answer_of_the_realm_and_session_that_were_asked() {
    let mut net = Network::up();
    net.crash(HSS);
    for (from, outcome, session, foreign) in [
        (RELAY, Outcome::UNABLE_TO_DELIVER, None, 0),
        (MME, Outcome::SUCCESS, None, 1),
        (HSS, Outcome::SUCCESS, Some(Text(b"another")), 2),
    ] {
        net.say(sai());
        let answer = net.take().answer_with(from, outcome, &aia(1), |it| it.session_id = session.or(it.session_id));
        net.send_octets(RELAY, &answer);
        net.hear().is("End v3 error 34");
        assert_eq!(net.count("failure.foreign_answer"), foreign);
    }
    net.is_at_rest();
}

#[test]
fn a_relayed_answer_under_a_name_of_another_realm_stands_without_the_number_of_that_name() {
    let mut net = Network::up();
    net.crash(HSS);
    net.say(Far::sgsn(ContextName::GPRS_LOCATION_UPDATE, 3).begin(&[invoke(1, UGL, &ugl_arg())]));
    let answer = net.take().answer(Node { host: MME.host, ..HSS }, Outcome::SUCCESS, &Ula::default());
    net.send_octets(RELAY, &answer);
    let number = net.hear().parameter::<map::UpdateGprsLocationRes>().hlr_number.number();
    assert_eq!(number.unwrap(), parsed(GATEWAY_NUMBER));
}

#[test]
fn a_profile_of_another_subscriber_never_reaches_the_mme() {
    let mut net = Network::up();
    let mut hlr = net.ask(ulr()).accepted();
    let part = |id, imsi, fields| invoke(id, ISD, &element(0x30, &["8008", imsi, fields]));
    net.exchange(hlr.proceed(&[part(1, HLR_IMSI, PDP_CONTEXT)])).is("Continue result");
    net.exchange(hlr.proceed(&[part(2, "00011232547698f1", BASICS)]));
    net.say(hlr.end(&[result(1, UGL, &ugl_res())]));
    let answer = net.take();
    assert_eq!((answer.outcome(), answer.body::<Ula>().subscription_data), (Outcome::UNABLE_TO_COMPLY, None));
    assert_eq!(net.count("failure.foreign_answer"), 1);
}

#[test]
fn only_a_configured_peer_gets_in_and_only_from_its_address() {
    let mut net = Network::with(|world| world.settings.diameter.peers[MME.via].host = "other.visited.example".into());
    net.send_octets(MME, &MME.cer());
    assert_eq!(net.outcome(), Outcome::Base(diameter::ResultCode::UNKNOWN_PEER));
    assert_eq!(net.count("diameter.unknown_peer"), 1);

    let net = Network::with(|world| drop(world.settings.diameter.peers.remove(MME.via)));
    assert_eq!(net.count("diameter.unknown_address"), 1);
}
