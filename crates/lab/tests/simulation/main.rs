//! Whole gateways on the project's SCTP and TCP, among the lab's nodes, on virtual time and through faults.
//!
//! A seed decides everything: the scenario, the settings, the load and the faults. `scripts/simulate` runs any of them.

#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

mod audit;
mod peers;
mod setup;
mod story;
mod world;

use std::ops::Range;
use std::sync::Mutex;
use std::{env, panic, thread};

use story::{Outcome, simulate};

/// `SEEDS` is one seed, whose story is then told, or a range such as `1000..2000`.
fn seeds() -> Range<u64> {
    let Ok(text) = env::var("SEEDS") else { return 0..200 };
    let number = |text: &str| text.parse::<u64>().expect("SEEDS is a number, or two with `..` between them");
    text.split_once("..").map_or_else(|| number(&text)..number(&text) + 1, |(first, end)| number(first)..number(end))
}

#[test]
fn every_request_gets_its_one_answer_and_nothing_is_left() {
    let (all, outcomes) = (seeds(), Mutex::new(Vec::new()));
    let (waiting, aloud) = (Mutex::new(all.clone()), all.clone().count() == 1);
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(seed) = waiting.lock().map(|mut seeds| seeds.next()).unwrap() {
                    let outcome = panic::catch_unwind(|| simulate(seed, aloud)).ok();
                    outcomes.lock().unwrap().push((seed, outcome));
                }
            });
        }
    });
    let outcomes = outcomes.into_inner().unwrap();
    let sum = |count: fn(&Outcome) -> u64| outcomes.iter().flat_map(|(_, outcome)| outcome).map(count).sum::<u64>();
    let [succeeded, failed, cut_off] = [sum(|it| it.succeeded), sum(|it| it.failed), sum(|it| it.cut_off)];
    println!("seeds {all:?}: {succeeded} requests succeeded, {failed} got an error, {cut_off} lost their connection");

    let failed_over = sum(|it| it.failed_over);
    println!("the gateways sent {failed_over} requests again, to another peer");

    let broken: Vec<_> = outcomes.iter().filter(|(_, outcome)| outcome.is_none()).map(|(seed, _)| seed).collect();
    assert!(broken.is_empty(), "replay each of these with scripts/simulate SEED: {broken:?}");
    assert!(outcomes.len() < 50 || failed > 0 && cut_off > 0 && failed_over > 0, "the faults have hit nothing");
}

#[test]
fn a_seed_is_replayed_to_the_octet_and_the_nanosecond() {
    for seed in 0..10 {
        assert_eq!(simulate(seed, false), simulate(seed, false), "seed {seed}");
    }
}
