//! That the instruments measure what they say. No test looks at a time.

use std::process::Command;

use bench::replay::Ports;
use bench::tape::{Load, Tape};
use bench::{apart, cpus};
use serde_json::Value;

const PROGRAM: &str = env!("CARGO_BIN_EXE_iwf-bench");
const SHORT: Load = Load { count: 1_000, ..Load::AUTH };

#[test]
fn a_tape_that_the_gateway_does_not_follow_gives_no_time() {
    let mut tape = Tape::record(SHORT).unwrap();
    assert!(tape.transactions.abs_diff(SHORT.count) < 100);
    let play = |tape: &Tape| cpus::as_gateway(|| Ports::of_dpdk(1)?.gateway(tape).map(drop));
    play(&tape).unwrap();
    tape.load.bundled = false;
    assert!(play(&tape).unwrap_err().to_string().contains("did not give the frames that were recorded"));
}

#[test]
fn each_of_two_workers_has_dialogues_of_its_own() {
    let tape = Tape::record(Load { relays: 2, ..SHORT }).unwrap();
    let (_, workers) = cpus::as_gateway(|| Ports::of_dpdk(2)?.gateway(&tape)).unwrap();
    let open: Vec<_> = workers.iter().map(|worker| worker.application.open_dialogues() / 100).collect();
    assert_eq!((open, tape.transactions / 100), (vec![10, 10], 20));
}

/// A dialogue has to hold at least its Session-Id, and the tape's 2 kB for each must not be counted.
#[test]
fn memory_is_the_gateways_alone() {
    let [few, many] = [1_000, 30_000].map(|waiting| Tape::record(Load { waiting, ..SHORT }).unwrap());
    let octets = apart::octets_per_dialogue(PROGRAM.as_ref(), &few, &many).unwrap();
    assert!((50.0..600.0).contains(&octets), "{octets}");
}

#[test]
fn each_case_gives_its_figures_or_says_why_not() {
    let cases = [
        ("capsule", "capsule_ns", "capsule was not"),
        ("freediameter", "freediameter_ns", "freeDiameter was not"),
        ("kernel", "kernel_ns", "kernel was not"),
        ("latency", "p99_saturated_ns", "Latency was not"),
        ("codecs", "rasn_encode_ns", "rasn was not"),
    ];
    let only = cases.map(|(case, ..)| case).join(",");
    let arguments = ["--quick", "--json", "--count", "1000", "--repeats", "1", "--only", &only];
    let output = Command::new(PROGRAM).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let figures: Value = serde_json::from_slice(&output.stdout).unwrap();
    for (_, name, excuse) in cases {
        assert!(figures[name].is_f64() || figures["notes"].to_string().contains(excuse), "{name} in {figures}");
    }
}
