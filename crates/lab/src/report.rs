//! What a run found, for a person and as JSON.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use serde::Serialize;

use crate::world::NETWORKS;
use crate::{Counts, Options, Pace, Scenario, Score};

/// The span in which requests were sent.
#[derive(Debug)]
pub(crate) struct Measured {
    pub span: Duration,
    /// By its end.
    pub counts: Counts,
    /// The nodes', and then each gateway's.
    pub busy: Vec<Duration>,
}

/// Its fields are those of the JSON, which `docs/lab.md` explains.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub driver: &'static str,
    #[serde(serialize_with = "scenario_number")]
    pub scenario: Scenario,
    pub mix: String,
    pub networks: u32,
    pub subscribers: u32,
    pub rate: Option<u32>,
    pub seconds: f64,
    #[serde(flatten)]
    pub counts: Counts,
    pub unsent: u64,
    pub tps: f64,
    pub gateway_ns_per_transaction: f64,
    pub gateway_utilisation: f64,
    pub generator_ns_per_transaction: f64,
    pub generator_utilisation: f64,
    pub generator_is_limit: bool,
    pub shares_cpus: bool,
    pub latency_us: Latency,
    pub procedures: BTreeMap<&'static str, Counts>,
    pub failures: BTreeMap<String, u64>,
    pub frames_dropped: u64,
    pub capture: Option<Captured>,
    pub faults: Vec<String>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Latency {
    pub p50: f64,
    pub p99: f64,
    pub p999: f64,
    pub max: f64,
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
    pub(crate) fn new(options: &Options, score: &Score, Measured { span, counts, busy }: &Measured) -> Self {
        let seconds = span.as_secs_f64().max(f64::MIN_POSITIVE);
        // Of two gateways, the busier one.
        let (generator, gateway) = (busy[0], busy[1..].iter().copied().max().unwrap_or_default());
        let utilisation = |busy: Duration| rounded((busy.as_secs_f64() / seconds).min(1.0), 3);
        let ended = (counts.answered + counts.refused + counts.wrong).max(1);
        let cost = |busy: Duration| rounded(busy.as_nanos() as f64 / ended as f64, 1);
        let micros = |quantile| rounded(score.latency.value_at_quantile(quantile) as f64 / 1000.0, 1);
        Self {
            driver: options.driver.name(),
            scenario: options.plan.scenario,
            mix: options.plan.mix.to_string(),
            networks: NETWORKS,
            subscribers: options.plan.subscribers(),
            rate: if let Pace::Rate(rate) = options.plan.pace { Some(rate) } else { None },
            seconds: rounded(seconds, 3),
            counts: score.total,
            unsent: score.unsent,
            tps: rounded(counts.succeeded() as f64 / seconds, 0),
            gateway_ns_per_transaction: cost(gateway),
            gateway_utilisation: utilisation(gateway),
            generator_ns_per_transaction: cost(generator),
            generator_utilisation: utilisation(generator),
            generator_is_limit: utilisation(generator) > 0.9 && generator > gateway,
            shares_cpus: false,
            latency_us: Latency { p50: micros(0.5), p99: micros(0.99), p999: micros(0.999), max: micros(1.0) },
            procedures: score.procedures.iter().copied().collect(),
            failures: BTreeMap::new(),
            frames_dropped: 0,
            capture: None,
            faults: score.faults.clone(),
        }
    }
}

/// With a comma between thousands.
fn grouped(value: u64) -> String {
    if value < 1000 { value.to_string() } else { format!("{},{:03}", grouped(value / 1000), value % 1000) }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { driver, scenario, mix, seconds, .. } = self;
        writeln!(f, "Scenario {}: {}", scenario.number(), scenario.description(mix.parse().unwrap_or_default()))?;
        let (networks, subscribers) = (grouped(self.networks.into()), grouped(self.subscribers.into()));
        writeln!(
            f,
            "{mix} mix on the {driver} driver for {seconds:.1} s; {subscribers} subscribers of {networks} networks\n"
        )?;

        let mut row = |name: &str, cells: [String; 5]| {
            writeln!(f, "{name:<20}{}", cells.map(|cell| format!("{cell:>12}")).concat())
        };
        row("", ["sent", "answered", "refused", "wrong", "lost"].map(String::from))?;
        for (name, counts) in self.procedures.iter().chain([(&"total", &self.counts)]) {
            row(name, [counts.sent, counts.answered, counts.refused, counts.wrong, counts.lost].map(grouped))?;
        }

        let Latency { p50, p99, p999, max } = self.latency_us;
        writeln!(f, "\nthroughput  {} transactions a second", grouped(self.tps as u64))?;
        writeln!(f, "latency     p50 {p50:.0} µs, p99 {p99:.0} µs, p99.9 {p999:.0} µs, max {max:.0} µs")?;
        for (name, cost, utilisation) in [
            ("gateway", self.gateway_ns_per_transaction, self.gateway_utilisation),
            ("generator", self.generator_ns_per_transaction, self.generator_utilisation),
        ] {
            writeln!(f, "{name:<12}{} ns a transaction, {:.0}% busy", grouped(cost as u64), utilisation * 100.0)?;
        }
        self.remarks().iter().try_for_each(|(label, remark)| writeln!(f, "{label:<12}{remark}"))
    }
}

impl Report {
    fn remarks(&self) -> Vec<(&'static str, String)> {
        let counted = [
            ("stalled", self.counts.stalled, "of those answered had an error, as their home was silent"),
            ("unsent", self.unsent, "requests were due, but the generator or its link could not keep the rate"),
            ("loss", self.frames_dropped, "frames were dropped"),
        ];
        let counted = counted.into_iter().filter(|&(_, count, _)| count > 0);
        let mut all: Vec<_> =
            counted.map(|(label, count, text)| (label, format!("{} {text}", grouped(count)))).collect();
        if self.shares_cpus {
            all.push(("note", "Threads shared a CPU, so their busy times include waiting for it.".into()));
        } else if self.generator_is_limit {
            all.push(("note", "The load generator was the limit: the gateway can carry more.".into()));
        }
        all.extend(self.failures.iter().map(|(name, &count)| ("counter", format!("{name} {}", grouped(count)))));
        if let Some(Captured { path, frames, cut }) = &self.capture {
            let cut = if *cut { format!(", cut at {} MB", Captured::MAX_OCTETS / 1_000_000) } else { String::new() };
            all.push(("capture", format!("{} frames in {path}{cut}", grouped(*frames))));
        }
        all.extend(self.faults.iter().map(|fault| ("fault", fault.clone())));
        all
    }
}
