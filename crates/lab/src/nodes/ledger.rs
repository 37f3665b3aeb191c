//! What has been asked for each subscriber, and what came of it.

use std::collections::VecDeque;

use hdrhistogram::Histogram;
use wire::Instant;

use crate::plan::{Mix, Plan, Scenario, Side};
use crate::procedures::{Case, Checked, Procedure, Scripts};
use crate::world::{SUBSCRIBERS, Subscriber};

/// How transactions have ended. Each is counted once, as answered, refused, wrong or lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Counts {
    pub sent: u64,
    /// With the right content, or with an error that the stall explains.
    pub answered: u64,
    /// Those of `answered` that the stall explains.
    pub stalled: u64,
    /// Answered as busy.
    pub refused: u64,
    /// In the request or in the answer. In a total, also the messages that belong to no open transaction.
    pub wrong: u64,
    pub lost: u64,
}

impl Counts {
    pub fn succeeded(&self) -> u64 {
        self.answered - self.stalled
    }
}

/// What the nodes have seen.
#[derive(Clone, Debug)]
pub struct Score {
    pub total: Counts,
    pub procedures: Vec<(&'static str, Counts)>,
    /// Nanoseconds, of the transactions that succeeded.
    pub latency: Histogram<u64>,
    /// The requests that were due by [`Pace::Rate`](crate::Pace::Rate), and had not gone by the end.
    pub unsent: u64,
    /// What was wrong or lost, up to [`Score::MAX_FAULTS`].
    pub faults: Vec<String>,
}

impl Score {
    pub const MAX_FAULTS: usize = 10;
}

/// Names a transaction, as its Hop-by-Hop Identifier or TCAP transaction id: a subscriber, and a count of that
/// subscriber's transactions. Its highest bit is clear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket(pub u32);

impl Ticket {
    pub const SUBSCRIBER_BITS: u32 = 22;
    const ROUNDS: u16 = 1 << (31 - Self::SUBSCRIBER_BITS);

    pub fn subscriber(self) -> Option<Subscriber> {
        Subscriber::new(self.0 % (1 << Self::SUBSCRIBER_BITS))
    }
}

/// A step of a subscriber's script.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub subscriber: Subscriber,
    pub number: u8,
    pub due: Instant,
}

/// An open transaction.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub ticket: Ticket,
    pub case: Case,
    pub procedure: &'static Procedure,
}

/// What an answer is found to be.
#[derive(Debug)]
pub enum Verdict {
    Right,
    Busy,
    /// An error, which only a silent home explains.
    Failed(String),
    Wrong(String),
}

impl From<Checked> for Verdict {
    fn from(checked: Checked) -> Self {
        checked.map_or_else(Self::Wrong, |()| Self::Right)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    due: Instant,
    round: u16,
    step: u8,
    open: bool,
    /// The request has reached the far node.
    arrived: bool,
    /// It came there with the wrong content.
    garbled: bool,
    /// The home has passed over one of its messages.
    ignored: bool,
    /// A reset has been answered, which the gateway may do before the request arrives.
    acknowledged: bool,
}

#[derive(Debug)]
pub struct Ledger {
    scenario: Scenario,
    mix: Mix,
    pub scripts: Scripts,
    procedures: Vec<&'static Procedure>,
    /// By subscriber, up to the last that has had a transaction.
    entries: Vec<Entry>,
    open: u32,
    /// The steps whose predecessors have succeeded.
    pub ready: VecDeque<Step>,
    pub score: Score,
}

impl Ledger {
    pub fn new(plan: &Plan) -> Self {
        const HOUR: u64 = 3_600_000_000_000;
        let scripts = Scripts::new(plan.scenario, plan.mix);
        let procedures = scripts.procedures();
        let score = Score {
            total: Counts::default(),
            procedures: procedures.iter().map(|procedure| (procedure.name, Counts::default())).collect(),
            latency: Histogram::new_with_max(HOUR, 3).expect("sound bounds"),
            unsent: 0,
            faults: Vec::new(),
        };
        let entries = Vec::with_capacity(plan.subscribers() as usize);
        let Plan { scenario, mix, .. } = *plan;
        Self { scenario, mix, scripts, procedures, entries, open: 0, ready: VecDeque::new(), score }
    }

    pub fn open_transactions(&self) -> u32 {
        self.open
    }

    pub fn is_open(&self, subscriber: Subscriber) -> bool {
        self.known(subscriber).open
    }

    pub fn case(&self, subscriber: Subscriber) -> Case {
        Case { subscriber, scenario: self.scenario, mix: self.mix }
    }

    /// The transaction that `step` will be, once it is [`sent`](Self::sent).
    pub fn prepare(&self, step: Step) -> Call {
        let round = (self.known(step.subscriber).round + 1) % Ticket::ROUNDS;
        self.call(step.subscriber, round, step.number)
    }

    fn call(&self, subscriber: Subscriber, round: u16, step: u8) -> Call {
        let ticket = Ticket(u32::from(round) << Ticket::SUBSCRIBER_BITS | subscriber.index());
        Call { ticket, case: self.case(subscriber), procedure: self.scripts.of(subscriber)[usize::from(step)] }
    }

    fn open_call(&self, subscriber: Subscriber) -> Option<Call> {
        let entry = self.known(subscriber);
        entry.open.then(|| self.call(subscriber, entry.round, entry.step))
    }

    fn known(&self, subscriber: Subscriber) -> Entry {
        self.entries.get(subscriber.index() as usize).copied().unwrap_or_default()
    }

    fn entry(&mut self, subscriber: Subscriber) -> &mut Entry {
        let at = subscriber.index() as usize;
        if at >= self.entries.len() {
            self.entries.resize(at + 1, Entry::default());
        }
        &mut self.entries[at]
    }

    pub fn sent(&mut self, step: Step, call: Call) {
        let round = (call.ticket.0 >> Ticket::SUBSCRIBER_BITS) as u16;
        *self.entry(step.subscriber) =
            Entry { due: step.due, round, step: step.number, open: true, ..Entry::default() };
        self.open += 1;
        self.count(call.procedure, |counts| counts.sent += 1);
    }

    /// The transaction that waits for an answer with this ticket. If there is none, that is counted.
    pub fn awaiting(&mut self, ticket: Ticket) -> Option<Call> {
        let call = ticket.subscriber().and_then(|subscriber| self.open_call(subscriber));
        let call = call.filter(|call| call.ticket == ticket && !self.entry(call.case.subscriber).acknowledged);
        if call.is_none() {
            self.stray(format!("an answer to {:#x}, which no request waits for", ticket.0));
        }
        call
    }

    /// The procedure of a request that `side` has received, which `is_it` knows by its code.
    pub fn expected(
        &self,
        side: Side,
        about: Subscriber,
        is_it: impl Fn(&Procedure) -> bool,
    ) -> Option<&'static Procedure> {
        self.scripts
            .of(about)
            .iter()
            .flat_map(|procedure| procedure.with_companion())
            .find(|procedure| procedure.initiator() != side && is_it(procedure))
    }

    /// The far node has received a request. It may be late, when the gateway has given the transaction up.
    pub fn arrived(&mut self, subscriber: Subscriber, procedure: &Procedure, checked: Checked, now: Instant) {
        let call = self.open_call(subscriber).filter(|call| call.procedure.with_companion().any(|it| it.is(procedure)));
        match (call, checked) {
            (None, Ok(())) => {}
            (None, Err(fault)) => self.stray(format!("{} for {subscriber}: {fault}", procedure.name)),
            (Some(call), checked) => {
                let entry = self.entry(subscriber);
                (entry.arrived, entry.garbled) = (true, entry.garbled || checked.is_err());
                if let Err(fault) = checked {
                    self.note(call, &format!("at the far node, {fault}"));
                }
                if self.entry(subscriber).acknowledged {
                    self.close(call, Verdict::Right, now);
                }
            }
        }
    }

    pub fn ignored(&mut self, subscriber: Subscriber) {
        self.entry(subscriber).ignored = true;
    }

    /// The final answer has come.
    pub fn close(&mut self, call: Call, verdict: Verdict, now: Instant) {
        let Call { case: Case { subscriber, .. }, procedure, .. } = call;
        let entry = self.entry(subscriber);
        if matches!(verdict, Verdict::Right) && !entry.arrived && procedure.result.is_none() {
            entry.acknowledged = true;
            return;
        }
        entry.open = false;
        let entry = *entry;
        self.open -= 1;
        match verdict {
            _ if entry.garbled => self.count(procedure, |counts| counts.wrong += 1),
            Verdict::Right if entry.arrived => {
                self.count(procedure, |counts| counts.answered += 1);
                self.score.latency.saturating_record((now - entry.due).as_nanos() as u64);
                if usize::from(entry.step) + 1 < self.scripts.of(subscriber).len() {
                    self.ready.push_back(Step { subscriber, number: entry.step + 1, due: now });
                }
            }
            Verdict::Right => self.wrong(call, "it succeeded, but never reached the far node"),
            Verdict::Busy => self.count(procedure, |counts| counts.refused += 1),
            // A transaction whose companion has timed out succeeds with less.
            Verdict::Failed(_) | Verdict::Wrong(_)
                if entry.ignored && (procedure.companion.is_some() || matches!(verdict, Verdict::Failed(_))) =>
            {
                self.count(procedure, |counts| {
                    counts.answered += 1;
                    counts.stalled += 1;
                })
            }
            Verdict::Failed(fault) | Verdict::Wrong(fault) => self.wrong(call, &fault),
        }
    }

    /// Counts every transaction that is still open as lost.
    pub fn give_up(&mut self) {
        let mut subscriber = Subscriber::FIRST;
        while self.open > 0 {
            if let Some(call) = self.open_call(subscriber) {
                self.entry(subscriber).open = false;
                self.open -= 1;
                self.count(call.procedure, |counts| counts.lost += 1);
                self.note(call, "it was lost");
            }
            subscriber = subscriber.next_of(SUBSCRIBERS);
        }
    }

    /// A message that belongs to no open transaction.
    #[cold]
    pub fn stray(&mut self, fault: String) {
        self.score.total.wrong += 1;
        if self.score.faults.len() < Score::MAX_FAULTS {
            self.score.faults.push(fault);
        }
    }

    #[cold]
    fn wrong(&mut self, call: Call, fault: &str) {
        self.count(call.procedure, |counts| counts.wrong += 1);
        self.note(call, fault);
    }

    fn note(&mut self, call: Call, fault: &str) {
        if self.score.faults.len() < Score::MAX_FAULTS {
            self.score.faults.push(format!("{} for {}: {fault}", call.procedure.name, call.case.subscriber));
        }
    }

    fn count(&mut self, procedure: &Procedure, add: impl Fn(&mut Counts)) {
        add(&mut self.score.total);
        if let Some(at) = self.procedures.iter().position(|known| known.is(procedure)) {
            add(&mut self.score.procedures[at].1);
        }
    }
}
