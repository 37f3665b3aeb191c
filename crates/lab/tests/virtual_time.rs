//! The nodes and the gateways in memory, on virtual time.

#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

use std::net::IpAddr;
use std::time::Duration;

use engine::{Gateway, Start};
use lab::world::Subscriber;
use lab::{Checks, Counts, GatewaySettings, Mix, NodeSettings, Nodes, Pace, Plan, Scenario, Score, Topology, Wiring};
use transport::memory::Network;
use transport::{Application, Event, Happening};
use wire::Instant;

/// What becomes of a message on its way to a node: none, one or several are delivered.
type Meddler<'a> = &'a mut dyn FnMut(Vec<u8>) -> Vec<Vec<u8>>;

#[derive(Default)]
struct Meddling<'a> {
    to_serving: Option<Meddler<'a>>,
    to_home: Option<Meddler<'a>>,
    /// How long the nodes get no processor, from the start of the load.
    asleep: Duration,
}

impl<'a> Meddling<'a> {
    fn to_serving(meddler: Meddler<'a>) -> Self {
        Self { to_serving: Some(meddler), ..Self::default() }
    }

    fn to_home(meddler: Meddler<'a>) -> Self {
        Self { to_home: Some(meddler), ..Self::default() }
    }
}

fn first_subscriber(plan: &Plan) -> Subscriber {
    Subscriber::new(plan.subscribers() - 1000).unwrap()
}

fn hosts() -> [IpAddr; 3] {
    [1, 2, 3].map(|host| IpAddr::from([10, 0, 0, host]))
}

fn simulate(plan: &Plan, meddling: Meddling<'_>) -> Score {
    let [here, first, second] = hosts();
    let last = if plan.scenario == Scenario::BackToBack { second } else { first };
    simulate_in(&Topology::new(plan, &Wiring::sctp(plan.scenario, here, first, last)), plan, meddling)
}

fn simulate_in(topology: &Topology, plan: &Plan, mut meddling: Meddling<'_>) -> Score {
    let [here, first, second] = hosts();
    let (network, mut now) = (Network::default(), Instant::ZERO);
    let start = |(GatewaySettings { settings, tables }, address)| {
        let (mut gateway, controllers) = Gateway::new(settings, tables, Start::fixed(1)).unwrap();
        let mut host = network.host(address);
        gateway.start(&mut host, Instant::ZERO).unwrap();
        (gateway, controllers, host)
    };
    let mut gateways: Vec<_> = topology.gateways.iter().cloned().zip([first, second]).map(start).collect();
    let (mut nodes, mut io, mut loaded) = (Nodes::new(plan, topology).unwrap(), network.host(here), false);
    nodes.start(&mut io, now).unwrap();
    loop {
        let mut worked = io.serve(|io, event| {
            let meddler = if event.owner == Nodes::SERVING { &mut meddling.to_serving } else { &mut meddling.to_home };
            match (event.what, meddler) {
                (Happening::Message { stream, bytes }, Some(meddle)) if loaded => {
                    for bytes in &meddle(bytes.to_vec()) {
                        nodes.handle(io, now, Event { what: Happening::Message { stream, bytes }, ..event });
                    }
                }
                _ => nodes.handle(io, now, event),
            }
        });
        let polled = nodes.poll(&mut io, now);
        if polled.finished {
            return nodes.score().clone();
        }
        let mut deadline = polled.deadline;
        for (gateway, controllers, host) in &mut gateways {
            let polled = host.turn(now, gateway);
            worked |= polled.worked | controllers.iter_mut().any(|controller| controller.work());
            deadline = deadline.min(polled.deadline);
        }
        if worked || polled.worked {
            continue;
        }
        if loaded {
            now = now.max(deadline);
        } else {
            assert!(nodes.are_connected());
            nodes.begin_with(first_subscriber(plan), now);
            now += meddling.asleep;
            loaded = true;
        }
    }
}

fn authentications(count: u64) -> Plan {
    Plan { mix: Mix::Auth, count, ..Plan::default() }
}

/// Applies `change` to the first message alone.
fn first(mut change: impl FnMut(Vec<u8>) -> Vec<Vec<u8>>) -> impl FnMut(Vec<u8>) -> Vec<Vec<u8>> {
    let mut seen = false;
    move |message| if std::mem::replace(&mut seen, true) { vec![message] } else { change(message) }
}

#[test]
fn every_procedure_of_every_scenario_succeeds() {
    for (scenario, procedures) in Scenario::ALL.into_iter().zip([11, 1, 13, 12, 12]) {
        let score = simulate(&Plan { scenario, mix: Mix::Hub, count: 300, ..Plan::default() }, Meddling::default());
        assert_all_succeed(&score, procedures);
    }
}

#[test]
fn so_it_does_for_the_last_of_four_million_subscribers() {
    let plan = Plan { mix: Mix::Hub, pace: Pace::Window(Pace::MAX_OPEN), count: 150, ..Plan::default() };
    assert_eq!(plan.subscribers(), 4_000_000);
    assert_all_succeed(&simulate(&plan, Meddling::default()), 13);
}

#[track_caller]
fn assert_all_succeed(score: &Score, procedures: usize) {
    let sent = score.total.sent;
    assert_eq!(score.total, Counts { sent, answered: sent, ..Counts::default() }, "{:#?}", score.faults);
    assert_eq!(score.procedures.iter().filter(|(_, counts)| counts.sent > 0).count(), procedures);
}

#[test]
fn every_procedure_of_d_zh_and_wx_succeeds() {
    for (mix, scenario, procedures) in [
        (Mix::D, Scenario::Release8Hlr, 4),
        (Mix::D, Scenario::SgsnToHss, 6),
        (Mix::Zh, Scenario::Release8Hlr, 1),
        (Mix::Wx, Scenario::Release8Hlr, 5),
    ] {
        assert_all_succeed(
            &simulate(&Plan { scenario, mix, count: 100, ..Plan::default() }, Meddling::default()),
            procedures,
        );
    }
}

#[test]
fn a_vlr_gets_from_an_hlr_that_honours_the_restoration_indicator_what_it_gets_through_the_gateway() {
    let (plan, [here, ..]) =
        (Plan { scenario: Scenario::SgsnToHss, mix: Mix::D, count: 100, ..Plan::default() }, hosts());
    let mut topology = Topology::new(&plan, &Wiring::sctp(plan.scenario, here, here, here));
    // The serving node starts first, so it is the one to listen.
    let listening = NodeSettings::Map(topology.gateways.remove(0).settings.m3ua);
    topology.home = std::mem::replace(&mut topology.serving, listening);
    assert_all_succeed(&simulate_in(&topology, &plan, Meddling::default()), 6);
}

#[test]
fn a_vlr_that_is_told_another_mme_finds_that_wrong() {
    let mut rename = |mut message: Vec<u8>| {
        if let Some(at) = message.windows(7).position(|octets| octets == b"mme.epc") {
            message[at] = b'x';
        }
        vec![message]
    };
    let plan = Plan { scenario: Scenario::SgsnToHss, mix: Mix::D, count: 100, ..Plan::default() };
    for (name, counts) in simulate(&plan, Meddling::to_serving(&mut rename)).procedures {
        let restores = matches!(name, "update_restoring" | "restore_data");
        assert_eq!(counts.wrong, if restores { counts.sent } else { 0 }, "{name}");
    }
}

#[test]
fn a_change_to_any_octet_of_a_kasme_is_wrong() {
    let mut octets = 1..;
    let mut corrupt = |mut answer: Vec<u8>| {
        let at = answer.len() - octets.next().unwrap();
        answer[at] ^= 0x10;
        vec![answer]
    };
    let score = simulate(&authentications(32), Meddling::to_serving(&mut corrupt));
    assert_eq!(score.total, Counts { sent: 32, wrong: 32, ..Counts::default() });
}

#[test]
fn another_subscribers_vector_is_wrong() {
    const VECTOR: usize = 150;
    let mut earlier = None;
    let mut swap = |mut answer: Vec<u8>| {
        let own = answer.split_off(answer.len() - VECTOR);
        answer.extend(earlier.replace(own.clone()).unwrap_or(own));
        vec![answer]
    };
    let score = simulate(&authentications(5), Meddling::to_serving(&mut swap));
    assert_eq!(score.total, Counts { sent: 5, answered: 1, wrong: 4, ..Counts::default() });
}

const BOTH_WAYS_BOTH_CHECKS: [(Scenario, Checks); 4] = [
    (Scenario::Release8Hlr, Checks::Exact),
    (Scenario::Release8Hlr, Checks::Essential),
    (Scenario::SgsnToHss, Checks::Exact),
    (Scenario::SgsnToHss, Checks::Essential),
];

#[test]
fn a_changed_rand_is_wrong_in_both_protocols() {
    for (scenario, checks) in BOTH_WAYS_BOTH_CHECKS {
        let plan = Plan { scenario, checks, ..authentications(5) };
        let rand: [u8; 16] = first_subscriber(&plan).octets(0x101);
        let mut change = |mut message: Vec<u8>| {
            if let Some(at) = message.windows(16).position(|octets| octets == rand) {
                message[at + 9] ^= 1;
            }
            vec![message]
        };
        let score = simulate(&plan, Meddling::to_serving(&mut change));
        assert_eq!(score.total, Counts { sent: 5, answered: 4, wrong: 1, ..Counts::default() });
    }
}

#[test]
fn the_essential_checks_pass_whatever_the_exact_ones_do() {
    for mix in [Mix::Hub, Mix::D, Mix::Zh, Mix::Wx] {
        for &scenario in mix.scenarios() {
            let plan = Plan { scenario, mix, checks: Checks::Essential, count: 150, ..Plan::default() };
            let Score { total, faults, .. } = simulate(&plan, Meddling::default());
            assert!(total.answered >= 150 && faults.is_empty(), "{mix} in {scenario:?}: {faults:#?}");
        }
    }
}

#[test]
fn a_gateway_with_another_address_passes_only_the_essential_checks() {
    for (checks, wrong) in [(Checks::Exact, 5), (Checks::Essential, 0)] {
        let (plan, [here, there, _]) = (Plan { checks, count: 10, ..Plan::default() }, hosts());
        let mut topology = Topology::new(&plan, &Wiring::sctp(plan.scenario, here, there, there));
        topology.gateways[0].settings.address = there;
        let score = simulate_in(&topology, &plan, Meddling::default());
        assert_eq!(score.total, Counts { sent: 10, answered: 10 - wrong, wrong, ..Counts::default() });
    }
}

#[test]
fn latency_counts_from_when_a_request_was_due() {
    let plan = Plan { pace: Pace::Rate(100), duration: Duration::from_secs(1), ..authentications(u64::MAX) };
    let score = simulate(&plan, Meddling { asleep: Duration::from_millis(500), ..Meddling::default() });
    assert_eq!((score.total.answered, score.unsent), (100, 0));
    for times in [score.latency, score.lateness] {
        let millis = [0.5, 0.75, 1.0].map(|quantile| times.value_at_quantile(quantile) / 1_000_000);
        assert_eq!(millis, [0, 250, 500]);
    }
}

#[test]
fn a_changed_profile_is_wrong_in_both_protocols() {
    for (scenario, checks) in BOTH_WAYS_BOTH_CHECKS {
        let mut rename = |mut message: Vec<u8>| {
            while let Some(at) = message.windows(8).position(|octets| octets == b"internet") {
                message[at] = b'e';
            }
            vec![message]
        };
        let plan = Plan { scenario, checks, count: 10, ..Plan::default() };
        let score = simulate(&plan, Meddling::to_serving(&mut rename));
        assert_eq!(score.total, Counts { sent: 10, answered: 5, wrong: 5, ..Counts::default() });
    }
}

#[test]
fn a_request_that_arrives_changed_is_wrong_though_its_answer_is_right() {
    for scenario in [Scenario::Release8Hlr, Scenario::SgsnToHss] {
        let mut move_abroad = first(|mut request| {
            let at = request.windows(3).rposition(|octets| octets == lab::world::visited::PLMN.0).unwrap();
            request[at] = 0x62;
            vec![request]
        });
        let plan = Plan { scenario, ..authentications(5) };
        let score = simulate(&plan, Meddling::to_home(&mut move_abroad));
        assert_eq!(score.total, Counts { sent: 5, answered: 4, wrong: 1, ..Counts::default() });
    }
}

#[test]
fn a_second_answer_is_wrong_and_none_is_lost() {
    for (copies, answered, wrong, lost) in [(2, 5, 1, 0), (0, 4, 0, 1)] {
        let mut repeat = first(|answer| vec![answer; copies]);
        let score = simulate(&authentications(5), Meddling::to_serving(&mut repeat));
        assert_eq!(score.total, Counts { sent: 5, answered, wrong, lost, ..Counts::default() });
    }
}

#[test]
fn a_timeout_is_wrong_unless_the_home_was_silent() {
    let mut lose = first(|_| Vec::new());
    let score = simulate(&authentications(5), Meddling::to_home(&mut lose));
    assert_eq!(score.total, Counts { sent: 5, answered: 4, wrong: 1, ..Counts::default() });

    for scenario in Scenario::ALL {
        let plan = Plan { scenario, pace: Pace::Rate(50), stall: Duration::from_secs(2), ..authentications(u64::MAX) };
        let score = simulate(&plan, Meddling::default());
        assert_eq!(score.total, Counts { sent: 250, answered: 250, stalled: 100, ..Counts::default() }, "{scenario:?}");
    }
}

#[test]
fn at_twice_its_limit_the_gateway_completes_that_much_and_refuses_the_rest() {
    for scenario in Scenario::ALL {
        let mut plan = Plan { scenario, pace: Pace::Rate(200), ..authentications(u64::MAX) };
        plan.limits.rate = Some(diameter::peer::Rate { per_second: 100, burst: 5 });
        let Counts { sent, answered, refused, .. } = simulate(&plan, Meddling::default()).total;
        assert_eq!((sent, answered + refused), (1000, 1000), "{scenario:?}");
        assert!((500..=505).contains(&answered), "{scenario:?}: {answered}");
    }
}
