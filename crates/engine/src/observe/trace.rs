//! Copying both legs of chosen subscribers' signalling out of a worker.
//!
//! Whose a message is shows only once it has been read. So while a trace is on, each step notes its messages, and at
//! its end they are published or forgotten. With no trace on, that is one test of an empty option.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam::queue::ArrayQueue;
use diameter::peer::PeerId;
use ss7::sccp::AddressBuf;
use wire::{Digits, Imsi, Instant};

use crate::dialogue::Records;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Received,
    Sent,
}

/// Where a message was, and what its octets are.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    /// A whole Diameter message.
    Diameter(PeerId),
    /// A whole TCAP message, however it was segmented.
    Tcap { local: AddressBuf, remote: AddressBuf },
}

/// A message of a traced subscriber. It may hold keys and vectors, so `Debug` leaves its octets out.
#[derive(Clone)]
pub struct Seen {
    pub at: Instant,
    pub direction: Direction,
    pub side: Side,
    pub octets: Vec<u8>,
}

impl std::fmt::Debug for Seen {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} {} octets at {:?}, {:?}", self.direction, self.octets.len(), self.at, self.side)
    }
}

/// A trace of the transactions that start while it is on. Workers fill it, and never wait for it to be read.
#[derive(Debug)]
pub struct Trace {
    prefix: Digits,
    seen: ArrayQueue<Seen>,
    missed: AtomicU64,
}

impl Trace {
    /// The messages that wait to be read. More are missed.
    pub const CAPACITY: usize = 8192;

    /// For the subscribers whose IMSI starts with `prefix`. An empty one also takes in transactions without an IMSI.
    pub fn new(prefix: Digits) -> Arc<Self> {
        Arc::new(Self { prefix, seen: ArrayQueue::new(Self::CAPACITY), missed: AtomicU64::new(0) })
    }

    pub fn next(&self) -> Option<Seen> {
        self.seen.pop()
    }

    pub fn missed(&self) -> u64 {
        self.missed.load(Ordering::Relaxed)
    }
}

/// A worker's end of the trace, if one is on.
#[derive(Debug, Default)]
pub struct Tracer {
    trace: Option<Arc<Trace>>,
    noted: Records<(Direction, Side)>,
}

impl Tracer {
    pub fn set(&mut self, trace: Option<Arc<Trace>>) {
        *self = Self { trace, noted: Records::default() };
    }

    #[inline]
    pub fn wants(&self, subscriber: Option<Imsi>) -> bool {
        self.trace.as_ref().is_some_and(|trace| subscriber.unwrap_or_default().starts_with(trace.prefix))
    }

    #[inline]
    pub fn note(&mut self, direction: Direction, side: impl FnOnce() -> Option<Side>, octets: &[u8]) {
        if let Some(side) = self.trace.as_ref().and_then(|_| side()) {
            self.noted.push((direction, side), octets);
        }
    }

    /// Publishes what has been noted if it is `wanted`, and forgets it.
    #[inline]
    pub fn settle(&mut self, now: Instant, wanted: bool) {
        if !self.noted.is_empty() {
            self.publish(now, wanted);
        }
    }

    #[cold]
    fn publish(&mut self, now: Instant, wanted: bool) {
        let Some(trace) = &self.trace else { return };
        for ((direction, side), octets) in self.noted.iter().filter(|_| wanted) {
            if trace.seen.is_full()
                || trace.seen.push(Seen { at: now, direction, side, octets: octets.to_vec() }).is_err()
            {
                trace.missed.fetch_add(1, Ordering::Relaxed);
            }
        }
        self.noted.clear();
    }
}
