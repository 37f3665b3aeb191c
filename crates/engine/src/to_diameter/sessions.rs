use diameter::EndToEndId;

use crate::table::Share;

/// What makes each request's Session-Id and End-to-End Identifier its own.
#[derive(Debug)]
pub struct Sessions {
    /// The second at which the gateway started, and a random number that sets it apart from others that did.
    started: u32,
    tag: u32,
    count: u64,
    share: Share,
}

impl Sessions {
    pub fn new(started: u32, tag: u32, share: Share) -> Self {
        Self { started, tag, count: 0, share }
    }

    /// RFC 6733 3: it starts from the clock's low 12 bits and a random number. Every worker speaks for the same origins,
    /// so each has identifiers of its own.
    pub(super) fn next(&mut self) -> EndToEndId {
        self.count += 1;
        EndToEndId(self.share.interleave((self.started << 20 | self.tag & 0xf_ffff).wrapping_add(self.count as u32)))
    }

    /// What follows the host in the Session-Id of the latest request (RFC 6733 8.8).
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let high = self.started.wrapping_add((self.count >> 32) as u32);
        for number in [high, self.count as u32, self.tag] {
            out.push(b';');
            out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        }
    }
}
