use std::fmt;

use wire::{Describe, Tree};

use crate::{ContextName, Operation};

/// An application context in one version (TS 29.002 17.3.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ApplicationContext {
    pub name: ContextName,
    pub version: u8,
}

impl ApplicationContext {
    #[inline]
    pub const fn new(name: ContextName, version: u8) -> Self {
        Self { name, version }
    }

    /// From the contents octets of an object identifier. `None` if it is not under `map-ac`.
    #[inline]
    pub fn from_oid(octets: &[u8]) -> Option<Self> {
        match *octets {
            [0x04, 0x00, 0x00, 0x01, 0x00, name @ ..0x80, version @ ..0x80] => {
                Some(Self::new(ContextName(name), version))
            }
            _ => None,
        }
    }

    /// The contents octets of its object identifier.
    #[inline]
    pub const fn oid(self) -> [u8; 7] {
        [0x04, 0x00, 0x00, 0x01, 0x00, self.name.0, self.version]
    }

    /// The context of a version 1 dialogue, which names none: its first operation implies it (TS 29.002 table 15.2/1).
    pub fn implied_by(operation: Operation) -> Option<Self> {
        let name = match operation {
            Operation::UPDATE_LOCATION => ContextName::NETWORK_LOC_UP,
            Operation::CANCEL_LOCATION => ContextName::LOCATION_CANCELLATION,
            Operation::INSERT_SUBSCRIBER_DATA | Operation::DELETE_SUBSCRIBER_DATA => ContextName::SUBSCRIBER_DATA_MNGT,
            Operation::SEND_PARAMETERS => ContextName::INFO_RETRIEVAL,
            Operation::RESET => ContextName::RESET,
            Operation::ACTIVATE_TRACE_MODE | Operation::DEACTIVATE_TRACE_MODE => ContextName::TRACING,
            Operation::CHECK_IMEI => ContextName::EQUIPMENT_MNGT,
            Operation::NOTE_SUBSCRIBER_PRESENT => ContextName::MWD_MNGT,
            _ => return None,
        };
        Some(Self::new(name, 1))
    }
}

impl fmt::Display for ApplicationContext {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}-v{}", self.name, self.version)
    }
}

impl Describe for ApplicationContext {
    fn describe(&self) -> Tree {
        Tree::text(self)
    }
}
