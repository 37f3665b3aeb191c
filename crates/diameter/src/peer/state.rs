//! What is kept about one peer.

use std::time::Duration;

use smallvec::SmallVec;
use transport::{Closed, ConnectionId};
use wire::{Instant, RateLimit};

use super::link::{Link, Socket};
use super::routing::Way;
use super::{PeerSettings, Traffic};
use crate::DisconnectCause;
use crate::{ApplicationId, Header, Identity, Outcome, ResultCode};

/// Why a connection ended, or never opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EndCause {
    #[error(transparent)]
    Transport(Closed),
    #[error("the driver could not start a connection")]
    CannotConnect,
    #[error("the connection or its CEA did not come in time")]
    HandshakeTimeout,
    #[error("the peer's CEA says {0}")]
    RefusedByPeer(Outcome),
    #[error("the peer was refused with {0}")]
    Refused(ResultCode),
    #[error("the peer does not answer the watchdog")]
    Silent,
    #[error("the peer has stopped reading")]
    NotReading,
    #[error("the peer has connected again")]
    Replaced,
    #[error("the peer disconnected as {0}")]
    Disconnected(DisconnectCause),
    #[error("the peer's settings have changed")]
    Reconfigured,
    #[error("this node is stopping")]
    Stopping,
}

/// The states of RFC 6733 5.6. Closing is an open link's `closing`; the two of an election are a waiting state with a
/// [`Candidate`].
#[derive(Debug)]
pub(super) enum State {
    Closed { connect_at: Instant },
    WaitConnAck { connection: ConnectionId, deadline: Instant },
    WaitCea { socket: Socket, deadline: Instant },
    Open(Link),
}

impl State {
    pub fn connection(&self) -> Option<ConnectionId> {
        match self {
            Self::Closed { .. } => None,
            Self::WaitConnAck { connection, .. } => Some(*connection),
            Self::WaitCea { socket, .. } | Self::Open(Link { socket, .. }) => Some(socket.connection),
        }
    }

    pub fn deadline(&self) -> Instant {
        match self {
            Self::Closed { connect_at } => *connect_at,
            Self::WaitConnAck { deadline, .. } | Self::WaitCea { deadline, .. } => *deadline,
            Self::Open(link) => link.deadline(),
        }
    }
}

/// What a peer said of itself in its CER or CEA.
#[derive(Debug, Default)]
pub(super) struct Capabilities {
    pub realm: String,
    pub product_name: String,
    pub origin_state_id: Option<u32>,
    /// Those that this node has too.
    pub applications: SmallVec<[ApplicationId; 4]>,
}

/// A connection with a sound CER, which opens if the peer's other connection ends.
#[derive(Debug)]
pub(super) struct Candidate {
    pub socket: Socket,
    pub cer: Header,
    pub capabilities: Capabilities,
    /// When the other connection is given up.
    pub deadline: Instant,
}

#[derive(Debug)]
pub(super) struct Peer {
    pub settings: PeerSettings,
    /// Whether a reload has left it out.
    pub removed: bool,
    pub state: State,
    pub candidate: Option<Candidate>,
    /// What the worker that holds its connection last said, if it is elsewhere.
    pub told: Option<Way>,
    /// Of its open connection, or its last.
    pub capabilities: Capabilities,
    /// Its last open connection, unless it may have restarted since.
    pub previous: Option<ConnectionId>,
    /// Why its last open connection ended.
    pub ended: Option<EndCause>,
    /// Why its last connection, or attempt at one, ended.
    pub failure: Option<EndCause>,
    /// When it last opened or closed.
    pub since: Instant,
    /// The wait before the next attempt to connect.
    pub backoff: Duration,
    pub rate: Option<RateLimit>,
    /// Its standing in the weighted round robin.
    pub credit: i64,
    pub traffic: Traffic,
}

impl Peer {
    pub fn new(settings: PeerSettings, backoff: Duration) -> Self {
        Self {
            rate: settings.rate_limiter(),
            settings,
            removed: false,
            state: State::Closed { connect_at: Instant::NEVER },
            candidate: None,
            told: None,
            capabilities: Capabilities::default(),
            previous: None,
            ended: None,
            failure: None,
            since: Instant::ZERO,
            backoff,
            credit: 0,
            traffic: Traffic::default(),
        }
    }

    #[inline]
    pub fn link(&self) -> Option<&Link> {
        if let State::Open(link) = &self.state { Some(link) } else { None }
    }

    #[inline]
    pub fn link_mut(&mut self) -> Option<&mut Link> {
        if let State::Open(link) = &mut self.state { Some(link) } else { None }
    }

    pub fn deadline(&self) -> Instant {
        self.state.deadline().min(self.candidate.as_ref().map_or(Instant::NEVER, |candidate| candidate.deadline))
    }

    /// Whether its messages may have the origin `realm`.
    #[inline]
    pub fn serves(&self, realm: Identity<'_>) -> bool {
        match self.settings.realms.as_slice() {
            [] => self.settings.relay || realm == self.capabilities.realm.as_str().into(),
            patterns => patterns.iter().any(|pattern| pattern.matches(realm)),
        }
    }

    /// Whether more than its own word says what it [serves](Self::serves): its settings, or its configured name.
    #[inline]
    pub fn is_vouched_for(&self) -> bool {
        let PeerSettings { relay, realms, host, .. } = &self.settings;
        *relay || !realms.is_empty() || Identity::from(host.as_str()).is_under(self.capabilities.realm.as_str().into())
    }

    /// Whether a new connection must pass REOPEN (RFC 3539 3.4.1 [5]). A peer that connects by itself is taken at its
    /// word, unless it was dropped for being deaf.
    pub fn must_reopen(&self, accepted: bool) -> bool {
        match self.ended {
            None | Some(EndCause::Disconnected(_)) => false,
            Some(EndCause::Silent | EndCause::NotReading) => true,
            Some(_) => !accepted,
        }
    }
}
