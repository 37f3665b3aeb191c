use std::collections::VecDeque;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::Cause;
use crate::signalling::{Dispatch, Origin};

/// So many that a sender seldom shares one with any of a hub's thousand HLRs.
const LANES: usize = 1 << 16;

/// A set of messages that must keep their order: those of one dialogue going out, or of one sender coming in.
#[derive(Clone, Copy, Debug)]
pub struct Lane(usize);

impl Lane {
    pub fn of_dialogue(key: u32) -> Self {
        Self(key as usize % LANES)
    }

    pub fn of_sender(address: &[u8]) -> Self {
        Self(FixedState::default().hash_one(address) as usize % LANES)
    }
}

/// A message that waits its turn.
#[derive(Debug)]
pub enum Held {
    /// An SCCP message.
    In(Origin, Vec<u8>),
    /// A TCAP message.
    Out(Dispatch, Vec<u8>),
}

/// Keeps a whole message from overtaking a segmented one that is with a control thread.
///
/// Jobs are known by their serial numbers, and come back in order.
#[derive(Debug)]
pub struct Lanes {
    /// The job after which each lane is clear.
    clear_after: Box<[u64]>,
    held: VecDeque<(u64, Held)>,
    /// The highest of `clear_after`.
    last: u64,
    /// The last job that is back, with all that waited for it.
    cleared: u64,
    limit: usize,
}

impl Lanes {
    pub fn new(limit: usize) -> Self {
        Self { clear_after: vec![0; LANES].into(), held: VecDeque::new(), last: 0, cleared: 0, limit }
    }

    /// The lane is worked out only if any is blocked.
    #[inline]
    pub fn blocked(&self, lane: impl FnOnce() -> Lane) -> Option<Lane> {
        (self.last > self.cleared).then(lane).filter(|lane| self.clear_after[lane.0] > self.cleared)
    }

    pub fn block(&mut self, lane: Lane, job: u64) {
        self.clear_after[lane.0] = job;
        self.last = job;
    }

    pub fn hold(&mut self, lane: Lane, message: Held) -> Result<(), Cause> {
        if self.held.len() >= self.limit {
            return Err(Cause::ControlBusy);
        }
        self.block(lane, self.last);
        self.held.push_back((self.last, message));
        Ok(())
    }

    /// The next message that may go, now that `job` is back.
    pub fn release(&mut self, job: u64) -> Option<Held> {
        if self.held.front().is_some_and(|&(after, _)| after <= job) {
            return self.held.pop_front().map(|(_, message)| message);
        }
        self.cleared = job;
        None
    }
}
