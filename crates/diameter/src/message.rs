//! Reading and writing whole messages.

use wire::Arena;

use crate::header::VERSION;
use crate::{
    Avp, AvpId, Avps, Cause, CommandFlags, DecodeError, Envelope, Format, Group, Header, MAX_DEPTH, Opaque, Outcome,
    RawAvp, Reader, Value, avp,
};

/// A message whose header is sound. Its AVPs are read on demand.
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    pub header: Header,
    avps: Opaque<'a>,
    strict: bool,
}

impl<'a> Message<'a> {
    /// Checks the header of exactly one message. After an error, [`Header::peek`] gives what an answer needs.
    #[inline]
    pub fn parse(octets: &'a [u8]) -> Result<Self, DecodeError<'a>> {
        let cause = match (Header::peek(octets), octets) {
            (Some(header), &[VERSION, l0, l1, l2, ..]) => {
                if u32::from_be_bytes([0, l0, l1, l2]) as usize != octets.len() {
                    Cause::InvalidMessageLength
                } else if header.flags.contains(CommandFlags::REQUEST | CommandFlags::ERROR) {
                    Cause::InvalidHeaderBits
                } else {
                    return Ok(Self { header, avps: Opaque(&octets[Header::LEN..]), strict: header.is_request() });
                }
            }
            (Some(_), _) => Cause::UnsupportedVersion,
            (None, _) => Cause::InvalidMessageLength,
        };
        Err(DecodeError::in_header(cause, octets))
    }

    /// Whatever follows a header, checked or not: enough to answer a request that [`Message::parse`] refuses.
    pub fn unchecked(octets: &'a [u8]) -> Option<Self> {
        Some(Self { header: Header::peek(octets)?, avps: Opaque(octets.get(Header::LEN..)?), strict: false })
    }

    /// Passes over unknown AVPs even if they have the M bit. Otherwise they are an error in a request (RFC 6733 4.1).
    #[inline]
    #[must_use]
    pub fn tolerant(self) -> Self {
        Self { strict: false, ..self }
    }

    #[inline]
    pub fn avps(&self) -> Avps<'a> {
        Avps::new(self.avps.0)
    }

    /// The first AVP of a kind, in whatever known group: the one to give back in Failed-AVP.
    pub fn find(&self, id: AvpId) -> Option<RawAvp<'a>> {
        find(self.avps(), id, MAX_DEPTH)
    }

    /// Reads the envelope and the body in one pass. The caller picks `B` by the header.
    #[inline]
    pub fn decode<B: Group<'a>>(&self, arena: &'a Arena) -> Result<(Envelope<'a>, B), DecodeError<'a>> {
        let mut envelope = Envelope::default();
        self.decode_into(&mut envelope, arena).map(|body| (envelope, body))
    }

    /// The same into an empty `envelope`, which spares moving it.
    #[inline]
    pub fn decode_into<B: Group<'a>>(
        &self,
        envelope: &mut Envelope<'a>,
        arena: &'a Arena,
    ) -> Result<B, DecodeError<'a>> {
        let reader = Reader { arena, strict: self.strict };
        B::read_members(
            self.avps.0,
            reader,
            #[inline(always)]
            |avp| envelope.take(avp, reader),
        )
    }

    /// Reads a body alone.
    #[inline]
    pub fn body<B: Group<'a>>(&self, arena: &'a Arena) -> Result<B, DecodeError<'a>> {
        Reader { arena, strict: self.strict }.group(self.avps.0)
    }

    /// Reads the envelope alone, as far as it can be read.
    pub fn envelope(&self, arena: &'a Arena) -> Envelope<'a> {
        Envelope::salvage(self.avps(), Reader { arena, strict: false })
    }
}

fn find(avps: Avps<'_>, id: AvpId, depth: usize) -> Option<RawAvp<'_>> {
    avps.flatten().find_map(|avp| match avp::definition(avp.id).map(|definition| definition.format) {
        _ if avp.id == id => Some(avp),
        Some(Format::Grouped) => find(Avps::new(avp.data), id, depth.checked_sub(1)?),
        _ => None,
    })
}

/// Appends a message to a buffer, in any order of parts. Session-Id belongs first.
#[derive(Debug)]
#[must_use = "a message has no length until `finish`"]
pub struct Writer<'o> {
    out: &'o mut Vec<u8>,
    start: usize,
}

impl<'o> Writer<'o> {
    #[inline]
    pub fn new(out: &'o mut Vec<u8>, header: Header) -> Self {
        let start = out.len();
        out.extend_from_slice(&header.octets());
        Self { out, start }
    }

    #[inline(always)]
    pub fn avp<'a, T: Value<'a>>(&mut self, avp: Avp<T>, value: T) -> &mut Self {
        avp.write(value, self.out);
        self
    }

    /// Adds an AVP whose data `data` appends.
    #[inline(always)]
    pub fn avp_with<'a, T: Value<'a>>(&mut self, avp: Avp<T>, data: impl FnOnce(&mut Vec<u8>)) -> &mut Self {
        let start = self.out.len();
        avp.write_group(self.out, data);
        crate::codec::pad(self.out.len() - start, self.out);
        self
    }

    /// Adds whole, padded AVPs that were written before, with [`Avp::write`] or [`Envelope::write`].
    #[inline]
    pub fn raw(&mut self, avps: &[u8]) -> &mut Self {
        if !avps.is_empty() {
            self.out.extend_from_slice(avps);
        }
        self
    }

    #[inline]
    pub fn outcome(&mut self, outcome: Outcome) -> &mut Self {
        outcome.write(self.out);
        self
    }

    #[inline]
    pub fn envelope(&mut self, envelope: &Envelope<'_>) -> &mut Self {
        envelope.write(self.out);
        self
    }

    #[inline]
    pub fn body<'a>(&mut self, body: &impl Group<'a>) -> &mut Self {
        body.write_members(self.out);
        self
    }

    /// Adds the Failed-AVP of a request that could not be read.
    pub fn failed_avp(&mut self, error: &DecodeError<'_>) -> &mut Self {
        error.write_failed_avp(self.out);
        self
    }

    /// Puts the length in the header. It ends a chain of calls.
    #[inline]
    pub fn finish(&mut self) {
        let len = (self.out.len() - self.start) as u32;
        self.out[self.start..][..4].copy_from_slice(&(u32::from(VERSION) << 24 | len).to_be_bytes());
    }
}
