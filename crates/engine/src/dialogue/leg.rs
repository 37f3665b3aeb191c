use map::{ApplicationContext, Operation};
use ss7::m3ua::Target;
use ss7::sccp::{Address, AddressBuf, Ssn};
use ss7::tcap::{InvokeId, Transaction, TransactionId};
use wire::Number;

use crate::observe::Stamp;
use crate::routing::{NetworkId, Networks};
use crate::table::DialogueId;

/// The invoke ids that the gateway uses are 1 to this.
const LAST_INVOKE_ID: u8 = 31;
/// The most components that the far end may send in one dialogue. A profile of 50 APNs and 50 PDP contexts, in parts
/// of the least size, has about a quarter.
pub const MAX_COMPONENTS: u16 = 512;

/// The SS7 side of a transaction: one TCAP dialogue.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub id: DialogueId,
    pub phase: Phase,
    pub context: ApplicationContext,
    /// The gateway's address: the number of the Diameter node that it stands for, and the part that it plays.
    pub number: Number,
    /// Whether `number` is only the E.214 title that the far end has called, which a dialogue cannot continue from.
    pub is_title: bool,
    pub ssn: Ssn,
    pub remote: AddressBuf,
    pub way: Target,
    /// The far end's network. An EIR need not be in any.
    pub network: Option<NetworkId>,
    pub invokes: Invokes,
    /// How many components have come.
    pub components: u16,
    /// When the request in hand came.
    pub started: Stamp,
    pub traced: bool,
}

/// The states of Q.774 3.3.1, with the far end's transaction id once that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Idle,
    InitiationSent,
    InitiationReceived(TransactionId),
    Active(TransactionId),
}

impl Leg {
    #[inline]
    pub fn remote_id(&self) -> Option<TransactionId> {
        match self.phase {
            Phase::InitiationReceived(id) | Phase::Active(id) => Some(id),
            Phase::Idle | Phase::InitiationSent => None,
        }
    }

    /// Makes it ready to open another TCAP dialogue with the same node.
    pub fn renew(&mut self, id: DialogueId) {
        *self = Self { id, phase: Phase::Idle, invokes: Invokes::NONE, ..*self };
    }

    /// The transaction portion of the next message that keeps the dialogue open.
    #[inline]
    pub fn continuation(&self) -> Transaction {
        let otid = self.id.0.into();
        self.remote_id().map_or(Transaction::Begin { otid }, |dtid| Transaction::Continue { otid, dtid })
    }

    /// Whether a message from `calling` may be the far end's. An address with no global title, as within one network,
    /// says nothing either way: then the link and the transaction id have to do.
    #[inline]
    pub fn is_with(&self, calling: Address<'_>, networks: &Networks) -> bool {
        let remote = self.remote.as_address();
        calling.octets() == remote.octets()
            || !calling.has_title()
            || calling.digits().is_some_and(|digits| {
                self.network.is_some_and(|network| networks.owns(network, digits) || networks.owned(network, digits))
                    || remote.digits() == Some(digits)
            })
    }
}

/// The gateway's invokes that wait for an answer. All are of one operation, since a result need not name its own.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(2))]
pub struct Invokes {
    /// Bit `n` is set while invoke id `n` is in use.
    waiting: u32,
    /// Each of MAP's codes fits.
    operation: u8,
    last: u8,
}

impl Invokes {
    pub const NONE: Self = Self { waiting: 0, operation: 0, last: 0 };

    #[inline]
    pub fn operation(&self) -> Operation {
        Operation(self.operation.into())
    }

    #[inline]
    pub fn are_waiting(&self) -> bool {
        self.waiting != 0
    }

    /// The id for one more invoke, unless it has to wait for others.
    #[inline]
    pub fn add(&mut self, operation: Operation) -> Option<InvokeId> {
        let id = if self.last == LAST_INVOKE_ID { 1 } else { self.last + 1 };
        if self.waiting & 1 << id != 0 || self.are_waiting() && operation != self.operation() {
            return None;
        }
        *self = Self { waiting: self.waiting | 1 << id, operation: operation.0 as u8, last: id };
        Some(InvokeId(id as i8))
    }

    #[inline]
    pub fn has(&self, id: InvokeId) -> bool {
        self.waiting & Self::bit(id) != 0
    }

    #[inline]
    pub fn answered(&mut self, id: InvokeId) {
        self.waiting &= !Self::bit(id);
    }

    #[inline]
    fn bit(id: InvokeId) -> u32 {
        1u32.unbounded_shl((id.0 as u8).into())
    }
}
