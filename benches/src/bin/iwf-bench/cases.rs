//! The cases that `--only` chooses from.

use std::env;
use std::rc::Rc;
use std::time::Duration;

use bench::replay::Ports;
use bench::tape::{Load, Tape};
use bench::{Result, apart, cpus};
use lab::Mix;

use crate::figures::Figures;
use crate::{codecs, freediameter, latency, live};

/// Takes one sample of each of a case's figures.
pub type Instrument = Box<dyn FnMut(&mut Figures) -> Result<()>>;
type Prepare = fn(&mut Bench, &mut Figures) -> Result<Instrument>;

const MILLION_OPEN: Load = Load { waiting: 1_000_000, ..Load::AUTH };
const ATTACH: Load = Load { mix: Mix::Attach, waiting: 0, ..Load::UPDATE };

/// Those that are compared with `auth` most closely stand next to it.
pub const CASES: [(&str, Prepare); 13] = [
    ("update", |bench, figures| beside_floor(bench.tape(Load::UPDATE)?, "update", figures)),
    ("auth_1m_open", |bench, figures| beside_floor(bench.tape(MILLION_OPEN)?, "auth_1m_open", figures)),
    ("auth", |bench, figures| beside_floor(bench.tape(Load::AUTH)?, "auth", figures)),
    ("capsule", capsule),
    ("freediameter", |bench, figures| freediameter::prepare(bench.span, figures)),
    ("kernel", |bench, _| Ok(live::kernel(bench.span))),
    ("auth_unbundled", |bench, figures| beside_floor(bench.tape(Load::UNBUNDLED)?, "auth_unbundled", figures)),
    ("attach", |bench, figures| beside_floor(bench.tape(ATTACH)?, "attach", figures)),
    ("memory", memory),
    ("two_workers", two_workers),
    ("latency", |bench, figures| latency::prepare(bench.count(250_000), figures)),
    ("wall", |bench, _| Ok(live::wall_clock(bench.span))),
    ("codecs", |bench, figures| codecs::prepare(bench.span, figures)),
];

/// How much is measured, and the tapes that cases share.
#[derive(Debug)]
pub struct Bench {
    count: Option<u64>,
    fraction: u64,
    /// How long a live run lasts.
    span: Duration,
    tapes: Vec<Rc<Tape>>,
}

impl Bench {
    /// Each case measures `count` transactions, or else a `fraction` of its usual number.
    pub fn new(count: Option<u64>, fraction: u64, span: Duration) -> Self {
        Self { count, fraction, span, tapes: Vec::new() }
    }

    fn count(&self, usual: u64) -> u64 {
        self.count.unwrap_or(usual / self.fraction)
    }

    fn tape(&mut self, load: Load) -> Result<Rc<Tape>> {
        let load = Load { count: self.count(load.count), ..load };
        if let Some(tape) = self.tapes.iter().find(|tape| tape.load == load) {
            return Ok(tape.clone());
        }
        let tape = Rc::new(Tape::record(load)?);
        self.tapes.push(tape.clone());
        Ok(tape)
    }
}

/// The name of a case's floor.
pub fn floor_of(case: &str) -> String {
    if case == "auth" { "floor_ns".into() } else { format!("{case}_floor_ns") }
}

/// The times of the gateway and of the floor.
fn play(tape: &Tape) -> Result<[f64; 2]> {
    cpus::as_gateway(|| {
        let mut ports = Ports::of_dpdk(tape.load.workers())?;
        Ok([ports.gateway(tape)?.0, ports.floor(tape)?])
    })
}

fn beside_floor(tape: Rc<Tape>, name: &'static str, figures: &mut Figures) -> Result<Instrument> {
    figures.add(&format!("{name}_frames"), tape.frames_per_transaction());
    Ok(Box::new(move |figures| {
        let [gateway, floor] = play(&tape)?;
        figures.add(&format!("{name}_ns"), gateway);
        figures.add(&floor_of(name), floor);
        Ok(())
    }))
}

/// For a case that has nothing to repeat.
pub fn nothing() -> Result<Instrument> {
    Ok(Box::new(|_| Ok(())))
}

/// The tape of `auth`, with the near end of the ring and the thread in capsule's hands.
#[cfg(feature = "capsule")]
fn capsule(bench: &mut Bench, _: &mut Figures) -> Result<Instrument> {
    use runtime::driver::{capsule, dpdk};

    let (tape, cpu) = (bench.tape(Load::AUTH)?, cpus::nth(0));
    Ok(Box::new(move |figures| {
        let ([far, near], tape) = (dpdk::ring_pairs(&cpus::dpdk_settings(), 1)?, &*tape);
        let (core, near) = capsule::on_rings(vec![near], &[cpu])?.remove(0);
        let (time, _) = core.run(|| cpus::take(cpu).and_then(|()| Ports::new(far, near).gateway(tape)))?;
        figures.add("capsule_ns", time);
        Ok(())
    }))
}

#[cfg(not(feature = "capsule"))]
fn capsule(_: &mut Bench, figures: &mut Figures) -> Result<Instrument> {
    figures.note("capsule was not measured: this build lacks that feature.");
    nothing()
}

fn memory(bench: &mut Bench, figures: &mut Figures) -> Result<Instrument> {
    let (few, many) = (bench.tape(Load::AUTH)?, bench.tape(MILLION_OPEN)?);
    figures.add("bytes_per_dialogue", apart::octets_per_dialogue(&env::current_exe()?, &few, &many)?);
    nothing()
}

fn two_workers(bench: &mut Bench, figures: &mut Figures) -> Result<Instrument> {
    if cpus::count() < 2 {
        figures.note("Two workers were not measured: there is one CPU.");
        return nothing();
    }
    let mut tape = |relays| bench.tape(Load { relays, count: 500_000, ..Load::AUTH });
    let (one, two) = (tape(1)?, tape(2)?);
    Ok(Box::new(move |figures| {
        let ([one_worker, one_floor], [two_workers, two_floors]) = (play(&one)?, play(&two)?);
        figures.add("one_worker_ns", one_worker);
        figures.add("two_worker_ns", two_workers);
        figures.add("two_worker_speedup", one_worker / two_workers);
        figures.add("two_floor_speedup", one_floor / two_floors);
        Ok(())
    }))
}
