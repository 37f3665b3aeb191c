//! Whether there is room for one more transaction, and what peers are told when room is short.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Duration;

use diameter::peer::overload::Reporting;
use diameter::{Drmp, OcReportType, Writer};
use wire::{Instant, SharedRateLimit};

use crate::routing::{NetworkId, Networks};
use crate::{Cause, Limits};

/// The priority of a request without DRMP (RFC 7944 8), and of every request from SS7.
pub const DEFAULT_PRIORITY: Drmp = Drmp::PRIORITY_10;
/// How often the reduction that is asked of peers is worked out, and how long a report of it holds.
const PERIOD: Duration = Duration::from_millis(250);
const REPORT_VALIDITY: Duration = Duration::from_secs(5);
/// How long a worker must have worked without catching up before it refuses requests, and the most that one turn counts
/// towards that: a burst, or a pause of the machine, is no overload.
const STANDING_LAG: Duration = Duration::from_millis(100);
const LONGEST_TURN: Duration = Duration::from_millis(1);
/// It then refuses one in this many. A refusal costs about a third of what serving does, so these take 5% of its time.
const SHED_ONE_IN: u64 = 8;

/// The rate limits, which hold for all workers together.
#[derive(Debug)]
pub struct Rates {
    all: Option<SharedRateLimit>,
    by_network: Vec<Option<SharedRateLimit>>,
}

impl Rates {
    pub fn new(limits: &Limits, networks: &Networks) -> Self {
        let per_network = |rate: u32| SharedRateLimit::new(rate, rate.div_ceil(10));
        Self {
            all: limits.rate.map(|rate| SharedRateLimit::new(rate.per_second, rate.burst)),
            by_network: networks.all().iter().map(|network| network.max_rate.map(per_network)).collect(),
        }
    }
}

#[derive(Debug)]
pub struct Admission {
    limits: Limits,
    rates: Arc<Rates>,
    pub draining: bool,
    /// For how long the worker has been behind, as of its last turn.
    lag: Duration,
    last_turn: Instant,
    /// In this period.
    admitted: u64,
    refused: u64,
    period_ends: Instant,
    /// An answer under the gateway's own name speaks for no realm: its realm has other servers.
    own_reports: Reporting,
    realm_reports: Reporting,
}

impl Admission {
    pub fn new(limits: &Limits, rates: Arc<Rates>, epoch: Duration) -> Self {
        Self {
            limits: limits.clone(),
            rates,
            draining: false,
            lag: Duration::ZERO,
            last_turn: Instant::ZERO,
            admitted: 0,
            refused: 0,
            period_ends: Instant::ZERO,
            own_reports: Reporting::new(&[OcReportType::HOST_REPORT], REPORT_VALIDITY, epoch),
            realm_reports: Reporting::new(
                &[OcReportType::HOST_REPORT, OcReportType::REALM_REPORT],
                REPORT_VALIDITY,
                epoch,
            ),
        }
    }

    pub fn reconfigure(&mut self, limits: &Limits, rates: Arc<Rates>) {
        (self.limits, self.rates) = (limits.clone(), rates);
    }

    /// The most dialogues that a request of this priority may find open. Urgent ones have a sixteenth more than the
    /// limit, and those that can wait a quarter less.
    pub fn dialogues_for(limits: &Limits, priority: Drmp) -> usize {
        match priority.0.cmp(&DEFAULT_PRIORITY.0) {
            Ordering::Less => limits.dialogues + limits.dialogues / 16,
            Ordering::Equal => limits.dialogues,
            Ordering::Greater => limits.dialogues - limits.dialogues / 4,
        }
    }

    /// Learns at the end of a turn whether the worker is `behind` with its input.
    #[inline]
    pub fn keep_pace(&mut self, now: Instant, behind: bool) {
        self.lag = if behind { self.lag + (now - self.last_turn).min(LONGEST_TURN) } else { Duration::ZERO };
        self.last_turn = now;
    }

    /// While the worker is behind: all that can wait, a share of the usual, and nothing urgent.
    #[inline]
    fn sheds(&self, priority: Drmp) -> bool {
        self.lag >= STANDING_LAG
            && match priority.0.cmp(&DEFAULT_PRIORITY.0) {
                Ordering::Less => false,
                Ordering::Equal => (self.admitted + self.refused).is_multiple_of(SHED_ONE_IN),
                Ordering::Greater => true,
            }
    }

    /// `open` and `held` are the dialogues, and the octets that they hold.
    #[inline]
    pub fn admit(&mut self, now: Instant, priority: Drmp, open: usize, held: usize) -> Result<(), Cause> {
        let refusal = if self.draining {
            Cause::Draining
        } else if open >= Self::dialogues_for(&self.limits, priority) {
            Cause::TableFull
        } else if held >= self.limits.held_octets {
            Cause::MemoryFull
        } else if self.sheds(priority) {
            Cause::WorkerBehind
        } else if self.rates.all.as_ref().is_some_and(|rate| !rate.allow(now)) {
            Cause::RateLimited
        } else {
            self.admitted += 1;
            return Ok(());
        };
        self.refused += 1;
        Err(refusal)
    }

    /// Applies the rate limit of a subscriber's home.
    #[inline]
    pub fn admit_for(&mut self, now: Instant, home: NetworkId) -> Result<(), Cause> {
        if self.rates.by_network[home.index()].as_ref().is_none_or(|rate| rate.allow(now)) {
            Ok(())
        } else {
            Err(Cause::RateLimited)
        }
    }

    /// Adds the gateway's overload report (RFC 7683) to an answer whose request announced support for it.
    pub fn report(&mut self, now: Instant, own_name: bool, answer: &mut Writer<'_>) {
        if now >= self.period_ends {
            self.end_period(now);
        }
        if own_name { &mut self.own_reports } else { &mut self.realm_reports }.append(now, true, answer);
    }

    /// Of what peers still send, asks for the share that was refused to be held back too. Each period without a
    /// refusal gives five points back.
    fn end_period(&mut self, now: Instant) {
        let periods = 1 + ((now - self.period_ends).as_nanos() / PERIOD.as_nanos()).min(20) as u32;
        let asked = self.own_reports.reduction();
        let reduction = match self.refused {
            1.. if periods == 1 => {
                asked + (u64::from(100 - asked) * self.refused / (self.admitted + self.refused)) as u32
            }
            _ => asked.saturating_sub(5 * periods),
        };
        // Some requests must keep coming, to take the news of recovery back.
        self.own_reports.set_reduction(now, reduction.min(95));
        self.realm_reports.set_reduction(now, reduction.min(95));
        (self.admitted, self.refused, self.period_ends) = (0, 0, now + PERIOD);
    }
}
