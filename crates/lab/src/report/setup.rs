//! What was run, in words.

use super::text::{grouped, time};
use super::{Course, Report};
use crate::{Gateway, Options, Pace, Plan, Side};

pub fn load(pace: Pace) -> String {
    match pace {
        Pace::IDLE => "only answering".into(),
        Pace::Window(window) => format!("{} transactions kept open", grouped(window.into())),
        Pace::Rate(rate) => format!("{} transactions a second", grouped(rate.into())),
    }
}

fn machine() -> String {
    let cpus = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpus.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    let count = core_affinity::get_core_ids().map_or(0, |cores| cores.len());
    format!("{count} CPUs of {}", model.unwrap_or(std::env::consts::ARCH))
}

pub fn lines(report: &Report, course: &Course, options: &Options) -> Vec<(&'static str, String)> {
    let (Report { mix, checks, driver, seconds, .. }, Plan { stall, limits, .. }) = (report, &options.plan);
    let (subscribers, networks) = (grouped(report.subscribers.into()), grouped(report.networks.into()));
    let mut lines = vec![
        ("Scenario", report.scenario.description(*mix).into()),
        ("Mix", format!("{mix}, over {subscribers} subscribers of {networks} networks")),
        ("Load", format!("{} for {seconds:.1} s", load(report.pace))),
        ("Checks", checks.to_string()),
    ];
    match &options.gateway {
        Gateway::Own(own) => {
            let plural = if own.workers == 1 { "" } else { "s" };
            lines.push((
                "Gateway",
                format!("in this process, with {} worker{plural} on the {driver} driver", own.workers),
            ));
            let rate = limits.rate.map(|rate| format!(", and {} requests a second", grouped(rate.per_second.into())));
            lines.push((
                "Its limits",
                format!("{} dialogues{}", grouped(limits.dialogues as u64), rate.unwrap_or_default()),
            ));
            lines.extend((own.loss > 0.0).then(|| ("Loss", format!("{:.2}% of all frames", own.loss * 100.0))));
        }
        Gateway::Other(config) => {
            lines.push(("Gateway", format!("that of {}, faced on the {driver} driver", config.file.display())));
        }
    }
    lines.extend(
        (!stall.is_zero()).then(|| ("Stall", format!("the home is silent for {}", time(stall.as_micros() as f64)))),
    );
    let label = |side| if side == Side::Serving { "Serving side" } else { "Home side" };
    lines.extend(course.connections.iter().map(|(side, line)| (label(*side), line.clone())));
    let build = if cfg!(debug_assertions) { ", a debug build, which is many times slower" } else { "" };
    lines.push(("Lab", format!("iwf {}{build}", env!("CARGO_PKG_VERSION"))));
    lines.push(("Machine", machine()));
    lines.extend(course.began.map(|at| ("Started", humantime::format_rfc3339_seconds(at).to_string())));
    lines
}
