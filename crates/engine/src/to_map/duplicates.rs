//! A request that is sent again while its original is open gets the original's answer (RFC 6733 3, 5.5.4).

use diameter::peer::Received;
use diameter::{Envelope, Header, Identity, Writer};

use crate::counters::Traffic;
use crate::dialogue::{Dialogue, Papers, Role};
use crate::failure::Cause;
use crate::table::Slot;
use crate::turn::{Dialogues, Turn};

/// The most copies that wait with one request.
const MAX_COPIES: usize = 4;
const PLACES: usize = 1 << 16;

/// Where recent requests have their dialogues. Each request costs one store, and nothing is ever taken out: what a
/// place leads to is checked when a copy comes.
pub struct Originals(Box<[Option<Slot>]>);

impl Originals {
    #[inline]
    pub fn note(&mut self, header: Header, origin: Option<Identity<'_>>, slot: Slot) {
        self.0[Self::place(header, origin)] = Some(slot);
    }

    /// A node counts its End-to-End Identifiers up, so its requests lie side by side, from an offset of its own.
    #[inline]
    fn place(header: Header, origin: Option<Identity<'_>>) -> usize {
        let host = origin.unwrap_or_default().0;
        let start = host.first_chunk().map_or(0, |&start| u64::from_le_bytes(start));
        let offset = (start ^ host.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
        header.end_to_end.0.wrapping_add(offset as u32) as usize % PLACES
    }
}

impl Default for Originals {
    fn default() -> Self {
        Self(vec![None; PLACES].into())
    }
}

impl std::fmt::Debug for Originals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Originals")
    }
}

impl<'a> Turn<'a> {
    /// Has a request with the T flag wait with its original, or refuses it for want of room. Returns `None` if
    /// no original waits for its answer here.
    #[cold]
    pub(super) fn join_original(
        &mut self,
        dialogues: &mut Dialogues,
        copy: &Received<'a>,
        envelope: &Envelope<'a>,
    ) -> Option<()> {
        let (header, host, realm) = (copy.message.header, envelope.origin_host?, envelope.origin_realm?);
        let slot = self.node.originals.0[Originals::place(header, Some(host))]?;
        let Dialogue { leg, role: Role::Initiator(role), papers: kept } = dialogues.get_mut(slot)? else { return None };
        let number = self.names().number_of(host).unwrap_or(self.settings.global_title);
        let same_origin = number == leg.number
            && self.node.peers.speaks_for(copy.from.peer, host, realm)
            && !self.is_impostor(copy, number, realm);
        if role.answered || !same_origin || !role.requester.is_repeated_by(header, envelope, kept.as_deref()) {
            return None;
        }

        let mut papers = kept.take().unwrap_or_else(|| self.node.drawer.lend());
        if self.node.drawer.held() >= self.settings.limits.held_octets {
            self.turn_down(copy, Cause::MemoryFull.into(), None);
        } else if papers.copies.iter().count() < MAX_COPIES {
            papers.copies.push_with((copy.from, header), |out| super::answer::write_repeated(copy, envelope, out));
            self.node.tally.traffic.count(Traffic::Joined);
        } else {
            self.turn_down(copy, Cause::RateLimited.into(), None);
        }
        *kept = self.node.drawer.keep(papers);
        self.node.tracer.settle(self.now, leg.traced);
        Some(())
    }

    /// Sends each copy the answer that is in `out`, with its own identifiers and Proxy-Infos.
    #[cold]
    pub(super) fn answer_copies(&mut self, papers: &Papers, outcome: diameter::Outcome) {
        let node = &mut *self.node;
        let common = self.cx.arena.copy(&node.out[Header::LEN..node.out.len() - papers.repeated.len()]);
        for ((hop, header), repeated) in papers.copies.iter() {
            node.out.clear();
            Writer::new(&mut node.out, header.answer(outcome)).raw(common).raw(repeated).finish();
            if node.send_to_peer(self.io, hop, None).is_ok() {
                node.tally.traffic.count(Traffic::DiameterAnswered);
            }
        }
    }
}
