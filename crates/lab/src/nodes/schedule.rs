//! Which subscriber is next, and when.

use std::ops::Range;
use std::time::Duration;

use wire::Instant;

use super::call::Step;
use super::ledger::Ledger;
use crate::plan::{Pace, Plan, Side};
use crate::world::Subscriber;

/// How long after the end a request is still sent that was due before it.
const GRACE: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub struct Schedule {
    pace: Pace,
    span: Range<Instant>,
    count: u64,
    pub stall: Range<Instant>,
    pub ended: Option<Instant>,
    pub subscriber: Subscriber,
    subscribers: u32,
    /// The transactions of the scripts that have had their turn.
    planned: u64,
}

impl Schedule {
    pub fn new(plan: &Plan, first: Subscriber, now: Instant) -> Self {
        let stall = now + (plan.duration / 4).min(Duration::from_secs(1));
        Self {
            pace: plan.pace,
            span: now..now + plan.duration,
            count: plan.count,
            stall: stall..stall + plan.stall,
            ended: None,
            subscriber: first,
            subscribers: plan.subscribers(),
            planned: 0,
        }
    }

    /// When the next script is due at a rate.
    fn due(&self, rate: u32) -> Instant {
        let rate = u64::from(rate.max(1));
        self.span.start + Duration::new(self.planned / rate, (self.planned % rate * 1_000_000_000 / rate) as u32)
    }

    /// The first step of the next script, if that is due.
    pub fn next(&mut self, now: Instant, ledger: &mut Ledger) -> Option<Step> {
        loop {
            self.end_if_over(now, ledger);
            let open = ledger.open_transactions();
            let due = match self.pace {
                _ if self.ended.is_some() || open >= self.subscribers / 2 => return None,
                Pace::Window(window) => (open < window).then_some(now),
                Pace::Rate(rate) => Some(self.due(rate)).filter(|&due| due <= now && due < self.span.end),
            }?;
            let subscriber = self.subscriber;
            self.subscriber = subscriber.next_of(self.subscribers);
            let script = ledger.scripts.of(subscriber);
            let initiator = script[0].initiator();
            // A silent home gives its turns to the serving node.
            let passes = initiator == Side::Home && self.stall.contains(&now) && ledger.plays(Side::Serving);
            if ledger.plays(initiator) && !passes && !ledger.is_open(subscriber) {
                self.planned += script.len() as u64;
                return Some(Step { subscriber, number: 0, due });
            }
        }
    }

    pub fn cut_short(&mut self, now: Instant) {
        self.span.end = self.span.end.min(now);
    }

    pub fn end_if_over(&mut self, now: Instant, ledger: &mut Ledger) {
        let is_behind = || self.pace.rate().is_some_and(|rate| self.due(rate) < self.span.end);
        let has_time = now < self.span.end || now < self.span.end + GRACE && is_behind();
        if self.ended.is_some() || has_time && self.planned < self.count {
            return;
        }
        self.ended = Some(now);
        if let Pace::Rate(rate) = self.pace {
            let scheduled = (self.span.end - self.span.start).as_secs_f64() * f64::from(rate);
            ledger.score.unsent = (scheduled as u64).min(self.count).saturating_sub(self.planned);
        }
    }

    /// When to ask again, if no answer comes first.
    pub fn deadline(&self, now: Instant) -> Instant {
        match self.pace {
            _ if self.ended.is_some() => Instant::NEVER,
            Pace::Rate(rate) if self.due(rate) > now => self.due(rate).min(self.span.end),
            _ if now >= self.span.end => self.span.end + GRACE,
            _ => self.span.end,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mix;

    #[test]
    fn more_than_a_million_transactions_can_be_open() {
        let plan = Plan { mix: Mix::Auth, pace: Pace::Window(1_100_000), ..Plan::default() };
        let (mut ledger, mut schedule) =
            (Ledger::new(&plan, [true; 2]), Schedule::new(&plan, Subscriber::FIRST, Instant::ZERO));
        let mut last = None;
        while let Some(step) = schedule.next(Instant::ZERO, &mut ledger) {
            let call = *last.insert(ledger.prepare(step));
            ledger.sent(step, call);
        }
        assert_eq!(ledger.open_transactions(), 1_100_000);
        assert_eq!(last.and_then(|call| call.ticket.subscriber()), Subscriber::new(1_099_999));
    }
}
