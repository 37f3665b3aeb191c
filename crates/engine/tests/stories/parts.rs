//! What does not fit one message: rounds, partial results, split profiles, segments, and dialogues opened empty.

use engine::{InsertMode, VectorParts};
use ss7::sccp::{ReturnCause, Service};

use crate::harness::*;

#[test]
fn vectors_are_asked_for_in_rounds_until_the_hlr_ends() {
    let mut net = Network::up();
    let mut asked = net.ask(air());
    let mut hlr = asked.accepted();
    for round in [[1, 2], [3, 4]] {
        asked = net.exchange(hlr.proceed(&[asked.result(&eps_vectors(&round))])).is("Continue invoke 56");
        assert_eq!(asked.components[0].parameter(), None);
    }
    net.say(hlr.end(&[asked.result(&eps_vectors(&[5]))]));
    assert_eq!(marks(net.success()), [1, 2, 3, 4, 5]);
    net.is_at_rest();
}

#[test]
fn an_hlr_whose_rounds_never_end_is_cut_short() {
    let mut net = Network::up();
    let mut asked = net.ask(air());
    let mut hlr = asked.accepted();
    for mark in 1..=16 {
        asked = net.exchange(hlr.proceed(&[asked.result(&eps_vectors(&[mark]))]));
    }
    asked.is("End");
    assert_eq!(marks(net.success()), [1, 2, 3, 4, 5]);
    net.is_at_rest();
}

#[test]
fn partial_results_are_put_together() {
    let mut net = Network::up();
    let mut hlr = net.ask(air()).accepted();
    net.say(hlr.proceed(&[result_not_last(1, SAI, &eps_vectors(&[1]))]));
    net.is_silent();
    net.say(hlr.end(&[result_not_last(1, SAI, &eps_vectors(&[2])), result(1, SAI, &eps_vectors(&[3]))]));
    assert_eq!(marks(net.success()), [1, 2, 3]);
    net.is_at_rest();
}

fn vectors_in(message: &Tcap) -> usize {
    message.parameter::<map::SendAuthenticationInfoRes>().eps_authentication_set_list.map_or(0, <[_]>::len)
}

#[test]
fn a_later_round_may_repeat_its_argument_but_not_name_another_subscriber() {
    let (mut net, mut sgsn) = (Network::up(), Far::sgsn(ContextName::INFO_RETRIEVAL, 3));
    net.say(sgsn.begin(&[invoke(1, SAI, &sai_arg())]));
    net.grant(&aia(5));
    sgsn.follow(&net.hear());
    net.exchange(sgsn.proceed(&[invoke(2, SAI, &sai_arg())])).is("Continue result");
    net.exchange(sgsn.proceed(&[invoke(3, SAI, &element(0x30, &["8008", HLR_IMSI, "020105"]))])).is("U-Abort");
    net.is_at_rest();
}

#[test]
fn an_sgsn_gets_its_vectors_in_rounds_and_may_stop_early() {
    for stops in [false, true] {
        let (mut net, mut sgsn) = (Network::up(), Far::sgsn(ContextName::INFO_RETRIEVAL, 3));
        net.say(sgsn.begin(&[invoke(1, SAI, &sai_arg())]));
        net.grant(&aia(5));
        let mut rounds = vec![net.hear().is("Continue v3 result")];
        sgsn.follow(&rounds[0]);
        if stops {
            net.say(sgsn.end(&[]));
        } else {
            while rounds.last().unwrap().transaction.otid().is_some() {
                net.is_silent();
                let id = 1 + rounds.len() as i8;
                rounds.push(net.exchange(sgsn.proceed(&[invoke(id, SAI, &[])])));
                assert_eq!(rounds.last().unwrap().components[0].id(), Some(InvokeId(id)));
            }
            assert_eq!(rounds.iter().map(vectors_in).sum::<usize>(), 5);
        }
        net.is_at_rest();
    }
}

#[test]
fn an_sgsn_gets_its_vectors_in_partial_results() {
    let mut net = Network::with(|world| world.settings.map.vector_parts = VectorParts::PartialResults);
    net.say(sai());
    net.grant(&aia(3));
    let mut parts = vec![net.hear().is("Continue v3 partial result")];
    while !net.sccp.is_empty() {
        parts.push(net.hear());
    }
    assert_eq!((parts.iter().map(vectors_in).sum::<usize>(), parts.last().unwrap().gist()), (3, "End result".into()));
    net.is_at_rest();
}

fn unsegmented_sai() -> Unit {
    let argument = element(0x30, &["8008", HSS_IMSI, "020105 0500 830110 840300f120"]);
    Far::sgsn(ContextName::INFO_RETRIEVAL, 3).begin(&[invoke(1, SAI, &argument)])
}

#[test]
fn an_sgsn_that_prohibits_segmentation_gets_one_result() {
    let mut net = Network::up();
    net.say(unsegmented_sai());
    net.grant(&aia(5));
    net.hear().is("Continue v3");
    let end = net.hear().is("End result");
    assert!(end.signal.message.header.is_segment() && vectors_in(&end) == 5);
    net.is_at_rest();
}

#[test]
fn a_profile_goes_a_part_at_a_time_or_in_a_burst() {
    for (mode, at_once) in [(InsertMode::Acknowledged, 1..=1), (InsertMode::Burst, 17..=17)] {
        let mut net = Network::with(|world| world.settings.map.insert_mode = mode);
        let mut sgsn = Far::sgsn(ContextName::GPRS_LOCATION_UPDATE, 3);
        net.say(sgsn.begin(&[invoke(1, UGL, &ugl_arg())]));
        net.grant(&ula(50));
        assert!(at_once.contains(&net.sccp.len()), "{}", net.sccp.len());
        let (mut part, mut apns) = (net.hear(), 0);
        sgsn.follow(&part);
        while part.transaction.otid().is_some() {
            let eps = part.parameter::<map::InsertSubscriberDataArg>().eps_subscription_data;
            apns += eps.and_then(|eps| eps.apn_configuration_profile).map_or(0, |list| list.eps_data_list.len());
            part = net.exchange(sgsn.proceed(&[part.result(&[])]));
        }
        assert_eq!((apns, part.gist(), net.count("traffic.segmented")), (50, "End result".into(), 0));
        net.is_at_rest();
    }
}

#[test]
fn a_dialogue_is_opened_empty_when_its_invoke_does_not_fit_the_begin() {
    let mut net = Network::with(|world| world.settings.map.max_message = 120);
    let mut hlr = net.ask(ulr()).is("Begin v3").accepted();
    let update = net.exchange(hlr.proceed(&[])).is("Continue invoke 23");
    assert_eq!(update.called(), hlr.own);
    net.say(hlr.end(&[update.result(&ugl_res())]));
    assert_eq!(net.outcome(), Outcome::SUCCESS);
    net.is_at_rest();
}

#[test]
fn a_dialogue_that_is_opened_empty_is_accepted_and_waits_for_its_invoke() {
    let (mut net, mut sgsn) = (Network::up(), Far::sgsn(ContextName::INFO_RETRIEVAL, 3));
    let acceptance = net.exchange(sgsn.begin(&[])).is("Continue v3");
    sgsn.follow(&acceptance);
    net.say(sgsn.proceed(&[invoke(1, SAI, &sai_arg())]));
    net.grant(&aia(1));
    assert_eq!(net.hear().is("End result").calling(), acceptance.calling());

    net.exchange(Far::sgsn(ContextName::INFO_RETRIEVAL, 3).begin(&[]));
    net.advance(TIMEOUT);
    net.hear().is("End");
    net.is_at_rest();
}

#[test]
fn segments_are_put_together_in_any_order() {
    let mut net = Network::up();
    for order in [[0, 1, 2], [2, 0, 1], [1, 2, 0]] {
        let segments = net.ask(air()).answered(&eps_vectors(&[1, 2, 3, 4, 5])).messages(order[0] as u32);
        order.iter().for_each(|&at| net.say_sccp(&segments[at]));
        assert_eq!(marks(net.success()), [1, 2, 3, 4, 5]);
        net.is_at_rest();
    }
}

#[test]
fn a_message_whose_segments_do_not_all_come_is_returned() {
    let mut net = Network::up();
    let segments = net.ask(air()).answered(&eps_vectors(&[1, 2, 3, 4, 5])).messages(1);
    net.say_sccp(&segments[0]);
    net.advance(TIMEOUT);
    let returned = net.sccp.pop_front().unwrap().message.header;
    assert_eq!(returned.service, Service::Returned(ReturnCause::SEGMENTATION_FAILURE));
    assert_eq!((net.outcome(), net.count("reassembly.reassembly_timed_out")), (Outcome::UNABLE_TO_DELIVER, 1));
    net.is_at_rest();
}

#[test]
fn a_whole_message_does_not_overtake_one_that_is_being_put_together() {
    let mut net = Network::up();
    let mut hlr = net.ask(air()).accepted();
    net.paused = true;
    net.say(hlr.proceed(&[result_not_last(1, SAI, &eps_vectors(&[1, 2, 3, 4]))]));
    net.say(hlr.end(&[result(1, SAI, &eps_vectors(&[5]))]));
    net.is_silent();

    let other = net.ask(clr());
    net.say(other.answered(&[]));
    assert_eq!(net.take().at, HSS);
    net.resume();
    assert_eq!(marks(net.success()), [1, 2, 3, 4, 5]);
    net.is_at_rest();
}

#[test]
fn a_whole_message_does_not_overtake_one_that_is_being_segmented() {
    let (mut net, mut sgsn) = (Network::up(), Far::sgsn(ContextName::INFO_RETRIEVAL, 3));
    let whole = element(0x30, &["8008", HSS_IMSI, "020105 0500 830110 840300f120"]);
    net.say(sgsn.begin(&[invoke(1, SAI, &whole), invoke(2, SAI, &sai_arg())]));
    net.paused = true;
    net.grant(&aia(5));
    net.grant(&aia(1));
    net.hear().is("Continue v3");
    net.is_silent();
    net.resume();
    assert_eq!([net.hear().is("Continue result"), net.hear().is("End result")].map(|sent| vectors_in(&sent)), [5, 1]);
    net.is_at_rest();
}

#[test]
fn with_the_control_queue_full_slow_requests_are_busy_and_quick_ones_go_on() {
    let mut net = Network::with(|world| world.settings.limits.jobs = 1);
    let idr = || HSS.asks(Idr { user_name: hss_imsi(), subscription_data: subscription(9), ..Idr::default() });
    net.paused = true;
    net.send(idr().to(SGSN_HOST));
    net.refuses(idr().to(SGSN_HOST), Outcome::TOO_BUSY, "control_busy");

    let begin = net.ask(air_for_2g());
    net.say(begin.refused(2));
    assert_eq!(net.outcome(), Outcome::TOO_BUSY);
    let begin = net.ask(air());
    net.say(begin.answered(&eps_vectors(&[1, 2, 3, 4, 5])));
    assert_eq!(net.outcome(), Outcome::TOO_BUSY);
    net.say(sai());
    net.grant(&aia(5));
    net.hear().is("End v3 error 34");

    let begin = net.ask(air());
    net.say(begin.answered(&eps_vectors(&[1])));
    assert_eq!(net.outcome(), Outcome::SUCCESS);

    net.advance(TIMEOUT);
    assert_eq!(net.outcome(), Outcome::UNABLE_TO_DELIVER);
    net.resume();
    net.is_at_rest();
}

#[test]
fn a_reset_that_does_not_fit_the_begin_is_answered_only_once_it_is_sent() {
    let mut net = Network::up();
    let rsr = HSS.asks(Rsr { user_ids: &["0010312345"; 50], ..Rsr::default() }).to(SGSN_HOST);
    let mut sgsn = net.ask(rsr.clone()).is("Begin v2").accepted();
    net.is_silent();
    net.exchange(sgsn.proceed(&[])).is("Continue invoke 37");
    net.hear().is("End");
    assert_eq!(net.outcome(), Outcome::SUCCESS);

    net.ask(rsr);
    net.advance(TIMEOUT);
    assert_eq!(net.outcome(), Outcome::UNABLE_TO_DELIVER);
    net.is_at_rest();
}
