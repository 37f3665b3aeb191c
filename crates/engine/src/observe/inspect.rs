//! Asking a worker what it has in hand.

use std::sync::Arc;
use std::time::Duration;

use diameter::peer::PeerId;
use map::ApplicationContext;
use ss7::m3ua::LinkId;
use ss7::sccp::AddressBuf;
use transport::Transport;
use wire::{Instant, Number};

use super::{Statistics, Trace};
use crate::dialogue::Role;
use crate::routing::{Identities, NetworkId, Tables};
use crate::{Gateway, Settings};

/// An open dialogue.
#[derive(Clone, Copy, Debug)]
pub struct DialogueStatus {
    /// Its TCAP transaction id and hop-by-hop id.
    pub id: u32,
    /// Whether a Diameter request started it.
    pub from_diameter: bool,
    pub context: ApplicationContext,
    /// The number that the gateway goes under.
    pub number: Number,
    pub remote: AddressBuf,
    pub network: Option<NetworkId>,
    pub peer: Option<PeerId>,
    pub waiting: Waiting,
    /// Since the request in hand.
    pub age: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waiting {
    ForDiameter,
    ForSs7,
}

impl Gateway {
    /// As they are after any reload. Removed peers keep their places.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn tables(&self) -> &Arc<Tables> {
        &self.tables
    }

    /// The identities that have been assigned from the pools.
    pub fn assigned(&self) -> &Arc<Identities> {
        &self.node.assigned
    }

    pub fn statistics(&self) -> &Statistics {
        &self.node.statistics
    }

    /// The open dialogues. There may be millions, and the worker serves none meanwhile: take few.
    pub fn dialogues(&self, now: Instant) -> impl Iterator<Item = DialogueStatus> {
        self.dialogues.iter().map(move |(_, dialogue)| {
            let (leg, (peer, waiting)) = match &dialogue.role {
                Role::Initiator(role) => (&dialogue.leg, (Some(role.peer()), Waiting::ForSs7)),
                Role::Responder(role) => (&dialogue.leg, role.waiting()),
            };
            DialogueStatus {
                id: leg.id.0,
                from_diameter: matches!(dialogue.role, Role::Initiator(_)),
                context: leg.context,
                number: leg.number,
                remote: leg.remote,
                network: leg.network,
                peer,
                waiting,
                age: leg.started.age(now),
            }
        })
    }

    /// Starts a trace in place of any other, or with `None` ends it. Each worker has to be told.
    pub fn trace(&mut self, trace: Option<Arc<Trace>>) {
        self.node.tracer.set(trace);
    }

    /// Takes a link out of service and keeps it so, or lets it return. Only the worker that holds it acts.
    pub fn block(&mut self, io: &mut dyn Transport, now: Instant, link: LinkId, blocked: bool) {
        self.node.links.block(io, now, link, blocked);
        self.node.crew.expect_news();
    }
}
