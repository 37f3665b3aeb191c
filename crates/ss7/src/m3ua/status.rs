//! A link as its users and its operator see it.

use transport::ConnectionId;
use wire::Instant;

use super::{DestinationStatus, LinkSettings};

/// A link's position in [`Settings::links`](super::Settings::links).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LinkId(pub u8);

impl LinkId {
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkState {
    /// There is no connection.
    Closed,
    Connecting,
    Down,
    Inactive,
    Active,
    Stopping,
}

impl LinkState {
    pub fn name(self) -> &'static str {
        match self {
            Self::Closed => "closed",
            Self::Connecting => "connecting",
            Self::Down => "down",
            Self::Inactive => "inactive",
            Self::Active => "active",
            Self::Stopping => "stopping",
        }
    }
}

/// A link as an operator sees it.
#[derive(Clone, Copy, Debug)]
pub struct LinkStatus<'a> {
    pub id: LinkId,
    pub settings: &'a LinkSettings,
    pub state: LinkState,
    pub blocked: bool,
    /// When it entered that state.
    pub since: Instant,
    pub connection: Option<ConnectionId>,
    pub destinations: &'a [DestinationStatus],
    /// DATA messages.
    pub received: u64,
    pub sent: u64,
}
