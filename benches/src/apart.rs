//! Playing a tape in a process of its own, where no memory has been used and freed, and no node runs.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use runtime::driver::dpdk;

use crate::replay::Ports;
use crate::tape::Tape;
use crate::{Result, cpus, site};

const ARGUMENT: &str = "--play-tape";

/// Has `program`, which calls [`serve`], play a tape. It returns the octets of memory that the gateway held at the end.
pub fn play(program: &mut Command, tape: &Tape) -> Result<u64> {
    let spawned = program.arg(ARGUMENT).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|why| format!("cannot run {}: {why}", program.get_program().display()))?;
    let written = child.stdin.take().map_or(Ok(()), |mut input| tape.write(&mut input));
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err(format!("{} ended with {}", program.get_program().display(), output.status).into());
    }
    written?;
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

/// How much more memory a gateway holds for each further dialogue that waits, from one tape to the other.
pub fn octets_per_dialogue(program: &Path, few: &Tape, many: &Tape) -> Result<f64> {
    let held = |tape| play(&mut Command::new(program), tape).map(|octets| octets as f64);
    Ok((held(many)? - held(few)?) / f64::from(many.load.waiting - few.load.waiting))
}

/// Does what [`play`] asks, if that has started this process.
pub fn serve() -> Option<Result<()>> {
    let run = || {
        let tape = Tape::read(&mut io::stdin().lock())?;
        let [far, near] = dpdk::ring_pairs(&cpus::dpdk_settings(), tape.load.workers() as u16)?;
        // Wrapped once more than the runtime has them. For the runtime's type the compiler would reuse that crate's
        // instances of the stack's functions, which the budget's build does not optimise.
        let (mut ports, before) = (Ports::new(far, site::steered(near).into_iter().flatten().collect()), resident()?);
        let (_, workers) = ports.gateway(&tape)?;
        if workers.iter().any(|worker| worker.application.open_dialogues() < tape.load.waiting as usize) {
            return Err("fewer dialogues are open than should wait".into());
        }
        println!("{}", resident()?.saturating_sub(before));
        Ok(())
    };
    env::args().nth(1).is_some_and(|argument| argument == ARGUMENT).then(|| cpus::as_gateway(run))
}

/// The pages that this process has written to, by the kernel's count.
fn resident() -> Result<u64> {
    let memory = fs::read_to_string("/proc/self/smaps_rollup")?;
    let kibs =
        |name| memory.lines().find_map(|line| line.strip_prefix(name)?.trim_end_matches("kB").trim().parse().ok());
    let (present, swapped): (u64, u64) = kibs("Anonymous:").zip(kibs("Swap:")).ok_or("the kernel counts no pages")?;
    Ok((present + swapped) << 10)
}
