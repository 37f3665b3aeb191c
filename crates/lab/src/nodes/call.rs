//! One transaction: what names it, and what its answer is found to be.

use wire::Instant;

use crate::procedures::{Case, Checked, Procedure};
use crate::world::Subscriber;

/// Names a transaction, as its Hop-by-Hop Identifier or TCAP transaction id: a subscriber, and a count of that
/// subscriber's transactions. Its highest bit is clear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket(pub u32);

impl Ticket {
    pub const SUBSCRIBER_BITS: u32 = 22;
    const ROUNDS: u16 = 1 << (31 - Self::SUBSCRIBER_BITS);

    pub fn new(subscriber: Subscriber, round: u16) -> Self {
        Self(u32::from(round % Self::ROUNDS) << Self::SUBSCRIBER_BITS | subscriber.index())
    }

    pub fn round(self) -> u16 {
        (self.0 >> Self::SUBSCRIBER_BITS) as u16
    }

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
    Failed {
        cause: String,
        detail: String,
    },
    Wrong(String),
}

impl Verdict {
    pub fn failed(cause: String) -> Self {
        Self::Failed { cause, detail: String::new() }
    }
}

impl From<Checked> for Verdict {
    fn from(checked: Checked) -> Self {
        checked.map_or_else(Self::Wrong, |()| Self::Right)
    }
}
