//! Requests that come again with the T flag (RFC 6733 3, 5.5.4).

use diameter::{CommandFlags, Header, Opaque, Text};

use crate::harness::*;

/// The same request, failed over to the relay.
fn copy_of(request: &Request, original: Header) -> Request {
    request.clone().with(|copy| {
        (copy.from, copy.header.end_to_end) = (RELAY, original.end_to_end);
        copy.header.flags = copy.header.flags | CommandFlags::RETRANSMITTED;
    })
}

#[test]
fn a_copy_of_an_open_request_gets_the_same_answer_on_its_own_hop() {
    let mut net = Network::up();
    let proxy_infos =
        |host: &[u8]| arena().copy(&[Opaque(arena().copy(&[raw_avp(280, host), raw_avp(33, b"s")].concat()))]);
    for length in [10, 200] {
        let request = air().with(|air| air.envelope.session_id = Some(Text(arena().filled(length, b's'))));
        let original = net.send(request.clone().with(|air| air.envelope.proxy_infos = proxy_infos(b"a.example")));
        let copy =
            net.send(copy_of(&request, original).with(|air| air.envelope.proxy_infos = proxy_infos(b"other.example")));
        let begin = net.hear();
        net.say(begin.answered(&eps_vectors(&[7])));
        for (peer, header, proxy) in [(MME, original, "a.example"), (RELAY, copy, "other.example")] {
            let answer = net.take();
            assert_eq!((answer.at, answer.header), (peer, header.answer(Outcome::SUCCESS)));
            assert_eq!((answer.envelope.proxy_infos, marks(answer.body())), (proxy_infos(proxy.as_bytes()), vec![7]));
        }
        net.is_at_rest();
    }
    assert_eq!((net.count("traffic.retransmitted_requests"), net.count("traffic.duplicates_joined")), (2, 2));
}

#[test]
fn copies_are_held_to_the_limit_on_memory() {
    let mut net = Network::with(|world| world.settings.limits.held_octets = 2000);
    let original = net.send(air());
    let large = arena().copy(&[Opaque(arena().copy(&[raw_avp(280, b"a"), raw_avp(33, &[0; 2000])].concat()))]);
    let (begin, copy) = (net.hear(), copy_of(&air(), original).with(|air| air.envelope.proxy_infos = large));
    net.send(copy.clone());
    net.refuses(copy, Outcome::TOO_BUSY, "memory_full");
    net.say(begin.answered(&eps_vectors(&[7])));
    assert_eq!([net.outcome(), net.outcome()], [Outcome::SUCCESS; 2]);
    net.is_at_rest();
}

#[test]
fn a_copy_is_answered_though_its_original_has_lost_its_connection_and_changed_version() {
    let mut net = Network::up();
    let original = net.send(air_for_2g());
    let first = net.hear();
    let second = net.exchange(first.refused(2));
    net.crash(MME);
    let copy = net.send(copy_of(&air_for_2g(), original));
    net.say(second.answered(&triplets(2, &[1])));
    assert_eq!(net.take().header, copy.answer(Outcome::SUCCESS));
    net.is_at_rest();
}

#[test]
fn four_copies_share_a_failure_and_a_fifth_is_refused() {
    let mut net = Network::up();
    let original = net.send(air());
    net.hear();
    (0..4).for_each(|_| _ = net.send(copy_of(&air(), original)));
    net.refuses(copy_of(&air(), original), Outcome::TOO_BUSY, "rate_limited");
    net.advance(TIMEOUT);
    assert_eq!(net.take_all().iter().map(Mail::outcome).collect::<Vec<_>>(), [Outcome::UNABLE_TO_DELIVER; 5]);
    net.is_at_rest();
}

#[test]
fn what_only_looks_like_a_copy_and_a_copy_that_comes_late_are_served_anew() {
    let changes: [fn(&mut Request); 4] = [
        |copy| copy.envelope.session_id = Some(Text(b"another")),
        |copy| copy.envelope.origin_host = Some("mme.visited.elpmaxe".into()),
        |copy| copy.header.end_to_end.0 ^= 1 << 16,
        |copy| copy.header.flags = air().header.flags,
    ];
    let mut net = Network::up();
    for change in changes {
        let original = net.send(air());
        net.hear();
        net.ask(copy_of(&air(), original).with(change));
    }
    let original = net.send(air());
    let begin = net.hear();
    net.say(begin.answered(&eps_vectors(&[1])));
    net.ask(copy_of(&air(), original));
    assert_eq!(net.count("traffic.duplicates_joined"), 0);
}

#[test]
fn a_peer_that_may_not_speak_for_the_origin_gets_no_copy_of_its_vectors() {
    let mut net = Network::up();
    let original = net.send(air());
    let begin = net.hear();
    net.send(copy_of(&air(), original).with(|copy| copy.from = HSS));
    assert!(!net.outcome().is_success());
    net.say(begin.answered(&eps_vectors(&[1])));
    assert_eq!(net.take().at, MME);
    net.is_at_rest();
}
