use std::net::IpAddr;
use std::thread;
use std::time::Duration;

use runtime::driver::dpdk::{self, BackOff, Device, Settings};
use runtime::driver::tls::Tls;
use runtime::driver::{Counts, Worker};
use transport::{Application, Closed, Endpoint, Event, OpenError, PathState, Polled, Protocol, Transport};
use wire::Instant;

use crate::node::{Message, Node, by_stream, counted, traffic};
use crate::tls::Authority;

const V4: [&str; 2] = ["10.0.0.1/24", "10.0.0.2/24"];
const V6: [&str; 2] = ["2001:db8::1/64", "2001:db8::2/64"];

fn settings(address: &str) -> Settings {
    let network = net::Settings::with_address(address.parse().unwrap());
    // The tests share their CPUs.
    Settings { back_off: Some(BackOff::default()), ..Settings::without_hardware(network) }
}

fn at(protocol: Protocol, address: &str) -> Endpoint {
    let address: IpAddr = address.split('/').next().unwrap().parse().unwrap();
    Endpoint::new(protocol, address, 3868)
}

/// Runs a client and a server, each on its own thread and its own end of a pair of rings.
fn converse<A: Application + Send>(addresses: [&str; 2], applications: [A; 2]) -> [(A, Counts); 2] {
    let mut ends = dpdk::ring_pair(&settings(addresses[0])).unwrap().into_iter().zip(addresses);
    thread::scope(|scope| {
        let threads = applications.map(|mut application| {
            let (port, address) = ends.next().unwrap();
            scope.spawn(move || {
                let worker = Worker::default();
                let counts = dpdk::run(&settings(address), &worker, &mut [port], &mut application).unwrap();
                assert!(worker.busy() > Duration::ZERO);
                (application, counts)
            })
        });
        threads.map(|thread| thread.join().unwrap())
    })
}

fn messages(streams: u16) -> Vec<Message> {
    let longest = sctp::Config::default().max_message;
    traffic(streams).into_iter().filter(|(_, message)| message.len() <= longest).collect()
}

#[test]
fn two_stacks_exchange_messages_over_rings() {
    for (protocol, streams) in [(Protocol::Sctp, 4), (Protocol::Tcp, 1)] {
        for addresses in [V4, V6] {
            let (server, messages) = (at(protocol, addresses[1]), messages(streams));
            let [(client, sent), (server, received)] =
                converse(addresses, [Node::client(&server, &messages), Node::server(&server)]);
            assert!(by_stream(client.heard) == by_stream(messages), "{protocol:?} {addresses:?}");
            assert_eq!(server.down, Some(Closed::ByPeer), "{protocol:?} {addresses:?}");
            assert!(counted(&sent, "tx_frames") >= counted(&received, "rx_frames"));
            assert!(counted(&received, "rx_frames") > 0);
            let paths = client.paths.iter().map(|path| (path.remote, path.state, path.in_use, path.rtt.is_some()));
            let expected = (at(protocol, addresses[1]).addresses[0], PathState::Active, Some(true), true);
            assert_eq!(Vec::from_iter(paths), Vec::from_iter((protocol == Protocol::Sctp).then_some(expected)));
        }
    }
}

#[test]
fn what_is_queued_when_an_application_finishes_is_delivered() {
    for protocol in [Protocol::Sctp, Protocol::Tcp] {
        let (server, messages) = (at(protocol, V4[1]), &messages(1)[..1000]);
        let client = Node { awaits: Some(0), ..Node::client(&server, messages) };
        let [_, (server, _)] = converse(V4, [client, Node { echoes: false, ..Node::server(&server) }]);
        assert!(server.heard == messages, "{protocol:?}");
    }
}

#[test]
fn tls_runs_on_the_dpdk_driver() {
    let (settings, server, messages) =
        (Authority::new().settings("node.example"), at(Protocol::Tls, V4[1]), traffic(1));
    let nodes = [Node::client(&server, &messages), Node::server(&server)];
    let [(client, _), _] = converse(V4, nodes.map(|node| Tls::new(&settings, node)));
    assert!(client.application.heard == messages);
}

/// Has nothing to do, and counts how often it is asked until its time is up.
struct Idle {
    until: Instant,
    polls: u32,
}

impl Application for Idle {
    fn start(&mut self, _: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        self.until = now + Duration::from_millis(50);
        Ok(())
    }

    fn handle(&mut self, _: &mut dyn Transport, _: Instant, _: Event<'_>) {}

    fn poll(&mut self, _: &mut dyn Transport, now: Instant) -> Polled {
        self.polls += 1;
        Polled { finished: now >= self.until, ..Polled::idle_until(Instant::NEVER) }
    }
}

/// A busy machine can only make the turns fewer.
#[test]
fn an_idle_worker_that_backs_off_takes_one_turn_for_each_sleep() {
    let back_off = Some(BackOff { after: Duration::ZERO, sleep: Duration::from_millis(5) });
    let (settings, mut idle) = (Settings { back_off, ..settings(V4[0]) }, Idle { until: Instant::NEVER, polls: 0 });
    let [near, _far] = dpdk::ring_pair(&settings).unwrap();
    dpdk::run(&settings, &Worker::default(), &mut [near], &mut idle).unwrap();
    assert!(idle.polls <= 15, "{} turns", idle.polls);
}

#[test]
fn each_worker_gets_a_queue_of_every_device() {
    let mut settings = settings(V4[0]);
    settings.network.interfaces[0].mtu = 9000;
    settings.devices = vec![Device::new("net_ring0"), Device::new("net_ring1")];
    let describe = |queue: &dpdk::Queue| (queue.port().name().to_owned(), queue.port().max_frame());
    let shares = dpdk::open(&settings, 2).unwrap();
    let shares: Vec<Vec<_>> = shares.iter().map(|share| share.iter().map(describe).collect()).collect();
    assert_eq!(shares, vec![[("net_ring0".to_owned(), 9018), ("net_ring1".to_owned(), 1518)]; 2]);
}

#[test]
fn sixteen_workers_have_a_ring_each_and_no_flow_rules() {
    let [near, far] = dpdk::ring_pairs(&settings(V4[0]), 16).unwrap();
    assert_eq!((near.len(), far.len()), (16, 16));
    assert!(!dpdk::steer(&near[..1], &[("10.0.0.2".parse().unwrap(), 15)]));
}
