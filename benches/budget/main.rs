//! Counts the gateway's instructions for each transaction under callgrind, and holds them to `instructions.json`.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs};

use bench::tape::{Load, Tape};
use bench::{Result, apart};
use serde_json::{Value, json};

const CASES: [(&str, Load); 3] = [("auth", Load::AUTH), ("auth_unbundled", Load::UNBUNDLED), ("update", Load::UPDATE)];
const COUNT: u64 = 2_000;

/// How far over its budget a count may be. One that is far under it means that the budget no longer guards anything.
const OVER: f64 = 0.02;
const UNDER: f64 = 0.10;
/// Added to both where the compiler or the C library is not the budget's.
const OTHER_TOOLS: f64 = 0.10;

fn main() -> ExitCode {
    let outcome = apart::serve().unwrap_or_else(|| match env::args().skip(1).collect::<Vec<_>>().as_slice() {
        [file] => check(file.as_ref()),
        [file, flag] if flag == "--rewrite" => rewrite(file.as_ref()),
        _ => Err("usage: scripts/budget [--rewrite]".into()),
    });
    outcome.inspect_err(|error| eprintln!("budget: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn check(file: &Path) -> Result<()> {
    let (budget, tools) = (serde_json::from_slice::<Value>(&fs::read(file)?)?, tools()?);
    let same_tools = budget["tools"] == tools;
    if !same_tools {
        println!("The budget is for {}, and this is {tools:?}: the tolerance is wider.", budget["tools"]);
    }
    let mut kept = true;
    for (name, load) in CASES {
        let (allowed, count) = (budget[name].as_f64().ok_or(format!("{name} has no budget"))?, instructions(load)?);
        let (change, verdict) = (100.0 * (count / allowed - 1.0), breach(count, allowed, same_tools));
        println!("{name:16}{count:>8.0} instructions, {change:+.1}% on {allowed}: {}", verdict.unwrap_or("within it"));
        kept &= verdict.is_none();
    }
    if kept { Ok(()) } else { Err("if the change is meant, run scripts/budget --rewrite".into()) }
}

fn breach(count: f64, budget: f64, same_tools: bool) -> Option<&'static str> {
    let slack = if same_tools { 0.0 } else { OTHER_TOOLS };
    match count / budget - 1.0 {
        change if change > OVER + slack => Some("OVER THE BUDGET"),
        change if change < -UNDER - slack => Some("FAR UNDER THE BUDGET"),
        _ => None,
    }
}

fn rewrite(file: &Path) -> Result<()> {
    let mut budget = json!({ "tools": tools()? });
    for (name, load) in CASES {
        budget[name] = (instructions(load)?.round() as u64).into();
    }
    println!("{budget:#}");
    Ok(fs::write(file, format!("{budget:#}\n"))?)
}

/// What a count depends on besides the code. The CPU does not matter: valgrind shows the program one of its own.
fn tools() -> Result<String> {
    let ask = |program, question| -> Result<_> {
        Ok(String::from_utf8(Command::new(program).arg(question).output()?.stdout)?.trim().to_owned())
    };
    Ok([env::consts::ARCH.into(), ask("rustc", "--version")?, ask("getconf", "GNU_LIBC_VERSION")?].join(", "))
}

fn instructions(load: Load) -> Result<f64> {
    let (tape, profile) = (Tape::record(Load { count: COUNT, ..load })?, tempfile::NamedTempFile::new()?);
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--quiet", "--tool=callgrind", "--toggle-collect=*replay::timed*"]);
    valgrind.arg(format!("--callgrind-out-file={}", profile.path().display())).arg(env::current_exe()?);
    apart::play(&mut valgrind, &tape)?;
    let profile = fs::read_to_string(profile)?;
    if profile.contains("precondition_check") {
        return Err("unoptimised code is on a message's way: add its crate to benches/budget/profile.toml".into());
    }
    let total = profile.lines().find_map(|line| line.strip_prefix("totals:")?.trim().parse::<f64>().ok());
    Ok(total.filter(|&total| total > 0.0).ok_or("callgrind has counted nothing")? / tape.transactions as f64)
}

#[test]
fn a_count_may_be_a_little_over_its_budget_and_more_with_other_tools() {
    let kept = |same_tools| [790.0, 890.0, 910.0, 1019.0, 1021.0, 1121.0].map(|n| breach(n, 1e3, same_tools).is_none());
    assert_eq!(kept(true), [false, false, true, true, false, false]);
    assert_eq!(kept(false), [false, true, true, true, true, false]);
}
