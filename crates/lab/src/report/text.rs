//! The report on a terminal, and the words that the page shares with it.

use std::fmt;

use super::trial::{Search, Step};
use super::{Captured, Latency, Report};
use crate::{Counts, Pace, Side};

/// With a comma between thousands.
pub fn grouped(value: u64) -> String {
    if value < 1000 { value.to_string() } else { format!("{},{:03}", grouped(value / 1000), value % 1000) }
}

/// Microseconds to three digits, in the unit that suits them.
pub fn time(micros: f64) -> String {
    let (value, unit) = match micros {
        ..999.5 => (micros, "µs"),
        ..999_500.0 => (micros / 1e3, "ms"),
        _ => (micros / 1e6, "s"),
    };
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{} {unit}", super::rounded(value, decimals as i32))
}

/// A dash for each, if nothing has succeeded.
pub fn times(Latency { p50, p99, p999, max }: Latency) -> [String; 4] {
    [p50, p99, p999, max].map(|micros| if max > 0.0 { time(micros) } else { "–".into() })
}

impl Step {
    pub(super) fn verdict(&self) -> String {
        let Counts { refused, wrong, stalled, lost, .. } = self.counts;
        let why = match self.failed {
            None => return "passed".into(),
            Some("lost") => format!("{} lost", grouped(lost)),
            Some("errors") => format!("{} with errors", grouped(wrong + stalled)),
            Some("refused") => format!("{} refused", grouped(refused)),
            Some("unsent") => format!("{} unsent", grouped(self.unsent)),
            Some("slow") => "too slow".into(),
            Some(other) => return other.into(),
        };
        format!("{why} ({})", self.limit.unwrap_or_default())
    }
}

impl Search {
    pub(super) fn finding(&self) -> String {
        let terms = format!("with no loss and a p99 within {}", time(self.p99_bound_us));
        let found = match self.rate {
            Some(rate) => format!("The highest rate {terms} is {} a second.", grouped(rate.into())),
            None => format!("No rate passed {terms}."),
        };
        let limit = match self.limit {
            Some("generator") => "The load generator was the limit: the gateway may carry more.",
            Some(_) => "The gateway was the limit.",
            None => "The search ended before any rate failed.",
        };
        format!("{found} {limit}")
    }
}

impl Report {
    /// The counts that this run can have, each with its heading.
    pub(super) fn columns(&self, counts: &Counts) -> Vec<(&'static str, u64)> {
        let Counts { sent, answered, refused, wrong, lost, served, .. } = *counts;
        let (asks, is_alone) = (self.pace != Pace::IDLE, self.sides != Side::BOTH);
        let all = [
            (asks, "sent", sent),
            (asks, "answered", answered),
            (is_alone, "served", served),
            (asks, "refused", refused),
            (true, "wrong", wrong),
            (asks, "lost", lost),
        ];
        all.into_iter().filter_map(|(shown, name, count)| shown.then_some((name, count))).collect()
    }

    /// Each thread's cost and how busy it was.
    pub(super) fn costs(&self) -> Vec<(&'static str, String)> {
        let gateway = self.gateway_ns_per_transaction.zip(self.gateway_utilisation).map(|both| ("gateway", both));
        let generator = ("generator", (self.generator_ns_per_transaction, self.generator_utilisation));
        let line = |(name, (cost, busy)): (_, (f64, f64))| {
            (name, format!("{} ns a transaction, {:.0}% busy", grouped(cost as u64), busy * 100.0))
        };
        gateway.into_iter().chain([generator]).map(line).collect()
    }

    /// What a reader should know before trusting the figures.
    pub(super) fn remarks(&self) -> Vec<(&'static str, String)> {
        let counted = [
            ("stalled", self.counts.stalled, "of those answered had an error, as their home was silent."),
            ("unsent", self.unsent, "requests were due, but the generator or its link could not keep the rate."),
            ("loss", self.frames_dropped, "frames were dropped."),
        ];
        let counted = counted.into_iter().filter(|&(_, count, _)| count > 0);
        let mut all: Vec<_> =
            counted.map(|(label, count, text)| (label, format!("{} {text}", grouped(count)))).collect();
        let lateness = self.generator_lateness_us.p99;
        if self.shares_cpus {
            all.push(("note", "Threads shared a CPU, so their busy times include waiting for it.".into()));
        } else if self.generator_is_limit && lateness > self.latency_us.p99 / 2.0 {
            let text = format!(
                "The load generator was itself up to {} late (p99), which the latency includes.",
                time(lateness)
            );
            all.push(("note", text));
        } else if self.generator_is_limit && self.search.is_none() && self.tps > 0.0 {
            all.push(("note", "The load generator was the limit: the gateway can carry more.".into()));
        }
        if self.search.is_some() && self.sides != Side::BOTH {
            all.push(("note", "The far side counts as part of the gateway here. See how busy it was.".into()));
        }
        if let Some(Captured { path, frames, cut }) = &self.capture {
            let cut = if *cut { format!(", cut at {} MB", Captured::MAX_OCTETS / 1_000_000) } else { String::new() };
            all.push(("capture", format!("{} frames in {path}{cut}", grouped(*frames))));
        }
        all
    }

    fn write_counts(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = |name: &str, counts, cell: fn((&str, u64)) -> String| {
            let cells = self.columns(counts).into_iter().map(|column| format!("{:>12}", cell(column)));
            writeln!(f, "{name:<20}{}", cells.collect::<String>())
        };
        row("", &self.counts, |(heading, _)| heading.into())?;
        let rows = self.procedures.iter().map(|(&name, procedure)| (name, &procedure.counts));
        rows.chain([("total", &self.counts)]).try_for_each(|(name, counts)| row(name, counts, |(_, it)| grouped(it)))
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:>12}{:>12}{:>12}", "rate", "p50", "p99")?;
        for step in &self.steps {
            let [p50, p99, ..] = times(step.latency_us);
            writeln!(f, "{:>12}{:>12}{:>12}  {}", grouped(step.rate.into()), p50, p99, step.verdict())?;
        }
        writeln!(f, "\n{}", self.finding())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { driver, mix, seconds, .. } = self;
        let (networks, subscribers) = (grouped(self.networks.into()), grouped(self.subscribers.into()));
        let alone = if let [side] = self.sides[..] { format!(", the {side} side alone") } else { String::new() };
        writeln!(f, "{}{alone}", self.title())?;
        writeln!(
            f,
            "{mix} mix on the {driver} driver for {seconds:.1} s; {subscribers} subscribers of {networks} networks\n"
        )?;
        if let Some(search) = &self.search {
            writeln!(f, "{search}\nAt {}:", super::setup::load(self.pace))?;
        }
        self.write_counts(f)?;
        writeln!(f)?;

        let mut lines = Vec::new();
        if self.pace != Pace::IDLE {
            let [p50, p99, p999, max] = times(self.latency_us);
            lines.push(("throughput", format!("{} transactions a second", grouped(self.tps as u64))));
            lines.push(("latency", format!("p50 {p50}, p99 {p99}, p99.9 {p999}, max {max}")));
        }
        lines.extend(self.costs().into_iter().chain(self.remarks()));
        for (label, counts) in [("error", &self.causes), ("counter", &self.failures)] {
            lines.extend(counts.iter().map(|(name, &count)| (label, format!("{name} {}", grouped(count)))));
        }
        lines.extend(self.faults.iter().map(|fault| ("fault", fault.replace(char::is_control, " "))));
        lines.iter().try_for_each(|(label, line)| writeln!(f, "{label:<12}{line}"))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_time_has_three_digits_and_its_unit() {
        let times = [0.0, 7.25, 42.42, 999.4, 999.6, 12_345.0, 3e6].map(super::time);
        assert_eq!(times, ["0 µs", "7.25 µs", "42.4 µs", "999 µs", "1 ms", "12.3 ms", "3 s"]);
    }
}
