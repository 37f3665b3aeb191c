//! What has come of the transactions.

use std::collections::BTreeMap;
use std::time::Duration;

use hdrhistogram::Histogram;

/// How transactions have ended. Each that was sent is counted once, as answered, refused, wrong or lost.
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
    /// The right requests from a side that the lab does not play.
    pub served: u64,
}

impl Counts {
    pub fn succeeded(&self) -> u64 {
        self.answered - self.stalled
    }

    pub fn failed(&self) -> u64 {
        self.stalled + self.refused + self.wrong + self.lost
    }
}

/// Nanoseconds, to three digits and up to an hour.
pub type Times = Histogram<u64>;

pub fn no_times() -> Times {
    Histogram::new_with_max(Duration::from_secs(3600).as_nanos() as u64, 3).expect("sound bounds")
}

/// What the nodes have seen.
#[derive(Clone, Debug)]
pub struct Score {
    pub total: Counts,
    pub procedures: Vec<(&'static str, Counts)>,
    /// Of the transactions that succeeded.
    pub latency: Times,
    /// From when each request was due until it was sent.
    pub lateness: Times,
    /// Whether a request has had to wait for room in a connection.
    pub held_up: bool,
    /// The requests that were due by [`Pace::Rate`](crate::Pace::Rate), and had not gone by the end.
    pub unsent: u64,
    /// All that [failed](Counts::failed), under up to [`Score::MAX_CAUSES`] names and `other`.
    pub causes: BTreeMap<String, u64>,
    /// What was wrong or lost, up to [`Score::MAX_FAULTS`].
    pub faults: Vec<String>,
}

impl Score {
    pub const MAX_FAULTS: usize = 10;
    pub const MAX_CAUSES: usize = 50;

    pub(crate) fn new(procedures: impl Iterator<Item = &'static str>) -> Self {
        Self {
            total: Counts::default(),
            procedures: procedures.map(|name| (name, Counts::default())).collect(),
            latency: no_times(),
            lateness: no_times(),
            held_up: false,
            unsent: 0,
            causes: BTreeMap::new(),
            faults: Vec::new(),
        }
    }

    pub(super) fn blame(&mut self, cause: &str) {
        if let Some(count) = self.causes.get_mut(cause) {
            *count += 1;
        } else {
            let cause = if self.causes.len() < Self::MAX_CAUSES { cause } else { "other" };
            *self.causes.entry(cause.into()).or_default() += 1;
        }
    }

    pub(super) fn note(&mut self, fault: impl FnOnce() -> String) {
        if self.faults.len() < Self::MAX_FAULTS {
            self.faults.push(fault());
        }
    }
}
