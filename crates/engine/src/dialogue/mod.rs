//! What the gateway remembers of an open transaction.

mod leg;
mod papers;
mod records;
mod script;

pub use leg::{Invokes, Leg, MAX_COMPONENTS, Phase};
pub use papers::{Drawer, Heard, MAX_HEARD_OCTETS, Papers, Progress};
pub use records::Records;
pub use script::{Part, Script, Step};

use crate::to_diameter::Responder;
use crate::to_map::Initiator;

/// A slot of the table.
#[derive(Debug)]
pub struct Dialogue {
    pub leg: Leg,
    pub role: Role,
    pub papers: Option<Box<Papers>>,
}

/// With its timer and its index, a waiting authentication is to take at most 256 octets.
const _: () = assert!(size_of::<Option<Dialogue>>() <= 224);

/// What the gateway is in the MAP dialogue.
#[derive(Debug)]
pub enum Role {
    Initiator(Initiator),
    Responder(Responder),
}

/// A dialogue in hand, in one role.
#[derive(Debug)]
pub struct Open<'d, R> {
    pub leg: &'d mut Leg,
    pub role: &'d mut R,
    pub papers: &'d mut Papers,
}

/// What becomes of a dialogue after a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// It waits, with the deadline that it has.
    Wait,
    /// It waits, with a new deadline this far off.
    WaitFor(std::time::Duration),
    /// It goes on in a new TCAP dialogue, under a new identifier.
    Reopen,
    Done,
}
