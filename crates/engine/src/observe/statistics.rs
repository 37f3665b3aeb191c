//! How transactions have ended, by procedure, by peer and by network.

use std::time::Duration;

use diameter::CommandCode;
use diameter::peer::PeerId;
use map::Operation;
use wire::{Counters, Instant};

use crate::Cause;
use crate::routing::NetworkId;

/// The upper bounds of the latency buckets, in microseconds. One more bucket has the rest.
pub const LATENCY_BOUNDS: [u32; 17] = [
    100, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000, 500_000, 1_000_000, 2_500_000,
    5_000_000, 10_000_000, 30_000_000,
];

/// What a transaction was, by the request that started it. A peer cannot make up new ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Procedure {
    Diameter(CommandCode),
    Map(Operation),
    /// One that the gateway does not serve.
    Other,
}

/// A time in microseconds, which wraps after 71 minutes: longer than any dialogue.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stamp(u32);

impl Stamp {
    #[inline]
    pub fn at(now: Instant) -> Self {
        Self((now.as_nanos() / 1000) as u32)
    }

    #[inline]
    pub fn micros_until(self, now: Instant) -> u32 {
        Self::at(now).0.wrapping_sub(self.0)
    }

    pub fn age(self, now: Instant) -> Duration {
        Duration::from_micros(self.micros_until(now).into())
    }
}

/// A transaction that has had its answer.
#[derive(Clone, Copy, Debug)]
pub struct Ended {
    pub procedure: Procedure,
    pub failure: Option<Cause>,
    pub peer: Option<PeerId>,
    /// The network on the SS7 side.
    pub network: Option<NetworkId>,
    /// The microseconds since its request. One that was refused at once has none.
    pub latency: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Results {
    pub succeeded: u64,
    pub failed: u64,
}

impl std::ops::Add for Results {
    type Output = Self;

    fn add(self, more: Self) -> Self {
        Self { succeeded: self.succeeded + more.succeeded, failed: self.failed + more.failed }
    }
}

#[derive(Clone, Debug)]
pub struct ProcedureStatistics {
    pub procedure: Procedure,
    pub succeeded: u64,
    pub failed: Counters<Cause>,
    /// How many fell in each bucket of [`LATENCY_BOUNDS`].
    pub latencies: [u64; LATENCY_BOUNDS.len() + 1],
    pub total_micros: u64,
}

/// The lists grow as far as a transaction has needed.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub procedures: Vec<ProcedureStatistics>,
    /// By the index of a [`PeerId`].
    pub peers: Vec<Results>,
    /// By the index of a [`NetworkId`].
    pub networks: Vec<Results>,
}

impl Statistics {
    /// With room for these, so that steady traffic allocates nothing.
    pub(crate) fn new(peers: usize, networks: usize) -> Self {
        Self {
            procedures: Vec::new(),
            peers: vec![Results::default(); peers],
            networks: vec![Results::default(); networks],
        }
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, ended: Ended) {
        let known = self.procedures.iter().position(|row| row.procedure == ended.procedure);
        let at = known.unwrap_or_else(|| self.add(ended.procedure));
        let row = &mut self.procedures[at];
        match ended.failure {
            None => row.succeeded += 1,
            Some(cause) => row.failed.count(cause),
        }
        if let Some(micros) = ended.latency {
            row.latencies[LATENCY_BOUNDS.iter().take_while(|&&bound| micros > bound).count()] += 1;
            row.total_micros += u64::from(micros);
        }
        let lists = [
            (&mut self.peers, ended.peer.map(PeerId::index)),
            (&mut self.networks, ended.network.map(NetworkId::index)),
        ];
        for (list, index) in lists {
            let Some(index) = index else { continue };
            if index >= list.len() {
                list.resize(index + 1, Results::default());
            }
            *if ended.failure.is_none() { &mut list[index].succeeded } else { &mut list[index].failed } += 1;
        }
    }

    #[cold]
    fn add(&mut self, procedure: Procedure) -> usize {
        let (failed, latencies) = (Counters::default(), [0; LATENCY_BOUNDS.len() + 1]);
        self.procedures.push(ProcedureStatistics { procedure, succeeded: 0, failed, latencies, total_micros: 0 });
        self.procedures.len() - 1
    }
}
