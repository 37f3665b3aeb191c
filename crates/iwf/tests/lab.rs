//! `iwf lab`, through the binary.

#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};
use std::sync::{Mutex, PoisonError};

use serde_json::{Value, json};

const IWF: &str = env!("CARGO_BIN_EXE_iwf");
const DRIVERS: &[&str] = if cfg!(feature = "dpdk") { &["dpdk", "kernel"] } else { &["kernel"] };
/// The count ends a run, however slow the machine. The hub mix has had each procedure by then.
const SHORT: &str = "--count 300 --seconds 60 --window 32";

/// One lab at a time, as each takes the same CPUs.
fn output(command: &mut Command, arguments: &str) -> Output {
    static CPUS: Mutex<()> = Mutex::new(());
    let _cpus = CPUS.lock().unwrap_or_else(PoisonError::into_inner);
    command.arg("lab").args(arguments.split_whitespace()).output().unwrap()
}

fn report_of(command: &mut Command, arguments: &str, status: i32) -> Value {
    let Output { status: ended, stdout, stderr } = output(command, &format!("{arguments} --json"));
    let [stdout, stderr] = [stdout, stderr].map(|octets| String::from_utf8(octets).unwrap());
    assert_eq!((ended.code(), stderr.is_empty()), (Some(status), status == 0), "{arguments}\n{stdout}{stderr}");
    serde_json::from_str(&stdout).unwrap()
}

fn report(arguments: &str) -> Value {
    report_of(&mut Command::new(IWF), arguments, 0)
}

fn count(report: &Value, name: &str) -> u64 {
    report[name].as_u64().unwrap()
}

fn assert_all_answered(report: &Value) {
    let [sent, answered, wrong, lost] = ["sent", "answered", "wrong", "lost"].map(|name| count(report, name));
    assert!(sent >= 300 && (answered, wrong, lost) == (sent, 0, 0), "{report:#}");
    assert_eq!(report["failures"], json!({}));
    assert!(report["procedures"].as_object().unwrap().values().all(|counts| count(counts, "sent") > 0), "{report:#}");
}

#[test]
fn each_scenario_ends_with_nothing_wrong_or_lost() {
    for driver in DRIVERS {
        for scenario in 1..=5 {
            for mix in if scenario == 2 { &["hub"][..] } else { &["auth", "attach", "hub"] } {
                let report = report(&format!("{SHORT} --driver {driver} --scenario {scenario} --mix {mix}"));
                assert_eq!((report["driver"].as_str(), count(&report, "scenario")), (Some(*driver), scenario));
                assert_all_answered(&report);
            }
        }
    }
}

#[test]
fn d_zh_and_wx_end_with_nothing_wrong_or_lost() {
    for mix in ["d", "d --scenario 5", "zh", "wx"] {
        assert_all_answered(&report(&format!("{SHORT} --mix {mix}")));
    }
}

#[test]
fn any_number_of_workers_ends_with_nothing_wrong_or_lost() {
    for driver in DRIVERS {
        for (workers, scenario) in [(1, 3), (2, 3), (2, 4), (4, 4), (4, 5), (16, 3)] {
            let load = format!("--count 600 --seconds 60 --mix hub --scenario {scenario}");
            let report = report(&format!("{load} --driver {driver} --workers {workers}"));
            assert_all_answered(&report);
            let all = report["workers"].as_array().unwrap();
            assert_eq!(all.len(), if scenario == 4 { 2 * workers } else { workers });
            let active = all[..workers].iter().filter(|worker| count(worker, "requests") > 0).count();
            assert!(active >= workers.min(2), "{report:#}");
        }
    }
}

#[test]
fn the_report_has_throughput_cost_and_latency() {
    let report = report(SHORT);
    assert_eq!((report["driver"].as_str(), report["mix"].as_str()), (Some(DRIVERS[0]), Some("attach")));
    let latency = ["p50", "p99", "p999", "max"].map(|name| report["latency_us"][name].as_f64().unwrap());
    assert!(latency[0] > 0.0 && latency.is_sorted(), "{latency:?}");
    for name in ["tps", "gateway_ns_per_transaction", "gateway_utilisation"] {
        assert!(report[name].as_f64().unwrap() > 0.0, "{name}");
    }

    let text = String::from_utf8(output(&mut Command::new(IWF), SHORT).stdout).unwrap();
    let total = text.lines().find(|line| line.starts_with("total")).unwrap();
    assert_eq!(total.split_whitespace().collect::<Vec<_>>(), ["total", "300", "300", "0", "0", "0"]);
}

#[test]
fn a_corrupted_answer_is_wrong_and_a_dropped_one_is_lost() {
    for (how, wrong, lost) in [("corrupt", 1, 0), ("drop", 0, 1)] {
        let report = report_of(&mut Command::new(IWF), &format!("--mix auth --count 20 --tamper {how}"), 1);
        assert_eq!(["answered", "wrong", "lost"].map(|name| count(&report, name)), [19, wrong, lost]);
        assert!(report["faults"][0].as_str().unwrap().starts_with("authentication for IMSI 999"));
    }
}

#[test]
fn a_silent_hlr_costs_errors_and_no_loss() {
    // A pause of the machine can outlast the silence, so that no request meets it.
    for _ in 0..3 {
        let report = report("--mix auth --rate 200 --seconds 2 --stall 1");
        assert_eq!(count(&report, "answered"), count(&report, "sent"), "{report:#}");
        if count(&report, "stalled") > 0 {
            assert_eq!(report["failures"], json!({"failure.timeout": report["stalled"]}));
            return;
        }
        assert_eq!(report["failures"], json!({}));
    }
    panic!("no request met the silence");
}

#[test]
fn a_gateway_past_its_limit_answers_busy() {
    for (limit, counter) in
        [("--gateway-rate 10", "failure.rate_limited"), ("--gateway-dialogues 4", "failure.table_full")]
    {
        let report = report(&format!("{SHORT} --mix auth {limit}"));
        let [answered, refused] = ["answered", "refused"].map(|name| count(&report, name));
        assert!(answered > 0 && refused > 0 && answered + refused == 300, "{report:#}");
        assert_eq!(report["failures"], json!({counter: refused}));
    }
}

#[test]
fn it_needs_neither_root_nor_a_home_directory() {
    const NOBODY: u32 = 65534;
    let directory = tempfile::tempdir().unwrap();
    let mut command = Command::new(IWF);
    if directory.path().metadata().unwrap().uid() == 0 {
        // The build directory may be closed to other users. Another process copies, so no open file is inherited.
        std::fs::set_permissions(&directory, PermissionsExt::from_mode(0o755)).unwrap();
        assert!(Command::new("install").arg(IWF).arg(directory.path()).status().unwrap().success());
        command = Command::new(directory.path().join("iwf"));
        command.uid(NOBODY).gid(NOBODY);
    }
    assert_all_answered(&report_of(
        command.env_remove("HOME").env_remove("XDG_RUNTIME_DIR").current_dir("/"),
        SHORT,
        0,
    ));
}

#[test]
fn it_runs_on_one_cpu() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    let cpu = allowed.trim().split([',', '-']).next().unwrap();
    let report =
        report_of(Command::new("taskset").args(["-c", cpu, IWF]), &format!("{SHORT} --scenario 4 --mix hub"), 0);
    assert_all_answered(&report);
    assert_eq!(report["shares_cpus"], true);
}

#[test]
fn a_mistake_in_the_options_is_explained() {
    for (arguments, cause) in [
        ("--scenario 6", "the scenarios are 1 to 5"),
        ("--mix all", "the mixes are auth, update, attach, hub, d, zh and wx"),
        ("--mix zh --scenario 5", "the mix zh does not run in scenario 5"),
        ("--workers 17", "17 is not in 1..=16"),
        ("--p99 5", "--search"),
        ("--seconds nan", "a number from 0.01"),
        ("--loss -1", "a number from 0 to"),
        ("--driver kernel --loss 1", "loss needs the dpdk driver"),
        ("--driver kernel --pcap lab.pcap", "a capture needs the dpdk driver"),
        ("--driver dpdk --pcap /", if cfg!(feature = "dpdk") { "cannot write /" } else { "this build has no DPDK" }),
    ] {
        let Output { status, stdout, stderr } = output(&mut Command::new(IWF), arguments);
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(!status.success() && stdout.is_empty() && stderr.contains(cause), "{arguments}: {stderr}");
    }
}

#[cfg(feature = "dpdk")]
mod frames {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn lost_frames_lose_no_transaction() {
        let report = report(&format!("{SHORT} --mix hub --loss 3"));
        assert!(count(&report, "frames_dropped") > 0);
        assert_all_answered(&report);
    }

    const FIELDS: [&str; 6] = [
        "_ws.malformed",
        "_ws.expert.message",
        "ip.checksum.status",
        "sctp.checksum.status",
        "diameter.cmd.code",
        "gsm_old.localValue",
    ];
    const RETRANSMISSIONS: [&str; 3] = [
        "Retransmitted TSN",
        "This TSN was retransmitted more than 2 times.",
        "This TSN was acked prior to this retransmission (reneged ack?).",
    ];

    /// The number of frames, and the values that each of the fields takes.
    fn dissect(capture: &std::path::Path) -> Option<(usize, [String; 6])> {
        let mut tshark = Command::new("tshark");
        tshark.arg("-nr").arg(capture).args([
            "-o",
            "ip.check_checksum:TRUE",
            "-o",
            "sctp.checksum:CRC-32C",
            "-T",
            "fields",
        ]);
        let output = tshark.args(FIELDS.iter().flat_map(|field| ["-e", field])).output().ok()?;
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let text = String::from_utf8(output.stdout).unwrap();
        let column = |at: usize| {
            let values = text.lines().flat_map(|line| line.split('\t').nth(at).unwrap().split(','));
            let sorted: BTreeSet<_> =
                values.filter(|value| !value.is_empty()).map(|value| (value.len(), value)).collect();
            sorted.into_iter().map(|(_, value)| value).collect::<Vec<_>>().join(" ")
        };
        Some((text.lines().count(), std::array::from_fn(column)))
    }

    #[test]
    fn tshark_dissects_each_scenario_down_to_diameter_and_map() {
        const S6A: &str = "257 316 317 318 319 320 321 322 323";
        let with_s13 = format!("{S6A} 324");
        for (mix, commands, operations) in [
            ("hub --scenario 1", with_s13.as_str(), "3 7 8 23 37 43 56 66 67 70"),
            ("hub --scenario 2", "257 324", "43"),
            ("hub --scenario 3", &with_s13, "3 7 8 23 37 43 50 51 56 66 67 70"),
            ("hub --scenario 4", S6A, "3 7 8 23 37 50 51 56 66 67 70"),
            ("hub --scenario 5", S6A, "3 7 8 23 37 50 51 56 66 67 70"),
            ("d", "257 316 318 319 321", "2 3 7 23 56 67"),
            ("d --scenario 5", "257 316 317 318 321 8388647", "2 3 7 56 57 67"),
            ("zh", "257 303", "56"),
            ("wx", "257 301 303", "7 56 57"),
        ] {
            let capture = tempfile::NamedTempFile::new().unwrap();
            let report = report(&format!("{SHORT} --mix {mix} --pcap {}", capture.path().display()));
            let Some((frames, mut values)) = dissect(capture.path()) else {
                return println!("skipped: tshark is not installed");
            };
            // A warning about the Subscription-Data of an IDR that only asks: it has to be there (TS 29.272 7.2.9).
            values[1] = values[1].replace("Data is empty", "");
            // SCTP rightly sends again when the far end's thread is held up for longer than RTO.Min.
            for note in RETRANSMISSIONS {
                values[1] = values[1].replace(note, "").trim().into();
            }
            assert_eq!(values, ["", "", "1", "1", commands, operations], "{mix}: {FIELDS:?}");
            assert_eq!((&report["capture"]["frames"], &report["capture"]["cut"]), (&json!(frames), &json!(false)));
        }
    }
}
