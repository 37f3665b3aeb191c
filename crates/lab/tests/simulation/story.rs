//! One seed's story: bursts of requests that each meet a fault, a calm, bursts that must succeed, and the gateway's exit.

use std::hash::Hasher;
use std::ops::Range;
use std::time::Duration;

use diameter::peer::PeerState;
use engine::Traffic;
use lab::world::Subscriber;
use net::cable::Faults;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use ss7::m3ua::LinkState;
use wire::Instant;

use crate::audit::{Answer, Request};
use crate::setup::{BETWEEN, PATHS, Setup, TWIN, seconds};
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
    /// The Diameter requests that a gateway has sent again, to another peer.
    pub failed_over: u64,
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
        joint: usize,
    },
    SlowNode {
        joint: usize,
    },
    StalledWorker(usize),
    StalledControl(usize),
}

#[derive(Clone, Copy, Debug)]
enum Event {
    Burst(Subscriber),
    /// A node aborts its connection, and the gateway hears that.
    HangsUp {
        joint: usize,
    },
    Begins(Fault, Duration),
    Ends(Fault),
}

struct Story {
    seed: u64,
    setup: Setup,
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
    let mut story = Story { seed, setup, world: World::new(&setup, random.random(), aloud), random, quiet, aloud };
    story.world.cables.iter().flatten().for_each(|cable| cable.set_faults(quiet));
    story.wait(seconds(1));
    story.assert_all_connected();

    for (at, event) in story.plot() {
        story.world.run_until(at);
        story.enact(event);
    }
    story.wait(RECOVERY);
    story.assert_all_connected();
    let calm = story.world.now;
    story.load(seconds(6));
    let doomed = story.lose_a_peer_that_has_requests();
    story.lose_one_of_each_pair();
    let outcome = story.judge(calm, doomed);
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
        let Self { setup, world, random, quiet, .. } = self;
        let of_nodes = Vec::from_iter(setup.joints().into_iter().filter(|joint| joint % TWIN != BETWEEN));
        let [joint, of_node] = [setup.joints(), of_nodes].map(|joints| *joints.choose(random).unwrap());
        match random.random_range(0..12) {
            0..3 => {
                let [loss, duplication, reordering] = [(); 3].map(|()| *[0.0, 0.05, 0.2, 0.5].choose(random).unwrap());
                let jitter = Duration::from_millis(*[5, 100, 2000].choose(random).unwrap());
                Fault::Noise { joint, faults: Faults { loss, duplication, reordering, jitter, ..*quiet } }
            }
            3 => Fault::PathCut { joint, path: random.random_range(0..PATHS) },
            4..6 => Fault::Partition { joint },
            6..8 => Fault::Restart { joint: of_node },
            8..10 => Fault::SlowNode { joint: of_node },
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
            Event::HangsUp { joint } => peers.application.abort(&mut peers.stack, *now, joint),
            Event::Begins(fault, lasts) => match fault {
                Fault::Noise { joint, faults } => cables[joint].iter().for_each(|cable| cable.set_faults(faults)),
                Fault::PathCut { joint, path } => cables[joint][path].cut(),
                Fault::Partition { joint } => cables[joint].iter().for_each(|cable| cable.cut()),
                Fault::Restart { joint } => {
                    cables[joint].iter().for_each(|cable| cable.cut());
                    peers.application.abort(&mut peers.stack, *now, joint);
                }
                Fault::SlowNode { joint } => peers.application.watch.lines[joint].slow_until = *now + lasts,
                Fault::StalledWorker(worker) => workers[worker].stalled_until = *now + lasts,
                Fault::StalledControl(control) => controls[control].due = *now + lasts,
            },
            Event::Ends(Fault::Noise { joint, .. }) => {
                cables[joint].iter().for_each(|cable| cable.set_faults(self.quiet))
            }
            Event::Ends(Fault::PathCut { joint, path }) => cables[joint][path].mend(),
            Event::Ends(Fault::Partition { joint } | Fault::Restart { joint }) => {
                cables[joint].iter().for_each(|cable| cable.mend())
            }
            Event::Ends(Fault::SlowNode { .. } | Fault::StalledWorker(_) | Fault::StalledControl(_)) => {}
        }
    }

    fn load(&mut self, wait: Duration) {
        let burst = self.burst();
        self.enact(burst);
        self.wait(wait);
    }

    fn assert_all_connected(&self) {
        let (seed, peers) = (self.seed, &self.world.peers.application);
        let mut lines = self.setup.joints().into_iter().filter(|joint| joint % TWIN != BETWEEN);
        assert!(peers.nodes.are_connected() && lines.all(|joint| peers.watch.lines[joint].is_up()), "seed {seed}");
        for gateway in self.world.workers.iter().map(|worker| &worker.application) {
            for peer in gateway.peers().statuses().filter(|peer| !peer.settings.elsewhere) {
                assert_eq!(peer.state, PeerState::Okay, "seed {seed}: {}", peer.settings.host);
            }
            for link in gateway.links().status().filter(|link| !link.settings.elsewhere) {
                assert_eq!(link.state, LinkState::Active, "seed {seed}: {}", link.settings.name);
            }
        }
    }

    /// One joint of each that has a twin.
    fn one_of_each_pair(&mut self) -> Vec<usize> {
        let pairs = self.setup.joints().into_iter().filter(|&joint| joint >= TWIN);
        pairs.map(|twin| if self.random.random() { twin } else { twin - TWIN }).collect()
    }

    /// A peer reads nothing during a burst, and hangs up. What the gateway has sent it must go to its twin
    /// (RFC 6733 5.5.4). Its own requests of this span are lost with it.
    fn lose_a_peer_that_has_requests(&mut self) -> Range<Instant> {
        let (start, lasts) = (self.world.now, Duration::from_millis(1500));
        let Some(joint) = self.one_of_each_pair().into_iter().rfind(|&joint| self.setup.carries_diameter(joint)) else {
            return start..start;
        };
        self.enact(Event::Begins(Fault::SlowNode { joint }, lasts + Duration::from_nanos(1)));
        self.load(lasts);
        self.enact(Event::HangsUp { joint });
        self.wait(RECOVERY);
        self.assert_all_connected();
        start..start + lasts
    }

    /// Once both ends have noticed, the other must carry everything.
    fn lose_one_of_each_pair(&mut self) {
        let lost = self.one_of_each_pair();
        lost.iter().for_each(|&joint| self.enact(Event::Begins(Fault::Partition { joint }, Duration::MAX)));
        if !lost.is_empty() {
            self.wait(RECOVERY);
            self.load(seconds(6));
        }
    }

    /// A second answer has been caught as it came. From `calm` on a request must succeed, unless a small table or
    /// buffer has it answered as busy, or its sender was `doomed`.
    fn judge(&self, calm: Instant, doomed: Range<Instant>) -> Outcome {
        let (seed, peers) = (self.seed, &self.world.peers.application);
        for worker in self.world.workers.iter().filter(|_| self.aloud) {
            println!(
                "{:?}",
                Vec::from_iter(worker.application.counters().into_iter().filter(|&(.., count)| count > 0))
            );
        }
        let score = peers.nodes.score();
        assert_eq!(score.total.wrong, 0, "seed {seed}: {:#?}", score.faults);

        let tallies = self.world.workers.iter().map(|worker| worker.application.tally());
        let failed_over = tallies.map(|tally| tally.traffic.get(Traffic::FailedOver)).sum();
        let mut outcome =
            Outcome { succeeded: 0, failed: 0, cut_off: 0, failed_over, fingerprint: peers.fingerprint.finish() };
        let mut recovered = false;
        for (id, request @ Request { sent, answer, cut_off, .. }) in
            peers.watch.audits.iter().flat_map(|audit| &audit.requests)
        {
            match answer {
                Some(Answer::Success) => outcome.succeeded += 1,
                Some(Answer::Busy) if self.setup.cramped || self.setup.small_buffers => outcome.failed += 1,
                None if *cut_off && (*sent < calm || doomed.contains(sent)) => outcome.cut_off += 1,
                _ if *sent >= calm => panic!("seed {seed}: {id:#x} fails though the faults have ended: {request:?}"),
                Some(_) => outcome.failed += 1,
                None => panic!("seed {seed}: no answer to {id:#x}: {request:?}"),
            }
            recovered |= *sent >= calm && *answer == Some(Answer::Success);
        }
        assert!(recovered, "seed {seed}: traffic does not come back");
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
