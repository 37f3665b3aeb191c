//! Which link a message takes.

use std::collections::{BTreeSet, HashSet};

use super::*;

const HLR: PointCode = PointCode(0x108);

fn towards_hlr(number: u8, priority: u8) -> LinkSettings {
    LinkSettings { priority, reachable: vec![HLR], ..to_stp(number) }
}

/// The links that new dialogues take.
fn used(node: &mut Node, target: Target) -> Vec<u8> {
    let routes = (0..200).filter_map(|key| node.select(target, key, Traffic::New).ok());
    routes.map(|route| route.link.0).collect::<BTreeSet<_>>().into_iter().collect()
}

fn about(peer: &mut Peer, node: &mut Node, kind: Kind, affected: u32) {
    peer.say(node, kind, &[(Tag::AFFECTED_POINT_CODE, affected)]);
}

#[test]
fn mated_stps_share_the_load_and_a_key_keeps_its_link_sls_and_stream() {
    let (mut node, _stps) = active([to_stp(2), to_stp(3)]);
    for stride in [1, 16, 1 << 20] {
        let mut routes =
            |traffic| (0..1000).map(|key| node.select(Target::Any, key * stride, traffic).unwrap()).collect::<Vec<_>>();
        let (routes, again) = (routes(Traffic::New), routes(Traffic::Open));
        assert_eq!(routes, again);
        assert!((450..550).contains(&routes.iter().filter(|route| route.dpc == PointCode(2)).count()));
        let ways: HashSet<_> = routes.iter().map(|route| (route.link, route.sls, route.stream)).collect();
        assert_eq!(ways.len(), 2 * 16);
        assert_eq!(routes.iter().map(|route| route.stream).collect::<BTreeSet<_>>(), (1..16).collect());
    }
}

#[test]
fn a_lower_priority_is_used_only_while_the_better_is_away() {
    let (mut node, [mut best, _spare]) = active([towards_hlr(2, 0), towards_hlr(3, 1)]);
    assert_eq!(used(&mut node, Target::Any), [0]);
    best.say(&mut node, Kind::ASPDN_ACK, &[]);
    assert_eq!(used(&mut node, Target::Any), [1]);
    best.activate(&mut node);
    assert_eq!(used(&mut node, Target::PointCode(HLR)), [0]);
    assert_eq!(node.select(Target::PointCode(PointCode(99)), 0, Traffic::Open), Err(Unroutable::NoRoute));
}

#[test]
fn an_unavailable_destination_is_routed_around_and_audited_until_it_is_back() {
    let (mut node, [mut a, mut b]) = active([towards_hlr(2, 0), towards_hlr(3, 0)]);
    about(&mut a, &mut node, Kind::DUNA, 0x0300_010f);
    assert_eq!((used(&mut node, Target::PointCode(HLR)), used(&mut node, Target::Any)), (vec![1], vec![0, 1]));
    about(&mut b, &mut node, Kind::DUNA, HLR.0);
    assert_eq!(node.select(Target::PointCode(HLR), 0, Traffic::Open), Err(Unroutable::NoRoute));
    node.advance(30);
    assert_eq!(a.read(), [(0, message(Kind::DAUD, &[(Tag::ROUTING_CONTEXT, 7), (Tag::AFFECTED_POINT_CODE, HLR.0)]))]);
    about(&mut a, &mut node, Kind::DAVA, HLR.0);
    node.advance(30);
    assert_eq!((used(&mut node, Target::PointCode(HLR)), a.heard()), (vec![0], vec![]));
    about(&mut a, &mut node, Kind::DUNA, 0xff00_0000);
    assert_eq!(used(&mut node, Target::Any), [1]);
}

#[test]
fn a_restricted_route_is_the_last_resort() {
    let (mut node, [mut best, mut spare]) = active([towards_hlr(2, 0), towards_hlr(3, 1)]);
    about(&mut best, &mut node, Kind::DRST, HLR.0);
    assert_eq!(used(&mut node, Target::PointCode(HLR)), [1]);
    about(&mut spare, &mut node, Kind::DUNA, HLR.0);
    assert_eq!(used(&mut node, Target::PointCode(HLR)), [0]);
}

#[test]
fn a_dupu_about_sccp_holds_for_a_while() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    for (user, links) in [(5, vec![0]), (0x2_0003, vec![])] {
        stp.say(&mut node, Kind::DUPU, &[(Tag::USER_CAUSE, user), (Tag::AFFECTED_POINT_CODE, 2)]);
        assert_eq!(used(&mut node, Target::Any), links);
    }
    node.advance(30);
    assert_eq!(used(&mut node, Target::Any), [0]);
}

#[test]
fn an_answer_goes_back_the_way_it_came_or_else_by_the_mate() {
    let (mut node, [_a, mut b]) = active([towards_hlr(2, 0), towards_hlr(3, 1)]);
    let way = |node: &mut Node, dpc| {
        node.select(Target::Prefer(LinkId(1), dpc), 0, Traffic::Open).map(|it| (it.link.0, it.dpc))
    };
    assert_eq!([way(&mut node, HLR), way(&mut node, PointCode(99))], [Ok((1, HLR)), Ok((1, PointCode(99)))]);
    b.host.crash();
    node.run();
    assert_eq!([way(&mut node, HLR), way(&mut node, PointCode(99))], [Ok((0, HLR)), Ok((0, PointCode(2)))]);
    assert_eq!(way(&mut node, PointCode(3)), Ok((0, PointCode(2))));
}

#[test]
fn a_scon_stops_new_dialogues_and_wears_off_by_quarters() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    let quarters = |node: &mut Node| {
        ((0..1000).filter(|&key| node.select(Target::Any, key, Traffic::New).is_ok()).count() + 125) / 250
    };
    about(&mut stp, &mut node, Kind::SCON, 2);
    assert_eq!(node.select(Target::Any, 0, Traffic::New), Err(Unroutable::Congested));
    assert!(node.select(Target::Any, 0, Traffic::Open).is_ok());
    for passing in 0..=4 {
        assert_eq!(quarters(&mut node), passing);
        node.advance(1);
    }
    for (level, passing) in [(3, 0), (0, 4)] {
        stp.say(&mut node, Kind::SCON, &[(Tag::CONGESTION_INDICATIONS, level), (Tag::AFFECTED_POINT_CODE, 2)]);
        node.advance(2);
        assert_eq!(quarters(&mut node), passing);
    }
}

#[test]
fn a_link_whose_connection_is_ending_is_no_route_and_not_congested() {
    let (mut node, [mut stp]) = active([to_stp(2)]);
    stp.host.close(stp.connection.unwrap());
    assert_eq!(node.states(), [LinkState::Active], "the news has yet to come");
    assert_eq!(node.select(Target::Any, 0, Traffic::New), Err(Unroutable::NoRoute));
}

#[test]
fn a_peer_that_stops_reading_loses_new_dialogues_first_and_harms_no_other() {
    let (mut node, [mut stalled, _mate]) = active([to_stp(2), to_stp(3)]);
    let fill = |node: &mut Node, traffic| {
        let mut sends = (0..).map(|sent| (sent, node.send(Target::PointCode(PointCode(2)), 0, traffic, &[0; 224])));
        sends.find_map(|(sent, result)| Some((sent, result.err()?))).unwrap()
    };
    assert_eq!(fill(&mut node, Traffic::New), (3071, Unroutable::Congested));
    assert_eq!(used(&mut node, Target::Any), [1]);
    assert_eq!(fill(&mut node, Traffic::Open), (1024, Unroutable::Congested));
    stalled.read();
    assert_eq!(used(&mut node, Target::Any), [0, 1]);
}
