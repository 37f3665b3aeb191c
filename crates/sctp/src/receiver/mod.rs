//! The receiving half of an association: which TSNs have come, and when and how to say so (6.2, 6.7).
//!
//! Messages are handed over as soon as they are in turn, so memory is taken only by those that are not. Nothing that
//! has been acknowledged is ever discarded.

mod ordering;

pub(crate) use ordering::Assembled;
use ordering::{Ordering, Placed};
use smallvec::SmallVec;
use wire::Instant;

use crate::Count;
use crate::context::Context;
use crate::packet::{ChunkType, Data, Sack};
use crate::tsn::{self, Tsn, TsnSet};

/// The most duplicates that one SACK reports.
const MAX_DUPLICATES: usize = 16;

/// How the peer broke the protocol.
pub(crate) type Violation = &'static str;

/// What became of a DATA chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// It is a whole message, and in turn.
    Deliver,
    /// It was kept for later, or dropped.
    Nothing,
    InvalidStream,
}

/// How soon a SACK is owed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owed {
    No,
    /// With the next DATA, or after SACK.Delay.
    Delayed,
    /// At the end of the burst.
    Soon,
    /// For this very packet: the peer counts such SACKs to find a loss.
    AtOnce,
}

#[derive(Debug)]
pub(crate) struct Receiver {
    initial: Tsn,
    /// The lowest TSN that has not come.
    expected: Tsn,
    /// Those above it that have, and one past the highest of them.
    ahead: TsnSet,
    ahead_end: Tsn,
    duplicates: SmallVec<[u32; MAX_DUPLICATES]>,
    pub ordering: Ordering,
    pub owed: Owed,
    sack_at: Instant,
}

impl Receiver {
    pub fn new(initial_tsn: u32, streams: u16) -> Self {
        Self {
            initial: tsn::first(initial_tsn),
            expected: tsn::first(initial_tsn),
            ahead: TsnSet::default(),
            ahead_end: 0,
            duplicates: SmallVec::new(),
            ordering: Ordering::new(streams),
            owed: Owed::No,
            sack_at: Instant::NEVER,
        }
    }

    /// Whether no DATA has been accepted.
    pub fn is_unused(&self) -> bool {
        self.expected == self.initial && self.ahead.is_empty()
    }

    #[inline]
    pub fn cumulative_tsn(&self) -> u32 {
        (self.expected - 1) as u32
    }

    #[inline(always)]
    pub fn accept(&mut self, cx: &mut Context, data: &Data<'_>) -> Result<Verdict, Violation> {
        if data.has(Data::IMMEDIATE) {
            self.owe(Owed::Soon);
        }
        if data.user_data.len() > cx.config.max_message {
            return Err(ordering::TOO_LONG);
        }
        if data.tsn == self.expected as u32
            && self.ahead.is_empty()
            && data.has(Data::WHOLE)
            && self.ordering.take_turn(data.stream, data.ssn, data.flags)
        {
            self.expected += 1;
            return Ok(Verdict::Deliver);
        }
        // A copy, so that the usual chunk can stay in registers.
        self.accept_any(cx, &{ *data })
    }

    #[cold]
    fn accept_any(&mut self, cx: &mut Context, data: &Data<'_>) -> Result<Verdict, Violation> {
        let tsn = tsn::widen(data.tsn, self.expected);
        if tsn >= self.expected + tsn::SPAN - 1 {
            return Ok(self.refuse(cx, Count::BeyondWindow));
        }
        if tsn < self.expected || self.ahead.contains(tsn) {
            if self.duplicates.len() < MAX_DUPLICATES {
                self.duplicates.push(data.tsn);
            }
            return Ok(self.refuse(cx, Count::DuplicateChunks));
        }
        let verdict = match self.ordering.place(cx, tsn, tsn == self.expected, data)? {
            Placed::InTurn => Verdict::Deliver,
            Placed::Kept => Verdict::Nothing,
            Placed::NoStream => Verdict::InvalidStream,
            Placed::NoRoom => return Ok(self.refuse(cx, Count::BeyondWindow)),
        };
        if tsn == self.expected {
            self.expected += 1;
            while self.ahead.remove(self.expected) {
                self.expected += 1;
                self.owe(Owed::Soon);
            }
        } else {
            self.ahead.insert(tsn);
            self.ahead_end = self.ahead_end.max(tsn + 1);
            cx.count(Count::OutOfOrderChunks);
        }
        Ok(verdict)
    }

    fn refuse(&mut self, cx: &mut Context, why: Count) -> Verdict {
        cx.count(why);
        self.owe(Owed::Soon);
        Verdict::Nothing
    }

    /// The next kept message that has come into turn.
    pub fn next_message(&mut self, cx: &mut Context) -> Result<Option<Assembled>, Violation> {
        self.ordering.next_message(cx, self.expected)
    }

    #[inline]
    pub fn owe(&mut self, owed: Owed) {
        self.owed = self.owed.max(owed);
    }

    /// Ends a packet that held DATA: every second one is acknowledged, and every one while there is a gap.
    #[inline]
    pub fn end_packet(&mut self, cx: &Context) {
        if !self.ahead.is_empty() {
            self.owed = Owed::AtOnce;
        } else if self.owed == Owed::No {
            (self.owed, self.sack_at) = (Owed::Delayed, cx.now + cx.config.sack_delay);
        } else {
            self.owed = Owed::Soon;
        }
    }

    #[inline]
    pub fn deadline(&self) -> Instant {
        if self.owed == Owed::Delayed { self.sack_at } else { Instant::NEVER }
    }

    pub fn poll(&mut self, now: Instant) {
        if self.deadline() <= now {
            self.owed = Owed::Soon;
        }
    }

    /// Writes a SACK with as many reports as fit `out`, which takes at least [`Sack::MIN_LEN`]. Returns its length.
    #[inline]
    pub fn write_sack(&mut self, receive_window: usize, out: &mut [u8]) -> usize {
        let (fields, lists) = out.split_at_mut(Sack::MIN_LEN);
        let plain = self.ahead.is_empty() && self.duplicates.is_empty();
        let (gaps, duplicates) = if plain { (0, 0) } else { self.write_reports(lists.as_chunks_mut().0) };
        let len = Sack::MIN_LEN + 4 * (gaps + duplicates);
        let window = receive_window.saturating_sub(self.ordering.held()) as u32;
        fields[..2].copy_from_slice(&[ChunkType::SACK.0, 0]);
        fields[2..4].copy_from_slice(&(len as u16).to_be_bytes());
        fields[4..8].copy_from_slice(&self.cumulative_tsn().to_be_bytes());
        fields[8..12].copy_from_slice(&window.to_be_bytes());
        fields[12..14].copy_from_slice(&(gaps as u16).to_be_bytes());
        fields[14..].copy_from_slice(&(duplicates as u16).to_be_bytes());
        self.owed = Owed::No;
        len
    }

    /// Returns how many gap blocks, and how many duplicates, it wrote.
    fn write_reports(&mut self, entries: &mut [[u8; 4]]) -> (usize, usize) {
        let (mut gaps, mut from) = (0, self.expected);
        while let (Some(entry), Some(start)) = (entries.get_mut(gaps), self.ahead.first_present(from..self.ahead_end)) {
            from = self.ahead.first_absent(start..self.ahead_end).unwrap_or(self.ahead_end);
            *entry = (((start + 1 - self.expected) << 16 | (from - self.expected)) as u32).to_be_bytes();
            gaps += 1;
        }
        let duplicates = self.duplicates.len().min(entries.len() - gaps);
        for (entry, tsn) in entries[gaps..].iter_mut().zip(self.duplicates.drain(..)) {
            *entry = tsn.to_be_bytes();
        }
        (gaps, duplicates)
    }
}
