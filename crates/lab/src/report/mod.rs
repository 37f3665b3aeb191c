//! What a run found: as JSON, as text for a person, and as a page.

mod chart;
mod histogram_log;
mod page;
mod plots;
mod setup;
mod text;
mod timeline;
mod trial;

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

pub(crate) use histogram_log::HistogramLog;
use serde::Serialize;
pub(crate) use timeline::Interval;
use timeline::Timeline;
use trial::Search;
pub(crate) use trial::{Busy, Measured, Step, Trial};

use crate::nodes::Times;
use crate::world::NETWORKS;
use crate::{Checks, Counts, Gateway, Mix, Options, Pace, Scenario, Side};

/// What is known of a run beyond one trial.
#[derive(Clone, Debug, Default)]
pub(crate) struct Course {
    pub began: Option<SystemTime>,
    pub connections: Vec<(Side, String)>,
    pub timeline: Timeline,
    pub steps: Vec<Step>,
}

/// Its public fields are those of the JSON, which `docs/lab.md` explains.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub driver: &'static str,
    #[serde(serialize_with = "scenario_number")]
    pub scenario: Scenario,
    pub mix: Mix,
    pub sides: Vec<Side>,
    pub checks: Checks,
    pub networks: u32,
    pub subscribers: u32,
    pub rate: Option<u32>,
    pub seconds: f64,
    #[serde(flatten)]
    pub counts: Counts,
    pub unsent: u64,
    pub tps: f64,
    /// None for a gateway in another process, as is the next.
    pub gateway_ns_per_transaction: Option<f64>,
    pub gateway_utilisation: Option<f64>,
    pub workers: Vec<WorkerShare>,
    pub generator_ns_per_transaction: f64,
    pub generator_utilisation: f64,
    pub generator_lateness_us: Latency,
    pub generator_is_limit: bool,
    pub shares_cpus: bool,
    pub latency_us: Latency,
    pub procedures: BTreeMap<&'static str, ProcedureReport>,
    pub causes: BTreeMap<String, u64>,
    pub failures: BTreeMap<String, u64>,
    pub search: Option<Search>,
    pub frames_dropped: u64,
    pub capture: Option<Captured>,
    pub faults: Vec<String>,
    #[serde(skip)]
    pace: Pace,
    #[serde(skip)]
    timeline: Timeline,
    /// Each line's label and text.
    #[serde(skip)]
    setup: Vec<(&'static str, String)>,
}

#[derive(Clone, Debug, Serialize)]
pub struct ProcedureReport {
    #[serde(flatten)]
    pub counts: Counts,
    pub latency_us: Latency,
    #[serde(skip)]
    times: Times,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct WorkerShare {
    pub requests: u64,
    pub utilisation: f64,
}

/// In microseconds.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Latency {
    pub p50: f64,
    pub p99: f64,
    pub p999: f64,
    pub max: f64,
}

impl Latency {
    fn of(times: &Times) -> Self {
        let [p50, p99, p999, max] = [0.5, 0.99, 0.999, 1.0].map(|quantile| micros_at(times, quantile));
        Self { p50, p99, p999, max }
    }
}

fn micros_at(times: &Times, quantile: f64) -> f64 {
    if times.is_empty() { 0.0 } else { rounded(times.value_at_quantile(quantile) as f64 / 1000.0, 1) }
}

#[derive(Clone, Debug, Serialize)]
pub struct Captured {
    pub path: String,
    pub frames: u64,
    /// Whether later frames were left out.
    pub cut: bool,
}

impl Captured {
    /// About 20,000 authentications, which Wireshark opens in seconds.
    pub const MAX_OCTETS: usize = 20_000_000;
}

fn scenario_number<S: serde::Serializer>(scenario: &Scenario, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u8(scenario.number())
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

impl Report {
    /// `latencies` are those of the procedures of the trial's score.
    pub(crate) fn new(options: &Options, trial: &Trial, latencies: &[Times], shares_cpus: bool) -> Self {
        let Trial { plan, score, measured: Measured { span, counts, busy }, .. } = trial;
        let seconds = span.as_secs_f64().max(f64::MIN_POSITIVE);
        let utilisation = |busy: Duration| rounded((busy.as_secs_f64() / seconds).min(1.0), 3);
        let ended = (counts.answered + counts.refused + counts.wrong + counts.served).max(1);
        let cost = |busy: Duration| rounded(busy.as_nanos() as f64 / ended as f64, 1);
        let workers = busy.gateways.iter().flatten();
        let (driver, sides) = match &options.gateway {
            Gateway::Own(own) => (own.driver.name(), Side::BOTH.into()),
            Gateway::Other(config) => {
                (config.dataplane.driver.name(), Side::BOTH.into_iter().filter(|&side| config.plays(side)).collect())
            }
        };
        let procedures = score.procedures.iter().zip(latencies).filter(|((_, counts), _)| *counts != Counts::default());
        let procedure = |(&(name, counts), times): (&(_, _), &Times)| {
            (name, ProcedureReport { counts, latency_us: Latency::of(times), times: times.clone() })
        };
        Self {
            driver,
            scenario: plan.scenario,
            mix: plan.mix,
            sides,
            checks: plan.checks,
            networks: NETWORKS,
            subscribers: plan.subscribers(),
            rate: plan.pace.rate(),
            seconds: rounded(seconds, 3),
            counts: score.total,
            unsent: score.unsent,
            tps: rounded(counts.succeeded() as f64 / seconds, 0),
            gateway_ns_per_transaction: busy.gateways.iter().map(|workers| workers.iter().sum()).max().map(cost),
            gateway_utilisation: workers.clone().copied().max().map(utilisation),
            workers: workers.map(|&busy| WorkerShare { requests: 0, utilisation: utilisation(busy) }).collect(),
            generator_ns_per_transaction: cost(busy.generator),
            generator_utilisation: utilisation(busy.generator),
            generator_lateness_us: Latency::of(&score.lateness),
            generator_is_limit: trial.generator_is_limit(),
            shares_cpus,
            latency_us: Latency::of(&score.latency),
            procedures: procedures.map(procedure).collect(),
            causes: score.causes.clone(),
            failures: BTreeMap::new(),
            search: None,
            frames_dropped: 0,
            capture: None,
            faults: score.faults.clone(),
            pace: plan.pace,
            timeline: Timeline::default(),
            setup: Vec::new(),
        }
    }

    /// The report of one trial as that of the whole run.
    pub(crate) fn of_course(self, course: Course, options: &Options) -> Self {
        let setup = setup::lines(&self, &course, options);
        let search = options.search.map(|bound| Search::new(bound, course.steps));
        Self { search, timeline: course.timeline, setup, ..self }
    }

    /// Why the run has failed, if it has.
    pub fn failure(&self) -> Option<String> {
        match (&self.search, self.counts) {
            (Some(search), _) => search.rate.is_none().then(|| "no rate passed".into()),
            (None, Counts { wrong: 0, lost: 0, .. }) => None,
            (None, Counts { wrong, lost, .. }) => Some(format!("{wrong} wrong, {lost} lost")),
        }
    }

    fn title(&self) -> String {
        format!("Scenario {}: {}", self.scenario.number(), self.scenario.description(self.mix))
    }
}
