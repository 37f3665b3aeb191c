//! What an operator sees and does.

use diameter::CommandCode;
use engine::Cause;
use engine::observe::Direction::{Received, Sent};
use engine::observe::{Direction, LATENCY_BOUNDS, Procedure, Results, Side, Trace, Waiting};

use crate::harness::*;

/// What a trace has, in brief.
fn read(trace: &Trace) -> Vec<(Direction, &'static str)> {
    let side = |side| if matches!(side, Side::Diameter(_)) { "Diameter" } else { "TCAP" };
    std::iter::from_fn(|| trace.next()).map(|seen| (seen.direction, side(seen.side))).collect()
}

fn traced(net: &mut Network, imsi: &str) -> std::sync::Arc<Trace> {
    let trace = Trace::new(parsed(imsi));
    net.workers().for_each(|worker| worker.trace(Some(trace.clone())));
    trace
}

#[test]
fn a_trace_has_both_legs_of_one_subscriber_in_a_crowd_in_either_role() {
    with_each_crew(
        |_| (),
        |net, _| {
            let trace = traced(net, "001020200000000");
            let (asked, begins) = (net.mme_asks_for_a_crowd(), net.hear_all());
            let request = trace.next().unwrap();
            assert_eq!(diameter::Header::peek(&request.octets), Some(asked[20]));
            net.hlr_answers(&begins);
            net.mme_is_served(&asked);
            assert_eq!(read(&trace), [(Sent, "TCAP"), (Received, "TCAP"), (Sent, "Diameter")]);

            let trace = traced(net, "001031234500220");
            let requests = net.sgsn_asks_for_a_crowd();
            net.hss_answers(&requests);
            net.sgsn_is_served();
            assert_eq!(read(&trace), [(Received, "TCAP"), (Sent, "Diameter"), (Received, "Diameter"), (Sent, "TCAP")]);
        },
    );
}

#[test]
fn a_trace_has_refusals_and_ends_when_told() {
    let mut net = Network::up();
    let trace = traced(&mut net, "00109");
    net.send(MME.asks(air_for(parsed("001091234567890"))));
    net.send(MME.asks(air_for(parsed("001081234567890"))));
    assert_eq!(read(&trace), [(Received, "Diameter"), (Sent, "Diameter")]);
    net.gateway().trace(None);
    net.send(MME.asks(air_for(parsed("001091234567890"))));
    assert_eq!((read(&trace).len(), trace.missed()), (0, 0));
}

#[test]
fn a_trace_keeps_an_answer_that_waits_for_its_hss_to_get_a_number() {
    let mut net = Network::with(|world| world.settings.number_pools = vec![parsed("15550300500")]);
    let trace = traced(&mut net, "00103");
    net.crash(HSS);
    net.say(Far::sgsn(ContextName::GPRS_LOCATION_UPDATE, 3).begin(&[invoke(1, UGL, &ugl_arg())]));
    let answer = net.take().answer(relayed("new.modern.example"), Outcome::SUCCESS, &Ula::default());
    net.send_octets(RELAY, &answer);
    assert_eq!(read(&trace), [(Received, "TCAP"), (Sent, "Diameter"), (Received, "Diameter"), (Sent, "TCAP")]);
}

#[test]
fn statistics_count_each_transaction_once_by_procedure_peer_and_network() {
    let mut net = Network::up();
    let begins = [net.ask(air()), net.ask(air())];
    net.say(sai());
    net.advance(Duration::from_millis(20));
    let now = net.now;
    let open: Vec<_> = net.gateway().dialogues(now).map(|open| (open.waiting, open.age.as_millis())).collect();
    assert_eq!(open, [(Waiting::ForSs7, 20), (Waiting::ForSs7, 20), (Waiting::ForDiameter, 20)]);
    net.grant(&aia(1));
    net.say(begins[0].answered(&eps_vectors(&[1])));
    net.say(begins[1].accepted().end(&[error(1, ErrorCode::UNKNOWN_SUBSCRIBER)]));

    let statistics = net.gateway().statistics();
    let [sai, air] = &statistics.procedures[..] else { panic!("{statistics:?}") };
    assert_eq!((sai.procedure, sai.succeeded), (Procedure::Map(SAI), 1));
    assert_eq!((air.procedure, air.succeeded), (Procedure::Diameter(CommandCode::AUTHENTICATION_INFORMATION), 1));
    assert_eq!(
        air.failed.iter().filter(|&(_, count)| count > 0).collect::<Vec<_>>(),
        [(wire::Counter::name(Cause::MapError), 1)]
    );
    let bucket = LATENCY_BOUNDS.iter().position(|&bound| bound == 25_000).unwrap();
    assert_eq!((air.latencies[bucket], air.total_micros), (2, 40_000));
    let results = |succeeded, failed| Results { succeeded, failed };
    assert_eq!(statistics.peers, [results(1, 1), results(1, 0), results(0, 0)]);
    assert_eq!(statistics.networks[LEGACY], results(2, 1));
}

#[test]
fn a_blocked_link_carries_nothing_until_it_is_let_back() {
    with_each_crew(
        |_| (),
        |net, _| {
            let serve = |net: &mut Network| {
                net.carried = [0; 2];
                net.at_once(|net| (0..64).for_each(|_| _ = net.send(air())));
                net.link = 1;
                net.hear_all().iter().for_each(|begin| net.say(begin.answered(&eps_vectors(&[1]))));
                assert_eq!(net.take_all().iter().filter(|answer| answer.outcome().is_success()).count(), 64);
                net.carried
            };
            net.block(0, true);
            assert_eq!(serve(net), [0, 64]);
            net.block(0, false);
            assert!(serve(net)[0] > 0);
        },
    );
}
