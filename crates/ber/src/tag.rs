/// An element's class and number (X.690 8.1.2), without the bit that tells primitive from constructed.
///
/// It holds the identifier octets, the first one lowest, so the usual tag is compared and written as one octet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(pub(crate) u32);

pub(crate) const CONSTRUCTED: u8 = 0x20;
const HIGH_NUMBER: u8 = 0x1f;
const MORE: u8 = 0x80;

impl Tag {
    /// Reserved for the end of contents, so no element has it.
    pub const END: Self = Self(0);
    pub const BOOLEAN: Self = Self(1);
    pub const INTEGER: Self = Self(2);
    pub const BIT_STRING: Self = Self(3);
    pub const OCTET_STRING: Self = Self(4);
    pub const NULL: Self = Self(5);
    pub const OBJECT_IDENTIFIER: Self = Self(6);
    pub const EXTERNAL: Self = Self(8);
    pub const ENUMERATED: Self = Self(10);
    pub const SEQUENCE: Self = Self(16);

    /// `[APPLICATION number]`
    pub const fn application(number: u8) -> Self {
        Self::new(0x40, number)
    }

    /// `[number]`
    pub const fn context(number: u8) -> Self {
        Self::new(0x80, number)
    }

    const fn new(class: u8, number: u8) -> Self {
        Self(u32::from_le_bytes(match number {
            ..HIGH_NUMBER => [class | number, 0, 0, 0],
            HIGH_NUMBER..MORE => [class | HIGH_NUMBER, number, 0, 0],
            MORE.. => [class | HIGH_NUMBER, MORE | 1, number & !MORE, 0],
        }))
    }

    /// Whether `found` is this tag. It may be a [`Tag::lead`], if this one is below 128.
    #[inline(always)]
    pub(crate) const fn is(self, found: Self) -> bool {
        match self.len() {
            1 => found.0 as u8 == self.0 as u8,
            2 => found.0 as u16 == self.0 as u16,
            _ => found.0 == self.0,
        }
    }

    /// How many identifier octets it has.
    #[inline(always)]
    pub(crate) const fn len(self) -> usize {
        4 - (self.0 | 1).leading_zeros() as usize / 8
    }

    /// The first two octets, whether or not the second is part of the tag. That is enough to tell one below 128.
    #[inline(always)]
    pub(crate) const fn lead(octets: &[u8]) -> Self {
        match *octets {
            [first, second, ..] => Self((u16::from_le_bytes([first, second]) & !(CONSTRUCTED as u16)) as u32),
            [first] => Self((first & !CONSTRUCTED) as u32),
            [] => Self::END,
        }
    }

    /// The tag whose first octet is `first`, if it has no others.
    #[inline]
    pub(crate) const fn short(first: u8) -> Option<Self> {
        if first & HIGH_NUMBER == HIGH_NUMBER { None } else { Some(Self((first & !CONSTRUCTED) as u32)) }
    }

    /// The tag that `octets` start with, and what follows it. `None` if it is cut short or has over four octets.
    pub(crate) fn split(octets: &[u8]) -> Option<(Self, &[u8])> {
        let (&first, rest) = octets.split_first()?;
        if let Some(tag) = Self::short(first) {
            return Some((tag, rest));
        }
        let last = rest.iter().take(3).position(|octet| octet & MORE == 0)?;
        let (number, rest) = rest.split_at(last + 1);
        let number = number.iter().rev().fold(0, |number, &octet| number << 8 | u32::from(octet));
        Some((Self(number << 8 | u32::from(first & !CONSTRUCTED)), rest))
    }

    /// Appends the identifier octets, with `form` in the first, one octet of length, and the start of the contents.
    #[inline(always)]
    pub(crate) fn write<const N: usize>(self, form: u8, length: u8, content: &[u8; N], out: &mut Vec<u8>) {
        match self.0.to_le_bytes() {
            [only, 0, 0, 0] => wire::append_both([only | form, length], content, out),
            [a, b, ..] if b & MORE == 0 => wire::append_both([a | form, b, length], content, out),
            _ => self.write_long(form, length, content, out),
        }
    }

    #[cold]
    fn write_long(self, form: u8, length: u8, content: &[u8], out: &mut Vec<u8>) {
        match self.0.to_le_bytes() {
            [a, b, c, _] if c & MORE == 0 => out.extend_from_slice(&[a | form, b, c, length]),
            [a, b, c, d] => out.extend_from_slice(&[a | form, b, c, d, length]),
        }
        out.extend_from_slice(content);
    }
}
