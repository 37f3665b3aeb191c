use ber::Value;
use map::{ApplicationContext, ContextName, ErrorCode, Operation};
use mapping::authentication::Wanted;
use ss7::tcap::{Component, InvokeId, Problem};

use super::Records;

/// What the gateway has yet to say on SS7. A procedure writes it, and knows nothing of how it is delivered.
pub type Script = Records<Step>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Where the gateway is the initiator, another context means another dialogue.
    Invoke(ApplicationContext, Operation),
    Result(Operation, Part),
    Error(ErrorCode),
    Reject(Problem),
}

/// What share of an operation's result a [`Step::Result`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// All of it, or the end of it.
    Last,
    /// All of it: vectors, which may go in several parts.
    Vectors(Wanted),
    /// A ReturnResultNotLast.
    NotLast,
    /// A result after which the far end asks for more (TS 29.002 8.5.2).
    Round,
}

impl Step {
    /// The component, without its parameter.
    #[inline]
    pub fn component(self, id: InvokeId) -> Component<'static> {
        match self {
            Self::Invoke(_, operation) => Component::invoke(id, operation.0),
            Self::Result(operation, Part::NotLast) => Component::result_not_last(id, operation.0),
            Self::Result(operation, _) => Component::result(id, operation.0),
            Self::Error(error) => Component::error(id, error.0),
            Self::Reject(problem) => Component::Reject { id: Some(id), problem },
        }
    }

    #[inline(always)]
    pub fn write(self, id: InvokeId, parameter: &[u8], out: &mut Vec<u8>) {
        self.component(id).write_around(parameter, out);
    }
}

impl Script {
    /// Adds an invoke in version 3.
    #[inline]
    pub fn invoke<'a>(&mut self, context: ContextName, operation: Operation, argument: &impl Value<'a>) {
        self.invoke_in(ApplicationContext::new(context, 3), operation, argument);
    }

    #[inline]
    pub fn invoke_in<'a>(&mut self, context: ApplicationContext, operation: Operation, argument: &impl Value<'a>) {
        self.push_with(Step::Invoke(context, operation), |out| ber::encode(argument, out));
    }

    #[inline]
    pub fn result<'a>(&mut self, operation: Operation, result: &impl Value<'a>) {
        self.push_with(Step::Result(operation, Part::Last), |out| ber::encode(result, out));
    }

    /// Adds a result that may have no parameter.
    pub fn optional_result<'a>(&mut self, operation: Operation, result: Option<&impl Value<'a>>) {
        match result {
            Some(result) => self.result(operation, result),
            None => self.push(Step::Result(operation, Part::Last), &[]),
        }
    }

    /// The context of the next step, if that is an invoke.
    #[inline]
    pub fn next_context(&self) -> Option<ApplicationContext> {
        match *self.front_label()? {
            Step::Invoke(context, _) => Some(context),
            _ => None,
        }
    }
}
