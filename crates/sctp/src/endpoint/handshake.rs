//! The handshake (5.1), and its chunks when an association already exists (5.2).

use std::net::IpAddr;

use super::{Endpoint, Handler};
use crate::address::{Addresses, Flow, choose_source};
use crate::association::Association;
use crate::cookie::Cookie;
use crate::offer::{Offer, write_offer};
use crate::packet::{CauseCode, ChunkType, Init, ParameterType, write};
use crate::{AssociationId, Closed, Count, State, UserTag};

impl Endpoint {
    /// The association that a peer with these addresses has, where `flow` ends.
    fn existing(&self, flow: &Flow, peer: &[IpAddr]) -> Option<(AssociationId, &Association)> {
        // The addresses already known may be of the other family than this packet's.
        let listening = self.listener(flow).map(|(_, local)| local).unwrap_or_default();
        [&[flow.local][..], &listening]
            .into_iter()
            .find_map(|local| self.table.by_peer(flow.ports, local, peer))
            .filter(|(_, found)| found.local.contains(&flow.local))
    }

    /// Answers an INIT or a COOKIE ECHO with an ABORT.
    fn refuse(&mut self, flow: &Flow, tag: u32, why: Count, cause: Option<(CauseCode, &[u8])>) {
        self.cx.count(why);
        self.cx.answer(self.cx.envelope(*flow, tag), |out| match cause {
            Some((code, information)) => write::cause(out, ChunkType::ABORT, code, information),
            None => write::chunk(out, ChunkType::ABORT, &[]),
        });
    }

    fn refuse_for_room(&mut self, flow: &Flow, tag: u32) {
        self.refuse(flow, tag, Count::TooManyAssociations, Some((CauseCode::OUT_OF_RESOURCE, &[])));
    }

    /// 5.1 B, 5.2.1 and 5.2.2. Nothing is remembered.
    pub(super) fn on_init(&mut self, flow: &Flow, init: Init<'_>) {
        if !self.cx.can_answer() {
            return self.cx.count(Count::ControlDropped);
        }
        let Ok(mut offer) = Offer::read(init, flow.remote, &self.cx.config) else {
            return self.cx.count(Count::Malformed);
        };
        let peer_tag = offer.peer.start.tag;
        if peer_tag == 0 {
            return self.cx.count(Count::BadInit);
        } else if offer.fault.is_some() {
            return self.refuse(flow, peer_tag, Count::BadInit, offer.fault);
        }
        let (mut flow, mut start, mut tie_tags) = (*flow, self.cx.new_start(), 0);
        let local = match self.existing(&flow, &offer.peer.addresses) {
            None => match self.listener(&flow) {
                None => return self.refuse(&flow, peer_tag, Count::NoListener, None),
                Some(_) if self.is_full() => return self.refuse_for_room(&flow, peer_tag),
                Some((_, local)) => local,
            },
            Some((_, found)) if found.state == State::ShutdownAckSent => {
                return self.cx.answer(found.current_envelope(), |out| write::chunk(out, ChunkType::SHUTDOWN_ACK, &[]));
            }
            Some((_, found)) if found.state == State::CookieWait => {
                // The answer goes only to an address that both the user and the INIT named.
                let named = offer.peer.addresses.iter().position(|&remote| found.is_confirmed(remote));
                offer.peer.addresses.swap(0, named.unwrap_or(0));
                flow.remote = offer.peer.addresses[0];
                if flow.local.is_ipv4() != flow.remote.is_ipv4() {
                    flow.local =
                        found.local[choose_source(&self.cx.config.routes, &found.local, flow.remote, 0).unwrap_or(0)];
                }
                start = found.start;
                found.local.clone()
            }
            Some((_, found)) => {
                let mut added = Vec::new();
                found.new_addresses(&offer.peer.addresses).for_each(|address| write::address(&mut added, address));
                if !added.is_empty() {
                    let cause = (CauseCode::RESTART_WITH_NEW_ADDRESSES, &added[..]);
                    return self.refuse(&flow, peer_tag, Count::RestartWithNewAddresses, Some(cause));
                }
                if found.state == State::CookieEchoed {
                    start = found.start;
                }
                tie_tags = found.tie_tags;
                found.local.clone()
            }
        };
        let life = self.cx.config.cookie_life;
        let expires = self.cx.now + life + offer.cookie_life_increment.min(life);
        let cookie = Cookie { expires, tie_tags, ports: flow.ports, start, peer: offer.peer };
        let mut value = Vec::new();
        write_offer(&mut value, start, &local, &self.cx.config);
        write::parameter(&mut value, ParameterType::STATE_COOKIE, &self.secrets.seal(&mut self.cx, &cookie));
        for parameter in offer.unrecognized {
            write::parameter(&mut value, ParameterType::UNRECOGNIZED_PARAMETER, parameter);
        }
        self.cx.answer(self.cx.envelope(flow, peer_tag), |out| write::chunk(out, ChunkType::INIT_ACK, &value));
    }

    /// 5.1 C and 5.2.3
    pub(super) fn on_init_ack(&mut self, flow: &Flow, tag: u32, init: Init<'_>, handler: Handler<'_>) {
        let Ok(offer) = Offer::read(init, flow.remote, &self.cx.config) else { return self.cx.count(Count::Malformed) };
        match self.existing(flow, &offer.peer.addresses) {
            None => {
                self.cx.count(Count::OutOfTheBlue);
                self.reflect(flow, tag, ChunkType::ABORT);
            }
            Some((_, found)) if found.start.tag != tag => self.cx.count(Count::BadVerificationTag),
            Some((_, found)) if found.state != State::CookieWait => self.cx.count(Count::UnexpectedChunks),
            Some((id, _)) => {
                match self.table.readdress(id, |association| association.on_init_ack(&mut self.cx, &offer)) {
                    Some(Err(why)) => self.close(id, why, handler),
                    _ => self.settle(id, handler),
                }
            }
        }
    }

    /// 5.1.5 and 5.2.4. Returns the association that the rest of the packet is for.
    pub(super) fn on_cookie_echo(
        &mut self,
        flow: &Flow,
        tag: u32,
        sealed: &[u8],
        handler: Handler<'_>,
    ) -> Option<AssociationId> {
        let fits = |cookie: &Cookie| {
            cookie.start.tag == tag && cookie.ports == flow.ports && cookie.peer.addresses.contains(&flow.remote)
        };
        let Some(cookie) = self.secrets.open(self.cx.now, sealed).filter(fits) else {
            return self.discard(Count::BadCookie);
        };
        let peer_tag = cookie.peer.start.tag;
        let existing = self.existing(flow, &cookie.peer.addresses);
        let same_tags = existing.map(|(_, found)| (found.start.tag == tag, found.peer_tag == peer_tag));
        if self.cx.now > cookie.expires && same_tags != Some((true, true)) {
            let micros = u32::try_from((self.cx.now - cookie.expires).as_micros()).unwrap_or(u32::MAX);
            self.cx.answer(self.cx.envelope(*flow, peer_tag), |out| {
                write::cause(out, ChunkType::ERROR, CauseCode::STALE_COOKIE, &micros.to_be_bytes());
            });
            return self.discard(Count::StaleCookie);
        }
        let id = match (existing, same_tags) {
            (None, _) => self.accept(flow, &cookie, handler)?,
            (Some((id, _)), Some((true, _))) => self.on_own_cookie(id, flow, &cookie, handler)?,
            (Some((id, found)), Some((false, false))) if found.tie_tags == cookie.tie_tags => {
                self.restart(id, flow, &cookie, handler)?
            }
            _ => return self.discard(Count::UnexpectedChunks),
        };
        self.settle(id, handler);
        Some(id)
    }

    fn accept(&mut self, flow: &Flow, cookie: &Cookie, handler: Handler<'_>) -> Option<AssociationId> {
        let Some((user_tag, local)) = self.listener(flow) else {
            self.refuse(flow, cookie.peer.start.tag, Count::NoListener, None);
            return None;
        };
        if self.is_full() {
            self.refuse_for_room(flow, cookie.peer.start.tag);
            return None;
        }
        let id = self.create(flow, cookie, user_tag, local)?;
        self.announce(id, true, handler);
        Some(id)
    }

    /// Makes the association that a cookie describes. Only the address that the cookie was sent to is confirmed (5.4).
    fn create(&mut self, flow: &Flow, cookie: &Cookie, user_tag: UserTag, local: Addresses) -> Option<AssociationId> {
        let confirmed = &cookie.peer.addresses[..1];
        let mut association = Association::new(&mut self.cx, user_tag, cookie.start, cookie.ports, local, confirmed);
        if association.paths.is_empty() {
            return self.discard(Count::BadCookie);
        }
        association.meet(&self.cx.config, &cookie.peer);
        let Some(via) = association.via(flow) else { return self.discard(Count::BadCookie) };
        association.prefer(via);
        association.establish(&mut self.cx);
        association.acknowledge_cookie(&mut self.cx, via);
        Some(self.table.insert(association))
    }

    /// 5.2.4 A. The new association exists before the user hears of the old one's end, so that a `connect` from the
    /// handler cannot take its addresses.
    fn restart(
        &mut self,
        id: AssociationId,
        flow: &Flow,
        cookie: &Cookie,
        handler: Handler<'_>,
    ) -> Option<AssociationId> {
        let old = self.table.get(id)?;
        if old.state == State::ShutdownAckSent {
            self.cx.answer(self.cx.envelope(*flow, cookie.peer.start.tag), |out| {
                write::chunk(out, ChunkType::SHUTDOWN_ACK, &[]);
                write::cause(out, ChunkType::ERROR, CauseCode::COOKIE_RECEIVED_WHILE_SHUTTING_DOWN, &[]);
            });
            return None;
        }
        let old = self.remove(id)?;
        let new = self.create(flow, cookie, old.user_tag, old.local);
        self.report_down(id, old.user_tag, Closed::Restarted, handler);
        self.announce(new?, true, handler);
        new
    }

    /// 5.2.4 B and D: the cookie bears this association's tag, so both sides began at once, or a COOKIE ACK was lost.
    fn on_own_cookie(
        &mut self,
        id: AssociationId,
        flow: &Flow,
        cookie: &Cookie,
        handler: Handler<'_>,
    ) -> Option<AssociationId> {
        let connecting = self.table.get(id)?.state.is_connecting();
        if connecting {
            self.cx.count(Count::InitCollisions);
            self.table.readdress(id, |association| {
                association.meet(&self.cx.config, &cookie.peer);
                association.establish(&mut self.cx);
            });
        }
        let association = self.table.get_mut(id)?;
        association.follow_new_tag(&cookie.peer);
        association
            .acknowledge_cookie(&mut self.cx, association.via(flow).unwrap_or_else(|| association.current_via()));
        if connecting {
            self.announce(id, false, handler);
        }
        Some(id)
    }
}
