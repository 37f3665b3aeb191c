//! Throughput and latency as a run goes on.

use std::ops::Range;
use std::time::Duration;

use super::Latency;
use crate::nodes::{Times, no_times};
use crate::{Counts, Pace};

/// At so many points, each two become one.
const MAX_POINTS: usize = 1200;

#[derive(Debug)]
pub struct Interval {
    /// From the first request of the run.
    pub span: Range<Duration>,
    pub pace: Pace,
    /// Of its trial, by its end.
    pub counts: Counts,
    /// Of each procedure, for the transactions that succeeded in it.
    pub latencies: Vec<Times>,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub span: Range<Duration>,
    pub sent: u64,
    pub succeeded: u64,
    pub failed: u64,
    pub served: u64,
    /// The worst of its intervals.
    pub latency: Latency,
}

impl Point {
    pub fn length(&self) -> Duration {
        self.span.end - self.span.start
    }

    fn absorb(&mut self, next: &Self) {
        self.span.end = next.span.end;
        self.sent += next.sent;
        self.succeeded += next.succeeded;
        self.failed += next.failed;
        self.served += next.served;
        let (own, next) = (self.latency, next.latency);
        self.latency = Latency {
            p50: own.p50.max(next.p50),
            p99: own.p99.max(next.p99),
            p999: own.p999.max(next.p999),
            max: own.max.max(next.max),
        };
    }
}

#[derive(Clone, Debug, Default)]
pub struct Timeline {
    pub points: Vec<Point>,
    /// A point takes in what follows until it is this long.
    least: Duration,
}

impl Timeline {
    /// `before` are the counts at the interval's start.
    pub fn add(&mut self, Interval { span, counts, latencies, .. }: &Interval, before: &Counts) {
        let mut times = no_times();
        latencies.iter().filter(|times| !times.is_empty()).for_each(|of_procedure| times += of_procedure);
        let point = Point {
            span: span.clone(),
            sent: counts.sent - before.sent,
            succeeded: counts.succeeded() - before.succeeded(),
            failed: counts.failed() - before.failed(),
            served: counts.served - before.served,
            latency: Latency::of(&times),
        };
        match self.points.last_mut() {
            // The stub at the end of a trial is too short for a rate.
            Some(last) if last.length() < self.least || point.length() < Duration::from_millis(50) => {
                last.absorb(&point)
            }
            _ => self.points.push(point),
        }
        if self.points.len() == MAX_POINTS {
            let join = |pair: &mut [Point]| {
                let next = pair[1].clone();
                pair[0].absorb(&next);
                pair[0].clone()
            };
            self.points = self.points.chunks_exact_mut(2).map(join).collect();
            self.least = span.end / MAX_POINTS as u32 * 2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_keeps_few_points_and_every_transaction_and_its_worst_moment() {
        let (mut timeline, after) = (Timeline::default(), |seconds| Counts { sent: 7 * seconds, ..Counts::default() });
        for second in 0..3000 {
            let mut latencies = Vec::from_iter((second == 11).then(no_times));
            latencies.iter_mut().for_each(|times| times.saturating_record(2000));
            let span = Duration::from_secs(second)..Duration::from_secs(second + 1);
            timeline.add(&Interval { span, pace: Pace::IDLE, counts: after(second + 1), latencies }, &after(second));
        }
        assert_eq!(timeline.points.len(), 750);
        assert!(timeline.points.iter().all(|point| (point.length().as_secs(), point.sent) == (4, 28)));
        assert_eq!(timeline.points[2].latency.p99, 2.0);
    }
}
