//! Appends elements to a buffer, each with the shortest definite length (TS 29.002 17.1.1).

use crate::Tag;
use crate::tag::CONSTRUCTED;

const LONG_FORM: u8 = 0x80;

/// A constructed element whose length is not known yet.
#[derive(Debug)]
#[must_use = "the element has no length until it is closed"]
pub struct Open {
    content: usize,
}

impl Open {
    /// Fills in the length of everything appended since [`open`].
    #[inline(always)]
    pub fn close(self, out: &mut Vec<u8>) {
        match u8::try_from(out.len() - self.content) {
            Ok(length @ ..LONG_FORM) => out[self.content - 1] = length,
            _ => self.close_long(out),
        }
    }

    /// One octet was kept for the length, so the contents move up to make room for more.
    fn close_long(self, out: &mut Vec<u8>) {
        let end = out.len();
        let length = (end - self.content).to_be_bytes();
        let digits = &length[(end - self.content).leading_zeros() as usize / 8..];
        out.extend_from_slice(digits);
        out.copy_within(self.content..end, self.content + digits.len());
        out[self.content - 1] = LONG_FORM | digits.len() as u8;
        for (octet, &digit) in out[self.content..].iter_mut().zip(digits) {
            *octet = digit;
        }
    }
}

/// Starts a constructed element.
#[inline(always)]
pub fn open(out: &mut Vec<u8>, tag: Tag) -> Open {
    tag.write(CONSTRUCTED, 0, &[], out);
    Open { content: out.len() }
}

/// A constructed element, whose contents `content` appends.
#[inline]
pub fn constructed(out: &mut Vec<u8>, tag: Tag, content: impl FnOnce(&mut Vec<u8>)) {
    let element = open(out, tag);
    content(out);
    element.close(out);
}

/// A primitive element, whose contents `content` appends.
#[inline]
pub fn primitive_with(out: &mut Vec<u8>, tag: Tag, content: impl FnOnce(&mut Vec<u8>)) {
    tag.write(0, 0, &[], out);
    let element = Open { content: out.len() };
    content(out);
    element.close(out);
}

#[inline(always)]
pub fn primitive(out: &mut Vec<u8>, tag: Tag, content: &[u8]) {
    match u8::try_from(content.len()) {
        Ok(length @ ..LONG_FORM) => {
            tag.write(0, length, &[], out);
            out.extend_from_slice(content);
        }
        _ => primitive_with(out, tag, |out| out.extend_from_slice(content)),
    }
}

/// A primitive element of a size that is known when compiling.
#[inline(always)]
pub fn fixed<const N: usize>(out: &mut Vec<u8>, tag: Tag, content: &[u8; N]) {
    if N < LONG_FORM.into() { tag.write(0, N as u8, content, out) } else { primitive(out, tag, content) }
}

/// A primitive element of the first `length` of these octets, which are fewer than 128.
#[inline(always)]
pub fn prefix<const N: usize>(out: &mut Vec<u8>, tag: Tag, content: &[u8; N], length: usize) {
    const { assert!(N < LONG_FORM as usize) };
    let length = length.min(N);
    tag.write(0, length as u8, content, out);
    out.truncate(out.len() - (N - length));
}

/// An INTEGER or ENUMERATED, in the fewest octets that keep its sign (X.690 8.3.2).
#[inline(always)]
pub fn integer(out: &mut Vec<u8>, tag: Tag, value: i64) {
    if let Ok(small) = i8::try_from(value) {
        return fixed(out, tag, &small.to_be_bytes());
    }
    let spare = ((value ^ (value >> 63)).leading_zeros() as usize - 1) / 8;
    prefix(out, tag, &(value << (8 * spare)).to_be_bytes(), 8 - spare);
}
