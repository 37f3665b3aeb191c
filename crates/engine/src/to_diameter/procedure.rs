//! What a procedure from MAP to Diameter has to say for itself.

use std::ops::RangeInclusive;

use diameter::{Command, Group, Header, Message, Outcome};
use map::{ContextName, Operation};
use mapping::Context;
use mapping::profile::Insertion;
use ss7::sccp::Ssn;
use wire::{Imsi, Number};

use crate::Settings;
use crate::dialogue::Script;
use crate::failure::{Cause, Failure};
use crate::procedures::{decode, kept_body};
use crate::routing::{NetworkId, Networks};

/// Appends the body of the Diameter request for an invoke.
type Request = for<'a> fn(&Invoked<'a>, &mut Recall, &mut Vec<u8>) -> Result<Forward, Failure>;
/// Appends the body of a request that goes before that one, if the invoke needs it.
type Enquiry = for<'a> fn(&Invoked<'a>, &mut Vec<u8>) -> Option<Forward>;
/// Writes what a successful answer comes to. An operation without a result writes nothing.
type Respond = for<'a> fn(&Invoked<'a>, &Message<'a>, &mut Script) -> Result<(), Failure>;

/// An operation that the gateway performs.
#[derive(Debug)]
pub struct Service {
    pub context: ContextName,
    pub versions: RangeInclusive<u8>,
    pub operation: Operation,
    /// The part that the gateway plays. As a serving node it serves only the subscriber's home.
    pub ssn: Ssn,
    /// Whether the far end may have more invokes, and so is the one to end the dialogue.
    pub stays_open: bool,
    /// Whether the result gives the HSS's number, which must then be assigned.
    pub names_hss: bool,
    /// If it fails, or takes long, the invoke is served without its answer.
    pub enquiry: Option<Enquiry>,
    /// A failure that leaves things as the invoke wanted them.
    pub as_good_as_success: Option<Outcome>,
    pub request: Request,
    pub respond: Respond,
}

impl Service {
    /// One of version 3 alone that ends its dialogue.
    pub const fn new(ssn: Ssn, context: ContextName, operation: Operation, request: Request, respond: Respond) -> Self {
        Self {
            context,
            versions: 3..=3,
            operation,
            ssn,
            stays_open: false,
            names_hss: false,
            enquiry: None,
            as_good_as_success: None,
            request,
            respond,
        }
    }
}

/// What a dialogue remembers from one request to the next.
#[derive(Debug, Default)]
pub struct Recall {
    /// Whom it is about: a later invoke need not say.
    pub subscriber: Option<Imsi>,
    pub insertion: Insertion,
    /// Set by a procedure whose invoke needs one more request after the one that it has just written.
    pub has_sequel: bool,
}

/// The node that has opened a dialogue.
#[derive(Clone, Copy, Debug)]
pub struct Sender {
    pub number: Number,
    /// Those of the route that has its number.
    pub network: NetworkId,
    pub plmn: wire::PlmnId,
}

/// The invoke in hand.
#[derive(Debug)]
pub struct Invoked<'a> {
    pub cx: &'a Context,
    pub settings: &'a Settings,
    pub networks: &'a Networks,
    pub sender: Sender,
    /// The number that stands for the Diameter node.
    pub number: Number,
    pub version: u8,
    pub operation: Operation,
    pub argument: &'a [u8],
    pub(super) request: &'a [u8],
    pub(super) enquired: &'a [u8],
}

impl<'a> Invoked<'a> {
    #[inline]
    pub fn argument<T: ber::Value<'a>>(&self) -> Result<T, Failure> {
        decode(self.cx, self.argument, Cause::BadRequest)
    }

    /// The body of the request that has been answered.
    pub fn request<R: Group<'a>>(&self) -> Result<R, Failure> {
        kept_body(self.cx, self.request)
    }

    /// The body of the answer to the service's enquiry, if that has succeeded.
    pub fn enquired<B: Group<'a>>(&self) -> Option<B> {
        kept_body(self.cx, self.enquired).ok()
    }

    /// The body of its answer.
    #[inline]
    pub fn body<B: Group<'a>>(&self, answer: &Message<'a>) -> Result<B, Failure> {
        answer.body(&self.cx.arena).map_err(|error| Failure::malformed(Cause::BadAnswer, error))
    }
}

/// What is needed to address a request whose body is written.
#[derive(Clone, Copy, Debug)]
pub struct Forward {
    pub(super) header: Header,
    pub(super) subscriber: Option<Imsi>,
    pub(super) origin: Option<Number>,
}

impl Forward {
    #[inline]
    pub fn new<'a, R: Group<'a> + Command>(request: &R, subscriber: Option<Imsi>, body: &mut Vec<u8>) -> Self {
        request.write_members(body);
        Self { header: R::REQUEST, subscriber, origin: None }
    }

    /// Names the origin by the number that the argument gives it, and not by its address.
    pub fn by(self, origin: Number) -> Self {
        Self { origin: Some(origin), ..self }
    }
}
