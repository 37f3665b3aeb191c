//! One turn of a worker: what it has at hand, and how it takes a dialogue a step further.

use std::fmt::Display;
use std::sync::Arc;

use diameter::peer::overload::Reacting;
use diameter::peer::{Hop, PeerSettings, Peers, Received};
use ss7::m3ua::Links;
use ss7::sccp;
use transport::Transport;
use wire::{Counters, Instant};

use crate::Settings;
use crate::admission::Admission;
use crate::control::{Assigned, Bell, Desk, Job, Lanes, Query, Shaped, Versions};
use crate::counters::{Discard, Tally};
use crate::crew::Crew;
use crate::dialogue::{Dialogue, Drawer, Next, Open, Papers, Role, Script};
use crate::failure::Failure;
use crate::observe::{Statistics, Tracer};
use crate::routing::{Identities, Tables};
use crate::signalling::Arrival;
use crate::table::{DialogueId, Slot, Table};
use crate::to_diameter::{Asked, Sessions};
use crate::to_map::Originals;

pub type Dialogues = Table<Dialogue>;

/// All that changes in a worker, but for its dialogues.
#[derive(Debug)]
pub struct Node {
    pub peers: Peers,
    pub links: Links,
    pub crew: Crew,
    pub admission: Admission,
    pub overloaded_peers: Reacting,
    pub sessions: Sessions,
    pub asked: Asked,
    pub originals: Originals,
    pub drawer: Drawer,
    pub tally: Tally,
    pub statistics: Statistics,
    pub tracer: Tracer,

    pub shaper: Desk<Job, Shaped>,
    pub assigner: Desk<Query, Assigned>,
    pub store_bell: Bell,
    pub lanes: Lanes,
    /// What the control threads have last published.
    pub versions: Arc<Versions>,
    pub assigned: Arc<Identities>,
    pub reassembly_due: Instant,
    pub reassembly_counters: Counters<sccp::Discarded>,

    /// The message being written.
    pub out: Vec<u8>,
    /// The parts of one: components that answer those just received, or the body of a request.
    pub parts: Vec<u8>,
}

pub struct Turn<'a> {
    pub io: &'a mut dyn Transport,
    pub now: Instant,
    pub settings: &'a Settings,
    pub tables: &'a Tables,
    pub cx: &'a mapping::Context,
    pub node: &'a mut Node,
}

/// What moves a dialogue on.
#[derive(Debug)]
pub enum Stimulus<'m> {
    /// It is in the table, or has a new identifier there.
    Start,
    Message(&'m Arrival<'m>),
    /// A Diameter answer, and whether it has already waited for its origin to get a number.
    Answer(&'m Received<'m>, bool),
    PeerLost,
    /// Its script is back from a control thread.
    Split(Script),
    Negotiated,
    Failed(Failure),
    Timeout,
}

impl<'a> Turn<'a> {
    #[inline]
    pub fn peer(&self, hop: Hop) -> &'a PeerSettings {
        &self.settings.diameter.peers[hop.peer.index()]
    }

    pub fn drive(&mut self, dialogues: &mut Dialogues, slot: Slot, stimulus: Stimulus<'_>) {
        let Some(Dialogue { leg, role, papers: kept }) = dialogues.get_mut(slot) else { return };
        let mut papers = kept.take().unwrap_or_else(|| self.node.drawer.lend());
        let next = match role {
            Role::Initiator(role) => self.initiate(Open { leg, role, papers: &mut papers }, stimulus),
            Role::Responder(role) => self.respond(Open { leg, role, papers: &mut papers }, stimulus),
        };
        self.node.tracer.settle(self.now, leg.traced);
        self.settle(dialogues, slot, papers, next);
    }

    /// Puts a dialogue and its papers away after a step.
    #[inline(always)]
    pub fn settle(&mut self, dialogues: &mut Dialogues, slot: Slot, papers: Box<Papers>, next: Next) {
        let Some(dialogue) = dialogues.get_mut(slot).filter(|_| next != Next::Done) else {
            self.node.drawer.take_back(papers);
            return dialogues.remove(slot);
        };
        dialogue.papers = self.node.drawer.keep(papers);
        match next {
            Next::WaitFor(time) => dialogues.schedule(slot, self.now + time),
            Next::Reopen => self.reopen(dialogues, slot),
            Next::Wait | Next::Done => {}
        }
    }

    /// Starts a dialogue's next TCAP dialogue. That first step never asks for another, so this does not nest.
    #[cold]
    fn reopen(&mut self, dialogues: &mut Dialogues, slot: Slot) {
        if let Some((id, dialogue)) = dialogues.rename(slot) {
            dialogue.leg.renew(id);
            self.drive(dialogues, slot, Stimulus::Start);
        }
    }

    /// Drives a dialogue that may have ended in the meantime.
    pub fn drive_if_open(&mut self, dialogues: &mut Dialogues, id: DialogueId, stimulus: Stimulus<'_>) {
        if let Some(slot) = dialogues.find(id) {
            self.drive(dialogues, slot, stimulus);
        }
    }

    #[cold]
    pub fn discard(&mut self, discard: Discard, detail: impl Display) {
        self.node.tally.discarded(self.now, discard, detail);
    }
}
