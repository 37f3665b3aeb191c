//! What a seed chooses before anything runs: the scenario, the transports and the settings.

use std::net::IpAddr;
use std::ops::Range;
use std::time::Duration;

use diameter::Outcome;
use diameter::peer::{self, PeerSettings};
use engine::{InsertMode, Limits};
use lab::{GatewaySettings, Joint, Mix, NodeSettings, Pace, Plan, Scenario, Side, Topology, Wiring};
use map::ErrorCode;
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use ss7::m3ua::{self, Connection, LinkSettings};
use transport::{Endpoint, Protocol};

/// The joints, as in [`Wiring`].
pub const SERVING: usize = 0;
pub const HOME: usize = 1;
pub const BETWEEN: usize = 2;
/// Added to a joint, it gives the second peer or link beside it.
pub const TWIN: usize = 3;
pub const JOINTS: usize = 2 * TWIN;
const TWIN_HOST: &str = "twin.ipx.example.org";
/// Each joint has so many cables. TCP uses the first.
pub const PATHS: usize = 2;

pub const fn seconds(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Listener = 1,
    Caller = 2,
}

pub fn address(joint: usize, path: usize, role: Role) -> IpAddr {
    [10, joint as u8, path as u8, role as u8].into()
}

pub fn joint_of(either_end: IpAddr) -> usize {
    let IpAddr::V4(address) = either_end else { unreachable!() };
    address.octets()[1].into()
}

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub scenario: Scenario,
    pub workers: usize,
    protocols: [Protocol; JOINTS],
    /// Whether each joint has a twin.
    twins: [bool; TWIN],
    /// Whether callers keep their port, so that SCTP sees a restart and not a second association.
    fixed_ports: bool,
    /// The requests of one burst, and how many of them are sent in a second.
    burst: (u64, u32),
    /// Whether the first gateway has room for less than a burst.
    pub cramped: bool,
    /// Whether a connection's buffer holds less than a burst.
    pub small_buffers: bool,
    insert_mode: InsertMode,
    max_message: usize,
}

impl Setup {
    pub fn choose(random: &mut StdRng) -> Self {
        use Scenario::*;
        Self {
            scenario: *[PreRelease8Hlr, Eir, Release8Hlr, Release8Hlr, BackToBack, BackToBack, SgsnToHss, SgsnToHss]
                .choose(random)
                .unwrap(),
            workers: *[1, 1, 2, 3].choose(random).unwrap(),
            protocols: [(); JOINTS].map(|()| if random.random_ratio(1, 3) { Protocol::Tcp } else { Protocol::Sctp }),
            twins: random.random(),
            fixed_ports: random.random(),
            burst: *[(10, 10), (12, 200), (24, 100_000)].choose(random).unwrap(),
            cramped: random.random_ratio(1, 6),
            small_buffers: random.random_ratio(1, 4),
            insert_mode: *[InsertMode::Acknowledged, InsertMode::Burst].choose(random).unwrap(),
            max_message: *[272, 272, 160, 4091].choose(random).unwrap(),
        }
    }

    pub fn plan(&self) -> Plan {
        let limits = Limits { dialogues: if self.cramped { 6 } else { 1000 }, jobs: 256, ..Limits::default() };
        let (count, rate) = self.burst;
        Plan { scenario: self.scenario, mix: Mix::Hub, pace: Pace::Rate(rate), count, limits, ..Plan::default() }
    }

    /// Those of the scenario, without their twins.
    pub fn first_joints(&self) -> Range<usize> {
        SERVING..if self.scenario == Scenario::BackToBack { TWIN } else { BETWEEN }
    }

    /// The joint, and its twin if it has one.
    pub fn with_twin(&self, joint: usize) -> impl Iterator<Item = usize> + use<> {
        [joint].into_iter().chain(self.twins[joint].then_some(joint + TWIN))
    }

    pub fn joints(&self) -> Vec<usize> {
        self.first_joints().flat_map(|joint| self.with_twin(joint)).collect()
    }

    pub fn carries_diameter(&self, joint: usize) -> bool {
        Side::BOTH.get(joint % TWIN).is_some_and(|&side| self.scenario.speaks_diameter(side))
    }

    fn endpoint(&self, joint: usize, role: Role) -> Endpoint {
        let protocol = self.protocols[joint];
        let paths = if protocol == Protocol::Sctp { PATHS } else { 1 };
        let port = if role == Role::Listener || self.fixed_ports && protocol == Protocol::Sctp { 2905 } else { 0 };
        Endpoint { protocol, addresses: (0..paths).map(|path| address(joint, path, role)).collect(), port }
    }

    /// The lab's own nodes and gateways, with every path and twin of each joint, and timers that let a story end soon.
    pub fn cast(&self) -> (Vec<(Side, NodeSettings)>, Vec<GatewaySettings>) {
        let [serving, home, between] = [SERVING, HOME, BETWEEN].map(|joint| Joint {
            listener: self.endpoint(joint, Role::Listener),
            caller: address(joint, 0, Role::Caller),
        });
        let Topology { serving, home, mut gateways } = Topology::new(&self.plan(), &Wiring { serving, home, between });
        let mut nodes = Vec::new();
        for (side, node) in Side::BOTH.into_iter().zip([serving, home]) {
            match node {
                NodeSettings::Diameter(first) => {
                    let node = |joint| (side, NodeSettings::Diameter(self.diameter_node(&first, joint)));
                    nodes.extend(self.with_twin(side as usize).map(node));
                }
                NodeSettings::Map(settings) => nodes.push((side, NodeSettings::Map(self.links(&settings)))),
            }
        }
        for GatewaySettings { settings, .. } in &mut gateways {
            (settings.diameter, settings.m3ua) = (self.gateway_peers(&settings.diameter), self.links(&settings.m3ua));
            (settings.map.insert_mode, settings.map.max_message) = (self.insert_mode, self.max_message);
            // MAP has no error that means busy. With this one for it, a busy answer can be told from any other.
            settings.overrides.outcomes.push((Outcome::TOO_BUSY, ErrorCode::RESOURCE_LIMITATION));
            settings.overrides.map_errors.push((ErrorCode::RESOURCE_LIMITATION, Outcome::TOO_BUSY));
        }
        (nodes, gateways)
    }

    /// A twin is a relay that carries the same node's messages.
    fn diameter_node(&self, first: &peer::Settings, joint: usize) -> peer::Settings {
        let [connect, local] = [Role::Listener, Role::Caller].map(|role| Some(self.endpoint(joint, role)));
        peer::Settings {
            host: if joint < TWIN { first.host.clone() } else { TWIN_HOST.into() },
            peers: vec![PeerSettings { connect, local, ..first.peers[0].clone() }],
            ..hasty(first)
        }
    }

    fn gateway_peers(&self, usual: &peer::Settings) -> peer::Settings {
        let peer = |joint| {
            let addresses = self.endpoint(joint, Role::Caller).addresses.to_vec();
            let twin = PeerSettings { relay: true, ..PeerSettings::accepted(TWIN_HOST, []) };
            let peer = if joint < TWIN { usual.peers[0].clone() } else { twin };
            (self.endpoint(joint, Role::Listener), PeerSettings { addresses, ..peer })
        };
        let (listen, peers) = self.with_twin(joint_of(usual.peers[0].addresses[0])).map(peer).unzip();
        peer::Settings { listen, peers, ..hasty(usual) }
    }

    fn links(&self, usual: &m3ua::Settings) -> m3ua::Settings {
        let first = &usual.links[0];
        let (Connection::Connect { remote: listener, .. } | Connection::Listen { local: listener, .. }) =
            &first.connection;
        let link = |joint| {
            let [listener, caller] = [Role::Listener, Role::Caller].map(|role| self.endpoint(joint, role));
            let connection = match first.connection {
                Connection::Connect { .. } => Connection::Connect { remote: listener, local: Some(caller) },
                Connection::Listen { .. } => {
                    Connection::Listen { local: listener, allowed: caller.addresses.to_vec(), remote_port: None }
                }
            };
            LinkSettings { name: format!("joint {joint}"), connection, ..first.clone() }
        };
        let timers =
            m3ua::Timers { reconnect: seconds(1), come_up: seconds(6), heartbeat: Some(seconds(5)), ..usual.timers };
        m3ua::Settings {
            timers,
            links: self.with_twin(joint_of(listener.addresses[0])).map(link).collect(),
            ..usual.clone()
        }
    }

    /// Those of a host with a port for each path of these joints.
    pub fn stack(&self, joints: &[(usize, Role)]) -> net::Settings {
        let addresses = joints.iter().flat_map(|&(joint, role)| (0..PATHS).map(move |path| address(joint, path, role)));
        let interface = |(port, address)| net::Interface::new(port, [net::IpNet::new_assert(address, 24)]);
        let mut settings =
            net::Settings { interfaces: addresses.enumerate().map(interface).collect(), ..Default::default() };
        let (tcp, sctp) = (&mut settings.tcp, &mut settings.sctp);
        (tcp.keep_alive, tcp.timeout, tcp.handshake_timeout) = (seconds(2), seconds(6), seconds(3));
        sctp.association_max_retransmits = 5;
        let buffer = if self.small_buffers { 8 << 10 } else { 128 << 10 };
        (tcp.send_buffer, tcp.receive_buffer) = (buffer, buffer);
        (sctp.send_buffer, sctp.receive_window, sctp.max_message) = (buffer, buffer, 4 << 10);
        settings
    }
}

fn hasty(usual: &peer::Settings) -> peer::Settings {
    let timers = peer::Timers { watchdog: seconds(6), reconnect: seconds(2), handshake: seconds(3), ..usual.timers };
    peer::Settings { timers, ..usual.clone() }
}
