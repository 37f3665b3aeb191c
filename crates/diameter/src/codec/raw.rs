//! AVPs as they stand on the wire (RFC 6733 4.1).

use std::fmt;

use wire::append_both;

use super::{Cause, DecodeError};
use crate::{VendorId, avp};

pub(super) const VENDOR_SPECIFIC: u8 = 0x80;
pub(super) const MANDATORY: u8 = 0x40;

/// An AVP's code and vendor, in one number so that telling AVPs apart is one comparison.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AvpId(u64);

impl AvpId {
    #[inline]
    pub const fn new(code: u32, vendor: VendorId) -> Self {
        Self((vendor.0 as u64) << 32 | code as u64)
    }

    #[inline]
    pub const fn code(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub const fn vendor(self) -> VendorId {
        VendorId((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub(super) fn flags(self, mandatory: bool) -> u8 {
        (if self.vendor() == VendorId::IETF { 0 } else { VENDOR_SPECIFIC }) | if mandatory { MANDATORY } else { 0 }
    }

    /// Appends the header of an AVP that has `len` octets of data, and the `start` of that.
    #[inline(always)]
    pub(crate) fn write_header<const N: usize>(self, mandatory: bool, len: usize, start: &[u8; N], out: &mut Vec<u8>) {
        let (mut header, flags) = ([0; 12], self.flags(mandatory));
        header[..4].copy_from_slice(&self.code().to_be_bytes());
        if self.vendor() == VendorId::IETF {
            header[4..8].copy_from_slice(&flags_and_length(flags, 8 + len));
            let [short @ .., _, _, _, _] = header;
            append_both(short, start, out);
        } else {
            header[4..8].copy_from_slice(&flags_and_length(flags, 12 + len));
            header[8..].copy_from_slice(&self.vendor().0.to_be_bytes());
            append_both(header, start, out);
        }
    }

    /// Appends a whole AVP with its padding.
    #[inline(always)]
    pub(crate) fn write(self, mandatory: bool, data: &[u8], out: &mut Vec<u8>) {
        self.write_header(mandatory, data.len(), &[], out);
        out.extend_from_slice(data);
        pad(data.len(), out);
    }
}

#[inline(always)]
pub(super) fn flags_and_length(flags: u8, len: usize) -> [u8; 4] {
    (u32::from(flags) << 24 | len as u32).to_be_bytes()
}

/// Pads the `len` octets just written to a multiple of four.
#[inline(always)]
pub(crate) fn pad(len: usize, out: &mut Vec<u8>) {
    if !len.is_multiple_of(4) {
        let end = out.len() + (4 - len % 4);
        out.extend_from_slice(&[0; 4]);
        out.truncate(end);
    }
}

/// The AVP's name, or its numbers if the dictionary lacks it.
impl fmt::Display for AvpId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (avp::definition(*self), self.vendor()) {
            (Some(definition), _) => f.write_str(definition.name),
            (None, VendorId::IETF) => write!(f, "unknown AVP {}", self.code()),
            (None, vendor) => write!(f, "unknown AVP {} of vendor {}", self.code(), vendor.0),
        }
    }
}

impl fmt::Debug for AvpId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An AVP whose length has been checked, and whose data has not been looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RawAvp<'a> {
    pub id: AvpId,
    /// The M bit.
    pub mandatory: bool,
    pub data: &'a [u8],
    /// Header and data, without the padding.
    pub whole: &'a [u8],
}

/// Leaves the data out, which may be a key.
impl fmt::Debug for RawAvp<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} octets)", self.id, self.data.len())
    }
}

/// The AVPs of a message or of a group. It ends after the first error.
#[derive(Clone)]
pub struct Avps<'a>(&'a [u8]);

impl<'a> Avps<'a> {
    #[inline]
    pub fn new(octets: &'a [u8]) -> Self {
        Self(octets)
    }

    #[inline(always)]
    fn split(&mut self) -> Option<RawAvp<'a>> {
        let header = u64::from_be_bytes(*self.0.first_chunk()?);
        let (code, flags, len) = ((header >> 32) as u32, (header >> 24) as u8, header as usize & 0xff_ffff);
        let (whole, rest) = self.0.split_at_checked(len)?;
        let (id, data) = if flags & VENDOR_SPECIFIC == 0 {
            (AvpId::new(code, VendorId::IETF), whole.get(8..)?)
        } else {
            let (&[.., v0, v1, v2, v3], data) = whole.split_first_chunk::<12>()?;
            (AvpId::new(code, VendorId(u32::from_be_bytes([v0, v1, v2, v3]))), data)
        };
        // Some peers leave the padding of a group's last member out of the group's length.
        self.0 = &rest[(len.wrapping_neg() % 4).min(rest.len())..];
        Some(RawAvp { id, mandatory: flags & MANDATORY != 0, data, whole })
    }
}

/// RFC 6733 7.1.5: a header that is cut short is reported filled up with zeros.
#[cold]
fn bad_length(rest: &[u8]) -> DecodeError<'_> {
    let word = |at: usize| u32::from_be_bytes(std::array::from_fn(|i| rest.get(at + i).copied().unwrap_or(0)));
    let flags = (word(4) >> 24) as u8;
    let vendor = if flags & VENDOR_SPECIFIC == 0 { VendorId::IETF } else { VendorId(word(8)) };
    DecodeError::without_data(Cause::InvalidLength, AvpId::new(word(0), vendor), flags & MANDATORY != 0, rest)
}

impl<'a> Iterator for Avps<'a> {
    type Item = Result<RawAvp<'a>, DecodeError<'a>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.0.is_empty() {
            return None;
        }
        Some(match self.split() {
            Some(avp) => Ok(avp),
            None => Err(bad_length(std::mem::take(&mut self.0))),
        })
    }
}

impl fmt::Debug for Avps<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
