//! Short strings of octets, kept and copied without a call.

use std::ops::Deref;

/// At most `N` octets, by value.
#[derive(Clone, Copy, Debug)]
pub struct Inline<const N: usize> {
    octets: [u8; N],
    len: u8,
}

impl<const N: usize> Inline<N> {
    pub const EMPTY: Self = Self { octets: [0; N], len: 0 };

    /// `None` if there are more than `N` octets.
    #[inline]
    pub fn new(from: &[u8]) -> Option<Self> {
        let mut inline = Self::EMPTY;
        inline.set(from).then_some(inline)
    }

    /// The first `len` of these octets.
    #[inline]
    pub fn prefix(octets: [u8; N], len: usize) -> Self {
        Self { octets, len: len.min(N).try_into().unwrap_or(u8::MAX) }
    }

    /// Takes other octets in place, if they fit. Moving a value that was just copied to would stall the processor.
    #[inline]
    pub fn set(&mut self, from: &[u8]) -> bool {
        let (Some(octets), Ok(len)) = (self.octets.get_mut(..from.len()), from.len().try_into()) else { return false };
        octets.copy_from_slice(from);
        self.len = len;
        true
    }

    /// Appends the octets to `out`. Copying all `N` and cutting back is a few moves, where a slice is a call.
    #[inline(always)]
    pub fn append_to(&self, out: &mut Vec<u8>) {
        self.append_after([], out);
    }

    /// The same after a `head`.
    #[inline(always)]
    pub fn append_after<const H: usize>(&self, head: [u8; H], out: &mut Vec<u8>) {
        let end = out.len() + H + usize::from(self.len);
        if H == 0 {
            out.extend_from_slice(&self.octets)
        } else {
            append_both(head, &self.octets, out)
        }
        out.truncate(end);
    }
}

/// Appends two arrays. If they are short it does so as one, and so checks for room once.
#[inline(always)]
pub fn append_both<const H: usize, const N: usize>(head: [u8; H], rest: &[u8; N], out: &mut Vec<u8>) {
    let mut buffer = [0; 48];
    if let Some(both) = buffer.get_mut(..H + N) {
        both[..H].copy_from_slice(&head);
        both[H..].copy_from_slice(rest);
        out.extend_from_slice(both);
    } else {
        out.extend_from_slice(&head);
        out.extend_from_slice(rest);
    }
}

impl<const N: usize> Default for Inline<N> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const N: usize> Deref for Inline<N> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.octets[..usize::from(self.len).min(N)]
    }
}

impl<const N: usize> PartialEq for Inline<N> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<const N: usize> Eq for Inline<N> {}
