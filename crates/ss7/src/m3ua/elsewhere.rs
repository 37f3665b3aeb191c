//! Links whose connections another worker holds. That worker runs the protocol, and tells the others enough for them
//! to choose routes.

use transport::{ConnectionId, Transport};

use super::link::Link;
use super::routes::LEAST_ROOM;
use super::{DestinationStatus, Traffic};

/// A link that carries DATA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Way {
    pub connection: ConnectionId,
    pub streams: u16,
    /// The least urgent traffic that its send buffer has room for.
    pub room_for: Option<Traffic>,
}

/// What the holder of a link's connection knows of it.
#[derive(Clone, Debug, Default)]
pub struct Standing {
    way: Option<Way>,
    destinations: Vec<DestinationStatus>,
}

impl Link {
    #[inline(always)]
    pub(super) fn way(&self, io: &dyn Transport) -> Option<Way> {
        let Some(association) = self.association().filter(|association| association.sends_data()) else {
            return self.told;
        };
        let room_for = match io.room(association.connection)?.checked_sub(LEAST_ROOM) {
            Some(room) if room >= association.headroom => Some(Traffic::New),
            Some(_) => Some(Traffic::Open),
            None => None,
        };
        Some(Way { connection: association.connection, streams: association.streams, room_for })
    }

    pub(super) fn sends_data(&self) -> bool {
        self.told.is_some() || self.association().is_some_and(|association| association.sends_data())
    }

    pub(super) fn update_standing(&self, io: &dyn Transport, standing: &mut Standing) -> bool {
        let way = self.way(io);
        let changed = (way, &self.destinations) != (standing.way, &standing.destinations);
        if changed {
            standing.way = way;
            standing.destinations.clone_from(&self.destinations);
        }
        changed
    }

    pub(super) fn adopt(&mut self, standing: &Standing) {
        self.told = standing.way;
        self.destinations.clone_from(&standing.destinations);
    }
}
