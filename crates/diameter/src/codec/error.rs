//! Why a message is refused, and what its answer says (RFC 6733 7.1.5, 7.5).

use std::fmt;

use wire::{Malformed, Place};

use super::{AvpId, RawAvp};
use crate::{Outcome, ResultCode, avp};

/// What is wrong with an AVP, or with the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    UnsupportedVersion,
    InvalidMessageLength,
    InvalidHeaderBits,
    InvalidLength,
    InvalidValue,
    Missing,
    OccursTooManyTimes,
    Unsupported,
    NestedTooDeep,
}

impl Cause {
    /// The rest of a sentence that starts with the AVP's name.
    pub const fn text(self) -> &'static str {
        match self {
            Self::UnsupportedVersion => "has a version other than 1",
            Self::InvalidMessageLength => "does not state the length of the message",
            Self::InvalidHeaderBits => "has the E bit in a request",
            Self::InvalidLength => "has an invalid length",
            Self::InvalidValue => "has an invalid value",
            Self::Missing => "is missing",
            Self::OccursTooManyTimes => "occurs too many times",
            Self::Unsupported => "has the M bit and is not supported",
            Self::NestedTooDeep => "is nested deeper than the limit",
        }
    }

    pub const fn result_code(self) -> ResultCode {
        match self {
            Self::UnsupportedVersion => ResultCode::UNSUPPORTED_VERSION,
            Self::InvalidMessageLength => ResultCode::INVALID_MESSAGE_LENGTH,
            Self::InvalidHeaderBits => ResultCode::INVALID_HDR_BITS,
            Self::InvalidLength => ResultCode::INVALID_AVP_LENGTH,
            Self::InvalidValue | Self::NestedTooDeep => ResultCode::INVALID_AVP_VALUE,
            Self::Missing => ResultCode::MISSING_AVP,
            Self::OccursTooManyTimes => ResultCode::AVP_OCCURS_TOO_MANY_TIMES,
            Self::Unsupported => ResultCode::AVP_UNSUPPORTED,
        }
    }
}

/// Why a message could not be read, and where. It shows none of the message, so it is safe to log.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DecodeError<'a> {
    pub cause: Cause,
    pub place: Place,
    failed: Option<FailedAvp<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct FailedAvp<'a> {
    id: AvpId,
    mandatory: bool,
    data: &'a [u8],
}

impl<'a> DecodeError<'a> {
    #[cold]
    pub(crate) fn in_header(cause: Cause, message: &[u8]) -> Self {
        Self { cause, place: Place::of(message), failed: None }
    }

    /// A fault in an AVP, which the answer gives back.
    #[inline(always)]
    pub fn in_avp(cause: Cause, avp: RawAvp<'a>) -> Self {
        // In parts, so that a reader keeps each AVP in registers.
        Self::in_parts(cause, avp.id, avp.mandatory, avp.whole, avp.data.len())
    }

    #[cold]
    #[inline(never)]
    fn in_parts(cause: Cause, id: AvpId, mandatory: bool, whole: &'a [u8], data: usize) -> Self {
        let data = &whole[whole.len().saturating_sub(data)..];
        match cause {
            // Giving back an AVP of a wrong length would make the answer malformed as well.
            Cause::InvalidLength => Self::without_data(cause, id, mandatory, whole),
            _ => Self { cause, place: Place::of(whole), failed: Some(FailedAvp { id, mandatory, data }) },
        }
    }

    /// An AVP that `group` must have and has not.
    #[cold]
    pub fn missing(id: AvpId, group: &[u8]) -> Self {
        Self::without_data(Cause::Missing, id, avp::definition(id).is_some_and(|avp| avp.mandatory), group)
    }

    /// The answer shows the AVP with as many zeros as its type needs.
    #[cold]
    pub(super) fn without_data(cause: Cause, id: AvpId, mandatory: bool, at: &[u8]) -> Self {
        let len = avp::definition(id).map_or(0, |avp| avp.min_len);
        let data = [0; 8].get(..len).unwrap_or_default();
        Self { cause, place: Place::of(at), failed: Some(FailedAvp { id, mandatory, data }) }
    }

    /// The AVP at fault, or `None` if the header is.
    pub fn avp(&self) -> Option<AvpId> {
        self.failed.map(|failed| failed.id)
    }

    /// The result with which to answer a request.
    pub fn outcome(&self) -> Outcome {
        Outcome::Base(self.cause.result_code())
    }

    /// Appends the answer's Failed-AVP, if an AVP is at fault.
    pub fn write_failed_avp(&self, out: &mut Vec<u8>) {
        if let Some(FailedAvp { id, mandatory, data }) = self.failed {
            avp::FAILED_AVP.write_group(out, |out| id.write(mandatory, data, out));
        }
    }
}

impl From<DecodeError<'_>> for Malformed {
    fn from(error: DecodeError<'_>) -> Self {
        let field = error.avp().map_or("the header", |id| avp::definition(id).map_or("an unknown AVP", |avp| avp.name));
        Self { place: error.place, field, cause: error.cause.text() }
    }
}

impl fmt::Display for DecodeError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.avp() {
            Some(id) => write!(f, "{id} {}", self.cause.text()),
            None => write!(f, "the header {}", self.cause.text()),
        }
    }
}

impl fmt::Debug for DecodeError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for DecodeError<'_> {}
