//! An ASP towards a signalling gateway.

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::*;
use crate::mutation::mutate;
use crate::octets;

#[test]
fn an_asp_comes_up_goes_active_and_carries_data() {
    let connection = Connection::Connect { remote: endpoint(2), local: "sctp://0.0.0.0:2906".parse().ok() };
    let (asp_id, network_appearance, traffic_mode) = (Some(5), Some(9), Some(TrafficMode::LOADSHARE));
    let (mut node, [mut stp]) =
        connected([LinkSettings { connection, asp_id, network_appearance, traffic_mode, ..to_stp(2) }]);
    assert_eq!((stp.read(), stp.source_port), (vec![(0, octets("01000301 00000010 00110008 00000005"))], 2906));
    stp.say(&mut node, Kind::ASPUP_ACK, &[]);
    assert_eq!(stp.read(), [(0, octets("01000401 00000018 000b0008 00000002 00060008 00000007"))]);
    assert_eq!(node.select(Target::Any, 0, Traffic::Open), Err(Unroutable::NoRoute));
    stp.say(&mut node, Kind::ASPAC_ACK, &[(Tag::ROUTING_CONTEXT, 7), (Tag::TRAFFIC_MODE_TYPE, 2)]);

    stp.send(&mut node, 1, &data(7, SI_SCCP));
    let (origin, payload) = node.received.remove(0);
    assert_eq!((origin, &payload[..]), (Target::Prefer(LinkId(0), PointCode(9)), &b"sccp"[..]));
    node.send(origin, 0, Traffic::Open, &[0xaa]).unwrap();
    let answer = "01000101 0000002c 02000008 00000009 00060008 00000007 02100011 00000001 00000009 03000000 aa000000";
    assert_eq!(stp.read(), [(1, octets(answer))]);
    assert_eq!(node.links.status().map(|link| (link.received, link.sent)).next(), Some((1, 1)));
}

#[test]
fn an_aspup_that_is_never_acknowledged_is_repeated_and_then_tried_on_a_new_connection() {
    let (mut node, [mut stp]) = connected([to_stp(2)]);
    node.advance(19);
    assert_eq!(stp.heard(), [Kind::ASPUP; 10]);
    node.advance(1);
    assert_eq!((stp.heard(), stp.connection), (vec![], None));
    node.advance(1);
    stp.activate(&mut node);
    assert!(node.links.is_active());
}

#[test]
fn a_refused_aspac_is_repeated_and_data_may_overtake_its_acknowledgement() {
    let (mut node, [mut stp]) = connected([to_stp(2)]);
    stp.heard();
    stp.say(&mut node, Kind::ASPUP_ACK, &[]);
    stp.say(&mut node, Kind::ERR, &[(Tag::ERROR_CODE, ErrorCode::REFUSED_MANAGEMENT_BLOCKING.0)]);
    node.advance(24);
    assert_eq!((stp.heard(), node.count(Counted::ErrorReceived)), (vec![Kind::ASPAC; 13], 1));
    stp.send(&mut node, 1, &data(7, SI_SCCP));
    assert_eq!((node.received.len(), node.states()), (1, vec![LinkState::Inactive]));
}

#[test]
fn an_stp_that_restarts_is_connected_to_until_it_is_back() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    stp.say(&mut node, Kind::DUNA, &[(Tag::AFFECTED_POINT_CODE, 2)]);
    stp.host.crash();
    node.advance(3);
    assert_eq!((node.count(Counted::ConnectionLost), node.count(Counted::ConnectFailed)), (1, 3));
    stp.host.listen(SERVICE, &endpoint(2)).unwrap();
    node.advance(1);
    stp.activate(&mut node);
    assert!(node.select(Target::Any, 0, Traffic::New).is_ok());
}

#[test]
fn an_aspdn_while_active_is_acknowledged_and_the_asp_comes_back() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    stp.say(&mut node, Kind::ASPDN, &[]);
    assert_eq!((stp.heard(), node.states()), (vec![Kind::ASPDN_ACK], vec![LinkState::Down]));
    assert_eq!(node.select(Target::Any, 0, Traffic::Open), Err(Unroutable::NoRoute));
    node.advance(2);
    stp.activate(&mut node);
    assert!(node.links.is_active());
}

#[test]
fn an_unsolicited_acknowledgement_starts_the_way_back_but_no_storm() {
    for (ack, request) in [(Kind::ASPDN_ACK, Kind::ASPUP), (Kind::ASPIA_ACK, Kind::ASPAC)] {
        let (mut node, [mut stp]) = active([to_stp(2)]);
        stp.say(&mut node, ack, &[]);
        assert_eq!((stp.heard(), node.links.is_active()), (vec![request], false));
        stp.say(&mut node, ack, &[]);
        assert_eq!(stp.heard(), NOTHING);
        node.advance(2);
        assert_eq!(stp.heard(), [request]);
    }
    let (mut node, [mut stp]) = active([to_stp(2)]);
    stp.say(&mut node, Kind::ASPUP_ACK, &[]);
    assert_eq!(stp.heard(), [Kind::ASPAC, Kind::ERR]);
}

#[test]
fn an_overridden_asp_stands_by_until_the_application_server_needs_it() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    stp.say(&mut node, Kind::NTFY, &[(Tag::ROUTING_CONTEXT, 8), (Tag::STATUS, Status::ALTERNATE_ASP_ACTIVE.0)]);
    assert!(node.links.is_active());
    stp.say(&mut node, Kind::NTFY, &[(Tag::ROUTING_CONTEXT, 7), (Tag::STATUS, Status::ALTERNATE_ASP_ACTIVE.0)]);
    node.advance(10);
    assert_eq!((stp.heard(), node.states()), (vec![], vec![LinkState::Inactive]));
    stp.say(&mut node, Kind::NTFY, &[(Tag::STATUS, Status::AS_PENDING.0)]);
    assert_eq!(stp.heard(), [Kind::ASPAC]);
}

#[test]
fn a_beat_is_echoed_and_a_silent_peer_is_probed_and_then_dropped() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    stp.send(&mut node, 0, &octets("01000303 00000010 00090007 01020300"));
    assert_eq!(stp.read(), [(0, octets("01000306 00000010 00090007 01020300"))]);
    node.advance(60);
    assert_eq!(stp.heard(), [Kind::BEAT]);
    stp.say(&mut node, Kind::BEAT_ACK, &[]);
    for _ in 0..4 {
        node.advance(30);
        stp.send(&mut node, 1, &data(7, SI_SCCP));
    }
    assert_eq!(stp.heard(), NOTHING);
    node.advance(90);
    assert_eq!((stp.heard(), node.states()), (vec![Kind::BEAT], vec![LinkState::Closed]));
}

#[test]
fn a_peer_that_talks_but_does_not_read_is_dropped() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    while node.send(Target::Any, 0, Traffic::New, &[0; 4000]).is_ok() {}
    for expected in [LinkState::Active, LinkState::Closed] {
        stp.send(&mut node, 1, &data(7, SI_SCCP));
        node.advance(30);
        assert_eq!(node.states(), [expected]);
    }
}

#[test]
fn each_offence_gets_its_error_and_the_link_stays_active() {
    let (mut node, [mut stp]) = active([LinkSettings { network_appearance: Some(9), ..to_stp(2) }]);
    let affected = |entry| (Tag::AFFECTED_POINT_CODE, entry);
    for (stream, bytes, code) in [
        (0, octets("02000301 00000008"), ErrorCode::INVALID_VERSION),
        (0, octets("01000301 00000040"), ErrorCode::PROTOCOL_ERROR),
        (0, message(Kind::REG_REQ, &[]), ErrorCode::UNSUPPORTED_MESSAGE_CLASS),
        (0, message(Kind(0x0309), &[]), ErrorCode::UNSUPPORTED_MESSAGE_TYPE),
        (1, message(Kind::ASPDN, &[]), ErrorCode::INVALID_STREAM_IDENTIFIER),
        (0, octets("01000001 00000010 000d0006 00010000"), ErrorCode::PARAMETER_FIELD_ERROR),
        (0, message(Kind::DUNA, &[]), ErrorCode::MISSING_PARAMETER),
        (1, message(Kind::DATA, &[]), ErrorCode::MISSING_PARAMETER),
        (0, message(Kind::DUNA, &[affected(2), (Tag::NETWORK_APPEARANCE, 8)]), ErrorCode::INVALID_NETWORK_APPEARANCE),
        (0, message(Kind::DUPU, &[affected(0x0100_0002), (Tag::USER_CAUSE, 3)]), ErrorCode::INVALID_PARAMETER_VALUE),
        (1, data(8, SI_SCCP), ErrorCode::INVALID_ROUTING_CONTEXT),
    ] {
        stp.send(&mut node, stream, &bytes);
        assert_eq!(stp.errors(), [code]);
    }
    stp.send(&mut node, 0, &octets("01000000 0000000c 000c0009"));
    stp.send(&mut node, 1, &data(7, 5));
    assert_eq!((stp.heard(), node.count(Counted::NotSccp), node.received.len()), (vec![], 1, 0));
    assert!(node.select(Target::Any, 0, Traffic::New).is_ok());
}

#[test]
fn an_error_names_the_context_and_quotes_the_offender_but_not_without_limit() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    let offender = data(8, SI_SCCP);
    (0..500).for_each(|_| stp.send(&mut node, 1, &offender));
    let error = [octets("01000000 00000040 000c0008 00000019 00060008 00000008 00070028"), offender].concat();
    assert_eq!((stp.read(), node.count(Counted::Refused)), (vec![(0, error); 100], 500));
}

#[test]
fn stopping_says_aspia_and_aspdn_and_does_not_wait_long_for_a_silent_peer() {
    let (mut node, [mut polite, mut silent]) = active([to_stp(2), to_stp(3)]);
    node.links.stop(&mut node.host, node.now);
    assert_eq!(node.select(Target::Any, 0, Traffic::Open), Err(Unroutable::NoRoute));
    for (request, ack) in [(Kind::ASPIA, Kind::ASPIA_ACK), (Kind::ASPDN, Kind::ASPDN_ACK)] {
        assert_eq!(polite.heard(), [request]);
        polite.say(&mut node, ack, &[]);
    }
    assert_eq!((node.states(), node.links.is_stopped()), (vec![LinkState::Closed, LinkState::Stopping], false));
    node.advance(4);
    assert_eq!((silent.heard(), node.links.is_stopped()), (vec![Kind::ASPIA, Kind::ASPDN], true));
    node.advance(60);
    assert_eq!((polite.heard(), polite.connection, node.run()), (vec![], None, Instant::NEVER));
}

#[test]
fn after_any_nonsense_a_well_behaved_peer_gets_the_link_back() {
    let parameters =
        [(Tag::AFFECTED_POINT_CODE, 2), (Tag::STATUS, 0x2_0002), (Tag::USER_CAUSE, 3), (Tag::ROUTING_CONTEXT, 7)];
    let kinds = (0..0x500).map(Kind).filter(|kind| kind.name().is_some());
    let originals: Vec<_> = kinds.map(|kind| message(kind, &parameters)).chain([data(7, SI_SCCP)]).collect();
    for seed in 0..40 {
        let ((mut node, [mut stp]), mut random) = (active([to_stp(2)]), SmallRng::seed_from_u64(seed));
        for _ in 0..200 {
            let original = rand::seq::IndexedRandom::choose(&originals[..], &mut random).unwrap();
            stp.send(&mut node, 0, &mutate(&mut random, original));
            stp.send(&mut node, 0, original);
        }
        stp.say(&mut node, Kind::ASPDN_ACK, &[]);
        stp.heard();
        node.advance(2);
        stp.activate(&mut node);
        stp.say(&mut node, Kind::DAVA, &parameters);
        assert!(node.select(Target::Any, 0, Traffic::Open).is_ok(), "seed {seed}");
    }
}
