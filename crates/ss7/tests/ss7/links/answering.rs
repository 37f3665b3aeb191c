//! A node whose far end starts.

use super::*;

/// A link for the peer at 10.0.0.2.
fn listening(name: &str) -> LinkSettings {
    let connection =
        Connection::Listen { local: endpoint(1), allowed: endpoint(2).addresses.to_vec(), remote_port: None };
    LinkSettings { routing_context: Some(7), ..LinkSettings::new(name, connection, PointCode(2)) }
}

fn server(links: Vec<LinkSettings>) -> (Network, Node) {
    let network = Network::default();
    let node = Node::start(&network, Settings::new(OWN, links));
    (network, node)
}

fn client(network: &Network, node: &mut Node, number: u8) -> Peer {
    let mut peer = Peer::new(network, number);
    peer.host.connect(SERVICE, &endpoint(1), None).unwrap();
    node.run();
    assert_eq!(peer.heard(), NOTHING);
    peer
}

fn bring_up(peer: &mut Peer, node: &mut Node, mode: TrafficMode) {
    peer.say(node, Kind::ASPUP, &[]);
    peer.say(node, Kind::ASPAC, &[(Tag::ROUTING_CONTEXT, 7), (Tag::TRAFFIC_MODE_TYPE, mode.0)]);
}

#[test]
fn an_ipsp_that_listens_answers_and_notifies() {
    let (network, mut node) = server(vec![listening("a")]);
    let mut peer = client(&network, &mut node, 2);
    bring_up(&mut peer, &mut node, TrafficMode::LOADSHARE);
    let notify = |status: Status| message(Kind::NTFY, &[(Tag::STATUS, status.0), (Tag::ROUTING_CONTEXT, 7)]);
    let ack = message(Kind::ASPAC_ACK, &[(Tag::TRAFFIC_MODE_TYPE, 2), (Tag::ROUTING_CONTEXT, 7)]);
    let expected = [message(Kind::ASPUP_ACK, &[]), notify(Status::AS_INACTIVE), ack, notify(Status::AS_ACTIVE)];
    assert_eq!((peer.read(), node.links.is_active()), (expected.map(|bytes| (0, bytes)).into(), true));

    peer.say(&mut node, Kind::ASPUP, &[]);
    assert_eq!((peer.heard(), node.states()), (vec![Kind::ASPUP_ACK, Kind::ERR], vec![LinkState::Inactive]));
    node.advance(25);
    assert_eq!((peer.heard(), node.states()), (vec![], vec![LinkState::Inactive]));
}

#[test]
fn what_comes_out_of_turn_or_for_another_server_is_refused() {
    let (network, mut node) =
        server(vec![LinkSettings { traffic_mode: Some(TrafficMode::LOADSHARE), ..listening("a") }]);
    let mut peer = client(&network, &mut node, 2);
    peer.say(&mut node, Kind::ASPAC, &[]);
    peer.say(&mut node, Kind::ASPUP, &[]);
    peer.send(&mut node, 1, &data(7, SI_SCCP));
    peer.say(&mut node, Kind::ASPAC_ACK, &[]);
    assert_eq!(peer.errors(), [ErrorCode::UNEXPECTED_MESSAGE; 3]);
    peer.say(&mut node, Kind::ASPAC, &[(Tag::ROUTING_CONTEXT, 8)]);
    peer.say(&mut node, Kind::ASPAC, &[(Tag::TRAFFIC_MODE_TYPE, TrafficMode::OVERRIDE.0)]);
    assert_eq!(peer.errors(), [ErrorCode::NO_CONFIGURED_AS_FOR_ASP, ErrorCode::UNSUPPORTED_TRAFFIC_MODE_TYPE]);
    assert_eq!((node.received.len(), node.states()), (0, vec![LinkState::Inactive]));
}

#[test]
fn links_share_a_listener_that_lets_in_only_their_peers() {
    let mut other_port = listening("c");
    if let Connection::Listen { remote_port, .. } = &mut other_port.connection {
        *remote_port = Some(2906);
    }
    let (network, mut node) = server(vec![other_port, listening("a"), listening("b")]);
    let admitted = [3, 2, 2, 2].map(|number| client(&network, &mut node, number).connection.is_some());
    assert_eq!((admitted, node.count(Counted::ConnectionRefused)), ([false, true, true, false], 2));
    assert_eq!(node.states(), [LinkState::Closed, LinkState::Down, LinkState::Down]);
    node.advance(20);
    assert_eq!(node.states(), [LinkState::Closed; 3], "a peer that says nothing does not keep its link");
}

#[test]
fn a_second_connection_from_a_links_peer_has_the_first_one_probed() {
    let (network, mut node) = server(vec![listening("a")]);
    let mut first = client(&network, &mut node, 2);
    client(&network, &mut node, 3);
    assert_eq!(first.heard(), NOTHING, "a stranger provokes nothing");
    client(&network, &mut node, 2);
    assert_eq!(first.heard(), [Kind::BEAT]);
}

#[test]
fn an_overriding_peer_takes_the_traffic_from_its_mate() {
    let (network, mut node) = server(vec![listening("a"), listening("b")]);
    let [mut first, mut second] = [2, 2].map(|number| client(&network, &mut node, number));
    bring_up(&mut first, &mut node, TrafficMode::OVERRIDE);
    first.heard();
    bring_up(&mut second, &mut node, TrafficMode::OVERRIDE);
    assert_eq!(first.read(), [(0, message(Kind::NTFY, &[(Tag::STATUS, 0x2_0002), (Tag::ROUTING_CONTEXT, 7)]))]);
    assert_eq!(node.states(), [LinkState::Inactive, LinkState::Active]);
}

#[test]
fn a_standby_is_told_that_its_mate_has_the_traffic_and_then_that_it_has_left() {
    let notify = |status: Status| (0, message(Kind::NTFY, &[(Tag::STATUS, status.0), (Tag::ROUTING_CONTEXT, 7)]));
    for farewell in [Some(Kind::ASPIA), Some(Kind::ASPDN), None] {
        let (network, mut node) = server(vec![listening("a"), listening("b")]);
        let [mut first, mut standby] = [2, 2].map(|number| client(&network, &mut node, number));
        bring_up(&mut first, &mut node, TrafficMode::OVERRIDE);
        standby.say(&mut node, Kind::ASPUP, &[]);
        assert_eq!(standby.read(), [(0, message(Kind::ASPUP_ACK, &[])), notify(Status::AS_ACTIVE)]);
        match farewell {
            Some(kind) => first.say(&mut node, kind, &[]),
            None => first.host.abort(first.connection.unwrap()),
        }
        node.run();
        assert_eq!(standby.read(), [notify(Status::AS_PENDING)]);
    }
}

#[test]
fn a_link_that_is_being_blocked_does_not_let_its_peer_back_in() {
    let (network, mut node) = server(vec![listening("a")]);
    let mut peer = client(&network, &mut node, 2);
    bring_up(&mut peer, &mut node, TrafficMode::LOADSHARE);
    node.links.block(&mut node.host, node.now, LinkId(0), true);
    peer.heard();
    bring_up(&mut peer, &mut node, TrafficMode::LOADSHARE);
    assert_eq!(peer.errors(), [ErrorCode::REFUSED_MANAGEMENT_BLOCKING; 2]);
}

#[test]
fn an_audit_finds_this_node_and_nothing_behind_it() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    for (point_code, answer) in [(1, Kind::DAVA), (5, Kind::DUNA)] {
        stp.say(&mut node, Kind::DAUD, &[(Tag::AFFECTED_POINT_CODE, point_code)]);
        assert_eq!(
            stp.read(),
            [(0, message(answer, &[(Tag::ROUTING_CONTEXT, 7), (Tag::AFFECTED_POINT_CODE, point_code)]))]
        );
    }
}

#[test]
fn two_nodes_meet_in_a_single_or_a_double_exchange_on_either_transport() {
    for (role, scheme, stream) in [(Role::Ipsp, "sctp", 1), (Role::Asp, "sctp", 1), (Role::Ipsp, "tcp", 0)] {
        let local: Endpoint = format!("{scheme}://10.0.0.1:2905").parse().unwrap();
        let calling =
            LinkSettings { connection: Connection::Connect { remote: local.clone(), local: None }, ..to_stp(1) };
        let connection = Connection::Listen { local, allowed: vec![[0; 4].into()], remote_port: None };
        let (network, near) = server(vec![LinkSettings { role, connection, ..listening("a") }]);
        let mut nodes = [near, Node::start(&network, Settings::new(PointCode(2), vec![calling]))];
        let settle = |nodes: &mut [Node; 2]| (0..10).for_each(|turn| nodes[turn % 2].advance(0));
        settle(&mut nodes);
        for node in &mut nodes {
            assert_eq!(node.send(Target::Any, 0, Traffic::New, b"hello").unwrap().stream, stream);
        }
        nodes[0].links.stop(&mut nodes[0].host, Instant::ZERO);
        settle(&mut nodes);
        assert_eq!((nodes[0].links.is_stopped(), nodes[1].received.len()), (true, 1));
        assert_eq!(nodes.map(|node| node.count(Counted::ErrorReceived)), [0, 0], "{role:?}");
    }
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let told = |settings| Links::new(settings, Owner(0)).unwrap_err().to_string();
    assert_eq!(told(Settings::new(OWN, vec![to_stp(2), to_stp(2)])), "two links are named \"stp-2\"");
    assert_eq!(
        told(Settings::new(PointCode(16384), vec![])),
        "point code 16384 is above 16383, the highest in this kind of network"
    );
}
