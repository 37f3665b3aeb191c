//! Past its capacity the gateway answers that it is busy, and finishes what is open.

use diameter::peer::Rate;
use diameter::{Drmp, OcOlr, OcReportType, OcSupportedFeatures, Text};

use crate::harness::*;

const BUSY: Outcome = Outcome::TOO_BUSY;

#[test]
fn a_full_table_refuses_both_sides_and_what_can_wait_first() {
    let mut net = Network::with(|world| world.settings.limits.dialogues = 16);
    let mut open = Vec::new();
    for (priority, room) in [(Drmp::PRIORITY_15, 12), (Drmp::PRIORITY_10, 4), (Drmp::PRIORITY_0, 1)] {
        let request = air().with(|air| air.envelope.drmp = Some(priority));
        open.extend((0..room).map(|_| net.ask(request.clone())));
        net.refuses(request, BUSY, "table_full");
    }
    net.exchange(sai()).is("P-Abort resourceLimitation");
    for begin in open {
        net.say(begin.answered(&eps_vectors(&[1])));
        assert_eq!(net.outcome(), Outcome::SUCCESS);
    }
    net.is_at_rest();
    net.ask(air());
}

#[test]
fn a_worker_that_stays_behind_refuses_an_eighth_and_what_can_wait_but_nothing_urgent() {
    const TURN: Duration = Duration::from_millis(1);
    let refused_of_eight = |net: &mut Network, priority| {
        (0..8).for_each(|_| _ = net.send(air().with(|air| air.envelope.drmp = Some(priority))));
        assert!(net.mail.iter().all(|answer| answer.outcome() == BUSY));
        assert_eq!(net.mail.len() + net.sccp.drain(..).count(), 8);
        net.mail.drain(..).count()
    };
    let mut net = Network::up();
    let open = net.ask(air());
    net.lag(true, 2, Duration::from_millis(500));
    assert_eq!(refused_of_eight(&mut net, Drmp::PRIORITY_15), 0, "a pause of the machine is no overload");

    net.lag(true, 100, TURN);
    let priorities = [Drmp::PRIORITY_0, Drmp::PRIORITY_10, Drmp::PRIORITY_15];
    assert_eq!(priorities.map(|priority| refused_of_eight(&mut net, priority)), [0, 1, 8]);
    assert_eq!(net.count("failure.worker_behind"), 9);
    net.say(open.answered(&eps_vectors(&[1])));
    assert_eq!(net.outcome(), Outcome::SUCCESS);

    net.lag(false, 1, TURN);
    assert_eq!(refused_of_eight(&mut net, Drmp::PRIORITY_15), 0);
}

#[test]
fn a_backlog_of_results_from_a_control_thread_does_not_hold_up_a_timeout() {
    let mut net = Network::up();
    net.ask(air());
    net.paused = true;
    let long = Far::sgsn(ContextName::INFO_RETRIEVAL, 3).begin(&[invoke(1, SAI, &tlv(0x30, &[&[0; 400]]))]);
    (0..200).for_each(|reference| net.say_sccp(&long.messages(reference)[0]));
    net.run_controllers_alone();
    net.turn_once_after(TIMEOUT);
    assert_eq!(net.count("failure.timeout"), 1);
}

#[test]
fn dialogues_that_hold_too_much_keep_new_ones_out() {
    let mut net = Network::with(|world| world.settings.limits.held_octets = 2000);
    let begin = net.ask(air().with(|air| air.envelope.session_id = Some(Text(&[b's'; 2000]))));
    net.refuses(air(), BUSY, "memory_full");
    net.say(begin.answered(&eps_vectors(&[1])));
    assert_eq!(net.outcome(), Outcome::SUCCESS);
    net.ask(air());
}

#[test]
fn a_rate_limit_holds_back_only_whom_it_is_for() {
    const RATE: Option<Rate> = Some(Rate { per_second: 10, burst: 1 });
    type Limit = fn(&mut World);
    let limits: [(Limit, bool); 3] = [
        (|world| world.settings.diameter.peers[MME.via].rate_limit = RATE, true),
        (|world| world.networks[LEGACY].max_rate = Some(10), true),
        (|world| world.settings.limits.rate = RATE, false),
    ];
    for (limit, others_pass) in limits {
        let mut net = Network::with(limit);
        net.ask(air());
        net.refuses(air(), BUSY, "rate_limited");
        net.advance(Duration::from_millis(100));
        net.ask(air());
        net.send(clr());
        assert_eq!(net.mail.is_empty(), others_pass);
    }
}

#[test]
fn a_networks_rate_limit_holds_for_requests_from_ss7_too() {
    let mut net = Network::with(|world| world.networks[MODERN].max_rate = Some(10));
    net.say(sai());
    net.exchange(sai()).is("End v3 error 34");
    assert_eq!((net.mail.len(), net.count("failure.rate_limited")), (1, 1));
}

#[test]
fn a_peer_that_takes_overload_reports_is_asked_to_send_less_until_the_overload_is_over() {
    let mut net = Network::with(|world| world.settings.limits.rate = Some(Rate { per_second: 50, burst: 1 }));
    let features = Some(OcSupportedFeatures { feature_vector: Some(diameter::OLR_DEFAULT_ALGO) });
    let mut reduction_after = |requests, pause| {
        let mut reduction = None;
        for _ in 0..requests {
            net.send(air().with(|air| air.envelope.oc_supported_features = features));
            if net.mail.is_empty() {
                let begin = net.hear();
                net.say(begin.answered(&eps_vectors(&[1])));
            }
            let answer = net.take().envelope;
            assert_eq!(answer.oc_supported_features, features);
            reduction = answer.oc_olrs.first().and_then(|report| report.reduction_percentage);
            net.advance(Duration::from_millis(pause));
        }
        reduction.unwrap_or(0)
    };
    assert_eq!(reduction_after(20, 25), 0);
    assert!(reduction_after(60, 10) >= 40);
    assert_eq!(reduction_after(100, 100), 0);
}

#[test]
fn an_overloaded_hss_is_spared_for_as_long_as_it_asks() {
    let mut net = Network::up();
    net.say(sai());
    let request = net.take();
    let report = OcOlr {
        sequence_number: 1,
        report_type: OcReportType::REALM_REPORT,
        reduction_percentage: Some(100),
        validity_duration: Some(5),
    };
    let answer = request.answer_with(HSS, Outcome::SUCCESS, &aia(1), |answer| {
        (answer.oc_supported_features, answer.oc_olrs) =
            (request.envelope.oc_supported_features, arena().copy(&[report]));
    });
    net.send_octets(HSS, &answer);
    net.hear().is("End v3 result");
    net.exchange(sai()).is("End v3 error 34");
    assert_eq!(net.count("overload.abated"), 1);
    net.is_at_rest();
    net.advance(Duration::from_secs(60));
    net.say(sai());
    assert_eq!(net.take().at, HSS);
}

#[test]
fn congestion_keeps_new_dialogues_back_and_lets_open_ones_finish() {
    let mut net = Network::up();
    let mut hlr = net.ask(ulr()).accepted();
    let scon = octets("01000204 00000018 00120008 00000002 02050008 00000003");
    net.say_m3ua(0, &scon);
    net.refuses(air(), BUSY, "congested");
    net.exchange(hlr.proceed(&[invoke(1, ISD, &element(0x30, &[BASICS]))])).is("Continue result");
    net.advance(Duration::from_secs(5));
    net.ask(air());
}

#[test]
fn an_mme_that_stops_reading_harms_nobody_else_and_loses_no_answer() {
    let mut net = Network::up();
    let bulky = air().with(|air| air.envelope.session_id = Some(Text(&[b's'; 60_000])));
    net.deaf = Some(MME);
    let mut asked = Vec::new();
    for _ in 0..30 {
        asked.push(net.send(bulky.clone()).hop_by_hop);
        if !net.sccp.is_empty() {
            let begin = net.hear();
            net.say(begin.answered(&eps_vectors(&[1])));
        }
    }
    assert!(net.count("failure.backed_up") > 0);
    let begin = net.ask(clr());
    net.say(begin.answered(&[]));
    assert_eq!(net.outcome(), Outcome::SUCCESS);

    net.deaf = None;
    net.advance(Duration::from_millis(10));
    assert_eq!(net.mail.drain(..).map(|answer| answer.header.hop_by_hop).collect::<Vec<_>>(), asked);
    net.is_at_rest();
}

#[test]
fn a_draining_gateway_finishes_what_is_open_and_then_leaves() {
    let mut net = Network::up();
    let begin = net.ask(air());
    net.gateway().drain();
    net.refuses(air(), BUSY, "draining");
    net.exchange(sai()).is("P-Abort resourceLimitation");
    assert!(!net.has_finished());
    net.say(begin.answered(&eps_vectors(&[1])));
    assert_eq!(net.outcome(), Outcome::SUCCESS);
    assert!(net.has_finished());
}

#[test]
fn dialogues_that_were_let_in_small_cannot_outgrow_the_memory_together() {
    const LIMIT: usize = 20_000;
    let mut net = Network::with(|world| world.settings.limits.held_octets = LIMIT);
    let open: Vec<_> = (0..100).map(|_| net.ask(ulr()).accepted()).collect();
    for mut hlr in open {
        net.say(hlr.proceed(&[invoke(1, ISD, &padded_part())]));
        assert!(net.gateway().held_octets() < 2 * LIMIT + 5000);
    }
    assert!(net.count("failure.memory_full") > 80 && net.mail.iter().all(|answer| answer.outcome() == BUSY));
}
