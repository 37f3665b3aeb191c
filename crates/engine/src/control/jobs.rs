use std::sync::Arc;

use diameter::peer::Hop;
use map::ApplicationContext;
use ss7::sccp::{Discarded, Reassembled};
use wire::{Counters, Digits, Instant, Number};

use super::{Room, Versions};
use crate::Cause;
use crate::dialogue::Script;
use crate::routing::Identities;
use crate::signalling::{Dispatch, Origin};
use crate::table::DialogueId;

/// What the [`Shaper`](super::Shaper) is asked to do.
#[derive(Debug)]
pub enum Job {
    /// Cut the parameters of a script that do not fit a message into parts that do.
    Split { dialogue: DialogueId, script: Script, room: Room },
    /// Cut a TCAP message into XUDT segments.
    Segment { dispatch: Dispatch, data: Vec<u8> },
    /// Take a segment, or with none only give up what has waited too long.
    Reassemble { now: Instant, segment: Option<(Origin, Vec<u8>)> },
    /// Remember that a node has only this version of a context.
    Negotiate { dialogue: DialogueId, now: Instant, node: Digits, context: ApplicationContext, until: Instant },
}

/// What the [`Assigner`](super::Assigner) is asked.
#[derive(Debug)]
pub enum Query {
    NumberFor(Parcel),
    /// A Begin, as an SCCP message, waits to hear whether another gateway has assigned the number that it calls.
    NodeOf {
        number: Number,
        origin: Origin,
        message: Vec<u8>,
    },
    /// Only what other gateways have assigned.
    News,
}

/// A Diameter message that waits for its origin to get a number.
#[derive(Debug)]
pub struct Parcel {
    pub host: String,
    pub realm: String,
    pub from: Hop,
    pub message: Vec<u8>,
}

/// What has become of a [`Job`].
#[derive(Debug)]
pub enum Shaped {
    Split {
        dialogue: DialogueId,
        script: Script,
    },
    Segmented {
        dispatch: Dispatch,
        segments: Result<Vec<Vec<u8>>, Cause>,
    },
    Reassembled {
        whole: Option<(Origin, Reassembled)>,
        /// Service messages for the senders of what was given up.
        returns: Vec<(ss7::PointCode, Vec<u8>)>,
        /// When something in reassembly times out.
        due: Instant,
        counters: Counters<Discarded>,
    },
    Negotiated {
        dialogue: DialogueId,
        versions: Arc<Versions>,
    },
}

/// A [`Query`] that is back, with all assignments so far.
#[derive(Debug)]
pub struct Assigned {
    pub query: Query,
    /// Why a [`Parcel`]'s origin is not among them.
    pub outcome: Result<(), Cause>,
    pub identities: Arc<Identities>,
}
