//! Why a request could not be served, and what a Diameter node is told of it.

use std::fmt;

use diameter::s6a::ErrorDiagnostic;
use diameter::{Outcome, peer};
use map::ErrorCode;
use mapping::Unmappable;
use ss7::m3ua;
use wire::Malformed;

use crate::settings::{Overrides, overridden};

macro_rules! causes {
    ($($cause:ident $name:literal => $outcome:ident, $text:literal;)+) => {
        wire::counters! {
            /// Why a request failed. Each has a counter.
            pub enum Cause { $(#[doc = $text] $cause = $name,)+ }
        }

        impl Cause {
            /// The Diameter result, unless the operator chooses another.
            pub fn outcome(self) -> Outcome {
                match self { $(Self::$cause => Outcome::$outcome,)+ }
            }

            pub fn text(self) -> &'static str {
                match self { $(Self::$cause => $text,)+ }
            }
        }
    };
}

causes! {
    Unsupported "unsupported" => COMMAND_UNSUPPORTED, "the gateway does not translate this request";
    BadRequest "bad_request" => UNABLE_TO_COMPLY, "the request is malformed";
    Unmappable "unmappable" => UNABLE_TO_COMPLY, "a field cannot be translated";
    Overlap "overlap" => UNABLE_TO_COMPLY, "subscriber data overlaps what the dialogue has already brought";
    Loop "loop" => LOOP_DETECTED, "the request has passed the gateway before";

    ForeignOrigin "foreign_origin" => AUTHORIZATION_REJECTED, "the sender may not speak for this origin";
    NotFromHome "not_from_home" => AUTHORIZATION_REJECTED, "only the subscriber's home network may ask this";

    NoImsi "no_imsi" => USER_UNKNOWN, "the user's name is not made from an IMSI";
    UnknownHome "unknown_home" => UNABLE_TO_DELIVER, "no network has this IMSI";
    UnknownDestination "unknown_destination" => UNABLE_TO_DELIVER, "the destination is no node that the gateway knows";
    NoEir "no_eir" => UNABLE_TO_DELIVER, "no EIR is configured";
    NoRoute "no_route" => UNABLE_TO_DELIVER, "no link or peer to the destination is up";
    Returned "returned" => UNABLE_TO_DELIVER, "the SS7 network returned the message";
    ProviderAbort "provider_abort" => UNABLE_TO_DELIVER, "TCAP aborted the dialogue";
    Timeout "timeout" => UNABLE_TO_DELIVER, "no answer came in time";

    TableFull "table_full" => TOO_BUSY, "too many dialogues are open";
    MemoryFull "memory_full" => TOO_BUSY, "the open dialogues hold too much memory";
    WorkerBehind "worker_behind" => TOO_BUSY, "more arrives than a worker can serve";
    ControlBusy "control_busy" => TOO_BUSY, "a control thread has too many jobs";
    RateLimited "rate_limited" => TOO_BUSY, "the rate limit is exceeded";
    Congested "congested" => TOO_BUSY, "the way to the destination is congested";
    BackedUp "backed_up" => TOO_BUSY, "the sender does not read its answers";
    Draining "draining" => TOO_BUSY, "the gateway is shutting down";
    StoreUnavailable "store_unavailable" => TOO_BUSY, "the origin is new, and gets no SS7 number while etcd cannot be used";

    NoNumber "no_number" => UNABLE_TO_COMPLY, "the origin has no SS7 number: give it an identity, or configure a pool";
    PoolEmpty "pool_empty" => UNABLE_TO_COMPLY, "the pool of SS7 numbers is used up";
    StoreFailed "store_failed" => UNABLE_TO_COMPLY, "a new SS7 number could not be stored";

    UserAbort "user_abort" => UNABLE_TO_COMPLY, "the far end aborted the dialogue";
    Rejected "rejected" => UNABLE_TO_COMPLY, "the far end rejected a component";
    NoCommonVersion "no_common_version" => UNABLE_TO_COMPLY, "the far end has no version of MAP that can serve the request";
    NoResult "no_result" => UNABLE_TO_COMPLY, "the far end closed the dialogue without a result";
    BadAnswer "bad_answer" => UNABLE_TO_COMPLY, "the far end sent a malformed message";
    ForeignAnswer "foreign_answer" => UNABLE_TO_COMPLY, "the answer is not from the network that was asked";
    TooLong "too_long" => UNABLE_TO_COMPLY, "a message or a dialogue is longer than the limit";
    NoVectors "no_vectors" => AUTHENTICATION_DATA_UNAVAILABLE, "the HLR sent no vector";
    NoCircuitService "no_circuit_service" => USER_UNKNOWN, "the subscriber may not use a VLR";
    MapError "map_error" => UNABLE_TO_COMPLY, "the far end returned a MAP error";
    DiameterError "diameter_error" => UNABLE_TO_COMPLY, "the far end answered with an error";
}

/// A [`Cause`], with what else is known. It holds nothing of a message, so it is safe to log.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub cause: Cause,
    pub detail: Detail,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Detail {
    None,
    Malformed(Malformed),
    Unmappable(Unmappable),
    /// A MAP error, and what its clause makes of it.
    Error(ErrorCode, Outcome),
    /// The fault in a Diameter request, and the result that it earns.
    Faulty(Malformed, Outcome),
    /// The result of a Diameter answer.
    Outcome(Outcome, Option<ErrorDiagnostic>),
}

impl Failure {
    pub fn malformed(cause: Cause, malformed: impl Into<Malformed>) -> Self {
        Self { cause, detail: Detail::Malformed(malformed.into()) }
    }

    pub fn outcome(&self, overrides: &Overrides) -> Outcome {
        overridden(&overrides.causes, self.cause).unwrap_or(match self.detail {
            Detail::Error(code, outcome) => overridden(&overrides.map_errors, code).unwrap_or(outcome),
            Detail::Outcome(outcome, _) | Detail::Faulty(_, outcome) => outcome,
            Detail::Unmappable(unmappable) => unmappable.outcome(),
            Detail::None | Detail::Malformed(_) => self.cause.outcome(),
        })
    }

    pub fn diagnostic(&self) -> Option<ErrorDiagnostic> {
        match self.detail {
            Detail::Outcome(_, diagnostic) => diagnostic,
            _ => None,
        }
    }

    /// Whether it is the far end's own verdict, passed on, and so nothing for the log.
    pub fn is_verdict(&self) -> bool {
        matches!(self.cause, Cause::MapError | Cause::DiameterError | Cause::NoVectors | Cause::NoCircuitService)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.cause.text())?;
        match self.detail {
            Detail::None => Ok(()),
            Detail::Malformed(malformed) | Detail::Faulty(malformed, _) => write!(f, ": {malformed}"),
            Detail::Unmappable(unmappable) => write!(f, ": {unmappable}"),
            Detail::Error(code, ..) => write!(f, ": {code:?}"),
            Detail::Outcome(outcome, _) => write!(f, ": {outcome}"),
        }
    }
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self { cause, detail: Detail::None }
    }
}

impl From<Unmappable> for Failure {
    fn from(unmappable: Unmappable) -> Self {
        Self { cause: Cause::Unmappable, detail: Detail::Unmappable(unmappable) }
    }
}

impl From<m3ua::Unroutable> for Failure {
    fn from(unroutable: m3ua::Unroutable) -> Self {
        match unroutable {
            m3ua::Unroutable::NoRoute => Cause::NoRoute.into(),
            m3ua::Unroutable::Congested => Cause::Congested.into(),
        }
    }
}

impl From<peer::Unroutable> for Failure {
    fn from(unroutable: peer::Unroutable) -> Self {
        match unroutable {
            peer::Unroutable::NoRoute => Cause::NoRoute.into(),
            peer::Unroutable::Busy => Cause::Congested.into(),
        }
    }
}

impl From<peer::Refusal> for Failure {
    fn from(refusal: peer::Refusal) -> Self {
        match refusal {
            peer::Refusal::ForeignOrigin => Cause::ForeignOrigin.into(),
            peer::Refusal::RateLimited => Cause::RateLimited.into(),
            peer::Refusal::BackedUp => Cause::BackedUp.into(),
        }
    }
}

impl From<transport::SendError> for Failure {
    fn from(error: transport::SendError) -> Self {
        match error {
            transport::SendError::NotConnected => Cause::NoRoute.into(),
            transport::SendError::Full => Cause::Congested.into(),
            transport::SendError::Invalid => Cause::TooLong.into(),
        }
    }
}
