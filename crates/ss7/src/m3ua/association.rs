//! A link's connection while it is up, and the ASP states of its two ends (RFC 4666 4.3.1).

use transport::{ConnectionId, Established};
use wire::Instant;

use super::Timers;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AspState {
    Down,
    Inactive,
    Active,
}

/// Where this end is heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    Active,
    /// Another ASP has taken over, and keeps the traffic until the gateway asks for help (4.3.4.3).
    Standby,
    /// Stopping: ASPIA is sent.
    Inactive,
    /// Stopping: ASPDN is sent.
    Down,
}

/// Each end has a state of its own, and the link carries traffic if either is active. That serves the single exchange
/// from either end and the double exchange alike (4.3.4.1.2).
#[derive(Debug)]
pub(super) struct Association {
    pub connection: ConnectionId,
    pub streams: u16,
    /// The room in the send buffer below which new dialogues are refused.
    pub headroom: usize,
    /// What the peer has acknowledged.
    pub own: AspState,
    /// What this end has acknowledged.
    pub peer: AspState,
    /// Whether the peer's last ASPAC took all traffic of its application server.
    pub overrides: bool,
    pub aim: Aim,
    /// T(ack).
    pub request_at: Instant,
    pub come_up_by: Instant,
    pub heartbeat_at: Instant,
    /// The heartbeat periods that have begun since the peer's last message.
    pub silence: u8,
    /// The link's count of DATA sent and the room, if that was below the headroom when this heartbeat period began.
    pub clogged: Option<(u64, usize)>,
}

impl Association {
    pub(super) fn new(
        connection: ConnectionId,
        established: &Established<'_>,
        headroom: usize,
        now: Instant,
        timers: &Timers,
    ) -> Self {
        Self {
            connection,
            streams: established.streams,
            headroom,
            own: AspState::Down,
            peer: AspState::Down,
            overrides: false,
            aim: Aim::Active,
            request_at: Instant::NEVER,
            come_up_by: now + timers.come_up,
            heartbeat_at: timers.heartbeat.map_or(Instant::NEVER, |period| now + period),
            silence: 0,
            clogged: None,
        }
    }

    #[inline]
    pub(super) fn state(&self) -> AspState {
        self.own.max(self.peer)
    }

    #[inline]
    pub(super) fn is_stopping(&self) -> bool {
        matches!(self.aim, Aim::Inactive | Aim::Down)
    }

    #[inline]
    pub(super) fn sends_data(&self) -> bool {
        self.state() == AspState::Active && !self.is_stopping()
    }

    /// DATA travels on other streams than management, so it may overtake an ASPAC ACK or trail an ASPIA (4.3.4.3).
    #[inline]
    pub(super) fn takes_data(&self) -> bool {
        self.own != AspState::Down || self.peer == AspState::Active
    }

    /// Lowers both ends to at most `state`. An ASP that is down starts afresh, as the gateway has forgotten it.
    pub(super) fn lower(&mut self, state: AspState) {
        (self.own, self.peer) = (self.own.min(state), self.peer.min(state));
        if (state, self.aim) == (AspState::Down, Aim::Standby) {
            self.aim = Aim::Active;
        }
    }

    pub(super) fn deadline(&self) -> Instant {
        self.request_at.min(self.come_up_by).min(self.heartbeat_at)
    }
}
