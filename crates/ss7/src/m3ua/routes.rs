//! Which link a message takes.

use std::collections::BTreeMap;

use transport::{ConnectionId, Transport};

use super::elsewhere::Way;
use super::link::Link;
use super::{Availability, DestinationStatus, LinkId};
use crate::{PointCode, Variant};

/// A link with less room than a DATA of a full signalling information field is no use even to an open dialogue.
pub(super) const LEAST_ROOM: usize = 320;

/// Where a message should go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// To the peer of any link, which routes on the global title.
    Any,
    /// To this point code, over the links that reach it.
    PointCode(PointCode),
    /// Over this link to this point code, as an answer goes back. Failing that, as [`Target::PointCode`]; and if no
    /// link reaches the point code, as [`Target::Any`], since it may be an STP whose mate translates the same titles.
    Prefer(LinkId, PointCode),
}

/// What a message is to the node's load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Traffic {
    /// It opens a dialogue. It avoids a congested link, and is refused if all are.
    New,
    /// It continues or ends one. It disregards SCON, and leaves its link only if the send buffer is full.
    Open,
}

/// Why a message has no route. Where links differ, the later reason stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum Unroutable {
    #[error("no active link reaches the destination")]
    NoRoute,
    #[error("every link to the destination is congested")]
    Congested,
}

/// The way of one message, or of all segments of one. It holds until the links next receive or poll.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    pub link: LinkId,
    pub dpc: PointCode,
    pub sls: u8,
    pub stream: u16,
    pub(super) connection: ConnectionId,
}

/// Independent choices drawn from a dialogue's key, so that each link sees every SLS.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lots {
    link: u16,
    sls: u8,
    sls_bits: u32,
    shedding: u8,
}

impl Lots {
    #[inline]
    pub(super) fn draw(key: u32, variant: Variant) -> Self {
        let mixed = u64::from(key).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let [a, b, sls, shedding, ..] = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93).to_be_bytes();
        let sls_bits = variant.sls_bits();
        Self { link: u16::from_be_bytes([a, b]), sls: sls >> (8 - sls_bits), sls_bits, shedding }
    }
}

/// A link, and a position among its destinations.
#[derive(Clone, Copy, Debug)]
struct Path {
    link: LinkId,
    destination: u16,
}

/// The usable paths of the best rank.
#[derive(Debug, Default)]
struct Best {
    rank: (bool, u8),
    /// This worker's own come first. They share the load while they have room, which spares handing it over.
    paths: Vec<Path>,
    own: usize,
}

impl Best {
    fn offer(&mut self, rank: (bool, u8), path: Path, own: bool) {
        if self.paths.is_empty() || rank < self.rank {
            *self = Self { rank, paths: Vec::new(), own: 0 };
        }
        if rank == self.rank {
            self.paths.insert(if own { self.own } else { self.paths.len() }, path);
            self.own += usize::from(own);
        }
    }
}

/// Worked out when a link or a destination changes, so that a message only has to pick.
#[derive(Debug, Default)]
pub(super) struct Routes {
    any: Best,
    by_point_code: BTreeMap<PointCode, Best>,
}

impl Routes {
    pub(super) fn of(links: &[Link]) -> Self {
        let mut routes = Self::default();
        for link in links {
            let active = link.sends_data();
            for (at, destination) in (0..).zip(&link.destinations) {
                let best = routes.by_point_code.entry(destination.point_code).or_default();
                if active && destination.is_reachable() {
                    let rank = (destination.availability == Availability::Restricted, link.settings.priority);
                    let path = Path { link: link.id, destination: at };
                    best.offer(rank, path, !link.settings.elsewhere);
                    if destination.point_code == link.settings.point_code {
                        routes.any.offer(rank, path, !link.settings.elsewhere);
                    }
                }
            }
        }
        routes
    }

    #[inline(always)]
    pub(super) fn select(
        &self,
        links: &[Link],
        io: &dyn Transport,
        target: Target,
        lots: Lots,
        traffic: Traffic,
    ) -> Result<Route, Unroutable> {
        let mut refusal = Unroutable::NoRoute;
        let Best { paths, own, .. } = match target {
            Target::Any => &self.any,
            Target::PointCode(dpc) => self.by_point_code.get(&dpc).ok_or(refusal)?,
            Target::Prefer(link, dpc) => {
                if let Some(link) = links.get(link.index()) {
                    match link.route(io, dpc, link.destination(dpc), lots, traffic) {
                        Ok(route) => return Ok(route),
                        Err(why) => refusal = refusal.max(why),
                    }
                }
                let direct = self.by_point_code.get(&dpc).filter(|best| !best.paths.is_empty());
                direct.unwrap_or(&self.any)
            }
        };
        let first = (usize::from(lots.link) * if *own > 0 { *own } else { paths.len() }) >> u16::BITS;
        for at in first..first + paths.len() {
            let path = paths[at.checked_sub(paths.len()).unwrap_or(at)];
            let link = &links[path.link.index()];
            let destination = &link.destinations[usize::from(path.destination)];
            match link.route(io, destination.point_code, Some(destination), lots, traffic) {
                Ok(route) => return Ok(route),
                Err(why) => refusal = refusal.max(why),
            }
        }
        Err(refusal)
    }
}

impl Link {
    /// The way over this link, if it takes the message. A `destination` is known only for a configured point code.
    #[inline(always)]
    fn route(
        &self,
        io: &dyn Transport,
        dpc: PointCode,
        destination: Option<&DestinationStatus>,
        lots: Lots,
        traffic: Traffic,
    ) -> Result<Route, Unroutable> {
        let way = self.way(io).filter(|_| destination.is_none_or(DestinationStatus::is_reachable));
        let Way { connection, streams, room_for } = way.ok_or(Unroutable::NoRoute)?;
        let new = traffic == Traffic::New;
        let shed = new && destination.is_some_and(|destination| destination.sheds(lots.shedding));
        if shed || room_for.is_none_or(|least| new && least != Traffic::New) {
            return Err(Unroutable::Congested);
        }
        // Stream 0 is management's, unless it is the only one (RFC 4666 1.4.7).
        let data_streams = u32::from(streams.saturating_sub(1));
        let stream = (((u32::from(lots.sls) * data_streams) >> lots.sls_bits) + data_streams.min(1)) as u16;
        Ok(Route { link: self.id, dpc, sls: lots.sls, stream, connection })
    }
}
