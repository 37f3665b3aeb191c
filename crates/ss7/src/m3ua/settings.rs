use std::net::IpAddr;
use std::time::Duration;

use transport::{Endpoint, Established};

use super::TrafficMode;
use crate::{PointCode, Variant};

/// The most links of a node.
pub const MAX_LINKS: usize = 256;
/// The most further point codes behind one link.
pub const MAX_REACHABLE: usize = 1024;

/// A node's place in the signalling network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub point_code: PointCode,
    /// ITU by default.
    pub variant: Variant,
    /// 0 to 3 (Q.704 14.2.2). By default 0, the international network, where roaming takes place.
    pub network_indicator: u8,
    /// The share of a link's send buffer that new dialogues leave to open ones. 25 by default.
    pub headroom_percent: u8,
    pub timers: Timers,
    pub links: Vec<LinkSettings>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timers {
    /// T(ack): the wait before a request is repeated. 2 s by default (RFC 4666 4.3.4.1).
    pub ack: Duration,
    /// How long a new connection may stay without an acknowledged ASPUP before it is dropped. 20 s by default.
    pub come_up: Duration,
    /// The wait before connecting again. 1 s by default.
    pub reconnect: Duration,
    /// T(beat): a peer that is silent for one whole period gets a BEAT, and after a second is dropped (4.3.4.6). 30 s
    /// by default; `None` sends no BEAT.
    pub heartbeat: Option<Duration>,
    /// The time between DAUDs for a destination that is not available (4.5.3), and the time for which a DUPU holds.
    /// 30 s by default, as T10 of Q.704.
    pub audit: Duration,
    /// A SCON stops new dialogues for this long per congestion level, and then a quarter more of them pass each such
    /// period. 1 s by default.
    pub congestion: Duration,
}

impl Default for Timers {
    fn default() -> Self {
        Self {
            ack: Duration::from_secs(2),
            come_up: Duration::from_secs(20),
            reconnect: Duration::from_secs(1),
            heartbeat: Some(Duration::from_secs(30)),
            audit: Duration::from_secs(30),
            congestion: Duration::from_secs(1),
        }
    }
}

/// One association with a signalling gateway or another node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkSettings {
    pub name: String,
    pub connection: Connection,
    /// By default an ASP if it connects, and an IPSP if it listens.
    pub role: Role,
    /// Where messages go that are routed on their global title.
    pub point_code: PointCode,
    /// Further point codes that can be reached through this link. None by default.
    pub reachable: Vec<PointCode>,
    /// Sent if set, and then a peer that names another is refused. Unset by default.
    pub routing_context: Option<u32>,
    /// Sent if set, and then a peer that names another is refused. Unset by default.
    pub network_appearance: Option<u32>,
    /// Asked for if set, and then a peer that asks for another is refused. Unset by default: the gateway's own setting
    /// holds.
    pub traffic_mode: Option<TrafficMode>,
    /// Sent in ASPUP if set. Unset by default.
    pub asp_id: Option<u32>,
    /// The available links with the lowest number share the load. 0 by default.
    pub priority: u8,
    /// Whether another worker holds its connection, and tells this node its [`Standing`](super::Standing). No by default.
    pub elsewhere: bool,
}

/// Which end opens the connection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Connection {
    /// Some gateways know an ASP by its source port, which `local` fixes.
    Connect { remote: Endpoint, local: Option<Endpoint> },
    /// Only the `allowed` addresses get in, where `0.0.0.0` or `::` stands for any. Links may share `local`: a
    /// connection goes to the first vacant one that allows its address and, if `remote_port` is set, its port.
    Listen { local: Endpoint, allowed: Vec<IpAddr>, remote_port: Option<u16> },
}

/// Which end brings the link into service. Either role answers a far end that does so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Sends ASPUP and ASPAC, whichever end connected.
    Asp,
    /// Sends them if it connected, and else waits for them.
    Ipsp,
}

/// A setting that cannot work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadSettings {
    #[error("point code {0} is above {1}, the highest in this kind of network")]
    PointCode(PointCode, PointCode),
    #[error("network indicator {0} is not one of 0 to 3")]
    NetworkIndicator(u8),
    #[error("a headroom of {0}% leaves nothing for new dialogues")]
    Headroom(u8),
    #[error("an M3UA timer is zero")]
    ZeroTimer,
    #[error("there are more than {MAX_LINKS} links")]
    TooManyLinks,
    #[error("link {0:?} reaches more than {MAX_REACHABLE} point codes")]
    TooManyPointCodes(String),
    #[error("two links are named {0:?}")]
    SameName(String),
}

impl Settings {
    pub fn new(point_code: PointCode, links: Vec<LinkSettings>) -> Self {
        let (variant, timers) = Default::default();
        Self { point_code, variant, network_indicator: 0, headroom_percent: 25, timers, links }
    }

    pub fn check(&self) -> Result<(), BadSettings> {
        let highest = self.variant.max_point_code();
        let mut point_codes = self.links.iter().flat_map(LinkSettings::point_codes).chain([self.point_code]);
        if let Some(point_code) = point_codes.find(|&point_code| point_code > highest) {
            return Err(BadSettings::PointCode(point_code, highest));
        }
        if self.network_indicator > 3 {
            return Err(BadSettings::NetworkIndicator(self.network_indicator));
        }
        if self.headroom_percent >= 100 {
            return Err(BadSettings::Headroom(self.headroom_percent));
        }
        let Timers { ack, come_up, reconnect, heartbeat, audit, congestion } = self.timers;
        if [ack, come_up, reconnect, audit, congestion].iter().chain(&heartbeat).any(Duration::is_zero) {
            return Err(BadSettings::ZeroTimer);
        }
        if self.links.len() > MAX_LINKS {
            return Err(BadSettings::TooManyLinks);
        }
        for (at, link) in self.links.iter().enumerate() {
            if link.reachable.len() > MAX_REACHABLE {
                return Err(BadSettings::TooManyPointCodes(link.name.clone()));
            }
            if self.links[..at].iter().any(|earlier| earlier.name == link.name) {
                return Err(BadSettings::SameName(link.name.clone()));
            }
        }
        Ok(())
    }
}

impl LinkSettings {
    /// What names the peer's application server.
    pub fn server(&self) -> (PointCode, Option<u32>) {
        (self.point_code, self.routing_context)
    }

    pub fn new(name: impl Into<String>, connection: Connection, point_code: PointCode) -> Self {
        Self {
            name: name.into(),
            role: if connection.listener().is_some() { Role::Ipsp } else { Role::Asp },
            connection,
            point_code,
            reachable: Vec::new(),
            routing_context: None,
            network_appearance: None,
            traffic_mode: None,
            asp_id: None,
            priority: 0,
            elsewhere: false,
        }
    }

    pub(super) fn point_codes(&self) -> impl Iterator<Item = PointCode> + '_ {
        [self.point_code].into_iter().chain(self.reachable.iter().copied())
    }

    /// Whether this end sends ASPUP and ASPAC.
    pub(super) fn initiates(&self) -> bool {
        self.role == Role::Asp || self.connection.listener().is_none()
    }
}

impl Connection {
    pub(super) fn listener(&self) -> Option<&Endpoint> {
        match self {
            Self::Connect { .. } => None,
            Self::Listen { local, .. } => Some(local),
        }
    }

    pub(super) fn admits(&self, new: &Established<'_>) -> bool {
        let Self::Listen { local, allowed, remote_port } = self else { return false };
        let covers = |set: &[IpAddr], address: &IpAddr| {
            set.iter().any(|member| member.is_unspecified() || member.to_canonical() == address.to_canonical())
        };
        (local.protocol, local.port) == (new.protocol, new.local_port)
            && new.local.iter().any(|address| address.is_unspecified() || covers(&local.addresses, address))
            && covers(allowed, &new.remote)
            && remote_port.is_none_or(|port| port == new.remote_port)
    }
}
