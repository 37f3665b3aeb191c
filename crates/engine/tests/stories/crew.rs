//! Several workers are one gateway.

use diameter::CommandFlags;
use diameter::peer::Rate;
use engine::Assignment;
use ss7::m3ua::{Connection, TrafficMode};
use ss7::sccp::{ReturnCause, Ssn};

use crate::harness::*;

#[track_caller]
fn is_spread(net: &mut Network, crew: Crew) {
    let busy = net.busy_workers();
    assert!(busy >= crew.workers.min(8), "{busy} workers are busy");
}

#[test]
fn light_traffic_stays_where_it_arrives() {
    with_each_crew(
        |_| (),
        |net, _| {
            let begins: Vec<_> = (0..40).map(|_| net.ask(air())).collect();
            assert_eq!((net.busy_workers(), net.count("traffic.handed_over")), (1, 0));
            for begin in begins {
                net.say(begin.answered(&eps_vectors(&[1])));
                assert_eq!(net.outcome(), Outcome::SUCCESS);
            }
            let before = net.count("traffic.handed_over");
            (0..40).for_each(|_| net.say(sai()));
            assert_eq!((net.busy_workers(), net.count("traffic.handed_over")), (1, before));
            for _ in 0..40 {
                net.grant(&aia(1));
                net.hear().is("End v3 result");
            }
        },
    );
}

#[test]
fn a_burst_from_an_mme_is_spread_and_its_answers_may_return_on_any_link() {
    with_each_crew(
        |_| (),
        |net, crew| {
            let (asked, begins) = (net.mme_asks_for_a_crowd(), net.hear_all());
            is_spread(net, crew);
            assert!(net.carried.iter().all(|&messages| messages > 50), "{:?}", net.carried);
            net.hlr_answers(&begins);
            net.mme_is_served(&asked);
        },
    );
}

#[test]
fn a_burst_from_an_sgsn_is_spread_and_each_request_has_its_own_identifiers() {
    with_each_crew(
        |_| (),
        |net, crew| {
            let requests = net.sgsn_asks_for_a_crowd();
            is_spread(net, crew);
            let distinct =
                |key: fn(&Mail) -> Vec<u8>| requests.iter().map(key).collect::<std::collections::HashSet<_>>().len();
            assert_eq!(distinct(|request| request.envelope.session_id.unwrap().0.to_vec()), requests.len());
            assert_eq!(distinct(|request| request.header.end_to_end.0.to_be_bytes().to_vec()), requests.len());
            // However far their counts run, two workers never meet at one End-to-End Identifier.
            let class = |request: &Mail| request.header.end_to_end.0 as usize % crew.workers;
            let held: Vec<_> = net.workers().map(|worker| worker.open_dialogues()).collect();
            let in_class = |worker| requests.iter().filter(|request| class(request) == worker).count();
            assert_eq!((0..crew.workers).map(in_class).collect::<Vec<_>>(), held);
            net.hss_answers(&requests);
            net.sgsn_is_served();
        },
    );
}

#[test]
fn segmented_and_returned_messages_find_the_worker_of_their_dialogue() {
    with_each_crew(
        |_| (),
        |net, crew| {
            net.at_once(|net| (0..48).for_each(|_| _ = net.send(ulr())));
            assert!(net.busy_workers() >= crew.workers.min(3));
            for (at, begin) in net.hear_all().iter().enumerate() {
                net.link = at % 2;
                if at % 5 == 0 {
                    let mut hlr = begin.accepted();
                    net.exchange(hlr.proceed(&[invoke(1, ISD, &padded_part())])).is("Continue result");
                    net.say(hlr.end(&[begin.result(&ugl_res())]));
                    assert_eq!(net.outcome(), Outcome::SUCCESS);
                } else {
                    net.say_sccp(&begin.signal.returned(ReturnCause::UNEQUIPPED_USER));
                    assert_eq!(net.outcome(), Outcome::UNABLE_TO_DELIVER);
                }
            }
            assert_eq!(net.count("traffic.reassembled"), 10);
        },
    );
}

#[test]
fn the_requests_of_every_worker_fail_over_when_a_peer_is_lost() {
    with_each_crew(
        |_| (),
        |net, _| {
            assert!(net.sgsn_asks_for_a_crowd().iter().all(|request| request.at == HSS));
            net.crash(HSS);
            let again = net.take_all();
            assert!(
                again.iter().all(|copy| copy.at == RELAY && copy.header.flags.contains(CommandFlags::RETRANSMITTED))
            );
            net.hss_answers(&again);
            net.sgsn_is_served();

            net.reconnect(HSS);
            let requests = net.sgsn_asks_for_a_crowd();
            net.hss_answers(&requests);
            net.sgsn_is_served();
        },
    );
}

#[test]
fn every_worker_stops_using_a_link_that_is_lost() {
    with_each_crew(
        |_| (),
        |net, _| {
            net.crash_stp();
            net.link = 1;
            net.mme_asks_for_a_crowd();
            assert_eq!(net.carried, [0, CROWD.into()]);
            net.hear_all().iter().for_each(|begin| net.say(begin.answered(&eps_vectors(&[1]))));
            assert_eq!(net.take_all().len(), CROWD.into());
        },
    );
}

#[test]
fn a_number_that_one_worker_has_assigned_leads_back_on_all() {
    with_each_crew(
        |world| world.settings.number_pools = vec![parsed("15550100500-15550100599")],
        |net, crew| {
            let mme = relayed("new.visited.example");
            let begin = net.ask(mme.asks(ulr_for(hlr_imsi())));
            net.say(begin.answered(&ugl_res()));
            assert_eq!(net.outcome(), Outcome::SUCCESS);
            let hlr =
                Far { gateway: e164(Ssn::SGSN, "15550100500"), ..Far::hlr(ContextName::LOCATION_CANCELLATION, 3) };
            net.at_once(|net| (0..CROWD).for_each(|_| net.say(cancel(hlr.clone(), HLR_IMSI))));
            is_spread(net, crew);
            for clr in net.take_all() {
                assert_eq!(clr.envelope.destination_host, Some(mme.host.into()));
                net.send_octets(RELAY, &clr.answer(mme, Outcome::SUCCESS, &Cla::default()));
                net.hear().is("End v3 result");
            }
            assert_eq!(net.count("traffic.map_requests_answered"), CROWD.into());
        },
    );
}

#[test]
fn a_rate_limit_holds_for_all_workers_together() {
    const RATE: Option<Rate> = Some(Rate { per_second: 1000, burst: 100 });
    let limits: [fn(&mut World); 3] = [
        |world| world.settings.diameter.peers[MME.via].rate_limit = RATE,
        |world| world.networks[LEGACY].max_rate = Some(1000),
        |world| world.settings.limits.rate = RATE,
    ];
    for limit in limits {
        with_each_crew(limit, |net, _| {
            net.mme_asks_for_a_crowd();
            let (refusals, begins) = (net.take_all(), net.hear_all());
            assert_eq!((refusals.len(), begins.len()), (150, 100));
            assert!(refusals.iter().all(|answer| answer.outcome() == Outcome::TOO_BUSY));
            net.hlr_answers(&begins);
            assert_eq!(net.take_all().len(), 100);
        });
    }
}

#[test]
fn no_worker_takes_leave_of_its_peers_while_another_has_a_dialogue() {
    with_each_crew(
        |_| (),
        |net, _| {
            let (asked, begins) = (net.mme_asks_for_a_crowd(), net.hear_all());
            net.workers().for_each(engine::Gateway::drain);
            net.refuses(air(), Outcome::TOO_BUSY, "draining");
            for some in [&begins[1..], &begins[..1]] {
                net.advance(Duration::from_millis(1));
                assert!(!net.has_finished());
                net.hlr_answers(some);
            }
            net.mme_is_served(&asked);
            net.advance(Duration::from_millis(1));
            assert!(net.has_finished());
        },
    );
}

#[test]
fn links_whose_peers_override_one_another_have_one_worker() {
    for (mode, together) in [(TrafficMode::LOADSHARE, false), (TrafficMode::OVERRIDE, true)] {
        let mut world = World::new();
        world.add_link();
        for (link, host) in world.settings.m3ua.links.iter_mut().zip(1..) {
            let (local, allowed) = (parsed("sctp://192.0.2.9:2905"), vec![[192, 0, 2, host].into()]);
            (link.connection, link.traffic_mode) =
                (Connection::Listen { local, allowed, remote_port: None }, Some(mode));
        }
        let assignment = Assignment::by_address(&world.settings, 2);
        assert_eq!(assignment.link(0) == assignment.link(1), together);
    }
}
