//! A worker's gateway, as a driver sees it.

use std::sync::Arc;
use std::time::Duration;

use diameter::DisconnectCause;
use diameter::peer::{Inbound, Peers};
use ss7::m3ua::Links;
use transport::{Application, Event, OpenError, Owner, Polled, Transport};
use wire::Instant;

use crate::control::{Job, Query};
use crate::counters::Tally;
use crate::crew::{Letter, Stage};
use crate::routing::Tables;
use crate::signalling::Origin;
use crate::turn::{Dialogues, Node, Stimulus, Turn};
use crate::{Reloader, Settings};

pub(crate) const DIAMETER: Owner = Owner(0);
pub(crate) const SS7: Owner = Owner(1);
/// How soon a worker that would otherwise sleep looks for the result of a job, or whether the others have drained.
const JOB_POLL: Duration = Duration::from_micros(100);
/// The most steps of each kind in one poll. A stall's worth of one kind must not keep the frames or the others waiting.
const BATCH: usize = 64;

/// One worker.
#[derive(Debug)]
pub struct Gateway {
    pub(crate) settings: Settings,
    pub(crate) tables: Arc<Tables>,
    pub(crate) cx: mapping::Context,
    pub(crate) dialogues: Dialogues,
    pub(crate) node: Node,
    pub(crate) stage: Stage,
    pub(crate) reloader: Reloader,
    pub(crate) reloads: u64,
}

impl Gateway {
    /// Refuses new requests, finishes what is open, takes leave of the peers, and then reports that it has finished.
    /// Each worker has to be told.
    pub fn drain(&mut self) {
        self.node.admission.draining = true;
    }

    pub fn open_dialogues(&self) -> usize {
        self.dialogues.len()
    }

    /// The octets that open dialogues hold beyond their slots.
    pub fn held_octets(&self) -> usize {
        self.node.drawer.held()
    }

    pub fn peers(&self) -> &Peers {
        &self.node.peers
    }

    pub fn links(&self) -> &Links {
        &self.node.links
    }

    pub fn tally(&self) -> &Tally {
        &self.node.tally
    }

    /// Every counter: its group, its name and its value.
    pub fn counters(&self) -> Vec<(&'static str, &'static str, u64)> {
        let (node, mut all) = (&self.node, Vec::new());
        let mut add = |group, counters: &mut dyn Iterator<Item = (&'static str, u64)>| {
            all.extend(counters.map(|(name, value)| (group, name, value)));
        };
        add("traffic", &mut node.tally.traffic.iter());
        add("failure", &mut node.tally.failures.iter());
        add("discard", &mut node.tally.discards.iter());
        add("dropped_field", &mut self.cx.counters());
        add("diameter", &mut node.peers.counters().iter());
        add("overload", &mut node.overloaded_peers.counters().iter());
        add("m3ua", &mut node.links.counters().iter());
        add("reassembly", &mut node.reassembly_counters.iter());
        all
    }

    /// Takes the next step on the way out, and says whether all workers have taken the last.
    #[cold]
    fn leave(&mut self, io: &mut dyn Transport, now: Instant, jobs_out: bool) -> bool {
        let node = &mut self.node;
        if self.stage < Stage::Leaving {
            self.stage = if self.dialogues.len() == 0 && !jobs_out { Stage::Drained } else { Stage::Serving };
            if !node.crew.all_at(self.stage) || self.stage == Stage::Serving {
                return false;
            }
            node.peers.disconnect_all(io, now, DisconnectCause::REBOOTING);
            node.links.stop(io, now);
        }
        self.stage = if node.peers.all_closed() && node.links.is_stopped() { Stage::Closed } else { Stage::Leaving };
        node.crew.all_at(self.stage) && self.stage == Stage::Closed
    }

    /// Starts a turn. What the last one put in the arena is gone.
    #[inline]
    fn turn<'a>(&'a mut self, io: &'a mut dyn Transport, now: Instant) -> (Turn<'a>, &'a mut Dialogues) {
        self.cx.arena.reset();
        self.node.tracer.settle(now, false);
        let Self { settings, tables, cx, dialogues, node, .. } = self;
        (Turn { io, now, settings, tables, cx, node }, dialogues)
    }
}

/// What a poll finds waiting. Each takes one step, if there is one to take.
impl Gateway {
    #[inline]
    fn take_post(&mut self, io: &mut dyn Transport, now: Instant) -> Option<()> {
        let mut batch = self.node.crew.post.receive()?;
        for (letter, octets) in batch.drain() {
            if let Letter::Reload(change) = &letter {
                self.reload(io, now, change);
            }
            let (mut turn, dialogues) = self.turn(io, now);
            turn.take_letter(dialogues, letter, octets);
        }
        self.node.crew.post.recycle(batch);
        Some(())
    }

    #[inline]
    fn take_loss(&mut self, io: &mut dyn Transport, now: Instant) -> Option<()> {
        let lost = self.node.peers.next_lost()?;
        let (mut turn, dialogues) = self.turn(io, now);
        turn.announce_loss(dialogues, lost.hop);
        Some(())
    }

    #[inline]
    fn take_shaped(&mut self, io: &mut dyn Transport, now: Instant) -> Option<()> {
        let shaped = self.node.shaper.collect()?;
        let (mut turn, dialogues) = self.turn(io, now);
        turn.take_shaped(dialogues, shaped);
        while let Some(held) = self.node.lanes.release(self.node.shaper.collected()) {
            let (mut turn, dialogues) = self.turn(io, now);
            turn.let_go(dialogues, held);
        }
        Some(())
    }

    #[inline]
    fn take_assigned(&mut self, io: &mut dyn Transport, now: Instant) -> Option<()> {
        let assigned = self.node.assigner.collect()?;
        let (mut turn, dialogues) = self.turn(io, now);
        turn.take_assigned(dialogues, &assigned);
        Some(())
    }

    #[inline]
    fn take_timeout(&mut self, io: &mut dyn Transport, now: Instant) -> Option<()> {
        let slot = self.dialogues.expired(now)?;
        let (mut turn, dialogues) = self.turn(io, now);
        turn.drive(dialogues, slot, Stimulus::Timeout);
        Some(())
    }
}

/// Takes up to [`BATCH`] steps, and says how many.
#[inline(always)]
fn batch(step: impl FnMut() -> Option<()>) -> usize {
    std::iter::from_fn(step).take(BATCH).count()
}

impl Application for Gateway {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        self.node.peers.start(io, now)?;
        self.node.links.start(io, now)
    }

    #[inline]
    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        let (mut turn, dialogues) = self.turn(io, now);
        if event.owner == SS7 {
            return match turn.node.links.receive(turn.io, now, event) {
                Some(data) => turn.receive_sccp(dialogues, Origin { link: data.link, opc: data.opc }, data.payload),
                None => turn.node.crew.expect_news(),
            };
        }
        match &turn.node.peers.receive(turn.io, now, event) {
            Some(Inbound::Request(received) | Inbound::Answer(received)) if turn.hand_over_diameter(received) => {}
            Some(Inbound::Request(request)) => turn.receive_request(dialogues, request, false),
            Some(Inbound::Answer(answer)) => turn.receive_answer(dialogues, answer, false),
            Some(Inbound::Lost(lost)) => turn.announce_loss(dialogues, lost.hop),
            None => turn.node.crew.expect_news(),
        }
    }

    #[inline]
    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        self.node.peers.poll(io, now);
        self.node.admission.keep_pace(now, io.is_behind());
        let steps = batch(|| self.take_post(io, now))
            .max(batch(|| self.take_loss(io, now)))
            .max(batch(|| self.take_shaped(io, now)))
            .max(batch(|| self.take_assigned(io, now)))
            .max(batch(|| self.take_timeout(io, now)));

        let node = &mut self.node;
        if now >= node.reassembly_due && node.shaper.submit(Job::Reassemble { now, segment: None }).is_ok() {
            node.reassembly_due = Instant::NEVER;
        }
        node.store_bell.listen(|| node.assigner.is_idle() && node.assigner.submit(Query::News).is_ok());
        let jobs_out = !(node.shaper.is_idle() && node.assigner.is_idle());
        let links_due = node.links.poll(io, now);
        if !node.crew.is_alone() {
            self.turn(io, now).0.survey();
        }
        let post_due = self.node.crew.end_turn(now);
        let draining = self.node.admission.draining;
        let finished = draining && self.leave(io, now, jobs_out);
        let deadline = match steps {
            BATCH => now,
            _ if jobs_out || draining => now + JOB_POLL,
            _ => self.dialogues.deadline().min(self.node.reassembly_due),
        };
        Polled {
            worked: steps > 0,
            deadline: deadline.min(links_due).min(post_due).min(self.node.peers.deadline(now)),
            finished,
        }
    }
}
