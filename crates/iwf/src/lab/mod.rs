//! `iwf lab`: a gateway under load from simulated nodes.

mod arguments;

use std::fs::{self, File};
use std::path::{self, Path};
use std::time::Duration;

use ::lab::example::{self, Cabling};
use ::lab::{Config, Counts, Driver, Error, Options, Pace, Progress, Report};
pub use arguments::Arguments;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::{Outcome, init, output};

pub fn run(arguments: &Arguments) -> Outcome {
    if let Some(directory) = &arguments.init {
        return write_example(arguments, directory);
    }
    let config = arguments.config.as_deref().map(Config::load).transpose()?;
    config.iter().for_each(|config| config.log.start());
    let options = arguments.options(config)?;
    for path in &arguments.report {
        // Now, and not after an hour's run.
        let probe = File::create_new(path).and_then(|_| fs::remove_file(path));
        probe
            .or_else(|_| File::options().append(true).open(path).map(drop))
            .map_err(|why| Error::writing(path, why))?;
    }
    for signal in [SIGTERM, SIGINT] {
        // The first signal ends the load, and the second the process.
        flag::register_conditional_shutdown(signal, 128 + signal, options.stop.clone())?;
        flag::register(signal, options.stop.clone())?;
    }

    let report = watch(&options)?;
    output::print(if arguments.json { serde_json::to_string_pretty(&report)? + "\n" } else { report.to_string() })?;
    for path in &arguments.report {
        let is_plot = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
        fs::write(path, if is_plot { report.plot() } else { report.page() })
            .map_err(|why| Error::writing(path, why))?;
    }
    report.failure().map_or(Ok(()), |failure| Err(failure.into()))
}

/// Runs the lab with a progress bar, which draws on standard error and only if that is a terminal.
fn watch(options: &Options) -> Result<Report, Box<dyn std::error::Error>> {
    let is_endless = options.plan.duration == Duration::MAX;
    let bar = ProgressBar::new(options.plan.duration.as_millis() as u64);
    bar.set_style(ProgressStyle::with_template(if is_endless { "{wide_msg}" } else { "{bar:20} {wide_msg}" })?);
    let report = ::lab::run(options, |Progress { elapsed, pace, counts }| {
        let Counts { answered, refused, wrong, served, .. } = counts;
        let rate = counts.succeeded() as f64 / elapsed.as_secs_f64().max(1e-3);
        let aim = pace.rate().map(|rate| format!(" of {rate}")).unwrap_or_default();
        bar.set_position(elapsed.as_millis() as u64);
        bar.set_message(match pace {
            Pace::IDLE => format!("{served} served, {wrong} wrong. Ctrl-C ends it"),
            _ => format!("{answered} answered, {rate:.0}{aim} a second, {refused} refused, {wrong} wrong"),
        });
    });
    bar.finish_and_clear();
    Ok(report?)
}

fn write_example(arguments: &Arguments, directory: &Path) -> Outcome {
    let (plan, absolute) = (arguments.options(None)?.plan, path::absolute(directory)?);
    plan.check()?;
    let cabling = match arguments.driver {
        None | Some(Driver::Kernel) => Cabling::Loopback,
        Some(Driver::Dpdk) => Cabling::Memif(&absolute),
        Some(Driver::Capsule) => return Err("the example is for the kernel or the dpdk driver".into()),
    };
    let files = example::files(&plan, cabling);
    init::write_new(directory, &files)?;
    let gateways = files.iter().filter(|(name, _)| name.starts_with("iwf")).map(|(name, _)| ("run", name.as_str()));
    let commands = gateways.chain([("lab", "home.toml"), ("lab", "serving.toml")]).map(|(command, name)| {
        let answers = name == "home.toml" && plan.has_requests_from(::lab::Side::Home);
        format!("    iwf {command} {}{}\n", directory.join(name).display(), if answers { " --answer" } else { "" })
    });
    Ok(output::print(format!(
        "Start each of these in turn, in a terminal of its own:\n{}",
        commands.collect::<String>()
    ))?)
}
