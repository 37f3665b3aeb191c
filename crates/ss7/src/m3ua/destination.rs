//! What a link's peer has said of the point codes behind it (RFC 4666 3.4, 4.5).

use std::ops::RangeInclusive;

use wire::Instant;

use super::Timers;
use crate::PointCode;

/// Congestion is counted in quarters of new dialogues refused.
const QUARTERS: u8 = 4;
const HIGHEST_LEVEL: u8 = 3;

/// An entry of the Affected Point Code parameter: a point code, and how many of its low bits are wild.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affected(pub u32);

impl Affected {
    pub(super) fn point_code(self) -> PointCode {
        PointCode(self.0 & 0xff_ffff)
    }

    pub(super) fn mask(self) -> u32 {
        self.0 >> 24
    }

    pub(super) fn range(self) -> RangeInclusive<PointCode> {
        let (code, wild) = (self.point_code().0, (1 << self.mask().min(24)) - 1);
        PointCode(code & !wild)..=PointCode(code | wild)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    Available,
    /// After a DRST: used only when no other route is available.
    Restricted,
    /// After a DUNA.
    Unavailable,
    /// After a DUPU about SCCP.
    SccpUnavailable,
}

impl Availability {
    pub fn name(self) -> &'static str {
        match self {
            Self::Available => "available",
            Self::Restricted => "restricted",
            Self::Unavailable => "unavailable",
            Self::SccpUnavailable => "sccp-unavailable",
        }
    }
}

/// A point code as one link reaches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DestinationStatus {
    pub point_code: PointCode,
    pub availability: Availability,
    /// The quarters of new dialogues that are refused. Any above four only make it last.
    congestion: u8,
    audit_at: Instant,
    relief_at: Instant,
}

impl DestinationStatus {
    pub(super) fn new(point_code: PointCode) -> Self {
        let availability = Availability::Available;
        Self { point_code, availability, congestion: 0, audit_at: Instant::NEVER, relief_at: Instant::NEVER }
    }

    #[inline]
    pub(super) fn is_reachable(&self) -> bool {
        matches!(self.availability, Availability::Available | Availability::Restricted)
    }

    /// Whether a new dialogue that drew this lot is refused.
    #[inline]
    pub(super) fn sheds(&self, lot: u8) -> bool {
        lot % QUARTERS < self.congestion
    }

    /// Says whether that is news.
    pub(super) fn set(&mut self, availability: Availability, now: Instant, timers: &Timers) -> bool {
        // A DUPU lapses by itself, which must not undo a DUNA.
        if (self.availability, availability) == (Availability::Unavailable, Availability::SccpUnavailable) {
            return false;
        }
        self.audit_at = if availability == Availability::Available { Instant::NEVER } else { now + timers.audit };
        std::mem::replace(&mut self.availability, availability) != availability
    }

    /// Takes a SCON's level. The international method has none, and never says that congestion is over (3.4.4).
    pub(super) fn congest(&mut self, level: Option<u8>, now: Instant, timers: &Timers) {
        (self.congestion, self.relief_at) = match level.unwrap_or(1).min(HIGHEST_LEVEL) {
            0 => (0, Instant::NEVER),
            level => (QUARTERS - 1 + level, now + timers.congestion),
        };
    }

    /// Lets time pass, and says whether a DAUD is due.
    pub(super) fn poll(&mut self, now: Instant, timers: &Timers) -> bool {
        while self.congestion > 0 && self.relief_at <= now {
            self.congestion -= 1;
            self.relief_at = if self.congestion == 0 { Instant::NEVER } else { self.relief_at + timers.congestion };
        }
        if now < self.audit_at {
            return false;
        }
        // M3UA has no message that takes a DUPU back, so traffic is the test.
        let lapsed = self.availability == Availability::SccpUnavailable;
        self.set(if lapsed { Availability::Available } else { self.availability }, now, timers);
        !lapsed
    }

    pub(super) fn deadline(&self) -> Instant {
        self.audit_at.min(self.relief_at)
    }
}
