//! What the user of an endpoint can count on.

use std::net::IpAddr;

use sctp::{AssociationId, Config, Endpoint, Event, Happening, Local, OpenError, Remote, SendError, UserTag};
use wire::Instant;

use crate::lab::{Lab, PORT, ip, ms};
use crate::script::{OURS, PEER, Script, data, packet, words};

fn connect(
    endpoint: &mut Endpoint,
    local: &[IpAddr],
    port: u16,
    remote: &[IpAddr],
) -> Result<AssociationId, OpenError> {
    endpoint.connect(UserTag(0), Local { addresses: local, port }, Remote { addresses: remote, port: PORT })
}

fn carry(now: Instant, from: &mut Endpoint, to: &mut Endpoint, mut handler: impl FnMut(&mut Endpoint, Event<'_>)) {
    let mut frame = [0; 1480];
    while let Some(packet) = from.next_packet(now) {
        let (source, destination) = (packet.source, packet.destination);
        let len = packet.write(&mut frame);
        to.receive(now, source, destination, &frame[..len], &mut handler);
    }
    to.poll(now, handler);
}

#[test]
fn a_message_is_borrowed_from_the_packet_while_the_handler_answers_and_aborts() {
    let mut script = Script::up();
    let bytes =
        packet(script.tag, &[data(3, 1, 0, 0, "one"), data(3, 2, 0, 1, "two"), data(3, 3, 0, 2, "three")].concat());
    let mut tags = Vec::new();
    script.node.endpoint.receive(script.now, ip(PEER), ip(OURS), &bytes, |endpoint, event| {
        let Happening::Message(message) = event.what else { panic!("{event:?}") };
        assert!(bytes.as_ptr_range().contains(&message.bytes.as_ptr()));
        tags.push(event.user_tag);
        endpoint.send(event.association, 0, message.ppid, message.bytes).unwrap();
        if message.bytes == b"two" {
            endpoint.abort(event.association);
        }
    });
    assert_eq!(tags, [UserTag(7); 2]);
    assert_eq!(words(&script.turn()), ["06000008 000c0004"]);
}

#[test]
fn a_packet_that_finds_no_frame_is_offered_again() {
    let mut script = Script::up();
    script.node.send(0, b"kept");
    assert!(script.node.endpoint.next_packet(script.now).is_some());
    assert_eq!(script.node.endpoint.next_packet(script.now).unwrap().write(&mut [0; 100]), 0);
    assert_eq!(script.wait(ms(0)), ["00030014 00000100 00000000 00000003 6b657074"]);
    assert!(!script.node.endpoint.has_output());
}

#[test]
fn a_message_is_queued_whole_or_not_at_all() {
    let mut lab = Lab::new(Config { send_buffer: 5000, max_message: 4000, ..Config::default() }).connected();
    let id = lab.asp.id();
    let endpoint = &mut lab.asp.endpoint;
    assert_eq!(endpoint.send(id, 17, 3, b"x"), Err(SendError::InvalidStream));
    assert_eq!(endpoint.send(id, 0, 3, b""), Err(SendError::InvalidLength));
    assert_eq!(endpoint.send(id, 0, 3, &[0; 4001]), Err(SendError::InvalidLength));
    assert_eq!(endpoint.send(id, 0, 3, &[1; 3000]), Ok(()));
    assert_eq!(endpoint.room(id), Some(1920));
    assert_eq!(endpoint.send(id, 0, 3, &[2; 1921]), Err(SendError::Full));
    assert_eq!(endpoint.send(id, 0, 3, &[3; 1920]), Ok(()));
    lab.run(ms(50));
    assert_eq!(lab.stp.heard.messages, [(0, vec![1; 3000]), (0, vec![3; 1920])]);
    assert_eq!(lab.asp.endpoint.room(id), Some(4936));
}

#[test]
fn an_old_identifier_does_not_reach_the_association_that_took_its_place() {
    let mut lab = Lab::up();
    let old = lab.asp.id();
    lab.asp.endpoint.abort(old);
    let new = lab.asp.connect(&lab.stp.addresses);
    lab.run(ms(10));
    lab.asp.endpoint.abort(old);
    assert_eq!((old.index(), lab.asp.endpoint.send(old, 0, 3, b"x")), (new.index(), Err(SendError::NotEstablished)));
    assert_eq!(lab.asp.endpoint.send(new, 0, 3, b"x"), Ok(()));
}

#[test]
fn what_cannot_be_opened_says_why() {
    let endpoint = &mut Endpoint::new(Config { max_half_open: 2, ..Config::default() }, [0; 32]).unwrap();
    let (ours, theirs) = (&[ip(OURS)], &[ip(PEER)]);
    assert_eq!(connect(endpoint, &[], 0, theirs), Err(OpenError::BadAddresses));
    assert_eq!(connect(endpoint, ours, 0, &[ip("224.0.0.1")]), Err(OpenError::BadAddresses));
    assert_eq!(connect(endpoint, ours, 0, &[ip("2001:db8::1")]), Err(OpenError::NoCommonFamily));
    assert!(connect(endpoint, ours, 5, theirs).is_ok());
    assert_eq!(connect(endpoint, ours, 5, theirs), Err(OpenError::InUse));
    assert!(connect(endpoint, ours, 0, theirs).is_ok());
    assert_eq!(connect(endpoint, ours, 0, theirs), Err(OpenError::TooMany));
    let mut listen = |addresses, port| endpoint.listen(UserTag(0), Local { addresses, port });
    assert_eq!(
        [listen(&[], 0), listen(&[], 1), listen(ours, 1)],
        [Err(OpenError::BadPort), Ok(()), Err(OpenError::InUse)]
    );
    let error = Endpoint::new(Config { sack_delay: ms(501), ..Config::default() }, [0; 32]).unwrap_err();
    assert_eq!(error.to_string(), "SCTP: sack_delay must be at most 500 ms");
}

#[test]
fn many_associations_keep_their_messages_apart_and_take_turns() {
    let mut lab = Lab::new(Config::default());
    lab.stp.endpoint.listen(UserTag(0), Local { addresses: &[], port: PORT }).unwrap();
    let ids: Vec<_> =
        (0..200).map(|_| connect(&mut lab.asp.endpoint, &lab.asp.addresses, 0, &lab.stp.addresses).unwrap()).collect();
    lab.run(ms(10));
    for (&id, number) in ids.iter().zip(0..) {
        (0..2).for_each(|_| lab.asp.endpoint.send(id, 0, 3, &[number; 1000]).unwrap());
    }
    lab.run(ms(10));
    let order: Vec<_> = lab.stp.heard.messages.iter().map(|(_, bytes)| bytes[0]).collect();
    assert_eq!(order, Vec::from_iter((0..200).chain(0..200)));
    ids.into_iter().for_each(|id| lab.asp.endpoint.shutdown(id));
    lab.run(ms(50));
    lab.assert_nothing_is_left();
}

#[test]
fn steady_traffic_allocates_nothing_fragments_and_heartbeats_included() {
    let Lab { mut now, mut asp, mut stp, .. } = Lab::multihomed(Config::default()).connected();
    let mut echoed = 0;
    let mut exchange = |rounds| {
        for _ in 0..rounds {
            now += ms(25);
            [300, 40, 5000, 300].into_iter().for_each(|len| asp.send(1, &[7; 5000][..len]));
            for _ in 0..2 {
                carry(now, &mut asp.endpoint, &mut stp.endpoint, |stp, event| {
                    if let Happening::Message(message) = event.what {
                        stp.send(event.association, 1, 3, message.bytes).unwrap();
                    }
                });
                carry(now, &mut stp.endpoint, &mut asp.endpoint, |_, _| echoed += 1);
            }
        }
    };
    exchange(400);
    assert_eq!(allocation_counter::measure(|| exchange(400)).count_total, 0);
    assert_eq!(echoed, 3200);
}
