//! Routers, narrow links and several ports.

use net::{Count, Direction, Interface, Route, Settings};

use crate::connections::{ENDPOINTS, LENGTHS};
use crate::frames::{PING, changed};
use crate::world::{Bench, MOMENT, SERVICE, V4, V6, World, host, interface, seconds};
use transport::Transport;

pub const BEYOND_THE_ROUTER: [&str; 4] =
    ["sctp://10.0.1.2:2905", "sctp://[2001:db8:1::2]:2905", "tcp://10.0.1.2:3868", "tcp://[2001:db8:1::2]:3868"];

#[test]
fn connections_cross_a_router() {
    for endpoint in BEYOND_THE_ROUTER {
        let mut world = World::routed();
        let id = world.establish(endpoint);
        world.expect_echoes(id, &LENGTHS, seconds(1));
        assert!(world.router.unwrap().forwarded > 30);
    }
}

#[test]
fn packets_shrink_when_a_router_says_that_they_are_too_big() {
    for endpoint in BEYOND_THE_ROUTER {
        println!("{endpoint}");
        let mut world = World::routed();
        world.router.as_mut().unwrap().mtu = 1300;
        let id = world.establish(endpoint);
        world.expect_echoes(id, &LENGTHS, seconds(20));
        let counts = |world: &World| [Count::IcmpErrors, Count::Fragmented].map(|count| world.client.count(count));
        let learnt = counts(&world);
        // Only SCTP cannot cut again what it has sent.
        assert_eq!(learnt.map(|count| count > 0), [true, endpoint.starts_with("sctp")]);
        world.expect_echoes(id, &LENGTHS, seconds(1));
        assert_eq!(counts(&world), learnt);
    }
}

#[test]
fn packets_fill_the_mtu_of_their_interface() {
    for (mtu, endpoint) in [1280, 9000].into_iter().flat_map(|mtu| ENDPOINTS.map(|endpoint| (mtu, endpoint))) {
        let [client, server] = [0, 1].map(|side| Settings {
            interfaces: vec![Interface { mtu, ..interface(0, &[V4[side], V6[side]]) }],
            sctp: sctp::Config { mtu: 9000, ..sctp::Config::default() },
            ..Settings::default()
        });
        let mut world = World::joined(&client, &server, 0);
        let id = world.establish(endpoint);
        world.expect_echoes(id, &LENGTHS, seconds(1));
        assert_eq!(world.client.frames(Direction::Sent).iter().map(Vec::len).max(), Some(usize::from(mtu) + 14));
        assert_eq!(world.client.count(Count::Fragmented), 0);
    }
}

#[test]
fn the_longest_prefix_chooses_the_gateway() {
    let route = |to: &str, via: u8| Route { to: to.parse().unwrap(), via: [10, 0, 0, via].into() };
    let routes = vec![route("0.0.0.0/0", 100), route("192.0.2.0/25", 125), route("192.0.2.0/24", 124)];
    let mut bench = Bench::with(&Settings { routes, ..host(&[V4[0]]) });
    bench.wait(MOMENT);
    for (source, asked) in [([192, 0, 2, 1], 125), ([192, 0, 2, 200], 124), ([192, 0, 3, 1], 100), ([10, 0, 0, 7], 7)] {
        assert_eq!(bench.answers(&changed(PING, 26, &source))[0][38..42], [10, 0, 0, asked]);
    }
}

fn two_ports(side: usize) -> Settings {
    let second = ["10.0.1.1/24", "10.0.1.2/24"][side];
    Settings { interfaces: vec![interface(0, &[V4[side]]), interface(1, &[second])], ..Settings::default() }
}

#[test]
fn among_default_gateways_a_packet_takes_the_one_beside_its_source() {
    let routes = [[10, 0, 0, 2], [10, 0, 1, 2]].map(|gateway| Route::default_via(gateway.into())).into();
    let mut world = World::joined(&Settings { routes, ..two_ports(0) }, &two_ports(1), 0);
    world.run(MOMENT);
    world.client.frames(Direction::Sent);
    let [remote, local] = ["tcp://192.0.2.1:9", "tcp://10.0.1.1:0"].map(|endpoint| endpoint.parse().unwrap());
    world.client.stack.connect(SERVICE, &remote, Some(&local)).unwrap();
    world.run(MOMENT);
    assert_eq!(world.client.frames(Direction::Sent)[0][38..42], [10, 0, 1, 2]);
}

#[test]
fn a_path_starts_from_the_address_on_the_interface_of_its_route() {
    for (gateway, source) in [([10, 0, 1, 2], [10, 0, 1, 1]), ([10, 0, 0, 2], [10, 0, 0, 1])] {
        let routes = vec![Route { to: "10.0.2.0/24".parse().unwrap(), via: gateway.into() }];
        let mut world = World::joined(&Settings { routes, ..two_ports(0) }, &two_ports(1), 0);
        world.run(MOMENT);
        world.client.frames(Direction::Sent);
        world.client.connect("sctp://10.0.2.9:2905").unwrap();
        world.run(MOMENT);
        let frames = world.client.frames(Direction::Sent);
        assert_eq!(frames.iter().find(|frame| frame[12..14] == [8, 0]).unwrap()[26..30], source);
    }
}

#[test]
fn an_association_on_two_ports_survives_the_cut_of_either() {
    let mut world = World::joined(&two_ports(0), &two_ports(1), 0);
    let id = world.establish("sctp://10.0.0.2,10.0.1.2:2905");
    for cable in [0, 1] {
        world.run(seconds(120));
        world.cables[cable].cut();
        world.expect_echoes(id, &LENGTHS, seconds(60));
        world.cables[cable].mend();
    }
    assert!(world.client.peer.down.is_empty() && world.server.peer.down.is_empty());
}

#[test]
fn an_association_comes_up_on_its_second_path_when_the_first_is_cut() {
    let mut world = World::joined(&two_ports(0), &two_ports(1), 0);
    world.cables[0].cut();
    world.server.listen("sctp://0.0.0.0:2905").unwrap();
    let id = world.client.connect("sctp://10.0.0.2,10.0.1.2:2905").unwrap();
    world.run(seconds(20));
    world.expect_echoes(id, &LENGTHS, seconds(60));
}
