//! Grouped AVPs and command bodies (RFC 6733 3.2, 4.4).
//!
//! No declared group holds itself, so the declarations bound the depth of decoding.

use wire::Arena;

use super::{Cause, DecodeError, RawAvp, Value};
use crate::{ApplicationId, CommandCode, Header, avp};

/// How often an AVP may repeat in one group. The longest lists of TS 29.272 have 50 entries.
pub const MAX_REPEATS: usize = 256;

/// A set of AVPs: a grouped AVP's data, or a command's body.
pub trait Group<'a>: Copy {
    /// Reads the members in any order, and hands every other AVP to `other`.
    fn read_members(
        data: &'a [u8],
        reader: Reader<'a>,
        other: impl FnMut(RawAvp<'a>) -> Result<(), DecodeError<'a>>,
    ) -> Result<Self, DecodeError<'a>>;

    /// Appends the members in the order of their declaration.
    fn write_members(&self, out: &mut Vec<u8>);
}

/// The body of a request or of an answer.
pub trait Command {
    const CODE: CommandCode;
    const APPLICATION: ApplicationId;
    const IS_REQUEST: bool;

    /// The header of such a request, with both identifiers zero.
    const REQUEST: Header = Header::request(Self::CODE, Self::APPLICATION);
}

/// What decoding needs besides the octets.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    pub(crate) arena: &'a Arena,
    /// Whether an AVP with the M bit that the dictionary lacks is an error (RFC 6733 4.1).
    pub(crate) strict: bool,
}

impl<'a> Reader<'a> {
    /// Reads an AVP that may stand once.
    #[inline(always)]
    pub(crate) fn once<T: Value<'a>>(self, slot: &mut Option<T>, avp: RawAvp<'a>) -> Result<(), DecodeError<'a>> {
        if slot.is_some() {
            return Err(DecodeError::in_avp(Cause::OccursTooManyTimes, avp));
        }
        *slot = Some(T::read(avp, self)?);
        Ok(())
    }

    /// Reads an AVP that has stood `count` times before.
    #[inline(always)]
    pub(crate) fn another<T: Value<'a>>(self, count: usize, avp: RawAvp<'a>) -> Result<T, DecodeError<'a>> {
        if count >= MAX_REPEATS {
            return Err(DecodeError::in_avp(Cause::OccursTooManyTimes, avp));
        }
        T::read(avp, self)
    }

    /// Reads the data of a grouped AVP.
    #[inline]
    pub(crate) fn group<G: Group<'a>>(self, data: &'a [u8]) -> Result<G, DecodeError<'a>> {
        G::read_members(
            data,
            self,
            #[inline(always)]
            |other| self.skip(other),
        )
    }

    /// The same into the arena.
    #[inline]
    pub(crate) fn group_apart<G: Group<'a>>(self, data: &'a [u8]) -> Result<&'a G, DecodeError<'a>> {
        Ok(self.arena.put(self.group(data)?))
    }

    /// Passes over an AVP that is no member.
    #[inline(always)]
    pub(crate) fn skip(self, avp: RawAvp<'a>) -> Result<(), DecodeError<'a>> {
        if self.strict && avp.mandatory && avp::definition(avp.id).is_none() {
            return Err(DecodeError::in_avp(Cause::Unsupported, avp));
        }
        Ok(())
    }
}
