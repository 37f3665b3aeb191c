//! What a procedure from Diameter to MAP has to say for itself.

use diameter::{ApplicationId, Command, Envelope, Group, Identity, Writer};
use map::Operation;
use mapping::Context;
use ss7::sccp::Ssn;
use ss7::tcap::Problem;
use wire::{Imsi, Number};

use crate::Settings;
use crate::dialogue::{Heard, Leg, Progress, Script, Step};
use crate::failure::{Cause, Failure};
use crate::procedures::{Pending, decode, kept_body, kept_envelope};
use crate::routing::{Network, Networks};

/// A procedure, and what it remembers while the far end works.
pub trait ToMap: Awaited + Into<Pending> {
    type Request<'a>: Group<'a> + Command;

    const ADDRESSEE: Addressee;
    /// Those that have the same request as the one for which it is declared.
    const OTHER_APPLICATIONS: &[ApplicationId] = &[];
    /// The part that the gateway plays towards an HLR or an EIR.
    const SUBSYSTEM: Ssn = Ssn::SGSN;
    /// Whether the far end knows the origin by its number from then on, so that no other number can stand in.
    const REGISTERS: bool = false;
    /// Whether [`Transcript::request`] is needed. Keeping it costs a copy, and memory while the dialogue waits.
    const KEEPS_REQUEST: bool = false;

    fn subscriber(request: &Self::Request<'_>) -> Option<Imsi>;

    /// Writes the operations that the request comes to, in their newest version. With none, it has succeeded.
    fn start<'a>(call: &Call<'a>, request: &Self::Request<'a>, script: &mut Script) -> Result<Self, Failure>;

    /// Whether [`Awaited::sequel`] is to be asked. The request is then kept.
    #[inline]
    fn has_sequel(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressee {
    /// The subscriber's HLR.
    Hlr,
    /// The node that Destination-Host names. Only the subscriber's home may ask.
    ServingNode,
    Eir,
}

/// Who asks, and for whom.
#[derive(Debug)]
pub struct Call<'a> {
    pub cx: &'a Context,
    pub settings: &'a Settings,
    pub networks: &'a Networks,
    pub home: Option<&'a Network>,
    pub application: ApplicationId,
    pub origin_realm: Identity<'a>,
    /// Whether the serving node that is addressed is a VLR.
    pub to_vlr: bool,
    /// The number that stands for the origin.
    pub number: Number,
}

/// How a procedure's dialogue runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Each invoke has a result.
    Confirmed,
    /// A result in a TC-CONTINUE is answered by an invoke without an argument, until TC-END (TS 29.002 8.5.2).
    Rounds,
    /// The operation has no result, so the request is answered once it is sent.
    Unconfirmed,
}

/// An invoke of the far end's.
#[derive(Debug)]
pub struct Invoke<'a> {
    pub cx: &'a Context,
    pub progress: &'a mut Progress,
    pub operation: Operation,
    pub argument: &'a [u8],
}

/// The part of a procedure that runs after its start.
pub trait Awaited {
    fn shape(&self) -> Shape {
        Shape::Confirmed
    }

    /// Writes the operation in the version of `transcript`, unless that cannot serve the request.
    fn fall_back(&self, _transcript: &Transcript<'_>, _script: &mut Script) -> Result<(), Failure> {
        Err(Cause::NoCommonVersion.into())
    }

    /// Answers an invoke of the far end. With a result, which may append a parameter, the invoke joins the transcript.
    fn acknowledge(&self, _invoke: Invoke<'_>, _out: &mut Vec<u8>) -> Step {
        Step::Reject(Problem::UNRECOGNIZED_OPERATION)
    }

    /// After all else has succeeded, may write one more dialogue with the same node, and give the part that the gateway
    /// plays in it. If that fails, or takes long, the request is answered without it.
    fn sequel(&mut self, _transcript: &Transcript<'_>, _script: &mut Script) -> Result<Option<Ssn>, Failure> {
        Ok(None)
    }

    /// The number that the far end gives itself in a result, which may not be its address.
    fn answered_by(&self, _transcript: &Transcript<'_>) -> Option<Number> {
        None
    }

    /// Adds the body of a successful answer.
    fn answer(&self, _transcript: &Transcript<'_>, _answer: &mut Writer<'_>) -> Result<(), Failure> {
        Ok(())
    }
}

/// What has been said so far.
#[derive(Debug)]
pub struct Transcript<'a> {
    pub cx: &'a Context,
    pub version: u8,
    /// The number that stands for the origin.
    pub number: Number,
    pub(super) request: &'a [u8],
    pub(super) heard: &'a [(Heard, &'a [u8])],
    pub(super) sequel: Option<&'a [(Heard, &'a [u8])]>,
    /// As [`Progress::missed`].
    pub(super) missed: [bool; 2],
}

impl<'a> Transcript<'a> {
    #[inline]
    pub(super) fn new(cx: &'a Context, leg: &Leg, request: &'a [u8], heard: &'a [(Heard, &'a [u8])]) -> Self {
        Self { cx, version: leg.context.version, number: leg.number, request, heard, sequel: None, missed: [false; 2] }
    }

    /// Whether the far end has also sent something that could not be read.
    pub fn is_incomplete(&self) -> bool {
        self.missed[0]
    }

    /// What was said in the sequel, if there was one and it succeeded.
    #[inline]
    pub fn sequel(&self) -> Option<Self> {
        self.sequel.map(|heard| Self { heard, sequel: None, missed: [self.missed[1], false], ..*self })
    }

    /// The envelope of a request that is kept.
    pub fn envelope(&self) -> Envelope<'a> {
        kept_envelope(self.cx, self.request)
    }

    /// The request, of a procedure that keeps it.
    pub fn request<R: Group<'a>>(&self) -> Result<R, Failure> {
        kept_body(self.cx, self.request)
    }

    /// Each result of an operation that has a parameter.
    #[inline]
    pub fn results<T: ber::Value<'a>>(&self, operation: Operation) -> impl Iterator<Item = Result<T, Failure>> {
        self.decoded(move |heard| heard == Heard::Result(operation))
    }

    /// The result of an operation. An empty one is that without any field.
    #[inline]
    pub fn result<T: ber::Value<'a>>(&self, operation: Operation) -> Result<T, Failure> {
        self.results(operation).next().unwrap_or(Ok(T::EMPTY))
    }

    /// The result of an operation that must have one.
    #[inline]
    pub fn required<T: ber::Value<'a>>(&self, operation: Operation) -> Result<T, Failure> {
        self.results(operation).next().unwrap_or(Err(Cause::NoResult.into()))
    }

    /// The argument of each invoke of an operation that was acknowledged.
    #[inline]
    pub fn arguments<T: ber::Value<'a>>(&self, operation: Operation) -> impl Iterator<Item = Result<T, Failure>> {
        self.decoded(move |heard| matches!(heard, Heard::Invoke(_, invoked) if invoked == operation))
    }

    #[inline]
    fn decoded<T: ber::Value<'a>>(&self, wanted: impl Fn(Heard) -> bool) -> impl Iterator<Item = Result<T, Failure>> {
        let parameters = self.heard.iter().filter(move |&&(heard, parameter)| wanted(heard) && !parameter.is_empty());
        parameters.map(|(_, parameter)| decode(self.cx, parameter, Cause::BadAnswer))
    }
}
