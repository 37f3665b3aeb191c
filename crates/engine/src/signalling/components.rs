//! The component sub-layer (Q.774 3.2.2): matching what comes to what was asked, and rejecting the rest.

use map::{ErrorCode, Operation};
use ss7::tcap::{Component, ComponentFault, InvokeId, Problem};

use crate::counters::Discard;
use crate::dialogue::{Leg, MAX_COMPONENTS, MAX_HEARD_OCTETS, Papers};
use crate::failure::{Cause, Failure};
use crate::turn::Turn;

/// A component that the dialogue has to act on. An absent parameter is empty.
#[derive(Clone, Copy, Debug)]
pub enum Said<'m> {
    Invoke(InvokeId, Operation, &'m [u8]),
    /// A result of the operation that is under way, or a part of one.
    Result(&'m [u8]),
    Error(ErrorCode, Option<&'m [u8]>),
    /// That operation was rejected, or its answer cannot be read.
    Failed(Failure),
}

impl Turn<'_> {
    /// What one component means. A reject that it earns is appended to `replies`.
    #[inline(always)]
    pub fn sort<'m>(
        &mut self,
        leg: &mut Leg,
        component: Result<Component<'m>, ComponentFault>,
        replies: &mut Vec<u8>,
    ) -> Result<Option<Said<'m>>, Failure> {
        leg.components += 1;
        if leg.components > MAX_COMPONENTS {
            return Err(Cause::TooLong.into());
        }
        let (id, said) = match component {
            Ok(Component::Invoke { id, operation, parameter, .. }) => {
                // MAP has no global operation codes, and no local one below 1.
                let operation = Operation(operation.local().unwrap_or(0));
                return Ok(Some(Said::Invoke(id, operation, parameter.unwrap_or_default())));
            }
            Ok(Component::ReturnResult { id, .. }) if !leg.invokes.has(id) => {
                return Ok(self.reject_answer(id, Problem::RESULT_UNRECOGNIZED_INVOKE_ID, replies));
            }
            Ok(Component::ReturnError { id, .. }) if !leg.invokes.has(id) => {
                return Ok(self.reject_answer(id, Problem::ERROR_UNRECOGNIZED_INVOKE_ID, replies));
            }
            Ok(Component::ReturnResult { id, operation: Some(code), .. })
                if code.local() != Some(leg.invokes.operation().0) =>
            {
                Component::Reject { id: Some(id), problem: Problem::MISTYPED_RESULT }.write(replies);
                (Some(id), Said::Failed(Cause::BadAnswer.into()))
            }
            Ok(Component::ReturnResult { id, last, parameter, .. }) => {
                (last.then_some(id), Said::Result(parameter.unwrap_or_default()))
            }
            Ok(Component::ReturnError { id, error, parameter }) => {
                (Some(id), Said::Error(ErrorCode(error.local().unwrap_or(0)), parameter))
            }
            Ok(Component::Reject { id, problem }) => {
                if problem.is_about_an_answer() || !id.map_or(leg.invokes.are_waiting(), |id| leg.invokes.has(id)) {
                    self.discard(Discard::UnknownInvoke, format_args!("a reject: {problem}"));
                    return Ok(None);
                }
                (id, Said::Failed(Cause::Rejected.into()))
            }
            Err(fault) => {
                self.discard(Discard::MalformedComponent, fault.malformed);
                fault.reject().inspect(|reject| reject.write(replies));
                match fault.id.filter(|&id| fault.is_answer() && leg.invokes.has(id)) {
                    Some(id) => (Some(id), Said::Failed(Failure::malformed(Cause::BadAnswer, fault.malformed))),
                    None => return Ok(None),
                }
            }
        };
        id.inspect(|&id| leg.invokes.answered(id));
        Ok(Some(said))
    }

    /// Whether a dialogue may keep what it has heard. Dialogues that were let in while they were small could grow
    /// without bound together, so they have only as much again as the limit that keeps new ones out.
    #[inline]
    pub fn check_heard(&self, papers: &Papers) -> Result<(), Failure> {
        match papers.heard.octets() {
            0 => Ok(()),
            octets if octets > MAX_HEARD_OCTETS => Err(Cause::TooLong.into()),
            _ if self.node.drawer.held() / 2 >= self.settings.limits.held_octets => Err(Cause::MemoryFull.into()),
            _ => Ok(()),
        }
    }

    #[cold]
    fn reject_answer(&mut self, id: InvokeId, problem: Problem, replies: &mut Vec<u8>) -> Option<Said<'static>> {
        self.discard(Discard::UnknownInvoke, id.0);
        Component::Reject { id: Some(id), problem }.write(replies);
        None
    }

    /// Runs `step` with an empty buffer for the parts of a message.
    #[inline]
    pub fn with_parts<R>(&mut self, step: impl FnOnce(&mut Self, &mut Vec<u8>) -> R) -> R {
        let mut parts = std::mem::take(&mut self.node.parts);
        parts.clear();
        let result = step(self, &mut parts);
        self.node.parts = parts;
        result
    }
}
