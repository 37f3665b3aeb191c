//! A Diameter request, served by one or more MAP dialogues that the gateway opens.

mod accept;
mod answer;
mod converse;
mod duplicates;
mod negotiate;
mod procedure;
mod sequel;

use answer::Requester;
pub use duplicates::Originals;
pub use procedure::{Addressee, Awaited, Call, Invoke, Shape, ToMap, Transcript};
use sequel::Sequel;

use crate::procedures::Pending;

/// What the gateway keeps of the request.
#[derive(Debug)]
pub struct Initiator {
    requester: Requester,
    procedure: Pending,
    /// How often the dialogue has been opened again in another version.
    fallbacks: u8,
    /// Whether the request has had its answer, and the dialogue only waits in case its version is refused.
    answered: bool,
    sequel: Sequel,
}

impl Initiator {
    pub fn peer(&self) -> diameter::peer::PeerId {
        self.requester.hop.peer
    }
}
