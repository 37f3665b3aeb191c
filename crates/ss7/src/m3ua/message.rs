//! The common header and the parameters that every message is made of (RFC 4666 3.1, 3.2).

use transport::Framing;
use wire::Malformed;

use super::{ErrorCode, Kind, Tag};

/// M3UA's payload protocol identifier on SCTP.
pub const PPID: u32 = 3;
/// The longest message taken from a peer: twice a full LUDT.
pub const MAX_MESSAGE: usize = 8192;
/// Finds the messages of a TCP stream. Any version is framed, so that it can be answered with an error.
pub const FRAMING: Framing =
    Framing { length: |&[.., a, b, c, d]| u32::from_be_bytes([a, b, c, d]).try_into().ok(), max_message: MAX_MESSAGE };

const VERSION: u8 = 1;
const HEADER: usize = 8;
pub(super) const PARAMETER_HEADER: usize = 4;

/// What is wrong with a message, and the error that its sender is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{malformed}")]
pub struct Fault {
    pub code: ErrorCode,
    pub malformed: Malformed,
}

impl Fault {
    #[cold]
    pub(super) fn at(code: ErrorCode, part: &[u8], field: &'static str, cause: &'static str) -> Self {
        Self { code, malformed: Malformed::at(part, field, cause) }
    }
}

impl From<Fault> for Malformed {
    fn from(fault: Fault) -> Self {
        fault.malformed
    }
}

/// A message whose common header is sound. Its parameters are read on demand.
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    pub kind: Kind,
    body: &'a [u8],
}

impl<'a> Message<'a> {
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Fault> {
        let fault = |part, field, cause| Err(Fault::at(ErrorCode::PROTOCOL_ERROR, part, field, cause));
        let Some((&[version, _, class, kind, length @ ..], body)) = bytes.split_first_chunk::<HEADER>() else {
            return fault(bytes, "M3UA header", "is cut short");
        };
        if version != VERSION {
            return Err(Fault::at(ErrorCode::INVALID_VERSION, bytes, "M3UA version", "is not 1"));
        }
        // The last parameter's padding may or may not be counted (3.1.4).
        if u32::from_be_bytes(length).div_ceil(4) as usize != bytes.len().div_ceil(4) {
            return fault(&bytes[4..], "M3UA message length", "is not the length of the message");
        }
        Ok(Self { kind: Kind(u16::from_be_bytes([class, kind])), body })
    }

    /// The parameters as they stand. A faulty one is the last.
    #[inline]
    pub fn parameters(&self) -> impl Iterator<Item = Result<Parameter<'a>, Fault>> + use<'a> {
        let mut rest = self.body;
        std::iter::from_fn(move || {
            let here = std::mem::take(&mut rest);
            (!here.is_empty()).then(|| {
                let (parameter, after) = Parameter::split(here)?;
                rest = after;
                Ok(parameter)
            })
        })
    }

    /// Whether every parameter has a length that its tag allows.
    pub fn check(&self) -> Result<(), Fault> {
        self.parameters().try_for_each(|parameter| parameter?.check())
    }

    /// The first parameter with this tag, up to any faulty one.
    pub fn find(&self, tag: Tag) -> Option<Parameter<'a>> {
        self.parameters().map_while(Result::ok).find(|parameter| parameter.tag == tag)
    }

    /// The value of a parameter that is one 32-bit number.
    pub fn number(&self, tag: Tag) -> Option<u32> {
        self.find(tag)?.number().ok()
    }

    pub(super) fn missing(&self, tag: Tag) -> Fault {
        Fault::at(ErrorCode::MISSING_PARAMETER, self.body, tag.name().unwrap_or("parameter"), "is missing")
    }
}

/// One parameter, without its padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter<'a> {
    pub tag: Tag,
    pub value: &'a [u8],
}

impl<'a> Parameter<'a> {
    #[inline]
    fn split(bytes: &'a [u8]) -> Result<(Self, &'a [u8]), Fault> {
        let fault = |cause| Fault::at(ErrorCode::PARAMETER_FIELD_ERROR, bytes, "M3UA parameter", cause);
        let &[a, b, c, d] = bytes.first_chunk().ok_or_else(|| fault("is cut short"))?;
        let length = usize::from(u16::from_be_bytes([c, d]));
        let value = bytes.get(PARAMETER_HEADER..length).ok_or_else(|| fault("has a length that does not fit"))?;
        let rest = bytes.get(length.next_multiple_of(4)..).unwrap_or_default();
        Ok((Self { tag: Tag(u16::from_be_bytes([a, b])), value }, rest))
    }

    #[inline]
    pub fn number(&self) -> Result<u32, Fault> {
        self.value.try_into().map(u32::from_be_bytes).map_err(|_| self.wrong_length())
    }

    /// The value as a list of 32-bit numbers.
    pub fn numbers(&self) -> impl Iterator<Item = u32> + use<'a> {
        self.value.as_chunks().0.iter().copied().map(u32::from_be_bytes)
    }

    fn check(&self) -> Result<(), Fault> {
        match self.tag {
            Tag::ROUTING_CONTEXT | Tag::AFFECTED_POINT_CODE
                if self.value.is_empty() || !self.value.len().is_multiple_of(4) =>
            {
                Err(self.wrong_length())
            }
            Tag::TRAFFIC_MODE_TYPE
            | Tag::ERROR_CODE
            | Tag::STATUS
            | Tag::ASP_IDENTIFIER
            | Tag::CORRELATION_ID
            | Tag::NETWORK_APPEARANCE
            | Tag::USER_CAUSE
            | Tag::CONGESTION_INDICATIONS
            | Tag::CONCERNED_DESTINATION => self.number().map(drop),
            _ => Ok(()),
        }
    }

    #[cold]
    pub(super) fn wrong_length(&self) -> Fault {
        let field = self.tag.name().unwrap_or("parameter");
        Fault::at(ErrorCode::PARAMETER_FIELD_ERROR, self.value, field, "has a wrong length")
    }
}

/// Appends a message, which is whole after every call.
#[derive(Debug)]
pub struct Writer<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut Vec<u8>, kind: Kind) -> Self {
        let (start, [class, kind]) = (out.len(), kind.0.to_be_bytes());
        out.extend_from_slice(&[VERSION, 0, class, kind, 0, 0, 0, HEADER as u8]);
        Self { out, start }
    }

    /// Adds a parameter of at most [`MAX_MESSAGE`] octets, if there is a value.
    pub fn octets<'v>(self, tag: Tag, value: impl Into<Option<&'v [u8]>>) -> Self {
        if let Some(value) = value.into() {
            let parameter = self.out.len();
            self.out.extend_from_slice(&tag.0.to_be_bytes());
            self.out.extend_from_slice(&[0; 2]);
            self.out.extend_from_slice(&value[..value.len().min(MAX_MESSAGE)]);
            finish(self.out, self.start, parameter);
        }
        self
    }

    /// Adds a 32-bit parameter, if there is a value.
    pub fn number(self, tag: Tag, value: impl Into<Option<u32>>) -> Self {
        self.octets(tag, value.into().map(u32::to_be_bytes).as_ref().map(|octets| &octets[..]))
    }
}

/// Pads the last parameter, and fills in its length and the message's.
#[inline(always)]
pub(super) fn finish(out: &mut Vec<u8>, message: usize, parameter: usize) {
    let length = out.len() - parameter;
    out.extend_from_slice(&[0; 3]);
    out.truncate(parameter + length.next_multiple_of(4));
    let total = out.len() - message;
    out[parameter + 2..][..2].copy_from_slice(&u16::try_from(length).unwrap_or(u16::MAX).to_be_bytes());
    out[message + 4..][..4].copy_from_slice(&(total as u32).to_be_bytes());
}
