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
use crate::dialogue::{Dialogue, Drawer, Next, Open, Role, Script};
use crate::failure::Failure;
use crate::observe::{Statistics, Tracer};
use crate::routing::{Identities, Tables};
use crate::signalling::Arrival;
use crate::table::{DialogueId, Slot, Table};
use crate::to_diameter::Sessions;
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

    pub fn drive(&mut self, dialogues: &mut Dialogues, slot: Slot, mut stimulus: Stimulus<'_>) {
        loop {
            let Some(Dialogue { leg, role, papers: kept }) = dialogues.get_mut(slot) else { return };
            let mut papers = kept.take().unwrap_or_else(|| self.node.drawer.lend());
            let next = match role {
                Role::Initiator(role) => self.initiate(Open { leg, role, papers: &mut papers }, stimulus),
                Role::Responder(role) => self.respond(Open { leg, role, papers: &mut papers }, stimulus),
            };
            self.node.tracer.settle(self.now, leg.traced);
            if next == Next::Done {
                self.node.drawer.take_back(papers);
                return dialogues.remove(slot);
            }
            *kept = self.node.drawer.keep(papers);
            match next {
                Next::WaitFor(time) => return dialogues.schedule(slot, self.now + time),
                Next::Wait | Next::Done => return,
                Next::Reopen => {
                    if let Some((id, dialogue)) = dialogues.rename(slot) {
                        dialogue.leg.renew(id);
                    }
                    stimulus = Stimulus::Start;
                }
            }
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
