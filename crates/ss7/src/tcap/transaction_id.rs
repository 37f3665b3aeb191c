use std::fmt;

use wire::{Describe, Tree};

/// One to four octets that name a transaction at one of its ends. Ids of different lengths differ.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TransactionId {
    /// Zero past `len`.
    octets: [u8; 4],
    len: u8,
}

impl TransactionId {
    /// `None` unless there are one to four octets.
    #[inline]
    pub fn new(octets: &[u8]) -> Option<Self> {
        let padded = match *octets {
            [a, b, c, d] => [a, b, c, d],
            [a, b, c] => [a, b, c, 0],
            [a, b] => [a, b, 0, 0],
            [a] => [a, 0, 0, 0],
            _ => return None,
        };
        Some(Self { octets: padded, len: octets.len() as u8 })
    }

    #[inline]
    pub fn octets(&self) -> &[u8] {
        &self.octets[..usize::from(self.len).min(4)]
    }

    /// The number that an id of four octets was made from.
    #[inline]
    pub fn to_u32(self) -> Option<u32> {
        (self.len == 4).then_some(u32::from_be_bytes(self.octets))
    }

    /// A number for spreading load, whatever the length.
    #[inline]
    pub fn key(self) -> u32 {
        u32::from_be_bytes(self.octets)
    }

    /// Appends the id as an element with this identifier octet.
    #[inline]
    pub(super) fn write(self, identifier: u8, out: &mut Vec<u8>) {
        let [a, b, c, d] = self.octets;
        out.extend_from_slice(&[identifier, self.len, a, b, c, d]);
        if self.len < 4 {
            out.truncate(out.len() - usize::from(4 - self.len));
        }
    }
}

/// An id of four octets.
impl From<u32> for TransactionId {
    #[inline]
    fn from(number: u32) -> Self {
        Self { octets: number.to_be_bytes(), len: 4 }
    }
}

impl fmt::Display for TransactionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.octets().iter().try_for_each(|octet| write!(f, "{octet:02x}"))
    }
}

impl fmt::Debug for TransactionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Describe for TransactionId {
    fn describe(&self) -> Tree {
        Tree::text(self)
    }
}
