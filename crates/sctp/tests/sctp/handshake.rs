//! Section 5: setting up.

use sctp::packet::ChunkType;
use sctp::{Closed, Config, Count, State, Usage};

use crate::lab::{Lab, Node, Notice, ip, ms};
use crate::script::{NOTHING, OFFER, OURS, PEER_TAG, Script, chunk, data, offer_in, packet, words};

const HANDSHAKE: [ChunkType; 4] = [ChunkType::INIT, ChunkType::INIT_ACK, ChunkType::COOKIE_ECHO, ChunkType::COOKIE_ACK];
/// What Linux adds: addresses, their types, ECN, FORWARD-TSN, extensions, and AUTH's random, chunks and algorithms.
const LINUX: &str = "00050008 7f000001 00050008 0a000001 00050008 ac110001 00060014 fe800000000000000000000000000001 \
    000c0008 00050006 80000004 c0000004 80080008 c00fc180 80020008 01020304 80030006 80c10000 80040006 00010000";

fn assert_carries_both_ways(lab: &mut Lab) {
    let (there, back) = (lab.asp.send_many(3, 100), lab.stp.send_many(2, 100));
    lab.run(ms(50));
    assert_eq!((&lab.stp.heard.messages, &lab.asp.heard.messages), (&there, &back));
}

#[test]
fn four_packets_bring_an_association_up() {
    let mut lab = Lab::new(Config::default());
    lab.begin();
    lab.run(ms(2));
    assert_eq!(lab.stp.endpoint.usage(), Usage::default(), "an INIT leaves nothing behind");
    lab.run(ms(2));
    assert_eq!(lab.story(), HANDSHAKE);
    assert_eq!(lab.asp.heard.notices, [Notice::Up { accepted: false }]);
    assert_eq!(lab.stp.heard.notices, [Notice::Up { accepted: true }]);
    assert_carries_both_ways(&mut lab);
}

#[test]
fn the_loss_of_any_of_them_is_repaired() {
    for kind in HANDSHAKE {
        let mut lab = Lab::new(Config::default());
        lab.lose_nth(1, kind);
        lab.begin();
        lab.run(ms(600));
        assert_eq!((lab.sent(kind).len(), lab.stp.heard.notices.len()), (2, 1));
        assert_carries_both_ways(&mut lab);
    }
}

#[test]
fn a_silent_peer_is_called_with_backoff_and_given_up() {
    let mut lab = Lab::new(Config::default());
    lab.lose(|_| true);
    lab.begin();
    lab.run(ms(9500));
    let times: Vec<_> = lab.log.iter().map(|frame| frame.at.as_nanos() / 1_000_000).collect();
    assert_eq!(times, [0, 500, 1500, 3500, 5500, 7500]);
    assert_eq!(lab.asp.heard.notices, [Notice::Down(Closed::Unreachable)]);
    lab.assert_nothing_is_left();
}

#[test]
fn a_port_that_nobody_listens_on_refuses() {
    let mut lab = Lab::new(Config::default());
    lab.asp.connect(&lab.stp.addresses);
    lab.run(ms(2));
    assert_eq!(lab.asp.heard.notices, [Notice::Down(Closed::Aborted)]);
    assert_eq!(lab.stp.counted(Count::NoListener), 1);
}

#[test]
fn tags_and_first_tsns_follow_the_seed() {
    let start = |seed| {
        let mut node = Node::new(Config::default(), seed, &["10.0.0.1"]);
        node.connect(&[ip(OURS)]);
        let frames = node.turn(wire::Instant::ZERO);
        (offer_in(&frames[0]).initiate_tag, offer_in(&frames[0]).initial_tsn)
    };
    assert_eq!(start(1), start(1));
    assert!(start(1).0 != start(2).0 && start(1).1 != start(2).1);
}

#[test]
fn each_direction_has_the_fewer_of_the_streams_asked_for_and_allowed() {
    let streams = |outbound_streams, inbound_streams| Config { outbound_streams, inbound_streams, ..Config::default() };
    let lab =
        Lab::of(Node::new(streams(10, 3), 1, &["10.0.0.1"]), Node::new(streams(2, 5), 2, &["10.0.0.2"])).connected();
    assert_eq!((lab.asp.heard.streams, lab.stp.heard.streams), ((5, 2), (2, 5)));
}

#[test]
fn linux_is_told_that_forward_tsn_is_unknown_and_its_useless_addresses_are_left_out() {
    let mut script = Script::listening(Config::default());
    let answer = script.say_tagged(0, &chunk("0100", &format!("{OFFER}{LINUX}")));
    assert!(words(&answer)[0].ends_with("00080008 c0000004"));
    assert_eq!(offer_in(&answer[0]).parameters.count(), 2);
    let echo = script.init(&format!("{OFFER}{LINUX}"));
    script.say(&echo);
    let paths: Vec<_> = script.node.status().paths.iter().map(|path| (path.remote, path.confirmed)).collect();
    assert_eq!(paths, [(ip("10.0.0.1"), true), (ip("172.17.0.1"), false)]);
}

#[test]
fn unknown_parameters_of_an_init_ack_are_reported_behind_the_cookie() {
    let mut script = Script::connecting();
    let answer = script.say(&chunk("0200", &format!("{OFFER} 00070007 c00c1e00 {LINUX}")));
    assert_eq!(answer, ["0a000007 c00c1e00 0900000c 00080008 c0000004"]);
}

#[test]
fn the_high_bits_of_an_unknown_parameter_say_whether_to_go_on_and_to_report() {
    for (kind, reported, paths) in [("3fff", false, 1), ("7fff", true, 1), ("bfff", false, 2), ("ffff", true, 2)] {
        let mut script = Script::listening(Config::default());
        let init = format!("{OFFER} {kind}0004 00050008 0a000101");
        let answer = words(&script.say_tagged(0, &chunk("0100", &init)));
        assert_eq!(answer[0].ends_with(&format!("00080008 {kind}0004")), reported);
        let echo = script.init(&init);
        script.say(&echo);
        assert_eq!(script.node.status().paths.len(), paths);
    }
}

#[test]
fn an_invalid_init_is_aborted_with_its_own_tag() {
    for (init, abort) in [
        ("11223344 00010000 0000 0004 00000001", "06000008 00070004"),
        ("11223344 00010000 0004 0000 00000001", "06000008 00070004"),
        ("11223344 000005db 0004 0004 00000001", "06000008 00070004"),
        ("11223344 00010000 0004 0004 00000001 000b0008 73747000", "06000010 0005000c 000b0008 73747000"),
    ] {
        let answer = Script::listening(Config::default()).say_tagged(0, &chunk("0100", init));
        assert_eq!(answer[0].bytes, packet(PEER_TAG, abort));
    }
}

#[test]
fn an_init_that_is_bundled_or_tagged_or_names_no_tag_is_ignored() {
    let (mut script, init) = (Script::listening(Config::default()), chunk("0100", OFFER));
    assert!(script.say_tagged(0, &format!("{init} 0b000004")).is_empty());
    assert!(script.say_tagged(5, &init).is_empty());
    assert!(script.say_tagged(0, &init.replace("11223344", "00000000")).is_empty());
}

#[test]
fn an_init_ack_without_a_cookie_ends_the_attempt() {
    let mut script = Script::connecting();
    assert_eq!(script.say(&chunk("0200", OFFER)), ["0600000e 0002000a 00000001 00070000"]);
    assert!(matches!(script.node.last_notice(), Some(Notice::Down(Closed::Violation(_)))));
}

#[test]
fn data_behind_the_cookie_is_delivered_and_acknowledged_at_once() {
    let mut script = Script::listening(Config::default());
    let echo = script.init(OFFER);
    assert_eq!(script.say(&(echo + &data(3, 1, 0, 0, "CER"))), ["0b000004", "03000010 00000001 00400000 00000000"]);
    assert_eq!(script.texts(), ["CER"]);
}

#[test]
fn a_cookie_is_worth_nothing_if_altered_or_from_elsewhere() {
    let mut script = Script::listening(Config::default());
    let echo = script.init(OFFER);
    for at in 8..echo.len() {
        let mut altered = echo.clone();
        altered.replace_range(at..=at, if &echo[at..=at] == "0" { "1" } else { "0" });
        assert_eq!(script.say(&altered), NOTHING);
    }
    assert!(script.say_tagged(script.tag ^ 1, &echo).is_empty());
    script.node.receive(script.now, ip("10.9.9.9"), ip(OURS), &packet(script.tag, &echo));
    assert_eq!(script.node.counted(Count::BadCookie) as usize, echo.len() - 8 + 2);
    assert_eq!(script.say(&echo), ["0b000004"]);
}

#[test]
fn a_cookie_outlives_one_change_of_secret_and_not_two() {
    let mut script = Script::listening(Config::default());
    script.wait(ms(599_000));
    let echo = script.init(OFFER);
    let tag = script.tag;
    script.wait(ms(31_000));
    script.init(OFFER);
    assert_eq!(words(&script.say_tagged(tag, &echo)), ["0900000c 00030008 000f4240"], "stale by a second");
    script.wait(ms(600_000));
    assert!(script.say_tagged(tag, &echo).is_empty());
    assert_eq!((script.node.counted(Count::StaleCookie), script.node.counted(Count::BadCookie)), (1, 1));
}

#[test]
fn a_stale_cookie_is_followed_by_an_init_that_asks_for_more_time() {
    let mut lab = Lab::new(Config { cookie_life: ms(150), ..Config::default() });
    lab.network = Box::new(|_| vec![ms(100)]);
    lab.begin();
    lab.run(ms(800));
    assert_eq!(lab.stp.counted(Count::StaleCookie), 1);
    assert!(words(&lab.sent(ChunkType::INIT))[1].contains("00090008 0000041a"));
    assert_eq!(lab.asp.status().state, State::Established);
}

#[test]
fn two_sides_that_call_each_other_get_one_association_whatever_is_lost() {
    for (head_start, losses) in (0..4).flat_map(|head_start| (0..64).map(move |losses| (head_start, losses))) {
        let (mut lab, mut pattern) = (Lab::multihomed(Config::default()), losses);
        lab.network = Box::new(move |_| {
            let lost = pattern & 1 == 1;
            pattern >>= 1;
            if lost { vec![] } else { vec![ms(4)] }
        });
        lab.asp.connect(&lab.stp.addresses);
        lab.run(ms(head_start));
        lab.stp.connect(&[lab.asp.addresses[1], lab.asp.addresses[0]]);
        lab.run(ms(8000));
        for node in [&lab.asp, &lab.stp] {
            assert_eq!(node.heard.notices, [Notice::Up { accepted: false }], "{head_start} ms, losses {losses:b}");
        }
        assert_carries_both_ways(&mut lab);
    }
}

#[test]
fn a_peer_that_answered_our_init_and_then_called_with_a_new_tag_is_followed() {
    let mut script = Script::connecting();
    script.say(&chunk("0200", &format!("{OFFER} 00070008 c00c1e00")));
    let echo = script.init("55667788 00010000 0004 0004 00000050");
    assert_eq!(script.say_tagged(script.tag, &echo)[0].bytes, packet(0x5566_7788, "0b000004"));
    script.say(&data(3, 0x50, 0, 0, "ASP Up"));
    assert_eq!(script.texts(), ["ASP Up"]);
}

#[test]
fn a_restarted_peer_replaces_its_association() {
    let mut lab = Lab::up();
    let old = lab.stp.id();
    lab.asp = Node::new(Config::default(), 9, &["10.0.0.1"]);
    lab.asp.connect(&lab.stp.addresses);
    lab.run(ms(4));
    assert_eq!(lab.stp.heard.notices[1..], [Notice::Down(Closed::Restarted), Notice::Up { accepted: true }]);
    assert_eq!((lab.stp.endpoint.status(old), lab.stp.endpoint.usage().associations), (None, 1));
    assert_carries_both_ways(&mut lab);
}

#[test]
fn a_restart_cannot_add_addresses() {
    let mut script = Script::up();
    let answer = script.say_tagged(0, &chunk("0100", "55667788 00010000 0004 0004 00000001 00050008 0a000909"));
    assert_eq!(answer[0].bytes, packet(0x5566_7788, "06000010 000b000c 00050008 0a000909"));
    assert_eq!(script.node.heard.notices.len(), 1);
}

#[test]
fn an_address_that_another_peer_listed_first_still_leads_to_its_owner() {
    let (listing, owner, shared) = (format!("{OFFER} 00050008 0a000101"), ip("10.0.0.3"), ip("10.0.1.1"));
    let mut script = Script::listening(Config::default());
    let echo = script.init(&listing);
    script.say(&echo);
    let stranger = script.node.id();
    let echo = script.init_from(owner, &listing);
    script.node.receive(script.now, owner, ip(OURS), &packet(script.tag, &echo));

    script.node.receive(script.now, shared, ip(OURS), &packet(script.tag, &data(3, 1, 0, 0, "beside it")));
    script.node.endpoint.abort(stranger);
    script.node.receive(script.now, shared, ip(OURS), &packet(script.tag, &chunk("0400", "00010004")));
    assert_eq!(script.texts(), ["beside it"]);
    let answer = script.turn().into_iter().find(|frame| frame.destination == shared);
    assert_eq!(answer.unwrap().kinds(), [ChunkType::HEARTBEAT_ACK], "an ABORT would end the owner's association");
}

#[test]
fn an_old_cookie_does_not_restart_an_association() {
    let mut script = Script::listening(Config::default());
    let old = script.init("55667788 00010000 0004 0004 00000001");
    let old_tag = script.tag;
    let echo = script.init(OFFER);
    script.say(&echo);
    assert!(script.say_tagged(old_tag, &old).is_empty());
    assert_eq!(script.node.heard.notices.len(), 1);
}

#[test]
fn a_replayed_handshake_changes_nothing() {
    let mut lab = Lab::new(Config::default());
    lab.begin();
    lab.run(ms(40_000));
    lab.log.clone()[..4].iter().for_each(|frame| lab.deliver(frame));
    assert_carries_both_ways(&mut lab);
    assert_eq!((lab.asp.heard.notices.len(), lab.stp.heard.notices.len()), (1, 1));
}

#[test]
fn a_full_endpoint_refuses_for_want_of_resources() {
    let mut script = Script::up_with(Config { max_associations: 1, ..Config::default() });
    script.node.receive(script.now, ip("10.0.0.3"), ip(OURS), &packet(0, &chunk("0100", OFFER)));
    assert_eq!(words(&script.turn()), ["06000008 00040004"]);
}
