//! A MAP dialogue that another node opens, each of whose invokes is served by a Diameter request.

mod ask;
mod converse;
mod enquire;
mod open;
mod procedure;
mod sessions;

pub use ask::Asked;
use diameter::Header;
use diameter::peer::{Hop, PeerId};
pub use procedure::{Forward, Invoked, Recall, Sender, Service};
pub use sessions::Sessions;
use ss7::tcap::InvokeId;
use wire::Number;

use crate::Cause;
use crate::observe::Waiting;
use crate::procedures::Catalogue;

/// Invokes are served one at a time, in their order. The one in hand is the first of the dialogue's papers.
#[derive(Debug)]
pub struct Responder {
    sender: Sender,
    /// The number that it called, unless it called by an IMSI.
    called: Option<Number>,
    catalogue: Catalogue,
    recall: Recall,
    /// What the next result answers.
    invoke: InvokeId,
    state: State,
    /// Whether the request that is out is the service's enquiry.
    enquiring: bool,
    /// Who was asked for the invoke in hand, and why it has failed.
    peer: Option<PeerId>,
    failure: Option<Cause>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// No invoke is in hand.
    Idle,
    Asked(Hop, Header),
    /// The script is with a control thread.
    Splitting,
    /// The script is being played.
    Replying,
    /// The far end has had one round of vectors, and may ask for the next.
    BetweenRounds,
}

impl Responder {
    pub fn waiting(&self) -> (Option<PeerId>, Waiting) {
        (self.peer, if matches!(self.state, State::Asked(..)) { Waiting::ForDiameter } else { Waiting::ForSs7 })
    }

    /// The requests of one dialogue share their hop-by-hop id, so the end-to-end id has to match too.
    fn is_answered_by(&self, hop: Hop, answer: Header) -> bool {
        let key = |header: Header| (header.command, header.end_to_end);
        matches!(self.state, State::Asked(asked, request) if asked == hop && key(request) == key(answer))
    }
}
