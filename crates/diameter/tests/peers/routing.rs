//! Where requests go (RFC 6733 6.1), and whose requests get in.

use diameter::ApplicationId;
use diameter::peer::{Destination, PeerCounter, PeerSettings, Rate, Refusal, Unroutable};

use crate::harness::*;
use crate::script::*;

const NO_ROUTE: Result<String, Unroutable> = Err(Unroutable::NoRoute);

fn relay(host: &str) -> PeerSettings {
    PeerSettings { relay: true, ..accepted(host) }
}

fn serving(realms: &[&str], peer: PeerSettings) -> PeerSettings {
    PeerSettings { realms: realms.iter().map(|realm| realm.parse().expect("a pattern")).collect(), ..peer }
}

/// A node with all of these peers open.
fn open<const N: usize>(peers: [PeerSettings; N]) -> (Node, [Far; N]) {
    let mut node = Node::start(settings(peers.clone()));
    let ends = peers.map(|peer| {
        node.join(&[origin(&peer.host), number(AUTH_APPLICATION_ID, if peer.relay { RELAY } else { S6A })])
    });
    (node, ends)
}

fn turns(node: &mut Node, to: Destination<'_>, count: usize) -> String {
    (0..count).map(|_| node.route(to).expect("a route")).collect()
}

/// A peer whose name is too short to show its realm.
fn server(host: &str) -> PeerSettings {
    serving(&[REALM], accepted(host))
}

#[test]
fn a_named_host_is_reached_directly_or_through_a_relay_and_never_through_its_neighbour() {
    let (mut node, [mut mme, _hss, mut dra]) = open([accepted(MME), accepted(HSS), relay("dra")]);
    assert_eq!(node.route(to_host(&MME.to_uppercase())).unwrap(), MME);
    assert_eq!(turns(&mut node, to_host("far.epc.example.org"), 2), "dradra");
    assert_eq!(node.route(Destination { except: Some(node.hop(MME).peer), ..to_host(MME) }).unwrap(), "dra");
    mme.hang_up();
    node.turn();
    assert_eq!(turns(&mut node, to_host(MME), 2), "dradra");
    dra.hang_up();
    node.turn();
    assert_eq!((node.route(to_host(MME)), node.count(PeerCounter::NoRoute)), (NO_ROUTE, 1));
}

#[test]
fn weights_share_a_realm_smoothly() {
    let weighing = |host, weight| PeerSettings { weight, ..server(host) };
    let (mut node, _ends) = open([weighing("a", 5), weighing("b", 1), weighing("c", 1), weighing("z", 0)]);
    assert_eq!(turns(&mut node, to_realm(REALM), 14), "aabacaaaabacaa");
    assert_eq!(node.route(to_host("z")).unwrap(), "z");
}

#[test]
fn a_lower_priority_is_used_only_when_the_higher_is_excluded_full_or_gone() {
    let (mut node, [_b, mut a]) = open([PeerSettings { priority: 2, ..server("b") }, server("a")]);
    assert_eq!(turns(&mut node, to_realm(REALM), 3), "aaa");
    assert_eq!(node.route(Destination { except: Some(node.hop("a").peer), ..to_realm(REALM) }).unwrap(), "b");
    let fill = |node: &mut Node, host| while node.send(node.hop(host), &air(1)).is_ok() {};
    fill(&mut node, "a");
    assert_eq!(turns(&mut node, to_realm(REALM), 2), "bb");
    fill(&mut node, "b");
    assert_eq!(node.route(to_realm(REALM)), Err(Unroutable::Busy));
    a.take_all();
    assert_eq!(node.route(to_realm(REALM)).unwrap(), "a");
    a.hang_up();
    node.turn();
    assert_eq!(node.route(to_realm(REALM)), Err(Unroutable::Busy));
}

#[test]
fn a_peer_whose_connection_is_ending_is_no_route_and_not_busy() {
    let (mut node, [mut hss]) = open([accepted(HSS)]);
    hss.hang_up();
    assert_eq!(node.route(to_host(HSS)), NO_ROUTE);
}

#[test]
fn a_peer_is_a_route_to_its_own_realm_or_to_those_listed() {
    let listed = serving(&["one.org", "ONE.org", "two.org"], server("l"));
    let (mut node, _ends) = open([accepted(HSS), listed, serving(&["*.3gppnetwork.org", "two.org"], relay("r"))]);
    assert_eq!(turns(&mut node, to_realm("EPC.example.org"), 2), HSS.repeat(2));
    assert_eq!(turns(&mut node, to_realm("one.org"), 2), "ll");
    assert_eq!(turns(&mut node, to_realm("two.org"), 4), "lrlr");
    assert_eq!(turns(&mut node, to_realm("epc.mnc002.mcc001.3gppnetwork.org"), 2), "rr");
    assert_eq!(node.route(to_realm("three.org")), NO_ROUTE);
}

#[test]
fn a_peer_is_no_route_to_a_realm_that_only_its_cer_names() {
    let (mut node, _ends) = open([accepted("hss.other.org"), accepted("hss.not-epc.example.org")]);
    assert_eq!(node.route(to_realm(REALM)), NO_ROUTE);
    assert_eq!(node.route(to_host("hss.other.org")).unwrap(), "hss.other.org");
}

#[test]
fn only_a_peer_with_the_application_is_used() {
    let (mut node, [_hss, mut dra]) = open([accepted(HSS), relay("dra")]);
    let s13 = |to| Destination { application: ApplicationId::S13, ..to };
    assert_eq!(turns(&mut node, s13(to_realm(REALM)), 2), "dradra");
    dra.hang_up();
    node.turn();
    assert_eq!([node.route(s13(to_realm(REALM))), node.route(s13(to_host(HSS)))], [NO_ROUTE; 2]);
}

#[test]
fn only_a_configured_relay_speaks_for_others_and_only_in_its_realms() {
    let mut node = Node::start(settings([accepted(MME), relay("any"), serving(&["*.example.org"], relay("some"))]));
    let _ends = [MME, "any", "some"].map(|host| node.join(&[origin(host), number(AUTH_APPLICATION_ID, RELAY)]));
    for (peer, host, realm, allowed) in [
        (MME, "MME.epc.example.org", "epc.EXAMPLE.org", true),
        (MME, HSS, REALM, false),
        (MME, MME, "other.org", false),
        ("any", HSS, "other.org", true),
        ("some", HSS, REALM, true),
        ("some", HSS, "other.org", false),
    ] {
        let verdict = node.peers.admit(node.now, node.hop(peer).peer, host.into(), realm.into());
        assert_eq!(verdict, if allowed { Ok(()) } else { Err(Refusal::ForeignOrigin) }, "{peer} for {host}, {realm}");
    }
    assert_eq!(node.count(PeerCounter::ForeignOrigin), 3);
}

#[test]
fn a_rate_limit_holds_back_its_own_peer_alone() {
    let limited = PeerSettings { rate_limit: Some(Rate { per_second: 3, burst: 5 }), ..accepted(MME) };
    let (mut node, _ends) = open([limited, accepted(HSS)]);
    let admitted = |node: &mut Node, host: &str| {
        (0..20).filter(|_| node.peers.admit(node.now, node.hop(host).peer, host.into(), REALM.into()).is_ok()).count()
    };
    assert_eq!([admitted(&mut node, MME), admitted(&mut node, HSS)], [5, 20]);
    node.advance(seconds(1));
    assert_eq!((admitted(&mut node, MME), node.count(PeerCounter::RateLimited)), (3, 32));
}
