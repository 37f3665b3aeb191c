//! Taking the profile that an HLR sends within a dialogue (TS 29.002 25.7).

use map::{ActivateTraceModeArg, InsertSubscriberDataArg, Operation};
use mapping::Features;
use mapping::profile::{self, Refused};
use ss7::tcap::Problem;
use wire::Imsi;

use super::decode;
use crate::dialogue::{Part, Step};
use crate::failure::{Cause, Failure};
use crate::to_map::{Invoke, Transcript};

/// Whose profile it is, and for what kind of node.
#[derive(Clone, Copy, Debug)]
pub struct Download {
    pub imsi: Imsi,
    /// Those of the node that the profile is for.
    pub features: Features,
}

/// The arguments of a dialogue's InsertSubscriberData, and that of its last ActivateTraceMode.
type Parts<'a> = (&'a [&'a InsertSubscriberDataArg<'a>], Option<&'a ActivateTraceModeArg<'a>>);

impl Download {
    #[inline]
    pub fn acknowledge(&self, invoke: Invoke<'_>, out: &mut Vec<u8>) -> Step {
        let Invoke { cx, progress, operation, argument } = invoke;
        let mistyped = Step::Reject(Problem::MISTYPED_ARGUMENT);
        let acknowledged = match operation {
            Operation::INSERT_SUBSCRIBER_DATA => progress
                .insertion
                .acknowledge(argument, self.features, cx)
                .map(|result| ber::encode(&result, out))
                .map_err(|refused| match refused {
                    Refused::Overlap(_) => Step::Error(Refused::OVERLAP),
                    Refused::Malformed(_) => mistyped,
                }),
            Operation::ACTIVATE_TRACE_MODE => decode(cx, argument, Cause::BadRequest)
                .map_err(|_| mistyped)
                .and_then(|trace| profile::acknowledge_trace(&trace, self.features).map_err(Step::Error))
                .map(|result| ber::encode(&result, out)),
            _ => Err(Step::Reject(Problem::UNRECOGNIZED_OPERATION)),
        };
        if operation == Operation::INSERT_SUBSCRIBER_DATA && acknowledged == Err(mistyped) {
            progress.miss();
        }
        acknowledged.err().unwrap_or(Step::Result(operation, Part::Last))
    }

    /// What was acknowledged, if that is the whole profile and this subscriber's.
    #[inline]
    pub fn parts<'a>(&self, said: &Transcript<'a>) -> Result<Parts<'a>, Failure> {
        if said.is_incomplete() {
            return Err(Cause::BadAnswer.into());
        }
        let (parts, trace): Parts<'_> = (
            said.cx.arena.try_collect(said.arguments(Operation::INSERT_SUBSCRIBER_DATA))?,
            said.arguments(Operation::ACTIVATE_TRACE_MODE).last().transpose()?,
        );
        let mut named = parts.iter().map(|part| part.imsi).chain(trace.map(|trace| trace.imsi)).flatten();
        if named.any(|imsi| imsi != self.imsi) {
            return Err(Cause::ForeignAnswer.into());
        }
        Ok((parts, trace))
    }
}
