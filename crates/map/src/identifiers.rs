//! Values whose octets have a meaning of their own.

use ber::{Decoder, Element, Field, Octet, Tag, Value, support, write};
use wire::{BadDigits, Digits, Inline, Malformed, Number, Tree};

/// `ISDN-AddressString` (TS 29.002 17.7.8).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IsdnAddress {
    /// The first octet: the nature of the address and its numbering plan.
    pub nature: u8,
    /// As it was sent, for TBCD has signs besides the decimal digits.
    pub tbcd: Inline<8>,
}

impl IsdnAddress {
    /// The nature octet of an international E.164 number.
    pub const INTERNATIONAL: u8 = 0x91;

    #[inline]
    pub fn international(number: Number) -> Self {
        Self { nature: Self::INTERNATIONAL, tbcd: number.tbcd() }
    }

    /// An international number from its TBCD. `None` if that has more than eight octets.
    #[inline]
    pub fn from_tbcd(tbcd: &[u8]) -> Option<Self> {
        Some(Self { nature: Self::INTERNATIONAL, tbcd: Inline::new(tbcd)? })
    }

    #[inline]
    pub fn digits(&self) -> Result<Digits, BadDigits> {
        Digits::from_tbcd(&self.tbcd)
    }

    /// The digits as a number, whatever the nature octet says.
    #[inline]
    pub fn number(&self) -> Result<Number, BadDigits> {
        Number::from_tbcd(&self.tbcd)
    }
}

impl From<Number> for IsdnAddress {
    #[inline]
    fn from(number: Number) -> Self {
        Self::international(number)
    }
}

impl<'a> Value<'a> for IsdnAddress {
    const TAG: Tag = Tag::OCTET_STRING;
    const EMPTY: Self = Self { nature: Self::INTERNATIONAL, tbcd: Inline::EMPTY };

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        let octets = decoder.string(element, field.name)?;
        let address = octets.split_first().and_then(|(&nature, tbcd)| Some(Self { nature, tbcd: Inline::new(tbcd)? }));
        *self = address.ok_or_else(|| Malformed::at(element.content, field.name, "is not of one to nine octets"))?;
        Ok(())
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::primitive_with(out, tag, |out| self.tbcd.append_after([self.nature], out));
    }

    fn tree(&self) -> Tree {
        match (self.nature, self.digits()) {
            (Self::INTERNATIONAL, Ok(digits)) => Tree::text(format_args!("+{digits}")),
            (nature, Ok(digits)) => Tree::fields().with("nature", Tree::hex(&[nature])).with("digits", digits),
            (nature, Err(_)) => Tree::fields().with("nature", Tree::hex(&[nature])).with("tbcd", Tree::hex(&self.tbcd)),
        }
    }
}

ber::declared!(IsdnAddress);

/// What names a PDP context or an APN configuration within a subscription: 1 to 50.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ContextId(u8);

impl ContextId {
    pub const MAX: u8 = 50;

    #[inline]
    pub fn new(id: u32) -> Option<Self> {
        u8::try_from(id).ok().filter(|id| (1..=Self::MAX).contains(id)).map(Self)
    }

    #[inline]
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl<'a> Value<'a> for ContextId {
    const TAG: Tag = Tag::INTEGER;
    const EMPTY: Self = Self(1);

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        self.0.read(element, &field.within(1, Self::MAX.into()), decoder)
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        self.0.write(tag, out);
    }

    fn tree(&self) -> Tree {
        self.0.tree()
    }
}

ber::declared!(ContextId);

/// A closed subscriber group's identity (TS 23.003 4.7), as a number of 27 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CsgId(pub u32);

impl CsgId {
    pub const BITS: u32 = 27;
}

impl<'a> Value<'a> for CsgId {
    const TAG: Tag = Tag::BIT_STRING;
    const EMPTY: Self = Self(0);

    fn read(&mut self, element: Element<'a>, field: &Field, _: &mut Decoder<'a>) -> Result<(), Malformed> {
        support::read_bits(element, field).map(|bits| self.0 = (bits as u32).reverse_bits() >> (32 - Self::BITS))
    }

    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        support::write_bits((self.0 << (32 - Self::BITS)).reverse_bits().into(), Self::BITS, tag, out);
    }

    fn tree(&self) -> Tree {
        self.0.tree()
    }
}

ber::declared!(CsgId);

/// A supplementary service, or a group of them (TS 29.002 17.7.5).
pub type SsCode = Octet;
