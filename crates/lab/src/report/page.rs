//! The report as one page that needs nothing else: no script, and no request.

use std::collections::BTreeMap;

use super::chart::{Chart, Escaped};
use super::text::{grouped, times};
use super::trial::Search;
use super::{Report, setup};
use crate::{Counts, Pace};

const STYLE: &str = include_str!("page.css");

fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", Escaped(text))
}

/// Nothing, if it has no `body`.
fn section(title: &str, explanation: &str, body: &str) -> String {
    let explanation = if explanation.is_empty() { String::new() } else { element("p", explanation) };
    if body.is_empty() { String::new() } else { format!("<section><h2>{title}</h2>{explanation}{body}</section>\n") }
}

/// Nothing, if it has no line to draw.
fn chart_section(chart: &Chart, explanation: &str) -> String {
    let is_empty = chart.lines.iter().all(|line| line.points.iter().filter(|(_, height)| !height.is_nan()).count() < 2);
    section(&chart.title, explanation, &if is_empty { String::new() } else { chart.figure() })
}

/// Each row is a class, and its cells.
fn table(headings: &[&str], rows: impl Iterator<Item = (&'static str, Vec<String>)>) -> String {
    let row = |(class, cells): (&str, Vec<String>)| {
        format!("<tr class=\"{class}\">{}</tr>\n", cells.iter().map(|cell| element("td", cell)).collect::<String>())
    };
    let headings: String = headings.iter().map(|heading| element("th", heading)).collect();
    let rows: String = rows.map(row).collect();
    format!("<div class=\"scroll\"><table><thead><tr>{headings}</tr></thead><tbody>\n{rows}</tbody></table></div>")
}

/// The largest first.
fn bars(counts: &BTreeMap<String, u64>) -> String {
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let bar = |&(name, &count): &(&String, &u64)| {
        let (width, name, count) = (100.0 * count as f64 / *counts[0].1 as f64, element("span", name), grouped(count));
        format!("<div class=\"bar\">{name}<b>{count}</b><i style=\"width:{width:.1}%\"></i></div>\n")
    };
    counts.iter().map(bar).collect()
}

fn list(class: &str, items: impl Iterator<Item = impl AsRef<str>>) -> String {
    let items: String = items.map(|item| element("li", item.as_ref())).collect();
    if items.is_empty() { items } else { format!("<ul class=\"{class}\">{items}</ul>\n") }
}

impl Search {
    fn section(&self) -> String {
        let rows = self.steps.iter().map(|step| {
            let [p50, p99, ..] = times(step.latency_us);
            let cells = vec![grouped(step.rate.into()), step.verdict(), p99, p50, grouped(step.tps as u64)];
            (if step.passed() { "passed" } else { "failed" }, cells)
        });
        let steps = table(&["rate", "result", "p99", "p50", "succeeded a second"], rows);
        let faults = self.steps.iter().filter_map(|step| Some(format!("At {}: {}", step.rate, step.fault.as_ref()?)));
        let explanation = "The charts over time cover every step. All else is of the best step, or else of the last.";
        section("Search", explanation, &(self.chart().figure() + &steps + &list("faults", faults)))
    }
}

impl Report {
    fn verdict(&self) -> String {
        let (Counts { sent, served, refused, stalled, .. }, failure) = (self.counts, self.failure());
        let text = match (&self.search, &failure) {
            (Some(search), _) => search.finding(),
            (None, Some(failure)) => format!("Of {} transactions, {failure}.", grouped(sent + served)),
            (None, None) if refused + stalled > 0 => {
                format!(
                    "Nothing was wrong or lost, but {} of {} were not served.",
                    grouped(refused + stalled),
                    grouped(sent)
                )
            }
            (None, None) => format!("All {} transactions were right.", grouped(sent + served)),
        };
        let class = failure.map_or(if refused + stalled > 0 { "mixed" } else { "passed" }, |_| "failed");
        format!("<p class=\"verdict {class}\">{}</p>\n", Escaped(&text))
    }

    fn tiles(&self) -> String {
        let [p50, p99, p999, max] = times(self.latency_us);
        let tiles = match self.pace {
            Pace::IDLE => vec![("served", grouped(self.counts.served))],
            _ => vec![
                ("succeeded a second", grouped(self.tps as u64)),
                ("p50", p50),
                ("p99", p99),
                ("p99.9", p999),
                ("max", max),
            ],
        };
        let tiles = tiles.into_iter().chain([("errors", grouped(self.counts.failed()))]);
        let tiles: String = tiles.map(|(name, value)| format!("<div><dt>{name}</dt><dd>{value}</dd></div>")).collect();
        format!("<dl class=\"tiles\">{tiles}</dl>\n")
    }

    fn procedure_table(&self) -> String {
        let timed = if self.pace == Pace::IDLE { 0 } else { 4 };
        let row = |class, name: &str, counts: &Counts, latency| {
            let counts = self.columns(counts).into_iter().map(|(_, count)| grouped(count));
            (class, [name.into()].into_iter().chain(counts).chain(times(latency).into_iter().take(timed)).collect())
        };
        let counts = self.columns(&self.counts).into_iter().map(|(heading, _)| heading);
        let headings =
            ["procedure"].into_iter().chain(counts).chain(["p50", "p99", "p99.9", "max"].into_iter().take(timed));
        let rows = self.procedures.iter().map(|(name, it)| row("", name, &it.counts, it.latency_us));
        table(&Vec::from_iter(headings), rows.chain([row("total", "total", &self.counts, self.latency_us)]))
    }

    fn errors(&self) -> String {
        let causes = if self.causes.is_empty() { element("p", "There were none.") } else { bars(&self.causes) };
        let under = |title, body: String| if body.is_empty() { body } else { element("h3", title) + &body };
        let counters = under("As the gateway counted them, over the whole run", bars(&self.failures));
        causes + &counters + &under("The first faults", list("faults", self.faults.iter()))
    }

    fn setup_list(&self) -> String {
        let time_of = |(thread, cost)| (if thread == "gateway" { "Gateway's time" } else { "Generator's time" }, cost);
        let lines = self.setup.iter().cloned().chain(self.costs().into_iter().map(time_of));
        let lines: String = lines.map(|(label, text)| element("dt", label) + &element("dd", &text)).collect();
        format!("<dl class=\"setup\">{lines}</dl>")
    }

    /// The report as an HTML file.
    pub fn page(&self) -> String {
        let counted_from = if self.rate.is_some() { "was due" } else { "was sent" };
        let body = [
            element("h1", &self.title()),
            element("p", &format!("{} mix, {}, for {:.1}\u{a0}s", self.mix, setup::load(self.pace), self.seconds)),
            self.verdict(),
            self.tiles(),
            list("remarks", self.remarks().into_iter().map(|(_, remark)| remark)),
            self.search.as_ref().map(Search::section).unwrap_or_default(),
            chart_section(
                &self.percentiles(),
                &format!("Of the transactions that succeeded, from when each {counted_from} until its answer."),
            ),
            section("Procedures", "", &self.procedure_table()),
            chart_section(&self.throughput(), ""),
            chart_section(&self.latency(), "A transaction counts when it is answered."),
            section("Errors by cause", "", &self.errors()),
            section("Set-up", "", &self.setup_list()),
        ];
        format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>iwf lab: {}</title>\n<style>\n{STYLE}</style></head>\n<body><main>\n{}</main></body></html>\n",
            Escaped(self.scenario.description(self.mix)),
            body.concat()
        )
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Course, Measured, Trial};
    use super::*;
    use crate::{Options, Score, Side};

    #[test]
    fn what_a_peer_says_stays_text() {
        const SAID: &str = "<img src=x>\x1b&";
        let (options, mut score) = (Options::default(), Score::new(std::iter::empty()));
        (score.faults, score.causes) = (vec![SAID.into()], [(SAID.into(), 1)].into());
        let measured = Measured { span: Default::default(), counts: score.total, busy: Default::default() };
        let trial = Trial { plan: options.plan.clone(), score, measured, stopped: false };
        let course = Course { connections: vec![(Side::Serving, SAID.into())], ..Course::default() };
        let page = Report::new(&options, &trial, &[], false).of_course(course, &options).page();
        assert_eq!(page.matches("&#60;img src=x&#62;\u{fffd}&#38;").count(), 3);
        assert!(!page.contains("<img") && !page.contains("NaN"));
    }
}
