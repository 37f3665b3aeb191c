//! Which peer an outgoing request goes to (RFC 6733 6.1), and which incoming requests are let in.

use transport::{ConnectionId, Transport};
use wire::Instant;

use super::names::NameIndex;
use super::state::Peer;
use super::{Hop, PeerCounter, PeerId, Peers, RealmPattern};
use crate::{ApplicationId, Identity};

/// The octets of room that make a connection worth choosing: enough for most requests.
const ROOM_FOR_A_REQUEST: usize = 2048;

/// Where a request is bound.
#[derive(Clone, Copy, Debug)]
pub struct Destination<'a> {
    pub application: ApplicationId,
    pub host: Option<Identity<'a>>,
    pub realm: Identity<'a>,
    /// A peer not to use: the one that the request fails over from.
    pub except: Option<PeerId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unroutable {
    #[error("no open peer leads to the destination")]
    NoRoute,
    #[error("every peer that leads to the destination has a full send buffer")]
    Busy,
}

/// Why a request is not let in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the peer may not speak for this Origin-Host and Origin-Realm")]
    ForeignOrigin,
    #[error("the peer is over its rate limit")]
    RateLimited,
    #[error("the peer has not read its earlier answers")]
    BackedUp,
}

/// The peers that may be routes to a realm.
#[derive(Debug, Default)]
pub(super) struct Routes {
    named: NameIndex<PeerId>,
    /// Those with a wildcard, which are tried for every realm.
    wild: Vec<PeerId>,
}

impl Routes {
    pub fn new(peers: &[Peer]) -> Self {
        let (mut named, mut wild) = (Vec::new(), Vec::new());
        let is_route = |peer: &Peer| peer.settings.weight > 0 && peer.is_vouched_for();
        for (peer, id) in peers.iter().zip((0..).map(PeerId)).filter(|(peer, _)| is_route(peer)) {
            let names: Option<Vec<&str>> = match peer.settings.realms.as_slice() {
                [] => (!peer.settings.relay).then(|| vec![peer.capabilities.realm.as_str()]),
                patterns => patterns.iter().map(RealmPattern::name).collect(),
            };
            match names {
                Some(names) => named.extend(names.into_iter().map(|name| (name, id))),
                None => wild.push(id),
            }
        }
        Self { named: NameIndex::new(named.into_iter()), wild }
    }

    #[inline]
    fn candidates(&self, realm: Identity<'_>) -> impl Iterator<Item = PeerId> {
        self.named.candidates(realm).chain(self.wild.iter().copied())
    }
}

/// An open connection, as far as routing goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Way {
    connection: ConnectionId,
    reachable: bool,
    okay: bool,
    has_room: bool,
    pub backed_up: bool,
}

impl Peer {
    #[inline]
    pub fn way(&self, io: &dyn Transport) -> Option<Way> {
        let Some(link) = self.link() else { return self.told };
        let (connection, backed_up) = (link.socket.connection, !link.backlog.is_empty());
        let has_room = io.room(connection)? >= ROOM_FOR_A_REQUEST && !backed_up;
        Some(Way { connection, reachable: link.is_reachable(), okay: link.is_okay(), has_room, backed_up })
    }
}

impl Destination<'_> {
    /// The peer's connection, if it is one that this request may take.
    #[inline]
    fn way(&self, io: &dyn Transport, id: PeerId, peer: &Peer) -> Option<Way> {
        peer.way(io).filter(|_| self.except != Some(id) && peer.capabilities.applications.contains(&self.application))
    }
}

impl Peers {
    /// The configured peer of this name.
    #[inline]
    pub fn find(&self, host: Identity<'_>) -> Option<PeerId> {
        self.place_of(host).filter(|id| !self.peers[id.index()].removed)
    }

    /// The peer of this name, even if it has been removed.
    #[inline]
    pub(super) fn place_of(&self, host: Identity<'_>) -> Option<PeerId> {
        self.hosts.candidates(host).find(|id| host == self.peers[id.index()].settings.host.as_str().into())
    }

    /// Chooses the peer for a request: the host that it names if that is an open peer, else a route to its realm. A
    /// request that names a host goes to no other peer but a relay.
    #[inline]
    pub fn route(&mut self, io: &dyn Transport, to: Destination<'_>) -> Result<Hop, Unroutable> {
        let mut failure = Unroutable::NoRoute;
        if let Some(peer) = to.host.and_then(|host| self.find(host))
            && let Some(way) = to.way(io, peer, &self.peers[peer.index()]).filter(|way| way.reachable)
        {
            if way.has_room {
                return Ok(Hop { peer, connection: way.connection });
            }
            failure = Unroutable::Busy;
        }
        self.route_by_realm(io, to, failure)
    }

    fn route_by_realm(
        &mut self,
        io: &dyn Transport,
        to: Destination<'_>,
        mut failure: Unroutable,
    ) -> Result<Hop, Unroutable> {
        let mut best_priority = u16::MAX;
        self.choices.clear();
        for id in self.routes.candidates(to.realm) {
            let peer = &self.peers[id.index()];
            let Some(way) = to.way(io, id, peer).filter(|way| way.okay) else { continue };
            let priority = peer.settings.priority;
            if priority > best_priority || (to.host.is_some() && !peer.settings.relay) || !peer.serves(to.realm) {
                continue;
            }
            if !way.has_room {
                failure = Unroutable::Busy;
                continue;
            }
            if priority < best_priority {
                best_priority = priority;
                self.choices.clear();
            }
            self.choices.push(Hop { peer: id, connection: way.connection });
        }
        self.take_turns().ok_or_else(|| {
            let busy = failure == Unroutable::Busy;
            self.counters.count(if busy { PeerCounter::RoutesBusy } else { PeerCounter::NoRoute });
            failure
        })
    }

    /// Smooth weighted round robin: each choice earns its weight, and the richest is chosen and pays for all.
    fn take_turns(&mut self) -> Option<Hop> {
        let (mut total, mut richest) = (0, None);
        for &hop in &self.choices {
            let peer = &mut self.peers[hop.peer.index()];
            total += i64::from(peer.settings.weight);
            peer.credit += i64::from(peer.settings.weight);
            if richest.is_none_or(|(_, credit)| peer.credit > credit) {
                richest = Some((hop, peer.credit));
            }
        }
        let (hop, _) = richest?;
        self.peers[hop.peer.index()].credit -= total;
        Some(hop)
    }

    /// Whether a request or answer with this origin may come from `peer`. Only a relay speaks for other hosts.
    #[inline]
    pub fn speaks_for(&self, peer: PeerId, origin_host: Identity<'_>, origin_realm: Identity<'_>) -> bool {
        let peer = &self.peers[peer.index()];
        (peer.settings.relay || origin_host == peer.settings.host.as_str().into()) && peer.serves(origin_realm)
    }

    /// Whether `host` is a peer, and its settings or its CER put it in another realm than this.
    pub fn is_known_outside(&self, host: Identity<'_>, realm: Identity<'_>) -> bool {
        self.find(host).map(|id| &self.peers[id.index()]).is_some_and(|peer| {
            let own = peer.capabilities.realm.as_str();
            if peer.settings.relay || peer.settings.realms.is_empty() {
                !own.is_empty() && realm != own.into()
            } else {
                !peer.serves(realm)
            }
        })
    }

    /// Whether the realms that a peer speaks for rest on its settings, and not on its CER alone.
    pub fn is_vouched_for(&self, peer: PeerId) -> bool {
        self.peers[peer.index()].is_vouched_for()
    }

    /// Takes a request from a peer's allowance. A peer that is elsewhere has its limit there.
    #[inline]
    pub fn is_within_rate(&mut self, now: Instant, peer: PeerId) -> bool {
        let peer = &mut self.peers[peer.index()];
        peer.settings.elsewhere || peer.rate.as_mut().is_none_or(|rate| rate.allow(now))
    }

    /// Screens a request by its origin, its peer's backlog and its peer's rate limit. The caller answers a refusal.
    #[inline]
    pub fn admit(
        &mut self,
        now: Instant,
        peer: PeerId,
        origin_host: Identity<'_>,
        origin_realm: Identity<'_>,
    ) -> Result<(), Refusal> {
        let (refusal, counter) = if !self.speaks_for(peer, origin_host, origin_realm) {
            (Refusal::ForeignOrigin, PeerCounter::ForeignOrigin)
        } else if self.is_backed_up(peer) {
            (Refusal::BackedUp, PeerCounter::BackedUp)
        } else if !self.is_within_rate(now, peer) {
            (Refusal::RateLimited, PeerCounter::RateLimited)
        } else {
            return Ok(());
        };
        self.note(now, counter, Some(peer), &refusal);
        Err(refusal)
    }
}
