use std::io::{Read, Write};
use std::net::{IpAddr, Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use runtime::driver::kernel::{self, Settings};
use runtime::driver::{Counts, Worker};
use transport::{Application, Closed, Endpoint, Event, OpenError, Polled, Protocol, Transport};
use wire::Instant;

use crate::node::{LONGEST, Node, Up, by_stream, counted, message, traffic};

/// A free port, at a loopback address that no other test has.
pub fn vacant(protocol: Protocol) -> Endpoint {
    static NEXT: AtomicU8 = AtomicU8::new(1);
    let address = IpAddr::from([127, 0, NEXT.fetch_add(1, Ordering::Relaxed), 1]);
    Endpoint::new(protocol, address, TcpListener::bind((address, 0)).unwrap().local_addr().unwrap().port())
}

/// Returns once the server listens.
pub fn serve<A: Application + Send + 'static>(
    settings: Settings,
    server: Node,
    wrap: impl FnOnce(Node) -> A,
) -> JoinHandle<(A, Counts)> {
    let (listening, listens) = mpsc::channel();
    let mut server = wrap(Node { listening: Some(listening), ..server });
    let thread = thread::spawn(move || {
        let counts = kernel::run(&settings, &Worker::default(), &mut server).unwrap();
        (server, counts)
    });
    listens.recv().unwrap();
    thread
}

pub fn plain(server: Node) -> JoinHandle<(Node, Counts)> {
    serve(Settings::default(), server, |node| node)
}

pub fn run<A: Application>(mut application: A) -> A {
    kernel::run(&Settings::default(), &Worker::default(), &mut application).unwrap();
    application
}

fn refusal(worker: &Worker, mut node: Node) -> String {
    kernel::run(&Settings::default(), worker, &mut node).unwrap_err().to_string()
}

fn dial(at: &Endpoint) -> TcpStream {
    TcpStream::connect((at.addresses[0], at.port)).unwrap()
}

/// TCP, and SCTP where the kernel has it. Where it has not, the driver must say so.
pub fn protocols() -> Vec<Protocol> {
    let mut probe = Node { finished: true, ..Node::server(&vacant(Protocol::Sctp)) };
    let Err(error) = kernel::run(&Settings::default(), &Worker::default(), &mut probe) else {
        return vec![Protocol::Tcp, Protocol::Sctp];
    };
    assert!(error.to_string().contains("this kernel has no SCTP"), "{error}");
    eprintln!("skipping SCTP: this kernel has none");
    vec![Protocol::Tcp]
}

#[test]
fn more_than_the_buffers_hold_comes_back_whole_and_in_order() {
    for protocol in protocols() {
        let (mut at, mut from) = (vacant(protocol), Endpoint { port: 0, ..vacant(protocol) });
        let mut messages = traffic(1);
        if protocol == Protocol::Sctp {
            at.addresses.extend(vacant(protocol).addresses);
            from.addresses.extend(vacant(protocol).addresses);
            messages = traffic(4);
        }
        let (server, worker) = (plain(Node::server(&at)), Worker::default());
        let mut client = Node { local: Some(from.clone()), ..Node::client(&at, &messages) };
        let counts = kernel::run(&Settings::default(), &worker, &mut client).unwrap();
        let (server, _) = server.join().unwrap();

        assert!(by_stream(client.heard) == by_stream(messages));
        assert!(client.was_held_back && counted(&counts, "kernel_send_buffer_full") > 0);
        let (near, far) = (from.addresses.to_vec(), at.addresses.to_vec());
        assert_eq!(client.up, Some(Up { protocol, accepted: false, local: near.clone(), remote: far[0] }));
        assert_eq!(server.up, Some(Up { protocol, accepted: true, local: far, remote: near[0] }));
        assert_eq!(server.down, Some(Closed::ByPeer));
        assert!(worker.busy() > Duration::ZERO);
    }
}

#[test]
fn what_is_queued_at_a_close_is_delivered() {
    for protocol in protocols() {
        let (at, messages) = (vacant(protocol), vec![(0, message(1000)); 300]);
        let server = plain(Node { echoes: false, ..Node::server(&at) });
        run(Node { awaits: Some(0), ..Node::client(&at, &messages) });
        let (server, _) = server.join().unwrap();
        assert_eq!((server.heard.len(), server.down), (300, Some(Closed::ByPeer)));
    }
}

#[test]
fn a_port_that_nobody_listens_on_refuses() {
    for protocol in protocols() {
        let client = run(Node::client(&vacant(protocol), &[]));
        assert_eq!((client.room_before_up, client.up, client.down), (None, None, Some(Closed::Reset)));
    }
}

#[test]
fn a_message_over_the_limit_resets_the_connection() {
    for protocol in protocols() {
        let at = vacant(protocol);
        let server = plain(Node::server(&at));
        let client = run(Node::client(&at, &[(0, message(LONGEST + 1))]));
        let (server, counts) = server.join().unwrap();
        assert_eq!(server.down, Some(Closed::Violation("a message is longer than the limit")));
        assert_eq!((client.down, counted(&counts, "kernel_unframed")), (Some(Closed::Reset), 1));
    }
}

#[test]
fn a_connection_past_the_limit_is_reset_and_the_first_goes_on() {
    let at = vacant(Protocol::Tcp);
    let server = serve(Settings { max_connections: 1, ..Settings::default() }, Node::server(&at), |node| node);
    let mut first = dial(&at);
    let second = TcpStream::connect((at.addresses[0], at.port)).and_then(|mut second| second.read(&mut [0]));
    assert_eq!(second.unwrap_err().kind(), std::io::ErrorKind::ConnectionReset);

    let mut echo = [0; 20];
    first.write_all(&message(20)).unwrap();
    first.read_exact(&mut echo).unwrap();
    assert_eq!(echo[..], message(20));
    drop(first);
    assert_eq!(counted(&server.join().unwrap().1, "kernel_over_connection_limit"), 1);
}

#[test]
fn the_last_message_before_a_peer_closes_is_heard() {
    let at = vacant(Protocol::Tcp);
    let server = plain(Node::server(&at));
    let mut peer = dial(&at);
    peer.write_all(&message(20)).unwrap();
    peer.shutdown(Shutdown::Write).unwrap();
    let (server, _) = server.join().unwrap();
    assert_eq!((server.heard, server.down), (vec![(0, message(20))], Some(Closed::ByPeer)));
}

#[test]
fn a_sleeping_worker_is_woken() {
    struct Waiting(mpsc::Sender<()>, mpsc::Receiver<()>);
    impl Application for Waiting {
        fn start(&mut self, _: &mut dyn Transport, _: Instant) -> Result<(), OpenError> {
            Ok(())
        }
        fn handle(&mut self, _: &mut dyn Transport, _: Instant, _: Event<'_>) {}
        fn poll(&mut self, _: &mut dyn Transport, _: Instant) -> Polled {
            let finished = self.1.try_recv().is_ok();
            self.0.send(()).unwrap();
            Polled { finished, ..Polled::idle_until(Instant::NEVER) }
        }
    }
    let ((polled, polls), (stop, stopped), worker) = (mpsc::channel(), mpsc::channel(), Worker::default());
    let (settings, sleeper) = (Settings { longest_sleep: Duration::MAX, ..Settings::default() }, worker.clone());
    let thread = thread::spawn(move || kernel::run(&settings, &sleeper, &mut Waiting(polled, stopped)));
    polls.recv().unwrap();
    stop.send(()).unwrap();
    worker.wake();
    thread.join().unwrap().unwrap();
    assert_eq!(worker.busy(), Duration::ZERO);
}

#[test]
fn each_mistake_has_its_cause() {
    let at = vacant(Protocol::Tcp);
    let _taken = TcpListener::bind((at.addresses[0], at.port)).unwrap();
    assert!(refusal(&Worker::default(), Node::server(&at)).starts_with(&format!("cannot open {at}: Address")));
    assert!(refusal(&Worker::default(), Node::server(&vacant(Protocol::Tls))).contains("no certificate"));
    assert!(refusal(&Worker::new(Some(100_000)), Node::default()).starts_with("cannot pin a worker to CPU 100000"));
}
