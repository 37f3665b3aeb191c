//! What holds for SCTP and TCP alike, in both IP versions.

use std::time::Duration;

use net::cable::Faults;
use net::{Count, Direction, Interface, Settings};
use transport::{Closed, SendError, Transport};

use crate::world::{MOMENT, Node, SERVICE, V4, V6, World, host, interface, message, seconds};

pub const ENDPOINTS: [&str; 4] =
    ["sctp://10.0.0.2:2905", "sctp://[2001:db8::2]:2905", "tcp://10.0.0.2:3868", "tcp://[2001:db8::2]:3868"];
pub const LENGTHS: [usize; 6] = [8, 9, 300, 1452, 1453, 20_000];

fn side(side: usize) -> Settings {
    host(&[V4[side], V6[side]])
}

pub fn dual_stack(seed: u64) -> World {
    World::joined(&side(0), &side(1), seed)
}

fn for_each_endpoint(story: impl Fn(&mut World, &str)) {
    for endpoint in ENDPOINTS {
        println!("{endpoint}");
        story(&mut dual_stack(0), endpoint);
    }
}

#[test]
fn a_connection_comes_up_without_a_retransmission_and_carries_messages() {
    for_each_endpoint(|world, endpoint| {
        let id = world.establish(endpoint);
        let (near, far) = (world.client.peer.up[0], world.server.peer.up[0]);
        assert_eq!((near.accepted, far.accepted), (false, true));
        assert_eq!(near.ports, (far.ports.1, far.ports.0));
        assert!(endpoint.contains(&near.remote.to_string()) && far.remote.to_string().ends_with('1'));
        world.expect_echoes(id, &LENGTHS, seconds(1));
    });
}

#[test]
fn an_answer_leaves_in_the_turn_that_brought_its_request() {
    for_each_endpoint(|world, endpoint| {
        let id = world.establish(endpoint);
        world.expect_echoes(id, &[100, 100, 100], Duration::from_micros(200));
    });
}

#[test]
fn sctp_and_tcp_connections_share_a_stack_and_never_an_id() {
    let mut world = dual_stack(0);
    let ids = [0, 2].map(|at| world.establish(ENDPOINTS[at]));
    assert_ne!(ids[0], ids[1]);
    world.client.stack.abort(ids[0]);
    world.expect_echoes(ids[1], &LENGTHS, seconds(1));
}

#[test]
fn a_listener_on_any_address_takes_many_connections_at_once() {
    for scheme in ["sctp", "tcp"] {
        let mut world = World::joined(&host(&[V4[0]]), &host(&[V4[1], "10.0.0.3/24"]), 0);
        world.server.listen(&format!("{scheme}://0.0.0.0:9")).unwrap();
        let connect = |at| world.client.connect(&format!("{scheme}://10.0.0.{}:9", 2 + at % 2)).unwrap();
        let ids: Vec<_> = (0..20).map(connect).collect();
        world.run(MOMENT);
        assert_eq!(world.server.peer.up.len(), 20);
        ids.into_iter().for_each(|id| world.expect_echoes(id, &[100], MOMENT));
    }
}

#[test]
fn connections_run_on_two_vlans_of_one_port() {
    let on_vlans = |side: usize| {
        let vlan = |vlan, address| Interface { vlan: Some(vlan), ..interface(0, &[address]) };
        Settings { interfaces: vec![vlan(4, V4[side]), vlan(4094, V6[side])], ..Settings::default() }
    };
    for endpoint in ENDPOINTS {
        let mut world = World::joined(&on_vlans(0), &on_vlans(1), 0);
        let id = world.establish(endpoint);
        world.expect_echoes(id, &LENGTHS, seconds(1));
        let frames = world.client.frames(Direction::Sent);
        assert!(
            frames.iter().all(|frame| matches!(frame[12..17], [0x81, 0, 0, 4, 0x08] | [0x81, 0, 0x0f, 0xfe, 0x86]))
        );
        assert_eq!(frames.iter().map(Vec::len).max(), Some(1518));
    }
}

#[test]
fn messages_survive_loss_duplication_and_reordering() {
    let (delay, jitter) = (Duration::from_millis(1), Duration::from_millis(5));
    for (seed, endpoint) in (0..16).zip(ENDPOINTS.into_iter().cycle()) {
        println!("seed {seed}");
        let mut world = dual_stack(seed);
        let id = world.establish(endpoint);
        world.cables[0].set_faults(Faults { delay, loss: 0.03, duplication: 0.05, reordering: 0.1, jitter });
        world.expect_echoes(id, &LENGTHS.repeat(5), seconds(60));
    }
}

#[test]
fn an_idle_connection_outlives_the_neighbour_cache_and_its_timeouts() {
    for_each_endpoint(|world, endpoint| {
        let id = world.establish(endpoint);
        world.run(seconds(600));
        world.expect_echoes(id, &[100], MOMENT);
    });
}

#[test]
fn a_close_delivers_what_is_queued() {
    for_each_endpoint(|world, endpoint| {
        let id = world.establish(endpoint);
        world.server.peer.echoes = false;
        world.client.stack.send(id, 0, &message(0, 50_000)).unwrap();
        world.client.stack.close(id);
        assert_eq!(world.client.stack.send(id, 0, &message(0, 8)), Err(SendError::NotConnected));
        world.run(seconds(20));
        assert!(world.server.peer.messages == [message(0, 50_000)]);
        assert_eq!((&world.server.peer.down[..], &world.client.peer.down[..]), (&[Closed::ByPeer][..], &[][..]));
        assert_eq!((world.client.stack.connections(), world.server.stack.connections()), (0, 0));
    });
}

#[test]
fn an_application_that_aborts_hears_no_more_of_the_same_frame() {
    for_each_endpoint(|world, endpoint| {
        let id = world.establish(endpoint);
        world.server.peer.aborts_at_a_message = true;
        (0..3).for_each(|number| world.client.stack.send(id, 0, &message(number, 20)).unwrap());
        world.run(MOMENT);
        assert_eq!((world.server.peer.messages.len(), world.server.peer.down.len()), (1, 0));
        assert_eq!(world.client.peer.down, [Closed::Reset]);
        assert_eq!((world.client.stack.connections(), world.server.stack.connections()), (0, 0));
    });
}

#[test]
fn a_port_without_a_listener_refuses() {
    for_each_endpoint(|world, endpoint| {
        let id = world.client.connect(endpoint).unwrap();
        assert_eq!(world.client.stack.room(id), None);
        world.run(MOMENT);
        assert_eq!(world.client.peer.down, [Closed::Reset]);
    });
}

#[test]
fn a_cut_cable_ends_connections_old_and_new() {
    for_each_endpoint(|world, endpoint| {
        world.establish(endpoint);
        world.cables[0].cut();
        world.client.connect(endpoint).unwrap();
        world.run(seconds(900));
        assert_eq!(world.client.peer.down, [Closed::Unreachable; 2]);
        assert_eq!(world.server.peer.down, [Closed::Unreachable]);
        assert_eq!((world.client.stack.connections(), world.server.stack.connections()), (0, 0));
    });
}

#[test]
fn a_full_buffer_takes_none_of_a_message() {
    for_each_endpoint(|world, endpoint| {
        let id = world.establish(endpoint);
        world.server.peer.echoes = false;
        let (long, stack) = (message(0, 60_000), &mut world.client.stack);
        assert_eq!(stack.send(id, 0, &[]), Err(SendError::Invalid));
        let queued = std::iter::repeat_with(|| stack.send(id, 0, &long)).take_while(Result::is_ok).count();
        assert!(stack.room(id).unwrap() < long.len());
        assert_eq!(stack.send(id, 0, &long), Err(SendError::Full));
        world.run(seconds(5));
        assert!(world.server.peer.messages == vec![long; queued]);
    });
}

#[test]
fn traffic_follows_a_peer_that_restarts_with_another_card() {
    for_each_endpoint(|world, endpoint| {
        let id = world.establish(endpoint);
        let mut end = world.server.ports[0].port.clone();
        end.hardware.mac.0[5] = 9;
        world.server = Node::new(&side(1), [end], 9);
        world.run(MOMENT);
        world.client.stack.send(id, 0, &message(0, 100)).unwrap();
        world.run(MOMENT);
        assert_eq!((&world.client.peer.down[..], world.server.count(Count::OtherMac)), (&[Closed::Reset][..], 0));
    });
}

#[test]
fn what_cannot_be_opened_says_why() {
    for scheme in ["sctp", "tcp"] {
        let Node { stack, .. } = &mut World::pair(V4).client;
        let at = |address: &str| format!("{scheme}://{address}").parse().unwrap();
        let mut connect = |remote, local: Option<&str>| stack.connect(SERVICE, &at(remote), local.map(at).as_ref());
        for remote in ["192.0.2.1:9", "[2001:db8::2]:9", "10.0.0.1:9"] {
            assert!(connect(remote, None).unwrap_err().cause.contains("no route"));
        }
        assert!(connect("10.0.0.2:0", None).unwrap_err().cause.contains("port"));
        assert!(connect("10.0.0.2:9", Some("10.0.0.7:0")).unwrap_err().cause.contains("no interface has 10.0.0.7"));
        assert!(connect("10.0.0.2:9", Some("10.0.0.1:5")).is_ok());
        assert!(connect("10.0.0.2:9", Some("10.0.0.1:5")).is_err());
        assert!(stack.listen(SERVICE, &at("10.0.0.7:9")).unwrap_err().cause.contains("no interface has 10.0.0.7"));
        assert!(stack.listen(SERVICE, &at("10.0.0.1:9")).is_ok());
        assert!(stack.listen(SERVICE, &at("0.0.0.0:9")).is_err());
    }
}
