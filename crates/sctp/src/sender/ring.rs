//! The send buffer: DATA chunks as they go on the wire, end to end, so that a packet is filled by one copy.

use crate::packet::{Data, padded};

const FIRST_CAPACITY: usize = 4096;

/// A position counts octets from the start and wraps; the capacity is a power of two, so its low bits are an index.
#[derive(Debug, Default)]
pub(super) struct Ring {
    octets: Box<[u8]>,
    head: u32,
    tail: u32,
}

impl Ring {
    #[inline]
    pub fn len(&self) -> usize {
        self.tail.wrapping_sub(self.head) as usize
    }

    #[inline]
    fn index(&self, position: u32) -> usize {
        position as usize & self.octets.len().wrapping_sub(1)
    }

    /// Appends a chunk, and returns its position and its size with padding.
    #[inline(always)]
    pub fn push(&mut self, data: Data<'_>) -> (u32, usize) {
        let len = Data::HEADER_LEN + data.user_data.len();
        let size = padded(len);
        if self.len() + size > self.octets.len() {
            self.grow(self.len() + size);
        }
        let (position, index) = (self.tail, self.index(self.tail));
        if let Some(chunk) = self.octets.get_mut(index..index + size) {
            chunk[size - 4..].fill(0);
            chunk[..Data::HEADER_LEN].copy_from_slice(&data.header());
            chunk[Data::HEADER_LEN..len].copy_from_slice(data.user_data);
        } else {
            self.write(position, &[&data.header(), data.user_data, &[0; 3][..size - len]]);
        }
        self.tail = position.wrapping_add(size as u32);
        (position, size)
    }

    #[cold]
    fn write(&mut self, mut position: u32, parts: &[&[u8]]) {
        for part in parts {
            let index = self.index(position);
            let (before, after) = part.split_at(part.len().min(self.octets.len() - index));
            self.octets[index..index + before.len()].copy_from_slice(before);
            self.octets[..after.len()].copy_from_slice(after);
            position = position.wrapping_add(part.len() as u32);
        }
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        let mut content = vec![0; self.len()];
        self.read(self.head, &mut content);
        self.octets = vec![0; needed.next_power_of_two().max(FIRST_CAPACITY)].into();
        self.write(self.head, &[&content]);
    }

    /// Fills `out` from `position` on.
    #[inline]
    pub fn read(&self, position: u32, out: &mut [u8]) {
        let from = &self.octets[self.index(position)..];
        if let Some(whole) = from.get(..out.len()) {
            out.copy_from_slice(whole);
        } else {
            let (before, after) = out.split_at_mut(from.len());
            before.copy_from_slice(from);
            after.copy_from_slice(&self.octets[..after.len()]);
        }
    }

    /// Frees what lies before `position`, or everything. An empty ring starts over, where the cache is warm.
    #[inline]
    pub fn release(&mut self, position: Option<u32>) {
        (self.head, self.tail) = position.map_or((0, 0), |position| (position, self.tail));
    }
}
