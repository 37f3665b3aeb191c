//! One seed's story: bursts of requests that each meet a fault, a calm, one more burst, and the gateway's exit.

use std::hash::Hasher;
use std::time::Duration;

use lab::world::Subscriber;
use net::cable::Faults;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use wire::Instant;

use crate::audit::{Answer, Request};
use crate::setup::{HOME, PATHS, SERVING, Setup, seconds};
use crate::world::World;

const BURSTS: usize = 4;
/// Long enough for a connection to be found dead, and for the next to come into service.
const RECOVERY: Duration = seconds(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub succeeded: u64,
    pub failed: u64,
    /// Those without an answer, whose sender's connection was lost.
    pub cut_off: u64,
    fingerprint: u64,
}

#[derive(Clone, Copy, Debug)]
enum Fault {
    Noise {
        joint: usize,
        faults: Faults,
    },
    PathCut {
        joint: usize,
        path: usize,
    },
    Partition {
        joint: usize,
    },
    /// The node is off, and comes back knowing nothing of its connection.
    Restart {
        side: usize,
    },
    SlowNode {
        side: usize,
    },
    StalledWorker(usize),
    StalledControl(usize),
}

#[derive(Clone, Copy, Debug)]
enum Event {
    Burst(Subscriber),
    Begins(Fault, Duration),
    Ends(Fault),
}

struct Story {
    seed: u64,
    world: World,
    random: StdRng,
    /// That of the cables when they are sound.
    quiet: Faults,
    aloud: bool,
}

pub fn simulate(seed: u64, aloud: bool) -> Outcome {
    let mut random = StdRng::seed_from_u64(seed);
    let setup = Setup::choose(&mut random);
    if aloud {
        println!("{setup:?}");
    }
    let quiet =
        Faults { delay: Duration::from_micros(*[100, 2000, 20_000].choose(&mut random).unwrap()), ..Faults::default() };
    let mut story = Story { seed, world: World::new(&setup, random.random(), aloud), random, quiet, aloud };
    story.world.cables.iter().flatten().for_each(|cable| cable.set_faults(quiet));
    story.wait(seconds(1));
    assert!(story.world.peers.application.nodes.are_connected(), "seed {seed}: the nodes never connect");

    for (at, event) in story.plot() {
        story.world.run_until(at);
        story.enact(event);
    }
    story.wait(RECOVERY);
    let (calm, congested, burst) = (story.world.now, story.congested(), story.burst());
    story.enact(burst);
    story.wait(seconds(6));
    let turned_away = if setup.small_buffers { story.congested() - congested } else { 0 };
    let outcome = story.judge(calm, setup.cramped, turned_away);
    story.leave();
    outcome
}

impl Story {
    fn wait(&mut self, duration: Duration) {
        self.world.run_until(self.world.now + duration);
    }

    fn burst(&mut self) -> Event {
        Event::Burst(Subscriber::new(self.random.random_range(0..lab::Plan::default().subscribers())).unwrap())
    }

    /// Up to `most`, with each order of magnitude about as likely.
    fn span(&mut self, most: Duration) -> Duration {
        most.mul_f64(self.random.random_range(0.5..1.0)) / (1 << self.random.random_range(0..8))
    }

    fn fault(&mut self) -> Fault {
        let Self { world, random, quiet, .. } = self;
        let (joint, side) = (random.random_range(0..world.cables.len()), random.random_range(SERVING..=HOME));
        match random.random_range(0..12) {
            0..3 => {
                let [loss, duplication, reordering] = [(); 3].map(|()| *[0.0, 0.05, 0.2, 0.5].choose(random).unwrap());
                let jitter = Duration::from_millis(*[5, 100, 2000].choose(random).unwrap());
                Fault::Noise { joint, faults: Faults { loss, duplication, reordering, jitter, ..*quiet } }
            }
            3 => Fault::PathCut { joint, path: random.random_range(0..PATHS) },
            4..6 => Fault::Partition { joint },
            6..8 => Fault::Restart { side },
            8..10 => Fault::SlowNode { side },
            10 => Fault::StalledWorker(random.random_range(0..world.workers.len())),
            _ => Fault::StalledControl(random.random_range(0..world.controls.len())),
        }
    }

    /// Faults overlap each other, and the bursts that follow them.
    fn plot(&mut self) -> Vec<(Instant, Event)> {
        let (mut events, mut at) = (Vec::new(), self.world.now);
        for _ in 0..BURSTS {
            events.push((at, self.burst()));
            for _ in 0..self.random.random_range(1..=2) {
                let (fault, begins) = (self.fault(), at + self.span(self.quiet.delay * 20));
                let lasts =
                    if self.random.random() { self.span(seconds(4)) } else { seconds(self.random.random_range(2..12)) };
                events.extend([(begins, Event::Begins(fault, lasts)), (begins + lasts, Event::Ends(fault))]);
            }
            at += self.span(seconds(4)) + seconds(self.random.random_range(0..4));
        }
        events.sort_by_key(|&(at, _)| at);
        events
    }

    fn enact(&mut self, event: Event) {
        let World { now, cables, peers, workers, controls, .. } = &mut self.world;
        if self.aloud {
            println!("{:>12.6?} {event:?}", *now - Instant::ZERO);
        }
        cables.iter().flatten().for_each(|cable| cable.advance_to(*now));
        peers.due = *now;
        match event {
            Event::Burst(first) => peers.application.nodes.begin_with(first, *now),
            Event::Begins(fault, lasts) => match fault {
                Fault::Noise { joint, faults } => cables[joint].iter().for_each(|cable| cable.set_faults(faults)),
                Fault::PathCut { joint, path } => cables[joint][path].cut(),
                Fault::Partition { joint } => cables[joint].iter().for_each(|cable| cable.cut()),
                Fault::Restart { side } => {
                    cables[side].iter().for_each(|cable| cable.cut());
                    peers.application.restart(&mut peers.stack, *now, side);
                }
                Fault::SlowNode { side } => peers.application.sides[side].slow_until = *now + lasts,
                Fault::StalledWorker(worker) => workers[worker].stalled_until = *now + lasts,
                Fault::StalledControl(control) => controls[control].due = *now + lasts,
            },
            Event::Ends(Fault::Noise { joint, .. }) => {
                cables[joint].iter().for_each(|cable| cable.set_faults(self.quiet))
            }
            Event::Ends(Fault::PathCut { joint, path }) => cables[joint][path].mend(),
            Event::Ends(Fault::Partition { joint } | Fault::Restart { side: joint }) => {
                cables[joint].iter().for_each(|cable| cable.mend())
            }
            Event::Ends(Fault::SlowNode { .. } | Fault::StalledWorker(_) | Fault::StalledControl(_)) => {}
        }
    }

    /// The requests that have been refused for want of room in a connection.
    fn congested(&self) -> u64 {
        self.world.workers.iter().map(|worker| worker.application.tally().failures.get(engine::Cause::Congested)).sum()
    }

    /// A second answer has been caught as it came. `calm` is when the last burst began, and `turned_away` how many of
    /// its requests found a small buffer full: MAP has no error that says so.
    fn judge(&self, calm: Instant, may_be_busy: bool, mut turned_away: u64) -> Outcome {
        let (seed, peers) = (self.seed, &self.world.peers.application);
        for worker in self.world.workers.iter().filter(|_| self.aloud) {
            println!(
                "{:?}",
                Vec::from_iter(worker.application.counters().into_iter().filter(|&(.., count)| count > 0))
            );
        }
        let score = peers.nodes.score();
        assert_eq!(score.total.wrong, 0, "seed {seed}: {:#?}", score.faults);

        let mut outcome = Outcome { succeeded: 0, failed: 0, cut_off: 0, fingerprint: peers.fingerprint.finish() };
        let mut recovered = false;
        for (id, request @ Request { sent, answer, cut_off, .. }) in
            peers.sides.iter().flat_map(|side| &side.audit.requests)
        {
            match answer {
                Some(Answer::Success) => outcome.succeeded += 1,
                Some(Answer::Busy) if may_be_busy => outcome.failed += 1,
                Some(_) if *sent >= calm && turned_away > 0 => {
                    turned_away -= 1;
                    outcome.failed += 1;
                }
                _ if *sent >= calm => panic!("seed {seed}: {id:#x} fails though the faults have ended: {request:?}"),
                Some(_) => outcome.failed += 1,
                None if *cut_off => outcome.cut_off += 1,
                None => panic!("seed {seed}: no answer to {id:#x}: {request:?}"),
            }
            recovered |= *sent >= calm && *answer == Some(Answer::Success);
        }
        assert!(recovered && peers.nodes.are_connected(), "seed {seed}: traffic does not come back");
        outcome
    }

    /// Every slot and buffer must be free, and stay so while the gateways drain.
    fn leave(&mut self) {
        let seed = self.seed;
        for worker in &mut self.world.workers {
            let gateway = &mut worker.application;
            let backlog: usize = gateway.peers().statuses().map(|peer| peer.backlog).sum();
            assert_eq!((gateway.open_dialogues(), gateway.held_octets(), backlog), (0, 0, 0), "seed {seed}");
            gateway.drain();
            worker.due = self.world.now;
        }
        self.wait(seconds(1));
        assert!(self.world.workers.iter().all(|worker| worker.finished), "seed {seed}: the gateway does not finish");
        // A node that calls again is turned away, and TCP lingers.
        self.world.cables.iter().flatten().for_each(|cable| cable.cut());
        let end = self.world.now + seconds(60);
        for worker in &mut self.world.workers {
            let mut now = self.world.now;
            while worker.stack.connections() > 0 && now < end {
                now += seconds(1);
                worker.turn(now);
            }
            assert_eq!(
                (worker.stack.connections(), worker.stack.sctp().usage()),
                (0, Default::default()),
                "seed {seed}"
            );
        }
    }
}
