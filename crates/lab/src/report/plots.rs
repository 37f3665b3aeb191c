//! The charts of a report.

use super::chart::{Axis, BLUE, COLOURS, Chart, GREEN, GREY, Line, ORANGE, RED, Stroke};
use super::text::time;
use super::timeline::Point;
use super::trial::Search;
use super::{Latency, Report, micros_at, rounded, setup};

/// The points of a percentile curve from one nine to the next.
const POINTS_PER_NINE: u32 = 24;

fn short(value: f64) -> String {
    match value {
        ..1e3 => rounded(value, 3).to_string(),
        ..1e6 => format!("{}k", rounded(value / 1e3, 3)),
        _ => format!("{}M", rounded(value / 1e6, 3)),
    }
}

fn line(name: &str, colour: &'static str, stroke: Stroke, points: impl Iterator<Item = (f64, f64)>) -> Line {
    Line { name: name.into(), colour, stroke, points: points.collect() }
}

fn heights(lines: &[Line]) -> impl Iterator<Item = f64> {
    lines.iter().flat_map(|line| &line.points).map(|&(_, height)| height)
}

impl Report {
    /// Along it goes the number of nines: 2 is the 99th percentile. A curve ends at its procedure's maximum.
    pub(super) fn percentiles(&self) -> Chart {
        let mut procedures: Vec<_> = self.procedures.iter().filter(|(_, it)| !it.times.is_empty()).collect();
        procedures.sort_by_key(|(_, procedure)| std::cmp::Reverse(procedure.times.len()));
        let curves = procedures.iter().enumerate().map(|(at, (name, procedure))| {
            let (times, nines) = (&procedure.times, (procedure.times.len() as f64).log10());
            let along = (0..).map(|at| f64::from(at) / f64::from(POINTS_PER_NINE)).take_while(|&along| along < nines);
            let points = along.map(|along| (along, micros_at(times, 1.0 - 10f64.powf(-along))));
            let stroke = if at < COLOURS.len() { Stroke::Solid } else { Stroke::Dashed };
            line(name, COLOURS[at % COLOURS.len()], stroke, points.chain([(nines, procedure.latency_us.max)]))
        });
        let lines: Vec<_> = curves.collect();
        let most = procedures.first().map_or(1, |(_, procedure)| procedure.times.len());
        let x = Axis::steps("percentile", ((most as f64).log10().ceil() as u32).max(2), |nines| {
            format!("{}%", rounded(100.0 - 100.0 / 10f64.powi(nines as i32), nines as i32))
        });
        Chart {
            title: "Latency by percentile".into(),
            x,
            y: Axis::logarithmic("latency", heights(&lines), time),
            lines,
        }
    }

    /// The chart of latency by percentile, as an SVG file.
    pub fn plot(&self) -> String {
        let Self { mix, driver, seconds, .. } = self;
        let (scenario, load) = (self.scenario.description(*mix), setup::load(self.pace));
        let build = if cfg!(debug_assertions) { ", debug build" } else { "" };
        self.percentiles().file(&format!("{scenario}, {mix} mix: {load} for {seconds:.0} s, {driver} driver{build}"))
    }

    fn over_time(&self, height: impl Fn(&Point) -> f64) -> impl Iterator<Item = (f64, f64)> {
        let points = self.timeline.points.iter();
        points.map(move |point| ((point.span.start + point.length() / 2).as_secs_f64(), height(point)))
    }

    fn time_axis(&self) -> Axis {
        Axis::linear("seconds", self.timeline.points.last().map_or(1.0, |last| last.span.end.as_secs_f64()), short)
    }

    pub(super) fn throughput(&self) -> Chart {
        let rate = |name, colour, stroke, count: fn(&Point) -> u64| {
            let points = self.over_time(|point| count(point) as f64 / point.length().as_secs_f64().max(1e-6));
            self.timeline.points.iter().any(|point| count(point) > 0).then(|| line(name, colour, stroke, points))
        };
        let lines = [
            rate("succeeded", BLUE, Stroke::Solid, |point| point.succeeded),
            rate("served", GREEN, Stroke::Solid, |point| point.served),
            rate("failed", RED, Stroke::Solid, |point| point.failed),
            rate("sent", GREY, Stroke::Dashed, |point| point.sent),
        ];
        let lines: Vec<_> = lines.into_iter().flatten().collect();
        let y = Axis::linear("transactions a second", heights(&lines).fold(1.0, f64::max), short);
        Chart { title: "Throughput over time".into(), x: self.time_axis(), y, lines }
    }

    pub(super) fn latency(&self) -> Chart {
        let curve = |name, colour, of: fn(Latency) -> f64| {
            let points = self.over_time(|point| if point.succeeded > 0 { of(point.latency) } else { f64::NAN });
            line(name, colour, Stroke::Solid, points)
        };
        let lines =
            vec![curve("max", GREY, |it| it.max), curve("p99", ORANGE, |it| it.p99), curve("p50", BLUE, |it| it.p50)];
        let y = Axis::logarithmic("latency", heights(&lines), time);
        Chart { title: "Latency over time".into(), x: self.time_axis(), y, lines }
    }
}

impl Search {
    pub(super) fn chart(&self) -> Chart {
        let x = Axis::logarithmic("transactions a second", self.steps.iter().map(|step| step.rate.into()), short);
        let dots = |name, colour, passed| {
            let steps = self.steps.iter().filter(|step| step.passed() == passed && step.counts.succeeded() > 0);
            line(name, colour, Stroke::Dots, steps.map(|step| (step.rate.into(), step.latency_us.p99)))
        };
        let across = [f64::MIN_POSITIVE, f64::MAX].into_iter().map(|rate| (rate, self.p99_bound_us));
        let lines =
            vec![line("bound", GREY, Stroke::Dashed, across), dots("passed", GREEN, true), dots("failed", RED, false)];
        Chart { title: "Search".into(), x, y: Axis::logarithmic("p99", heights(&lines), time), lines }
    }
}
