//! One load from its first request to its last answer, and how a search judges it.

use std::time::Duration;

use serde::Serialize;

use super::{Latency, Report};
use crate::{Counts, Plan, Score};

/// Busy times.
#[derive(Clone, Debug, Default)]
pub struct Busy {
    pub generator: Duration,
    /// Of each worker of each gateway in this process.
    pub gateways: Vec<Vec<Duration>>,
}

/// The span in which requests were sent.
#[derive(Debug)]
pub struct Measured {
    pub span: Duration,
    /// By its end.
    pub counts: Counts,
    pub busy: Busy,
}

#[derive(Debug)]
pub struct Trial {
    pub plan: Plan,
    pub score: Score,
    pub measured: Measured,
    /// Whether it was cut short.
    pub stopped: bool,
}

impl Trial {
    /// Why it fails as a step of a search, if it does.
    pub fn shortfall(&self, bound: Duration) -> Option<&'static str> {
        let Score { total, latency, unsent, .. } = &self.score;
        let reasons = [
            (self.stopped, "stopped"),
            (total.lost > 0, "lost"),
            (total.wrong + total.stalled > 0, "errors"),
            (total.refused > 0, "refused"),
            (*unsent > 0 || total.sent == 0, "unsent"),
            (u128::from(latency.value_at_quantile(0.99)) > bound.as_nanos(), "slow"),
        ];
        reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
    }

    /// Whether the nodes, more than the gateway, have set the throughput or the p99.
    pub fn generator_is_limit(&self) -> bool {
        self.generator_is_worn_out() || self.generator_is_late()
    }

    fn generator_is_worn_out(&self) -> bool {
        let Measured { span, busy, .. } = &self.measured;
        busy.generator > span.mul_f64(0.9) && busy.gateways.iter().flatten().all(|&worker| worker < busy.generator)
    }

    /// A connection without room is the gateway's doing.
    fn generator_is_late(&self) -> bool {
        let Score { lateness, latency, held_up, unsent, .. } = &self.score;
        let is_most_of_p99 = lateness.value_at_quantile(0.99) > latency.value_at_quantile(0.99) / 2;
        !held_up && (*unsent > 0 || !latency.is_empty() && is_most_of_p99)
    }

    /// Whose doing it is if it fails. A generator that is only late explains no error.
    fn limit(&self) -> &'static str {
        let explains = self.generator_is_worn_out() || self.generator_is_late() && self.score.total.failed() == 0;
        if explains { "generator" } else { "gateway" }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    pub rate: u32,
    /// None if it passed.
    pub failed: Option<&'static str>,
    /// `gateway` or `generator`, if it failed.
    pub limit: Option<&'static str>,
    #[serde(flatten)]
    pub counts: Counts,
    pub unsent: u64,
    pub tps: f64,
    pub latency_us: Latency,
    /// The first.
    pub fault: Option<String>,
}

impl Step {
    pub(crate) fn new(report: &Report, trial: &Trial, bound: Duration) -> Self {
        let Report { rate, counts, unsent, tps, latency_us, .. } = *report;
        let (failed, fault) = (trial.shortfall(bound), report.faults.first().cloned());
        let limit = failed.filter(|_| !trial.stopped).map(|_| trial.limit());
        Self { rate: rate.unwrap_or(0), failed, limit, counts, unsent, tps, latency_us, fault }
    }

    pub fn passed(&self) -> bool {
        self.failed.is_none()
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Search {
    pub p99_bound_us: f64,
    /// The highest that passed.
    pub rate: Option<u32>,
    /// That of the lowest rate that failed.
    pub limit: Option<&'static str>,
    pub steps: Vec<Step>,
}

impl Search {
    pub(super) fn new(bound: Duration, steps: Vec<Step>) -> Self {
        let failed = steps.iter().filter(|step| step.limit.is_some());
        Self {
            p99_bound_us: bound.as_nanos() as f64 / 1000.0,
            rate: steps.iter().filter(|step| step.passed()).map(|step| step.rate).max(),
            limit: failed.min_by_key(|step| step.rate).and_then(|step| step.limit),
            steps,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MILLISECOND: Duration = Duration::from_millis(1);
    const BOUND: Duration = Duration::from_millis(10);

    /// A second in which a hundred transactions took `latency` milliseconds, of which the generator was `late`.
    fn trial(latency: u64, late: u64) -> Trial {
        let mut score = Score::new(std::iter::empty());
        score.total = Counts { sent: 100, answered: 100, ..Counts::default() };
        score.latency.saturating_record_n(latency * 1_000_000, 100);
        score.lateness.saturating_record_n(late * 1_000_000, 100);
        let busy = Busy { generator: MILLISECOND * 500, gateways: vec![vec![MILLISECOND * 920]] };
        let measured = Measured { span: MILLISECOND * 1000, counts: score.total, busy };
        Trial { plan: Plan::default(), score, measured, stopped: false }
    }

    fn verdict(mut trial: Trial, change: impl FnOnce(&mut Trial)) -> (Option<&'static str>, &'static str) {
        change(&mut trial);
        (trial.shortfall(BOUND), trial.limit())
    }

    #[test]
    fn a_step_fails_by_one_transaction_or_by_its_p99() {
        assert_eq!(verdict(trial(9, 0), |_| ()).0, None);
        assert_eq!(verdict(trial(11, 0), |_| ()), (Some("slow"), "gateway"));
        assert_eq!(verdict(trial(1, 0), |it| it.score.total.lost = 1), (Some("lost"), "gateway"));
        assert_eq!(verdict(trial(1, 0), |it| it.score.total.wrong = 1), (Some("errors"), "gateway"));
        assert_eq!(verdict(trial(1, 1), |it| it.score.total.refused = 1), (Some("refused"), "gateway"));
    }

    #[test]
    fn the_generator_is_the_limit_when_it_is_late_by_itself_or_worn_out() {
        assert_eq!(verdict(trial(20, 15), |_| ()), (Some("slow"), "generator"));
        assert_eq!(verdict(trial(20, 15), |it| it.score.held_up = true), (Some("slow"), "gateway"));
        assert_eq!(verdict(trial(1, 0), |it| it.score.unsent = 1), (Some("unsent"), "generator"));
        for (busy, limit) in [(910, "gateway"), (990, "generator")] {
            let refused =
                |it: &mut Trial| (it.score.total.refused, it.measured.busy.generator) = (1, MILLISECOND * busy);
            assert_eq!(verdict(trial(1, 0), refused), (Some("refused"), limit));
        }
    }
}
