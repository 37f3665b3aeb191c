//! The nodes with a stopwatch: they connect, go through one trial or the steps of a search, and leave.

use std::sync::atomic::Ordering;
use std::time::{Duration, SystemTime};

use transport::{Application, Event, Happening, OpenError, Polled, Transport};
use wire::Instant;

use super::search::Search;
use super::stage::{News, Stage};
use super::subject::READY;
use super::{Options, Tamper};
use crate::nodes::{Times, no_times};
use crate::report::{Busy, Interval, Measured, Trial};
use crate::{Nodes, Pace};

/// How long the connections have to come up, unless the nodes only answer.
pub const CONNECTING: Duration = Duration::from_secs(20);
/// How long a gateway in another process has to let the nodes go.
const LEAVING: Duration = Duration::from_secs(3);
/// The kernel may wake a thread this much too late.
const OVERSLEEP: Duration = Duration::from_millis(2);

#[derive(Debug)]
enum Phase {
    Connecting { by: Instant },
    Loading(Watch),
    Leaving { by: Instant },
}

/// The stopwatch of one trial.
#[derive(Debug)]
struct Watch {
    began: Instant,
    busy: Busy,
    measured: Option<Measured>,
}

#[derive(Debug)]
pub struct Generator<'a> {
    nodes: Nodes,
    options: &'a Options,
    stage: &'a Stage,
    phase: Phase,
    search: Option<Search>,
    tamper: Option<Tamper>,
    /// How long before a deadline it stops sleeping. Only a thread with a CPU of its own can afford any.
    vigil: Duration,
    /// When the first trial began, and the current interval.
    epoch: Instant,
    interval: Instant,
    period: Duration,
}

impl<'a> Generator<'a> {
    pub fn new(nodes: Nodes, options: &'a Options, stage: &'a Stage) -> Self {
        let plan = nodes.plan();
        let has_cpu = stage.generator.cpu().is_some() && !stage.shares_cpu(&stage.generator);
        Self {
            options,
            stage,
            phase: Phase::Connecting { by: Instant::NEVER },
            search: options.search.and(plan.pace.rate()).map(Search::from),
            tamper: options.tamper,
            vigil: if has_cpu && plan.pace.rate().is_some() { OVERSLEEP } else { Duration::ZERO },
            epoch: Instant::ZERO,
            interval: Instant::ZERO,
            period: Duration::from_millis(if plan.duration <= Duration::from_secs(60) { 100 } else { 1000 }),
            nodes,
        }
    }

    fn empty_latencies(&self) -> Vec<Times> {
        self.nodes.score().procedures.iter().map(|_| no_times()).collect()
    }

    fn begin(&mut self, now: Instant) {
        let procedures = self.nodes.score().procedures.iter().map(|&(name, _)| name).collect();
        self.stage.news.push(News::Began { at: SystemTime::now(), connections: self.nodes.connections(), procedures });
        self.stage.spare.force_push(self.empty_latencies());
        (self.epoch, self.interval) = (now, now);
        self.nodes.begin(now);
        self.start_watch(now);
    }

    fn start_watch(&mut self, now: Instant) {
        self.phase = Phase::Loading(Watch { began: now, busy: self.stage.busy_since(None), measured: None });
    }

    fn end_interval(&mut self, now: Instant, empty: Vec<Times>) {
        let span = std::mem::replace(&mut self.interval, now) - self.epoch..now - self.epoch;
        let (counts, latencies) = (self.nodes.score().total, self.nodes.recent_latencies(empty));
        self.stage.news.push(News::Interval(Interval { span, pace: self.nodes.plan().pace, counts, latencies }));
    }

    fn end_trial(&mut self, io: &mut dyn Transport, now: Instant, measured: Measured, stopped: bool) {
        self.end_interval(now, self.stage.spare.pop().unwrap_or_else(|| self.empty_latencies()));
        let trial = Trial { plan: self.nodes.plan().clone(), score: self.nodes.score().clone(), measured, stopped };
        let passed = self.options.search.is_some_and(|bound| trial.shortfall(bound).is_none());
        let search = self.search.as_mut().filter(|_| !stopped).zip(trial.plan.pace.rate());
        self.stage.news.push(News::Trial(trial.into()));
        if let Some(rate) = search.and_then(|(search, rate)| search.after(rate, passed)) {
            // The records of a trial take a moment, which must not count against the next.
            self.nodes.begin_again(Pace::Rate(rate), now + self.period);
            self.start_watch(now + self.period);
        } else if self.stage.gateways.is_empty() {
            self.nodes.leave(io, now);
            self.phase = Phase::Leaving { by: now + LEAVING };
        } else {
            self.stage.end();
        }
    }

    fn load(&mut self, io: &mut dyn Transport, now: Instant, stopped: bool) -> Polled {
        if stopped {
            self.nodes.cut_short(now);
        }
        let polled = self.nodes.poll(io, now);
        let Phase::Loading(Watch { began, busy, measured }) = &mut self.phase else { return polled };
        let span = now - *began;
        if measured.is_none() && (span >= self.nodes.plan().duration || stopped || polled.finished) {
            let (counts, busy) = (self.nodes.score().total, self.stage.busy_since(Some(busy)));
            *measured = Some(Measured { span, counts, busy });
        }
        if let Some(measured) = measured.take_if(|_| polled.finished) {
            self.end_trial(io, now, measured, stopped);
            return Polled::idle_until(now);
        }
        if now >= self.interval + self.period
            && let Some(empty) = self.stage.spare.pop()
        {
            self.end_interval(now, empty);
        }
        let deadline = polled.deadline.min((self.interval + self.period).max(now + OVERSLEEP));
        Polled { deadline: now + (deadline - now).saturating_sub(self.vigil), ..polled }
    }
}

impl Application for Generator<'_> {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        if self.nodes.plan().pace != Pace::IDLE {
            self.phase = Phase::Connecting { by: now + CONNECTING };
        }
        self.nodes.start(io, now)
    }

    #[inline]
    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        let Happening::Message { stream, bytes } = event.what else { return self.nodes.handle(io, now, event) };
        match self.tamper.take_if(|_| matches!(self.phase, Phase::Loading(_)) && event.owner == Nodes::SERVING) {
            None => self.nodes.handle(io, now, event),
            Some(Tamper::Drop) => {}
            Some(Tamper::Corrupt) => {
                // The last three octets may be padding.
                let mut bytes = bytes.to_vec();
                bytes.iter_mut().nth_back(3).into_iter().for_each(|octet| *octet ^= 1);
                self.nodes.handle(io, now, Event { what: Happening::Message { stream, bytes: &bytes }, ..event });
            }
        }
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        let stopped = self.options.stop.load(Ordering::Relaxed);
        let polled = match self.phase {
            _ if self.stage.is_over() => Polled::idle_until(now),
            Phase::Connecting { .. } if self.nodes.are_connected() && self.stage.all_have_reported(READY) => {
                self.begin(now);
                Polled::idle_until(now)
            }
            Phase::Connecting { by } => Polled { finished: stopped || now >= by, ..self.nodes.poll(io, now) },
            Phase::Loading(_) => self.load(io, now, stopped),
            Phase::Leaving { by } => {
                let polled = self.nodes.poll(io, now);
                Polled { finished: self.nodes.have_left() || now >= by, ..polled }
            }
        };
        Polled { finished: polled.finished || self.stage.is_over(), ..polled }
    }
}
