//! The simulated nodes, without I/O.

mod call;
mod diameter_node;
mod ledger;
mod map_node;
mod node;
mod schedule;
mod score;

use std::time::Duration;

use call::Step;
use ledger::Ledger;
use node::Node;
use schedule::Schedule;
pub use score::{Counts, Score};
pub(crate) use score::{Times, no_times};
use transport::{Application, Event, OpenError, Owner, Polled, Transport};
use wire::Instant;

use crate::plan::{Pace, Plan, Side};
use crate::topology::{NodeSettings, Topology};
use crate::world::Subscriber;

/// The most requests in one poll, so that answers are read in between.
const BURST: usize = 32;
/// How soon a link that had no room is tried again.
const RETRY: Duration = Duration::from_millis(1);

/// What a node needs to act.
struct Turn<'a> {
    io: &'a mut dyn Transport,
    now: Instant,
    ledger: &'a mut Ledger,
    /// Whether the node passes over all requests.
    silent: bool,
}

/// The nodes of one side of a scenario or both, on one host, with the load that they put on the gateway.
///
/// They connect when started, send from [`Nodes::begin`], and have finished when every transaction has ended or the
/// plan's patience has run out.
#[derive(Debug)]
pub struct Nodes {
    /// Those of each [`Side`]. They send its requests in turn.
    sides: [Vec<Node>; 2],
    /// The node of each side that sent last.
    turns: [usize; 2],
    ledger: Ledger,
    plan: Plan,
    schedule: Option<Schedule>,
}

impl Nodes {
    /// The owner of the first serving node's connections.
    pub const SERVING: Owner = Self::owner(Side::Serving, 0);

    /// One node on each side.
    pub fn new(plan: &Plan, topology: &Topology) -> Result<Self, engine::StartError> {
        Self::of(plan, [(Side::Serving, topology.serving.clone()), (Side::Home, topology.home.clone())])
    }

    /// Any number on each side. A side that has none is played elsewhere.
    pub fn of(plan: &Plan, nodes: impl IntoIterator<Item = (Side, NodeSettings)>) -> Result<Self, engine::StartError> {
        let mut sides = [Vec::new(), Vec::new()];
        for (side, settings) in nodes {
            let nodes = &mut sides[side as usize];
            nodes.push(Node::new(side, Self::owner(side, nodes.len()), settings)?);
        }
        let ledger = Ledger::new(plan, sides.each_ref().map(|nodes| !nodes.is_empty()));
        let mut plan = plan.clone();
        if !Side::BOTH.into_iter().any(|side| ledger.plays(side) && plan.has_requests_from(side)) {
            plan.pace = Pace::IDLE;
        }
        Ok(Self { sides, turns: [0; 2], ledger, plan, schedule: None })
    }

    /// The owner of the connections of a side's node, from 0.
    pub const fn owner(side: Side, node: usize) -> Owner {
        Owner((node as u16) << 1 | side as u16)
    }

    pub fn side_of(owner: Owner) -> Side {
        Side::BOTH[usize::from(owner.0 & 1)]
    }

    pub fn are_connected(&self) -> bool {
        self.sides.iter().flatten().all(Node::is_connected)
    }

    /// Starts the load, at the next poll.
    pub fn begin(&mut self, now: Instant) {
        self.begin_with(Subscriber::FIRST, now);
    }

    /// The same from any subscriber on. It replaces a load that is under way, whose transactions stay open.
    pub fn begin_with(&mut self, first: Subscriber, now: Instant) {
        self.schedule = Some(Schedule::new(&self.plan, first, now));
    }

    pub fn score(&self) -> &Score {
        &self.ledger.score
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// A line for a person about each connection.
    pub(crate) fn connections(&self) -> Vec<(Side, String)> {
        let of = |side| self.sides[side as usize].iter().flat_map(Node::connections).map(move |line| (side, line));
        Side::BOTH.into_iter().flat_map(of).collect()
    }

    /// Starts another load with an empty score, from the subscriber whose turn it is.
    pub(crate) fn begin_again(&mut self, pace: Pace, now: Instant) {
        self.ledger.score = Score::new(self.score().procedures.iter().map(|&(name, _)| name));
        self.plan.pace = pace;
        self.begin_with(self.schedule.as_ref().map_or(Subscriber::FIRST, |schedule| schedule.subscriber), now);
    }

    pub(crate) fn cut_short(&mut self, now: Instant) {
        self.schedule.iter_mut().for_each(|schedule| schedule.cut_short(now));
    }

    /// Gives the latency of each procedure of the score since the last call, in return for as many `empty` ones.
    pub(crate) fn recent_latencies(&mut self, empty: Vec<Times>) -> Vec<Times> {
        std::mem::replace(&mut self.ledger.recent, empty)
    }

    /// Starts to disconnect as each protocol has it, so that the gateway takes the next run at once.
    pub(crate) fn leave(&mut self, io: &mut dyn Transport, now: Instant) {
        self.sides.iter_mut().flatten().for_each(|node| node.leave(io, now));
    }

    pub(crate) fn have_left(&self) -> bool {
        self.sides.iter().flatten().all(Node::has_left)
    }

    /// Sends the request of a step, and says whether any node of its side had room.
    fn send(&mut self, io: &mut dyn Transport, now: Instant, step: Step) -> bool {
        let call = self.ledger.prepare(step);
        let side = call.procedure.initiator() as usize;
        let (nodes, turn) = (&mut self.sides[side], &mut self.turns[side]);
        let sent = (0..nodes.len()).any(|_| {
            *turn = if *turn + 1 < nodes.len() { *turn + 1 } else { 0 };
            nodes[*turn].ask(io, call)
        });
        if sent {
            self.ledger.sent(step, call);
            self.ledger.score.lateness.saturating_record((now - step.due).as_nanos() as u64);
        }
        self.ledger.score.held_up |= !sent;
        sent
    }

    /// Sends what is due.
    fn load(&mut self, io: &mut dyn Transport, now: Instant, schedule: &mut Schedule) -> Polled {
        let mut worked = false;
        for _ in 0..BURST {
            let Some(step) = self.ledger.ready.pop_front().or_else(|| schedule.next(now, &mut self.ledger)) else {
                return Polled { worked, ..Polled::idle_until(schedule.deadline(now)) };
            };
            if !self.send(io, now, step) {
                self.ledger.ready.push_front(step);
                schedule.end_if_over(now, &mut self.ledger);
                return Polled { worked, ..Polled::idle_until(now + RETRY) };
            }
            worked = true;
        }
        Polled { worked, ..Polled::idle_until(now) }
    }
}

impl Application for Nodes {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        self.sides.iter_mut().flatten().try_for_each(|node| node.start(io, now))
    }

    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        let stalled = self.schedule.as_ref().is_some_and(|schedule| schedule.stall.contains(&now));
        let side = Self::side_of(event.owner);
        let turn = &mut Turn { io, now, ledger: &mut self.ledger, silent: stalled && side == Side::Home };
        self.sides[side as usize][usize::from(event.owner.0 >> 1)].handle(turn, event);
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        let mut polled = Polled::idle_until(Instant::NEVER);
        if let Some(mut schedule) = self.schedule.take() {
            polled = self.load(io, now, &mut schedule);
            if let Some(ended) = schedule.ended {
                let idle = self.ledger.open_transactions() == 0 && self.ledger.ready.is_empty();
                polled.finished = idle || now >= ended + self.plan.patience();
                polled.deadline = polled.deadline.min(ended + self.plan.patience());
            }
            if polled.finished {
                self.ledger.give_up();
            }
            self.schedule = Some(schedule);
        }
        for node in self.sides.iter_mut().flatten() {
            polled.deadline = polled.deadline.min(node.poll(io, now));
        }
        polled
    }
}
