//! Posting messages to the worker that they belong to, and taking those that come.

use std::sync::Arc;
use std::time::Duration;

use diameter::Message;
use diameter::peer::{Hop, Received};
use ss7::tcap::TransactionId;
use ss7::{m3ua, sccp};
use transport::{SendError, Transport};
use wire::Instant;

use super::Letter;
use crate::counters::{Discard, Traffic};
use crate::observe::{Direction, Side};
use crate::signalling::{Origin, Whole};
use crate::table::DialogueId;
use crate::turn::{Dialogues, Node, Turn};

/// How often a worker looks at its connections for news that no event has brought, such as room in a send buffer.
const SURVEY: Duration = Duration::from_millis(2);

impl Node {
    /// Sends a Diameter message, on this worker's connection or another's: `message`, or else the one in `out`.
    #[inline(always)]
    pub fn send_to_peer(&mut self, io: &mut dyn Transport, hop: Hop, message: Option<&[u8]>) -> Result<(), SendError> {
        let message = message.unwrap_or(&self.out);
        self.tracer.note(Direction::Sent, || Some(Side::Diameter(hop.peer)), message);
        match self.crew.other(self.crew.assignment.peer(hop.peer.index())) {
            None => self.peers.send(io, hop, message),
            Some(holder) => self.crew.send(holder, Letter::ToPeer(hop), message),
        }
    }

    /// Sends the M3UA message in `out`, on this worker's link or another's.
    #[inline(always)]
    pub fn send_to_link(&mut self, io: &mut dyn Transport, route: &m3ua::Route) -> Result<(), SendError> {
        match self.crew.other(self.crew.assignment.link(route.link.index())) {
            None => self.links.send(io, route, &self.out),
            Some(holder) => self.crew.send(holder, Letter::ToLink(*route), &self.out),
        }
    }
}

impl<'a> Turn<'a> {
    /// Hands a Diameter message over if another worker should have it, and says whether it has gone.
    #[inline]
    pub fn hand_over_diameter(&mut self, received: &Received<'_>) -> bool {
        let (node, header) = (&mut *self.node, received.message.header);
        if node.crew.is_alone() {
            return false;
        }
        // A peer's rate is limited where its connection is. A request over the limit stays here, to be refused.
        let taker = match header.is_request() {
            true => node.crew.taker().filter(|_| node.peers.is_within_rate(self.now, received.from.peer)),
            false => node.crew.keeper_of(DialogueId(header.hop_by_hop.0)),
        };
        taker.is_some_and(|worker| {
            self.post(worker, Letter::Diameter(received.from), |out| out.extend_from_slice(received.bytes))
        })
    }

    /// Hands an SCCP message over if the `dialogue` that it names is another worker's, and says whether it has gone.
    #[inline]
    pub fn hand_over_to(
        &mut self,
        dialogue: Option<TransactionId>,
        origin: Origin,
        message: &sccp::Message<'_>,
    ) -> bool {
        let keeper = dialogue.and_then(|id| self.node.crew.keeper_of(DialogueId(id.to_u32()?)));
        keeper.is_some_and(|worker| self.post_sccp(worker, origin, message))
    }

    /// Hands a Begin over if another worker has less to do, and says whether it has gone.
    #[inline]
    pub fn hand_over_begin(&mut self, origin: Origin, message: &sccp::Message<'_>) -> bool {
        let crew = &mut self.node.crew;
        if crew.assignment.link(origin.link.index()) != crew.post.worker() {
            crew.take();
            return false;
        }
        !crew.is_alone() && crew.taker().is_some_and(|worker| self.post_sccp(worker, origin, message))
    }

    fn post_sccp(&mut self, worker: usize, origin: Origin, message: &sccp::Message<'_>) -> bool {
        Whole::of(message).is_some_and(|whole| self.post(worker, Letter::Sccp(origin), |out| whole.write(out)))
    }

    fn post(&mut self, worker: usize, letter: Letter, write: impl FnOnce(&mut Vec<u8>)) -> bool {
        // The taker has to know of the connection that the message came on.
        self.survey();
        let posted = self.node.crew.post.send(worker, letter, write).is_ok();
        match posted {
            true => self.node.tally.traffic.count(Traffic::HandedOver),
            false => self.discard(Discard::WorkerStalled, worker),
        }
        posted
    }

    /// Tells the other workers what has changed on this one's connections, if it is time to look.
    #[inline]
    pub fn survey(&mut self) {
        if self.now >= self.node.crew.survey_at {
            self.survey_now();
        }
    }

    fn survey_now(&mut self) {
        let Node { crew, peers, links, .. } = &mut *self.node;
        crew.peers.resize_with(peers.settings().peers.len(), Default::default);
        crew.links.resize_with(links.status().len(), Default::default);
        crew.survey_at = Instant::NEVER;
        // News that a worker could not be told is forgotten, and so is found again.
        for id in peers.ids().filter(|id| !peers.settings().peers[id.index()].elsewhere) {
            crew.survey_at = self.now + SURVEY;
            let standing = &mut crew.peers[id.index()];
            if let Some(news) = peers.update_standing(self.io, id, standing).then(|| Arc::new(standing.clone()))
                && !crew.announce(&Letter::Peer(id, news))
            {
                crew.peers[id.index()] = Default::default();
            }
        }
        for id in links.status().filter(|link| !link.settings.elsewhere).map(|link| link.id) {
            crew.survey_at = self.now + SURVEY;
            let standing = &mut crew.links[id.index()];
            if let Some(news) = links.update_standing(self.io, id, standing).then(|| Arc::new(standing.clone()))
                && !crew.announce(&Letter::Link(id, news))
            {
                crew.links[id.index()] = Default::default();
            }
        }
    }

    /// A connection of this worker's is lost. Any worker may have requests waiting on it.
    #[cold]
    pub fn announce_loss(&mut self, dialogues: &mut Dialogues, hop: Hop) {
        self.node.crew.expect_news();
        self.survey();
        self.node.crew.announce(&Letter::Lost(hop));
        self.peer_lost(dialogues, hop);
    }

    pub fn take_letter(&mut self, dialogues: &mut Dialogues, letter: Letter, octets: &'a [u8]) {
        let node = &mut *self.node;
        match letter {
            Letter::Diameter(from) => {
                let Ok(message) = Message::parse(octets) else { return };
                let received = Received { from, message, bytes: octets };
                if message.header.is_request() {
                    node.crew.take();
                    self.receive_request(dialogues, &received, false);
                } else {
                    self.receive_answer(dialogues, &received, false);
                }
            }
            Letter::Sccp(origin) => {
                if let Ok(message) = sccp::Message::parse(octets, node.links.variant()) {
                    self.receive_whole(dialogues, origin, &message);
                }
            }
            // A failure is counted. The dialogue that it leaves waiting is answered for when its time is up.
            Letter::ToPeer(hop) => drop(node.peers.send(self.io, hop, octets)),
            Letter::ToLink(route) => drop(node.links.send(self.io, &route, octets)),
            Letter::Lost(hop) => self.peer_lost(dialogues, hop),
            Letter::Peer(id, standing) => node.peers.adopt(id, &standing),
            Letter::Link(id, standing) => node.links.adopt(id, &standing),
            Letter::Versions(versions) => node.versions = versions,
            // Assignments are only ever added, so of two snapshots the longer is the later.
            Letter::Assigned(identities) if identities.len() > node.assigned.len() => node.assigned = identities,
            // A change is taken between turns.
            Letter::Assigned(_) | Letter::Reload(_) => {}
        }
    }
}
