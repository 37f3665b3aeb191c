//! The messages in TCP streams, wherever the segments cut them and wherever the capture begins.

use std::collections::BTreeMap;

use super::recognise::{ENOUGH, recognise};
use super::{Ends, Found};
use crate::decode::Layer;

/// The directions of connections that are followed. With more, all begin afresh.
const MAX_STREAMS: usize = 1 << 16;
/// The octets of one stream that wait behind a gap. With more, the capture is taken to have missed it.
const MAX_AHEAD: usize = 1 << 20;
const MIN_HEADER: usize = 20;
const SYN: u8 = 0x02;
const RST: u8 = 0x04;
const ACK: u8 = 0x10;

#[derive(Default)]
pub struct Streams(BTreeMap<Ends, Stream>);

impl Streams {
    pub fn add(&mut self, ends: Ends, segment: &[u8], found: &mut Found) {
        let header =
            segment.first_chunk::<MIN_HEADER>().filter(|header| usize::from(header[12] >> 4) * 4 >= MIN_HEADER);
        let parts = header.and_then(|header| Some((header, segment.get(usize::from(header[12] >> 4) * 4..)?)));
        let Some((header, data)) = parts else { return found.lose("malformed TCP segments", 1) };
        let [sequence, acknowledged] = [4, 8].map(|at| u32::from_be_bytes(std::array::from_fn(|i| header[at + i])));
        let flags = header[13];
        if let Some(back) = self.0.get_mut(&Ends { from: ends.to, to: ends.from }).filter(|_| flags & ACK != 0) {
            back.acknowledge(acknowledged, found);
        }
        let first = sequence.wrapping_add((flags & SYN != 0).into());
        // The same ports may serve another connection.
        if flags & SYN != 0 && self.0.get(&ends).is_some_and(|old| old.start != first) {
            self.0.remove(&ends).into_iter().for_each(|old| old.finish(found));
        } else if self.0.len() >= MAX_STREAMS {
            self.finish(found);
        }
        if flags & RST == 0 && (flags & SYN != 0 || !data.is_empty()) {
            self.0.entry(ends).or_insert_with(|| Stream::new(ends, first)).add(first, data, found);
        }
    }

    pub fn finish(&mut self, found: &mut Found) {
        std::mem::take(&mut self.0).into_values().for_each(|stream| stream.finish(found));
    }
}

struct Stream {
    ends: Ends,
    /// The sequence number of the first octet that was seen.
    start: u32,
    /// How many octets after that one have been taken in order, or given up.
    taken: u64,
    /// Segments that have come early, by their place.
    ahead: BTreeMap<u64, Vec<u8>>,
    octets_ahead: usize,
    /// What has been taken, and is not yet a whole message.
    partial: Vec<u8>,
    /// Known from the first message.
    layer: Option<Layer>,
    /// Whether `partial` starts where a message does.
    in_step: bool,
    /// The octets that were passed over in the search for a message.
    skipped: usize,
}

impl Stream {
    fn new(ends: Ends, start: u32) -> Self {
        let (ahead, partial) = Default::default();
        Self { ends, start, taken: 0, ahead, octets_ahead: 0, partial, layer: None, in_step: false, skipped: 0 }
    }

    /// How far a sequence number is beyond what has been taken.
    fn distance(&self, sequence: u32) -> i32 {
        sequence.wrapping_sub(self.start).wrapping_sub(self.taken as u32).cast_signed()
    }

    fn add(&mut self, sequence: u32, data: &[u8], found: &mut Found) {
        let distance = self.distance(sequence);
        let new = data.get(distance.min(0).unsigned_abs() as usize..).unwrap_or_default();
        let place = self.taken + distance.max(0) as u64;
        if new.len() > self.ahead.get(&place).map_or(0, Vec::len) {
            self.octets_ahead += new.len() - self.ahead.insert(place, new.to_vec()).map_or(0, |shorter| shorter.len());
        }
        self.take(found, |stream, _| stream.octets_ahead > MAX_AHEAD);
    }

    /// What the receiver has had will not be sent again.
    fn acknowledge(&mut self, sequence: u32, found: &mut Found) {
        let received = self.taken + self.distance(sequence).max(0) as u64;
        self.take(found, |_, place| place <= received);
    }

    fn finish(mut self, found: &mut Found) {
        self.take(found, |_, _| true);
        if self.layer.is_some() {
            found.lose("octets of TCP streams that are part of no whole message", self.skipped + self.partial.len());
        }
    }

    /// Takes the segments that are next, and those behind a gap that `is_missed`.
    fn take(&mut self, found: &mut Found, is_missed: impl Fn(&Self, u64) -> bool) {
        while self.ahead.first_key_value().is_some_and(|(&place, _)| place <= self.taken || is_missed(self, place)) {
            let Some((place, segment)) = self.ahead.pop_first() else { break };
            self.octets_ahead -= segment.len();
            if place > self.taken {
                found.lose("gaps in TCP streams", self.layer.is_some().into());
                self.skipped += self.partial.drain(..).count();
                (self.taken, self.in_step) = (place, false);
            }
            let new = segment.get((self.taken - place) as usize..).unwrap_or_default();
            self.taken += new.len() as u64;
            self.partial.extend_from_slice(new);
            self.cut(found);
        }
    }

    fn cut(&mut self, found: &mut Found) {
        let mut rest = &self.partial[..];
        while rest.len() >= transport::Framing::HEADER {
            if !self.in_step {
                let starts =
                    |at: usize| Some((at, recognise(&rest[at..]).filter(|&it| self.layer.unwrap_or(it) == it)?));
                let next = (0..rest.len()).find_map(starts);
                let skipped = next.map_or(rest.len().saturating_sub(ENOUGH - 1), |(at, _)| at);
                (rest, self.skipped) = (&rest[skipped..], self.skipped + skipped);
                let Some((_, layer)) = next else { break };
                (self.layer, self.in_step) = (Some(layer), true);
            }
            let Some((layer, length)) = self.layer.and_then(|layer| Some((layer, layer.stated_length(rest)?))) else {
                self.in_step = false;
                continue;
            };
            let Some((message, after)) = rest.split_at_checked(length) else { break };
            found.add(layer, Some(self.ends), message);
            rest = after;
        }
        self.partial.drain(..self.partial.len() - rest.len());
    }
}
