use std::time::Duration;

use diameter::peer::{self, PeerCounter, PeerSettings, PeerState, Peers};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use runtime::driver::tls::{BadCredentials, Counted, Credentials, Settings, Tls};
use transport::memory::{Host, Network};
use transport::{Application, Closed, Endpoint, Happening, Protocol, Transport};
use wire::Instant;

use crate::kernel;
use crate::node::{LONGEST, Node, message, traffic};

const MME: &str = "mme.epc.example";
const HSS: &str = "hss.epc.example";

pub struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    pub fn new() -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, "authority");
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    fn issue(&self, host: &str) -> (String, String) {
        let key = KeyPair::generate().unwrap();
        (CertificateParams::new([host.into()]).unwrap().signed_by(&key, &self.0).unwrap().pem(), key.serialize_pem())
    }

    pub fn settings(&self, host: &str) -> Settings {
        self.settings_trusting(host, self)
    }

    fn settings_trusting(&self, host: &str, trusted: &Self) -> Settings {
        let (chain, key) = self.issue(host);
        Settings::new(Credentials::from_pem(chain.as_bytes(), key.as_bytes(), trusted.0.pem().as_bytes()).unwrap())
    }
}

fn at(protocol: Protocol) -> Endpoint {
    Endpoint::new(protocol, [10, 0, 0, 2].into(), 5868)
}

/// A client and a server in memory.
struct Pair<C, S = Node> {
    hosts: [Host; 2],
    client: C,
    server: Tls<S>,
}

impl<C: Application, S: Application> Pair<C, S> {
    fn new(mut client: C, mut server: Tls<S>) -> Self {
        let network = Network::default();
        let mut hosts = [1, 2].map(|last| network.host([10, 0, 0, last].into()));
        server.start(&mut hosts[1], Instant::ZERO).unwrap();
        client.start(&mut hosts[0], Instant::ZERO).unwrap();
        Self { hosts, client, server }
    }

    fn settled_at(mut self, now: Instant) -> Self {
        while self.hosts[0].turn(now, &mut self.client).worked | self.hosts[1].turn(now, &mut self.server).worked {}
        self
    }
}

fn converse<C: Application>(client: C, server: &Settings) -> Pair<C> {
    Pair::new(client, Tls::new(server, Node::server(&at(Protocol::Tls)))).settled_at(Instant::ZERO)
}

fn client(settings: &Settings, lengths: &[usize]) -> Tls<Node> {
    let messages: Vec<_> = lengths.iter().map(|&length| (0, message(length))).collect();
    Tls::new(settings, Node::client(&at(Protocol::Tls), &messages))
}

#[test]
fn more_than_the_buffers_hold_comes_back_over_tls_and_beside_it() {
    let (authority, messages) = (Authority::new(), traffic(1));
    for protocol in [Protocol::Tls, Protocol::Tcp, Protocol::Sctp] {
        let client = Tls::new(&authority.settings(MME), Node::client(&at(protocol), &messages));
        let server = Tls::new(&authority.settings(HSS), Node::server(&at(protocol)));
        let Pair { client, server, .. } = Pair::new(client, server).settled_at(Instant::ZERO);
        assert!(client.application.heard == messages && client.application.was_held_back);
        assert_eq!(server.application.up.as_ref().unwrap().protocol, protocol);
        assert_eq!(server.application.down, Some(Closed::ByPeer));
        assert_eq!(server.counters().get(Counted::Secured), u64::from(protocol == Protocol::Tls));
    }
}

#[test]
fn tls_runs_on_the_kernel_driver() {
    let (authority, at, messages) = (Authority::new(), kernel::vacant(Protocol::Tls), traffic(1));
    let server = kernel::serve(Default::default(), Node::server(&at), |node| Tls::new(&authority.settings(HSS), node));
    let client = kernel::run(Tls::new(&authority.settings(MME), Node::client(&at, &messages)));
    assert!(client.application.heard == messages);
    assert_eq!(server.join().unwrap().0.application.down, Some(Closed::ByPeer));
}

#[test]
fn a_certificate_vouches_for_its_own_name_alone() {
    struct Asking(Node, Vec<bool>);
    impl Application for Asking {
        fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), transport::OpenError> {
            self.0.start(io, now)
        }
        fn handle(&mut self, io: &mut dyn Transport, _: Instant, event: transport::Event<'_>) {
            assert!(matches!(event.what, Happening::Up(_)));
            self.1 = [HSS, "HSS.epc.Example", MME, "epc.example", ""]
                .map(|host| io.certified(event.connection, host))
                .into();
        }
        fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> transport::Polled {
            self.0.poll(io, now)
        }
    }
    let authority = Authority::new();
    let asking = Asking(Node::client(&at(Protocol::Tls), &[]), Vec::new());
    let pair = converse(Tls::new(&authority.settings(MME), asking), &authority.settings(HSS));
    assert_eq!(pair.client.application.1, [true, true, false, false, false]);
}

#[test]
fn a_client_of_another_authority_is_never_announced() {
    let (ours, theirs) = (Authority::new(), Authority::new());
    let Pair { client, server, .. } =
        converse(client(&theirs.settings_trusting(MME, &ours), &[20]), &ours.settings(HSS));
    assert_eq!((server.application.up.as_ref(), server.application.down), (None, None));
    assert_eq!((server.application.heard.len(), server.counters().get(Counted::Failed)), (0, 1));
    assert_eq!(client.application.down, Some(Closed::Reset));
}

#[test]
fn a_server_of_another_authority_is_told_nothing() {
    let (ours, theirs) = (Authority::new(), Authority::new());
    let Pair { client, server, .. } =
        converse(client(&ours.settings(MME), &[20]), &theirs.settings_trusting(HSS, &ours));
    assert_eq!((client.application.room_before_up, client.application.up, server.application.up), (None, None, None));
    assert_eq!(client.application.down, Some(Closed::Violation("it has no certificate that we trust")));
}

#[test]
fn a_peer_that_speaks_in_the_clear_is_never_announced() {
    let pair = converse(Node::client(&at(Protocol::Tcp), &[(0, message(20))]), &Authority::new().settings(HSS));
    assert_eq!((pair.server.application.up.as_ref(), pair.server.counters().get(Counted::Failed)), (None, 1));
    assert!(pair.client.down.is_some());
}

#[test]
fn a_silent_peer_is_given_up() {
    let silent = Node { awaits: None, ..Node::client(&at(Protocol::Tcp), &[]) };
    let pair = converse(silent, &Authority::new().settings(HSS)).settled_at(Instant::ZERO + Duration::from_secs(9));
    assert_eq!(pair.client.down, None);
    let pair = pair.settled_at(Instant::ZERO + Duration::from_secs(10));
    assert_eq!((pair.client.down, pair.server.counters().get(Counted::HandshakeTimedOut)), (Some(Closed::Reset), 1));
}

#[test]
fn strangers_and_too_many_handshakes_are_refused() {
    let authority = Authority::new();
    let elsewhere = Settings { accept_from: Some(vec!["10.0.1.0/24".parse().unwrap()]), ..authority.settings(HSS) };
    let pair = converse(client(&authority.settings(MME), &[]), &elsewhere);
    assert_eq!((pair.client.application.down, pair.server.counters().get(Counted::Stranger)), (Some(Closed::Reset), 1));

    let slow = Settings { handshakes_per_second: 1, ..authority.settings(HSS) };
    let mut pair = converse(client(&authority.settings(MME), &[]), &slow);
    pair.client = client(&authority.settings(MME), &[]);
    pair.client.start(&mut pair.hosts[0], Instant::ZERO).unwrap();
    let counters = pair.settled_at(Instant::ZERO).server.counters().clone();
    assert_eq!((counters.get(Counted::Secured), counters.get(Counted::OverHandshakeRate)), (1, 1));
}

#[test]
fn a_message_over_the_limit_ends_the_connection() {
    let authority = Authority::new();
    let server = converse(client(&authority.settings(MME), &[20, LONGEST + 1]), &authority.settings(HSS)).server;
    assert_eq!(server.application.heard, [(0, message(20))]);
    assert_eq!(server.application.down, Some(Closed::Violation("a message is longer than the limit")));
}

#[test]
fn each_mistake_in_the_credentials_has_its_cause() {
    let authority = Authority::new();
    let ((chain, key), (_, other_key), roots) = (authority.issue(MME), authority.issue(HSS), authority.0.pem());
    let cause = |files: [&str; 3]| {
        Credentials::from_pem(files[0].as_bytes(), files[1].as_bytes(), files[2].as_bytes()).unwrap_err()
    };
    assert!(matches!(cause([&key, &key, &roots]), BadCredentials::Certificate(_)));
    assert!(matches!(cause([&chain, &chain, &roots]), BadCredentials::Key));
    assert!(matches!(cause([&chain, &other_key, &roots]), BadCredentials::Pair(_)));
    assert!(matches!(cause([&chain, &key, ""]), BadCredentials::Authorities(_)));
}

/// A Diameter node that does nothing but keep its peers.
struct DiameterNode(Peers);

impl Application for DiameterNode {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), transport::OpenError> {
        self.0.start(io, now)
    }

    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: transport::Event<'_>) {
        self.0.receive(io, now, event);
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> transport::Polled {
        transport::Polled::idle_until(self.0.poll(io, now))
    }
}

#[test]
fn a_diameter_peer_gets_in_only_under_the_name_in_its_certificate() {
    const OTHER: &str = "other.epc.example";
    let authority = Authority::new();
    let node = |host, certified, listen, peer| {
        let settings = peer::Settings { listen, peers: vec![peer], ..peer::Settings::new(host, "epc.example") };
        Tls::new(&authority.settings(certified), DiameterNode(Peers::new(settings).unwrap()))
    };
    for (of_mme, of_hss, refusals) in [(MME, HSS, [0, 0]), (OTHER, HSS, [0, 1]), (MME, OTHER, [1, 0])] {
        let mme = node(MME, of_mme, vec![], PeerSettings::connected(HSS, at(Protocol::Tls)));
        let hss = node(HSS, of_hss, vec![at(Protocol::Tls)], PeerSettings::accepted(MME, [[10, 0, 0, 1].into()]));
        let Pair { client, server, .. } = Pair::new(mme, hss).settled_at(Instant::ZERO);
        let ends = [&client.application.0, &server.application.0];
        assert_eq!(ends.map(|end| end.counters().get(PeerCounter::NotCertified)), refusals);
        assert_eq!(ends.map(|end| end.statuses().all(|peer| peer.state == PeerState::Okay)), [refusals == [0, 0]; 2]);
    }
}
