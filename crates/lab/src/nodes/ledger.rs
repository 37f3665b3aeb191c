//! What has been asked for each subscriber, and what came of it.

use std::collections::VecDeque;

use wire::Instant;

use super::call::{Call, Step, Ticket, Verdict};
use super::score::{Counts, Score, Times, no_times};
use crate::plan::{Mix, Plan, Side};
use crate::procedures::{Case, Checked, Procedure, Scripts};
use crate::world::{SUBSCRIBERS, Subscriber};

const WRONG_REQUEST: &str = "wrong request";
const WRONG_ANSWER: &str = "wrong answer";

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    due: Instant,
    round: u16,
    step: u8,
    open: bool,
    /// The request has reached the far node, as far as the lab can tell.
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
    /// That of the first subscriber.
    case: Case,
    /// Whether the lab plays each side.
    played: [bool; 2],
    pub scripts: Scripts,
    /// What a side that is played elsewhere may run besides, so that its mix can change while this one goes on.
    other_mixes: Vec<Scripts>,
    procedures: Vec<&'static Procedure>,
    /// By subscriber, up to the last that has had a transaction. It has room for all, so it never moves under load.
    entries: Vec<Entry>,
    open: u32,
    /// The steps whose predecessors have succeeded.
    pub ready: VecDeque<Step>,
    pub score: Score,
    /// The latency of each procedure of the score, since these were last swapped for empty ones.
    pub recent: Vec<Times>,
}

impl Ledger {
    pub fn new(plan: &Plan, played: [bool; 2]) -> Self {
        let Plan { scenario, mix, checks, .. } = *plan;
        let other_mixes = match mix {
            Mix::Auth | Mix::Attach | Mix::Hub if played.contains(&false) => &[Mix::Hub, Mix::Attach][..],
            _ => &[],
        };
        let other_mixes: Vec<_> = other_mixes.iter().map(|&mix| Scripts::new(scenario, mix)).collect();
        let scripts = Scripts::new(scenario, mix);
        let procedures = Scripts::procedures_of(std::iter::once(&scripts).chain(&other_mixes));
        Self {
            case: Case { subscriber: Subscriber::FIRST, scenario, mix, checks },
            played,
            scripts,
            other_mixes,
            entries: Vec::with_capacity(SUBSCRIBERS as usize),
            open: 0,
            ready: VecDeque::new(),
            score: Score::new(procedures.iter().map(|procedure| procedure.name)),
            recent: procedures.iter().map(|_| no_times()).collect(),
            procedures,
        }
    }

    pub fn plays(&self, side: Side) -> bool {
        self.played[side as usize]
    }

    pub fn open_transactions(&self) -> u32 {
        self.open
    }

    pub fn is_open(&self, subscriber: Subscriber) -> bool {
        self.known(subscriber).open
    }

    pub fn case(&self, subscriber: Subscriber) -> Case {
        Case { subscriber, ..self.case }
    }

    /// The transaction that `step` will be, once it is [`sent`](Self::sent).
    pub fn prepare(&self, step: Step) -> Call {
        self.call(step.subscriber, self.known(step.subscriber).round + 1, step.number)
    }

    fn call(&self, subscriber: Subscriber, round: u16, step: u8) -> Call {
        let ticket = Ticket::new(subscriber, round);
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
        let (round, arrived) = (call.ticket.round(), self.played.contains(&false));
        *self.entry(step.subscriber) =
            Entry { due: step.due, round, step: step.number, open: true, arrived, ..Entry::default() };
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

    /// The procedures that a request which `side` has received can be of, the likeliest first.
    pub fn expected(&self, side: Side, about: Subscriber) -> impl Iterator<Item = &'static Procedure> {
        let scripts = std::iter::once(&self.scripts).chain(&self.other_mixes).flat_map(move |mix| mix.of(about));
        scripts.flat_map(|procedure| procedure.with_companion()).filter(move |procedure| procedure.initiator() != side)
    }

    /// Whether it is one that the gateway adds to a transaction.
    pub fn is_companion(&self, procedure: &Procedure) -> bool {
        self.place_of(procedure).is_none()
    }

    /// The far node has received a request.
    pub fn requested(&mut self, subscriber: Subscriber, procedure: &Procedure, checked: Checked, now: Instant) {
        if !self.plays(procedure.initiator()) && checked.is_ok() && !self.is_companion(procedure) {
            self.count(procedure, |counts| counts.served += 1);
        }
        self.arrived(subscriber, procedure, checked, now);
    }

    /// The far node has received any message of a transaction. It may be late, when the gateway has given that up.
    pub fn arrived(&mut self, subscriber: Subscriber, procedure: &Procedure, checked: Checked, now: Instant) {
        let call = self.open_call(subscriber).filter(|call| call.procedure.with_companion().any(|it| it.is(procedure)));
        match (call, checked) {
            (None, Ok(())) => {}
            (None, Err(fault)) => self.wrong(subscriber, procedure, WRONG_REQUEST, &fault),
            (Some(call), checked) => {
                let entry = self.entry(subscriber);
                (entry.arrived, entry.garbled) = (true, entry.garbled || checked.is_err());
                if let Err(fault) = checked {
                    self.note(subscriber, call.procedure, &format!("at the far node, {fault}"));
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
        let stall = |counts: &mut Counts| (counts.answered, counts.stalled) = (counts.answered + 1, counts.stalled + 1);
        match verdict {
            _ if entry.garbled => self.fail(procedure, WRONG_REQUEST, |counts| counts.wrong += 1),
            Verdict::Right if entry.arrived => self.succeed(call, entry, now),
            Verdict::Right => {
                self.wrong(subscriber, procedure, WRONG_ANSWER, "it succeeded, but never reached the far node");
            }
            Verdict::Busy => self.fail(procedure, "busy", |counts| counts.refused += 1),
            Verdict::Failed { cause, .. } if entry.ignored => self.fail(procedure, &cause, stall),
            Verdict::Failed { cause, detail } => {
                let colon = if detail.is_empty() { "" } else { ": " };
                self.wrong(subscriber, procedure, &cause, &format!("the answer is {cause}{colon}{detail}"));
            }
            // A transaction whose companion has timed out succeeds with less.
            Verdict::Wrong(_) if entry.ignored && procedure.companion.is_some() => {
                self.fail(procedure, "partial answer", stall);
            }
            Verdict::Wrong(fault) => self.wrong(subscriber, procedure, WRONG_ANSWER, &fault),
        }
    }

    fn succeed(&mut self, Call { case: Case { subscriber, .. }, procedure, .. }: Call, entry: Entry, now: Instant) {
        self.count(procedure, |counts| counts.answered += 1);
        let latency = (now - entry.due).as_nanos() as u64;
        self.score.latency.saturating_record(latency);
        if let Some(at) = self.place_of(procedure) {
            self.recent[at].saturating_record(latency);
        }
        if usize::from(entry.step) + 1 < self.scripts.of(subscriber).len() {
            self.ready.push_back(Step { subscriber, number: entry.step + 1, due: now });
        }
    }

    /// Counts every transaction that is still open as lost, and drops the steps that wait.
    pub fn give_up(&mut self) {
        self.ready.clear();
        let mut subscriber = Subscriber::FIRST;
        while self.open > 0 {
            if let Some(Call { procedure, .. }) = self.open_call(subscriber) {
                self.entry(subscriber).open = false;
                self.open -= 1;
                self.fail(procedure, "no answer", |counts| counts.lost += 1);
                self.note(subscriber, procedure, "it was lost");
            }
            subscriber = subscriber.next_of(SUBSCRIBERS);
        }
    }

    /// A message that belongs to no open transaction.
    #[cold]
    pub fn stray(&mut self, fault: String) {
        self.score.total.wrong += 1;
        self.score.blame("stray message");
        self.score.note(|| fault);
    }

    #[cold]
    fn wrong(&mut self, subscriber: Subscriber, procedure: &Procedure, cause: &str, fault: &str) {
        self.fail(procedure, cause, |counts| counts.wrong += 1);
        self.note(subscriber, procedure, fault);
    }

    fn fail(&mut self, procedure: &Procedure, cause: &str, add: impl Fn(&mut Counts)) {
        self.count(procedure, add);
        self.score.blame(cause);
    }

    fn note(&mut self, subscriber: Subscriber, procedure: &Procedure, fault: &str) {
        self.score.note(|| format!("{} for {subscriber}: {fault}", procedure.name));
    }

    fn place_of(&self, procedure: &Procedure) -> Option<usize> {
        self.procedures.iter().position(|known| known.is(procedure))
    }

    fn count(&mut self, procedure: &Procedure, add: impl Fn(&mut Counts)) {
        add(&mut self.score.total);
        if let Some(at) = self.place_of(procedure) {
            add(&mut self.score.procedures[at].1);
        }
    }
}
