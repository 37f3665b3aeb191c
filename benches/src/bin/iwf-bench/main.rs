//! The gateway's benchmarks. Each figure stands beside its baseline from the same run; `docs/performance.md` has the
//! method.

mod cases;
mod codecs;
mod cpu_time;
mod figures;
mod freediameter;
mod latency;
mod live;
mod report;
mod samples;

use std::process::ExitCode;
use std::time::Duration;

use bench::{Result, apart, cpus};
use cases::{Bench, CASES};
use clap::Parser;
use figures::Figures;

/// Measures the gateway beside its baselines, and prints each ratio beside its target.
#[derive(Debug, Parser)]
#[command(name = "scripts/bench")]
struct Arguments {
    /// Fewer transactions and repeats: about a minute
    #[arg(long)]
    quick: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Run only these cases. Most ratios also need auth
    #[arg(long, value_delimiter = ',', value_name = "CASE", value_parser = CASES.map(|(name, _)| name))]
    only: Vec<String>,
    /// How many transactions each case measures, other than those that run for a time
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    count: Option<u64>,
    /// How often each is measured
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    repeats: Option<u16>,
}

fn main() -> ExitCode {
    let outcome = apart::serve().unwrap_or_else(|| run(&Arguments::parse()));
    outcome.inspect_err(|error| eprintln!("bench: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(arguments: &Arguments) -> Result<()> {
    let (fraction, millis, repeats) = if arguments.quick { (5, 500, 3) } else { (1, 2000, 7) };
    let repeats = arguments.repeats.unwrap_or(repeats);
    let mut bench = Bench::new(arguments.count, fraction, Duration::from_millis(millis));
    let (mut figures, mut instruments) = (Figures::default(), Vec::new());
    for (name, prepare) in CASES {
        if arguments.only.is_empty() || arguments.only.iter().any(|only| only == name) {
            eprintln!("preparing {name}");
            instruments.push((name, prepare(&mut bench, &mut figures).map_err(|why| format!("{name}: {why}"))?));
        }
    }
    // In rounds, so that a change in the machine's speed falls on both sides of every ratio.
    for round in 1..=repeats {
        eprintln!("round {round} of {repeats}");
        for (name, measure) in &mut instruments {
            measure(&mut figures).map_err(|why| format!("{name}: {why}"))?;
            if cpus::were_disturbed() {
                figures.note(format!("Other tasks took over a tenth of the gateway's CPU in a round of {name}."));
            }
        }
    }
    if arguments.json {
        println!("{}", report::json(&figures));
    } else {
        report::print(&figures, repeats);
    }
    Ok(())
}
