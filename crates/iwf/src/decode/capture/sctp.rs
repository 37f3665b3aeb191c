//! The messages in SCTP's DATA chunks, each once.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use sctp::packet::{Chunk, Data, Packet};
use ss7::m3ua;

use super::{Ends, Found, recognise};
use crate::decode::Layer;

/// The fragments that wait for the rest of their messages. With more, all are given up.
const MAX_FRAGMENTS: usize = 4096;
/// A retransmission is known for at least so many chunks after its original.
const REMEMBERED: usize = 1 << 18;
const DIAMETER_PPID: u32 = 46;
const UNSPECIFIED_PPID: u32 = 0;
const I_DATA: u8 = 64;

/// One direction of an association. It has many addresses, so they count only where a tool has left the tag at zero.
type Direction = (u16, u16, u32, Option<Ends>);

#[derive(Default)]
pub struct Associations {
    /// With their flags, by TSN.
    fragments: HashMap<(Direction, u32), (u8, Vec<u8>)>,
    /// The hashes of the latest chunks, and of those before them.
    seen: [HashSet<u64>; 2],
    hasher: RandomState,
}

impl Associations {
    pub fn add(&mut self, ends: Option<Ends>, packet: &[u8], found: &mut Found) {
        const MALFORMED: &str = "malformed SCTP packets";
        let Ok(packet) = Packet::parse(packet) else { return found.lose(MALFORMED, 1) };
        let tag = packet.verification_tag;
        let direction = (packet.source_port, packet.destination_port, tag, ends.filter(|_| tag == 0));
        for chunk in packet.chunks() {
            match chunk.and_then(|chunk| Ok((chunk.kind.0, chunk.parse()?))) {
                Ok((_, Chunk::Data(data))) if !data.user_data.is_empty() && self.is_new(direction, &data) => {
                    if let Some(message) = self.complete(direction, &data, found) {
                        deliver(data.ppid, ends, &message, found);
                    }
                }
                Ok((I_DATA, _)) => found.lose("I-DATA chunks of SCTP", 1),
                Ok(_) => {}
                Err(_) => return found.lose(MALFORMED, 1),
            }
        }
    }

    pub fn finish(&mut self, found: &mut Found) {
        found.lose("SCTP fragments of messages that are not whole", self.fragments.drain().count());
    }

    /// The data counts too, since a probe that makes up SCTP headers may give all the same TSN.
    fn is_new(&mut self, direction: Direction, data: &Data<'_>) -> bool {
        if self.seen[0].len() == REMEMBERED {
            self.seen[1] = std::mem::take(&mut self.seen[0]);
        }
        let hash = self.hasher.hash_one((direction, data.tsn, data.user_data));
        !self.seen[1].contains(&hash) && self.seen[0].insert(hash)
    }

    /// The message that this chunk completes. Its fragments have consecutive TSNs (RFC 9260 6.9).
    fn complete(&mut self, direction: Direction, data: &Data<'_>, found: &mut Found) -> Option<Vec<u8>> {
        if data.has(Data::WHOLE) {
            return Some(data.user_data.to_vec());
        } else if self.fragments.len() == MAX_FRAGMENTS {
            self.finish(found);
        }
        self.fragments.insert((direction, data.tsn), (data.flags, data.user_data.to_vec()));
        let edge = |step: i32, flag: u8| {
            let mut tsn = data.tsn;
            while self.fragments.get(&(direction, tsn))?.0 & flag == 0 {
                tsn = tsn.wrapping_add_signed(step);
            }
            Some(tsn)
        };
        let (last, first) = (edge(1, Data::ENDING)?, edge(-1, Data::BEGINNING)?);
        let keys = (0..=last.wrapping_sub(first)).map(|offset| (direction, first.wrapping_add(offset)));
        Some(keys.filter_map(|key| self.fragments.remove(&key)).flat_map(|(_, part)| part).collect())
    }
}

fn deliver(ppid: u32, ends: Option<Ends>, message: &[u8], found: &mut Found) {
    let layer = match ppid {
        m3ua::PPID => Some(Layer::M3ua),
        DIAMETER_PPID => Some(Layer::Diameter),
        // The other adaptation layers have M3UA's header.
        _ => recognise(message).filter(|&layer| layer == Layer::Diameter || ppid == UNSPECIFIED_PPID),
    };
    match layer {
        Some(layer) => found.add(layer, ends, message),
        None => found.lose("SCTP messages of other protocols", 1),
    }
}
