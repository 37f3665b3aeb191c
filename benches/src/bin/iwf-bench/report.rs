//! The figures and their targets, for a person and as JSON.

use std::fmt;

use serde_json::{Map, Value, json};

use crate::cases::floor_of;
use crate::figures::{Figures, rounded};

/// The cases with a time for each transaction, and the messages of one on all sides.
const TRANSACTIONS: [(&str, &str, u32); 12] = [
    ("auth", "authentication", 4),
    ("auth_unbundled", "  one message a packet", 4),
    ("auth_1m_open", "  a million dialogues open", 4),
    ("capsule", "  on capsule", 4),
    ("kernel", "  on the kernel's TCP", 4),
    ("one_worker", "  relayed, one worker", 4),
    ("two_worker", "  relayed, two workers", 4),
    ("wall", "  live, on the wall clock", 4),
    ("wall_busy", "  live, the gateway's busy time", 4),
    ("freediameter", "  relayed by freeDiameter", 4),
    ("update", "location update", 10),
    ("attach", "attach, per transaction", 7),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bound {
    AtLeast(f64),
    AtMost(f64),
    None,
}

#[derive(Debug)]
struct Target {
    measure: &'static str,
    value: f64,
    bound: Bound,
}

impl Target {
    fn is_met(&self) -> Option<bool> {
        match self.bound {
            Bound::AtLeast(least) => Some(self.value >= least),
            Bound::AtMost(most) => Some(self.value <= most),
            Bound::None => None,
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self::AtLeast(least) => format!("{} or more", rounded(least)),
            Self::AtMost(most) => format!("{} or less", rounded(most)),
            Self::None => "none".into(),
        })
    }
}

/// Those whose figures have been measured. Each ratio is of medians.
fn targets(figures: &Figures) -> Vec<Target> {
    use Bound::{AtLeast, AtMost};
    let median = |name| Some(figures.get(name)?.median);
    let ratio = |over, under| Some(median(over)? / median(under)?);
    let speedup = median("two_floor_speedup").map_or(1.8, |floor| (0.9 * floor).min(1.8));
    let all = [
        ("freeDiameter's CPU time, against ours", ratio("freediameter_ns", "auth_ns"), AtLeast(100.0)),
        ("an authentication, against the floor", ratio("auth_ns", "floor_ns"), AtMost(4.0)),
        ("the kernel driver, against DPDK", ratio("kernel_ns", "auth_ns"), Bound::None),
        ("the capsule driver, against DPDK", ratio("capsule_ns", "auth_ns"), AtMost(1.15)),
        ("a location update, against an authentication", ratio("update_ns", "auth_ns"), AtMost(4.0)),
        ("a million dialogues open, against a thousand", ratio("auth_1m_open_ns", "auth_ns"), AtMost(1.5)),
        ("bytes for each waiting authentication", median("bytes_per_dialogue"), AtMost(256.0)),
        ("two workers, against one", median("two_worker_speedup"), AtLeast(speedup)),
        ("p99 with control saturated, against idle", ratio("p99_saturated_ns", "p99_idle_ns"), AtMost(2.0)),
        ("decoding MAP: rasn, against ours", ratio("rasn_decode_ns", "map_decode_ns"), AtLeast(8.0)),
        ("encoding MAP: rasn, against ours", ratio("rasn_encode_ns", "map_encode_ns"), AtLeast(8.0)),
        ("decoding Diameter: the crate, against ours", ratio("crate_decode_ns", "diameter_decode_ns"), AtLeast(8.0)),
        ("encoding Diameter: the crate, against ours", ratio("crate_encode_ns", "diameter_encode_ns"), AtLeast(8.0)),
    ];
    all.into_iter().filter_map(|(measure, value, bound)| Some(Target { measure, value: value?, bound })).collect()
}

pub fn json(figures: &Figures) -> Value {
    let mut all = Map::new();
    for (name, spread) in figures.all() {
        all.insert(name.into(), spread.median.into());
        all.insert(format!("{name}_range"), json!([spread.least, spread.most]));
    }
    let target = |it: &Target| json!({ "measure": it.measure, "value": rounded(it.value), "target": it.bound.to_string(), "met": it.is_met() });
    all.insert("targets".into(), targets(figures).iter().map(target).collect());
    all.insert("notes".into(), json!(figures.notes));
    all.into()
}

pub fn print(figures: &Figures, repeats: u16) {
    println!("Each figure is the median of {repeats}, with its range.\n");
    let row = |[title, time, floor, frames, transactions, messages]: [&str; 6]| {
        println!("{title:32}{time:>24}{floor:>20}{frames:>8}{transactions:>16}{messages:>12}");
    };
    row(["nanoseconds a transaction", "", "floor", "frames", "transactions/s", "messages/s"]);
    let mut shown = Vec::new();
    for (case, title, messages) in TRANSACTIONS {
        let names = [format!("{case}_ns"), floor_of(case), format!("{case}_frames")];
        let Some(rate) = figures.get(&names[0]).map(|time| 1e9 / time.median) else { continue };
        let [time, floor, frames] =
            names.each_ref().map(|name| figures.get(name).map_or("".into(), |it| it.to_string()));
        row([title, &time, &floor, &frames, &format!("{rate:.0}"), &format!("{:.0}", rate * f64::from(messages))]);
        shown.extend(names);
    }
    println!();
    for (name, spread) in figures.all().filter(|(name, _)| !shown.iter().any(|shown| shown == name)) {
        println!("{name:32}{spread:>24}");
    }
    println!("\n{:46}{:>10}{:>16}", "", "measured", "target");
    for target @ Target { measure, value, bound } in &targets(figures) {
        let verdict = target.is_met().map_or("", |met| if met { "  met" } else { "  MISSED" });
        println!("{measure:46}{:>10}{bound:>16}{verdict}", rounded(*value));
    }
    println!();
    figures.notes.iter().for_each(|note| println!("{note}"));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdicts(samples: &[(&str, f64)]) -> Vec<(f64, Option<bool>)> {
        let mut figures = Figures::default();
        samples.iter().for_each(|&(name, sample)| figures.add(name, sample));
        targets(&figures).iter().map(|target| (target.value, target.is_met())).collect()
    }

    #[test]
    fn a_ratio_is_judged_only_if_both_its_figures_are_there() {
        let samples = [("auth_ns", 500.0), ("freediameter_ns", 60_000.0), ("floor_ns", 100.0), ("kernel_ns", 1e3)];
        assert_eq!(verdicts(&samples), [(120.0, Some(true)), (5.0, Some(false)), (2.0, None)]);
        assert_eq!(verdicts(&samples[1..]), []);
    }

    #[test]
    fn two_workers_need_gain_only_nine_tenths_of_what_the_floor_gains() {
        let met = |workers, floors| verdicts(&[("two_worker_speedup", workers), ("two_floor_speedup", floors)])[0].1;
        assert_eq!([met(1.4, 1.5), met(1.3, 1.5), met(1.8, 2.2), met(1.7, 2.2)], [true, false, true, false].map(Some));
    }
}
