//! The sending half of an association: queueing (6.9), and filling packets (6.1, 6.10).

mod recovery;
mod ring;

use std::collections::VecDeque;

use ring::Ring;
use wire::Instant;

use crate::context::Context;
use crate::packet::{Data, padded};
use crate::path::Path;
use crate::tsn::{self, Tsn, TsnSet};
use crate::{Config, Count};

/// The most chunks sent and not cumulatively acknowledged: a peer can tell the order of no more sequence numbers (1.6).
const MAX_OUTSTANDING: usize = (1 << 15) - 1;

/// Why a message was not queued.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SendError {
    #[error("the association is not up, or is shutting down")]
    NotEstablished,
    #[error("the send buffer is full")]
    Full,
    #[error("the message is empty or too long")]
    InvalidLength,
    #[error("the association has no such stream")]
    InvalidStream,
}

#[derive(Clone, Copy, Debug)]
struct Queued {
    position: u32,
    /// With header and padding.
    size: u16,
    /// Where it was last sent.
    path: u8,
    resent: bool,
}

/// How far a zero window probe (6.1 A) has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Probe {
    None,
    Waiting(Instant),
    Due,
    Sent { answered: bool },
}

/// A chunk that has been sent is in `acked`, or in `lost`, or else in flight on its path.
#[derive(Debug)]
pub(crate) struct Sender {
    ring: Ring,
    chunks: VecDeque<Queued>,
    /// The TSN of the first of `chunks`.
    first: Tsn,
    /// How many of `chunks` have been sent.
    sent: usize,
    next_ssn: Box<[u16]>,
    /// The most user data in a chunk, a multiple of four.
    fragment_len: usize,
    in_flight: usize,
    peer_window: usize,
    /// The packets left of Max.Burst.
    burst: usize,
    probe: Probe,
    acked: TsnSet,
    lost: TsnSet,
    recovery: recovery::Recovery,
}

impl Sender {
    pub fn new(initial_tsn: u32, streams: u16, peer_window: u32) -> Self {
        Self {
            ring: Ring::default(),
            chunks: VecDeque::new(),
            first: tsn::first(initial_tsn),
            sent: 0,
            next_ssn: vec![0; streams.into()].into(),
            fragment_len: 0,
            in_flight: 0,
            peer_window: peer_window as usize,
            burst: 0,
            probe: Probe::None,
            acked: TsnSet::default(),
            lost: TsnSet::default(),
            recovery: recovery::Recovery::default(),
        }
    }

    /// Cuts later messages to fit every path (6.9).
    pub fn fit_to(&mut self, paths: &[Path]) {
        self.fragment_len = paths.iter().map(|path| path.pmdcs() - Data::HEADER_LEN).min().unwrap_or_default();
    }

    pub fn streams(&self) -> u16 {
        self.next_ssn.len() as u16
    }

    pub fn peer_window(&self) -> usize {
        self.peer_window
    }

    /// The octets queued or unacknowledged.
    #[inline]
    pub fn buffered(&self) -> usize {
        self.ring.len()
    }

    /// Whether anything waits to be sent, or to be sent again.
    #[inline]
    pub fn has_backlog(&self) -> bool {
        self.sent < self.chunks.len() || !self.lost.is_empty()
    }

    #[inline]
    fn next_unsent(&self) -> Tsn {
        self.first + self.sent as Tsn
    }

    #[inline]
    pub fn room(&self, config: &Config) -> usize {
        let (free, full_chunk) = (config.send_buffer - self.ring.len(), Data::HEADER_LEN + self.fragment_len);
        (free / full_chunk * self.fragment_len + (free % full_chunk).saturating_sub(Data::HEADER_LEN)) & !3
    }

    #[inline(always)]
    pub fn push(&mut self, config: &Config, stream: u16, ppid: u32, message: &[u8]) -> Result<(), SendError> {
        let next_ssn = self.next_ssn.get_mut(usize::from(stream)).ok_or(SendError::InvalidStream)?;
        if message.is_empty() || message.len() > config.max_message {
            return Err(SendError::InvalidLength);
        }
        let count = if message.len() <= self.fragment_len { 1 } else { message.len().div_ceil(self.fragment_len) };
        if self.ring.len() + count * Data::HEADER_LEN + padded(message.len()) > config.send_buffer {
            return Err(SendError::Full);
        }
        let ssn = std::mem::replace(next_ssn, next_ssn.wrapping_add(1));
        self.burst = config.max_burst;
        if count == 1 {
            self.queue(Data { flags: Data::WHOLE, tsn: 0, stream, ssn, ppid, user_data: message });
        } else {
            self.queue_fragments(stream, ssn, ppid, message);
        }
        Ok(())
    }

    /// Gives a chunk the next TSN.
    #[inline(always)]
    fn queue(&mut self, data: Data<'_>) {
        let (position, size) = self.ring.push(Data { tsn: (self.first + self.chunks.len() as Tsn) as u32, ..data });
        self.chunks.push_back(Queued { position, size: size as u16, path: 0, resent: false });
    }

    #[inline(never)]
    fn queue_fragments(&mut self, stream: u16, ssn: u16, ppid: u32, message: &[u8]) {
        let fragments = message.chunks(self.fragment_len);
        let last = fragments.len() - 1;
        for (at, user_data) in fragments.enumerate() {
            let flags = if at == 0 { Data::BEGINNING } else { 0 } | if at == last { Data::ENDING } else { 0 };
            self.queue(Data { flags, tsn: 0, stream, ssn, ppid, user_data });
        }
    }

    #[inline]
    fn first_lost(&self) -> Option<Tsn> {
        self.lost.first_present(self.recovery.lost_from.max(self.first)..self.next_unsent())
    }

    #[inline]
    fn chunk(&mut self, tsn: Tsn) -> &mut Queued {
        &mut self.chunks[(tsn - self.first) as usize]
    }

    /// 6.1 A. The chunks in flight count with their headers, which errs on the peer's side.
    #[inline]
    fn window_takes(&self, size: usize) -> bool {
        self.in_flight + size - Data::HEADER_LEN <= self.peer_window
    }

    /// The size of the chunk that would open a packet on `path`, if one may be sent now.
    #[inline]
    pub fn next_size(&mut self, now: Instant, path: &Path) -> Option<usize> {
        let allowed = self.burst > 0 && path.congestion.allows_packet();
        if let Some(tsn) = self.first_lost() {
            return (allowed || self.recovery.urgent).then_some(self.chunk(tsn).size.into());
        }
        let size = usize::from(self.chunks.get(self.sent)?.size);
        if self.window_takes(size) || self.probe == Probe::Due {
            return (allowed && self.sent < MAX_OUTSTANDING).then_some(size);
        }
        if self.sent == 0 && self.probe == Probe::None {
            self.probe = Probe::Waiting(now + path.rto);
        }
        None
    }

    /// Fills `out` with chunks for the path of that index, after `next_size` has allowed it, and returns their length.
    #[inline]
    pub fn write(&mut self, cx: &mut Context, path: &mut Path, index: u8, closing: bool, out: &mut [u8]) -> usize {
        let resending = !self.lost.is_empty();
        let (len, last) =
            if resending { self.write_lost(cx, path, index, out) } else { self.write_new(cx, path, index, out) };
        if len == 0 {
            return 0;
        }
        path.on_sent(cx.now, len);
        self.burst = self.burst.saturating_sub(1);
        // 6.1: ask for the SACK at once when nothing more can happen without it.
        let stalled = match self.chunks.get(self.sent) {
            Some(next) => self.burst == 0 || !path.congestion.allows_packet() || !self.window_takes(next.size.into()),
            None => closing,
        };
        if stalled || resending {
            out[last + 1] |= Data::IMMEDIATE;
        }
        len
    }

    /// Returns the length written, and where the last chunk starts.
    #[inline]
    fn write_new(&mut self, cx: &mut Context, path: &mut Path, index: u8, out: &mut [u8]) -> (usize, usize) {
        let Some(&Queued { position, size, .. }) = self.chunks.get(self.sent) else { return (0, 0) };
        let probing = !self.window_takes(size.into());
        let window = if probing { size.into() } else { self.peer_window + Data::HEADER_LEN - self.in_flight };
        let room = out.len().min(window);
        let most = cx.config.max_data_chunks_per_packet.min(MAX_OUTSTANDING - self.sent);
        let first = self.next_unsent();
        let (mut len, mut last) = (0, 0);
        for chunk in self.chunks.range_mut(self.sent..).take(most) {
            if len + usize::from(chunk.size) > room {
                break;
            }
            chunk.path = index;
            (len, last) = (len + usize::from(chunk.size), len);
            self.sent += 1;
        }
        if len > 0 {
            self.ring.read(position, &mut out[..len]);
            self.in_flight += len;
            path.timed.get_or_insert((first, cx.now));
            self.probe = Probe::None;
            if probing {
                self.probe = Probe::Sent { answered: false };
                cx.count(Count::ZeroWindowProbes);
            }
        }
        (len, last)
    }

    #[cold]
    fn write_lost(&mut self, cx: &mut Context, path: &mut Path, index: u8, out: &mut [u8]) -> (usize, usize) {
        let (mut len, mut last) = (0, 0);
        for _ in 0..cx.config.max_data_chunks_per_packet {
            let Some(tsn) = self.first_lost() else { break };
            let chunk = *self.chunk(tsn);
            let Some(place) = out.get_mut(len..len + usize::from(chunk.size)) else { break };
            self.ring.read(chunk.position, place);
            (len, last) = (len + place.len(), len);
            *self.chunk(tsn) = Queued { path: index, resent: true, ..chunk };
            self.lost.remove(tsn);
            (self.recovery.lost_from, self.recovery.urgent) = (tsn, false);
            if tsn == self.first {
                path.t3_at = cx.now + path.rto;
            }
            cx.count(Count::RetransmittedChunks);
        }
        self.in_flight += len;
        (len, last)
    }

    /// Whether the peer is answering a zero window probe, and so is alive although it takes nothing.
    #[inline]
    pub fn is_probing(&self) -> bool {
        self.probe == Probe::Sent { answered: true }
    }

    /// When a zero window probe is due.
    #[inline]
    pub fn deadline(&self) -> Instant {
        if let Probe::Waiting(due) = self.probe { due } else { Instant::NEVER }
    }

    pub fn poll(&mut self, now: Instant) {
        if self.deadline() <= now {
            self.probe = Probe::Due;
        }
    }
}
