//! Components, and how they are written (Q.773 4.2.2).

use ber::{Tag, write};

use super::{content_capacity, element_len};
use crate::codes::codes;

pub(super) const INVOKE: Tag = Tag::context(1);
pub(super) const RETURN_RESULT_LAST: Tag = Tag::context(2);
pub(super) const RETURN_ERROR: Tag = Tag::context(3);
pub(super) const REJECT: Tag = Tag::context(4);
pub(super) const RETURN_RESULT_NOT_LAST: Tag = Tag::context(7);
pub(super) const LINKED_ID: Tag = Tag::context(0);
/// The octets of an invoke id or a problem, with tag and length.
const SMALL: usize = 3;

/// Tells the operations that one end has open in a dialogue apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct InvokeId(pub i8);

/// Names an operation or an error. MAP's are all local.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code<'a> {
    Local(i32),
    /// The contents octets of an object identifier.
    Global(&'a [u8]),
}

codes! {
    /// Why a component is rejected: the tag of the kind of problem in the high octet, and the value in the low.
    pub struct Problem(u16) {
        UNRECOGNIZED_COMPONENT = 0x000 "general: unrecognizedComponent",
        MISTYPED_COMPONENT = 0x001 "general: mistypedComponent",
        BADLY_STRUCTURED_COMPONENT = 0x002 "general: badlyStructuredComponent",
        DUPLICATE_INVOKE_ID = 0x100 "invoke: duplicateInvokeID",
        UNRECOGNIZED_OPERATION = 0x101 "invoke: unrecognizedOperation",
        MISTYPED_ARGUMENT = 0x102 "invoke: mistypedParameter",
        RESOURCE_LIMITATION = 0x103 "invoke: resourceLimitation",
        INITIATING_RELEASE = 0x104 "invoke: initiatingRelease",
        UNRECOGNIZED_LINKED_ID = 0x105 "invoke: unrecognizedLinkedID",
        LINKED_RESPONSE_UNEXPECTED = 0x106 "invoke: linkedResponseUnexpected",
        UNEXPECTED_LINKED_OPERATION = 0x107 "invoke: unexpectedLinkedOperation",
        RESULT_UNRECOGNIZED_INVOKE_ID = 0x200 "returnResult: unrecognizedInvokeID",
        RETURN_RESULT_UNEXPECTED = 0x201 "returnResult: returnResultUnexpected",
        MISTYPED_RESULT = 0x202 "returnResult: mistypedParameter",
        ERROR_UNRECOGNIZED_INVOKE_ID = 0x300 "returnError: unrecognizedInvokeID",
        RETURN_ERROR_UNEXPECTED = 0x301 "returnError: returnErrorUnexpected",
        UNRECOGNIZED_ERROR = 0x302 "returnError: unrecognizedError",
        UNEXPECTED_ERROR = 0x303 "returnError: unexpectedError",
        MISTYPED_ERROR_PARAMETER = 0x304 "returnError: mistypedParameter",
    }
}

impl Problem {
    /// Whether it rejects a result or an error, so that the operation is the rejecting end's own.
    pub fn is_about_an_answer(self) -> bool {
        self.0 >= Self::RESULT_UNRECOGNIZED_INVOKE_ID.0
    }
}

/// A `parameter` is one whole element, with its tag and length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component<'a> {
    Invoke {
        id: InvokeId,
        linked: Option<InvokeId>,
        operation: Code<'a>,
        parameter: Option<&'a [u8]>,
    },
    /// The operation stands only beside a parameter.
    ReturnResult {
        id: InvokeId,
        last: bool,
        operation: Option<Code<'a>>,
        parameter: Option<&'a [u8]>,
    },
    ReturnError {
        id: InvokeId,
        error: Code<'a>,
        parameter: Option<&'a [u8]>,
    },
    Reject {
        id: Option<InvokeId>,
        problem: Problem,
    },
}

impl<'a> Component<'a> {
    #[inline]
    pub const fn invoke(id: InvokeId, operation: i32) -> Self {
        Self::Invoke { id, linked: None, operation: Code::Local(operation), parameter: None }
    }

    /// A ReturnResultLast.
    #[inline]
    pub const fn result(id: InvokeId, operation: i32) -> Self {
        Self::ReturnResult { id, last: true, operation: Some(Code::Local(operation)), parameter: None }
    }

    #[inline]
    pub const fn result_not_last(id: InvokeId, operation: i32) -> Self {
        Self::ReturnResult { id, last: false, operation: Some(Code::Local(operation)), parameter: None }
    }

    #[inline]
    pub const fn error(id: InvokeId, error: i32) -> Self {
        Self::ReturnError { id, error: Code::Local(error), parameter: None }
    }

    #[inline]
    pub fn id(&self) -> Option<InvokeId> {
        match *self {
            Self::Invoke { id, .. } | Self::ReturnResult { id, .. } | Self::ReturnError { id, .. } => Some(id),
            Self::Reject { id, .. } => id,
        }
    }

    /// The operation or the error.
    #[inline]
    pub fn code(&self) -> Option<Code<'a>> {
        match *self {
            Self::Invoke { operation: code, .. } | Self::ReturnError { error: code, .. } => Some(code),
            Self::ReturnResult { operation, .. } => operation,
            Self::Reject { .. } => None,
        }
    }

    #[inline]
    pub fn parameter(&self) -> Option<&'a [u8]> {
        match *self {
            Self::Invoke { parameter, .. }
            | Self::ReturnResult { parameter, .. }
            | Self::ReturnError { parameter, .. } => parameter,
            Self::Reject { .. } => None,
        }
    }

    /// Appends the component with this `parameter`, which is empty for none.
    #[inline(always)]
    pub fn write_around(&self, parameter: &[u8], out: &mut Vec<u8>) {
        // The usual ones are short enough for each length to have one octet.
        match (*self, u8::try_from(parameter.len())) {
            (Self::Invoke { id, linked: None, operation: Code::Local(code @ 0..0x80), .. }, Ok(length @ ..0x70)) => {
                out.extend_from_slice(&[0xa1, length + 6, 0x02, 1, id.0.cast_unsigned(), 0x02, 1, code as u8]);
            }
            (
                Self::ReturnResult { id, last: true, operation: Some(Code::Local(code @ 0..0x80)), .. },
                Ok(length @ 1..0x70),
            ) => {
                out.extend_from_slice(&[
                    0xa2,
                    length + 8,
                    0x02,
                    1,
                    id.0.cast_unsigned(),
                    0x30,
                    length + 3,
                    0x02,
                    1,
                    code as u8,
                ]);
            }
            _ => return self.write_any(parameter, out),
        }
        out.extend_from_slice(parameter);
    }

    #[inline(never)]
    fn write_any(self, parameter: &[u8], out: &mut Vec<u8>) {
        self.write_with(out, |out| out.extend_from_slice(parameter));
    }

    /// Appends the component with the parameter that it holds.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        self.write_around(self.parameter().unwrap_or_default(), out);
    }

    /// Appends the component with the parameter that `parameter` appends, which may be none.
    #[inline]
    pub fn write_with(&self, out: &mut Vec<u8>, parameter: impl FnOnce(&mut Vec<u8>)) {
        let component = self.open(out);
        let before = out.len();
        if let Some(code) = self.code() {
            let result = matches!(self, Self::ReturnResult { .. }).then(|| write::open(out, Tag::SEQUENCE));
            code.write(out);
            let bare = out.len();
            parameter(out);
            match result {
                Some(_) if out.len() == bare => out.truncate(before),
                Some(result) => result.close(out),
                None => {}
            }
        }
        component.close(out);
    }

    /// All that precedes the code.
    #[inline(always)]
    fn open(&self, out: &mut Vec<u8>) -> write::Open {
        let tag = match self {
            Self::Invoke { .. } => INVOKE,
            Self::ReturnResult { last: true, .. } => RETURN_RESULT_LAST,
            Self::ReturnResult { last: false, .. } => RETURN_RESULT_NOT_LAST,
            Self::ReturnError { .. } => RETURN_ERROR,
            Self::Reject { .. } => REJECT,
        };
        let component = write::open(out, tag);
        match self.id() {
            Some(id) => write::fixed(out, Tag::INTEGER, &id.0.to_be_bytes()),
            None => write::primitive(out, Tag::NULL, &[]),
        }
        match self {
            Self::Invoke { linked: Some(linked), .. } => write::primitive(out, LINKED_ID, &linked.0.to_be_bytes()),
            Self::Reject { problem, .. } => {
                let [kind, value] = problem.0.to_be_bytes();
                write::primitive(out, Tag::context(kind), &[value]);
            }
            _ => {}
        }
        component
    }

    /// The longest parameter with which the component takes at most `limit` octets.
    #[inline]
    pub fn capacity(&self, limit: usize) -> usize {
        let after_id = content_capacity(limit).saturating_sub(SMALL);
        let for_code = match self {
            Self::Invoke { linked: Some(_), .. } => after_id.saturating_sub(SMALL),
            Self::ReturnResult { .. } => content_capacity(after_id),
            _ => after_id,
        };
        self.code().map_or(0, |code| for_code.saturating_sub(code.encoded_len()))
    }
}

impl<'a> Code<'a> {
    /// The number of a local code.
    #[inline]
    pub fn local(self) -> Option<i32> {
        if let Self::Local(code) = self { Some(code) } else { None }
    }

    #[inline]
    fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Local(code) => write::integer(out, Tag::INTEGER, code.into()),
            Self::Global(name) => write::primitive(out, Tag::OBJECT_IDENTIFIER, name),
        }
    }

    #[inline]
    fn encoded_len(self) -> usize {
        element_len(match self {
            Self::Local(code) => 4 - ((code ^ (code >> 31)).leading_zeros() as usize - 1) / 8,
            Self::Global(name) => name.len(),
        })
    }
}
