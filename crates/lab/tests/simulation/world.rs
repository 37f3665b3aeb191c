//! The hosts, the cables between them, and the time.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use engine::{Assignment, Controller, Gateway, Start};
use lab::{GatewaySettings, Nodes, Plan, Scenario};
use net::Stack;
use net::cable::{Cable, End};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use transport::Application;
use wire::Instant;

use crate::peers::Peers;
use crate::setup::{BETWEEN, HOME, JOINTS, PATHS, Role, SERVING, Setup, address, seconds};

/// A thread that has found nothing to do sleeps at least this long, unless a frame or another worker wakes it.
const NAP: Duration = Duration::from_millis(50);

/// A thread with its own network stack.
pub struct Host<A> {
    pub application: A,
    pub stack: Stack,
    ports: Vec<End>,
    cables: Vec<Cable>,
    pub due: Instant,
    /// Until then it gets no processor.
    pub stalled_until: Instant,
    pub finished: bool,
}

impl<A: Application> Host<A> {
    fn new(mut application: A, settings: &net::Settings, plugs: Vec<(Cable, End)>, random: &mut StdRng) -> Self {
        let (cables, ports): (_, Vec<_>) = plugs.into_iter().unzip();
        let mut stack = Stack::new(settings, &ports, random.random()).unwrap();
        application.start(&mut stack, Instant::ZERO).unwrap();
        Self { application, stack, ports, cables, due: Instant::ZERO, stalled_until: Instant::ZERO, finished: false }
    }

    fn deadline(&self) -> Instant {
        self.ports.iter().map(End::next_arrival).fold(self.due, Instant::min).max(self.stalled_until)
    }

    pub fn turn(&mut self, now: Instant) {
        self.cables.iter().for_each(|cable| cable.advance_to(now));
        let polled = self.stack.turn(&mut self.ports, now, &mut self.application);
        self.due = if polled.worked { now } else { polled.deadline.max(now + NAP) };
        self.finished |= polled.finished;
    }
}

/// A control thread, which looks for jobs at random times.
pub struct Control {
    controller: Controller,
    pub due: Instant,
}

pub struct World {
    pub now: Instant,
    /// By joint, and then by path.
    pub cables: Vec<[Cable; PATHS]>,
    pub peers: Host<Peers>,
    /// Those of all gateways.
    pub workers: Vec<Host<Gateway>>,
    pub controls: Vec<Control>,
    /// A bit for each worker that has been told of post.
    woken: Arc<AtomicU64>,
    random: StdRng,
}

impl World {
    pub fn new(setup: &Setup, seed: u64, aloud: bool) -> Self {
        let ((nodes, gateways), mut random) = (setup.cast(), StdRng::seed_from_u64(seed));
        let with_twins = |ends: [(usize, Role); 2]| -> Vec<_> {
            ends.into_iter().flat_map(|(joint, role)| setup.with_twin(joint).map(move |joint| (joint, role))).collect()
        };
        let joints = match setup.scenario {
            Scenario::BackToBack => vec![
                with_twins([(SERVING, Role::Listener), (BETWEEN, Role::Listener)]),
                with_twins([(HOME, Role::Listener), (BETWEEN, Role::Caller)]),
            ],
            _ => vec![with_twins([(SERVING, Role::Listener), (HOME, Role::Listener)])],
        };
        let laid: Vec<[_; PATHS]> = (0..JOINTS).map(|_| [(); PATHS].map(|()| Cable::new(random.random()))).collect();
        let plugs =
            |joint: usize, role| laid[joint].clone().map(|(cable, ends)| (cable, ends[role as usize - 1].clone()));

        let (mut workers, mut controls, woken) = (Vec::new(), Vec::new(), Arc::new(AtomicU64::new(0)));
        for (GatewaySettings { settings, tables }, joints) in gateways.into_iter().zip(&joints) {
            let (assignment, first, bits) =
                (Assignment::by_address(&settings, setup.workers), workers.len(), woken.clone());
            let wake = Arc::new(move |worker: usize| _ = bits.fetch_or(1_u64 << (first + worker), Ordering::Relaxed));
            let start = Start { seed: random.random(), ..Start::fixed(0) };
            let (crew, controllers) = Gateway::crew(settings, tables, start, assignment.clone(), wake).unwrap();
            controls.extend(controllers.map(|controller| Control { controller, due: Instant::ZERO }));
            for (worker, gateway) in crew.into_iter().enumerate() {
                // As behind a card's flow rules, a worker gets only the frames of the peers that it holds.
                let own_plugs = joints.iter().flat_map(|&(joint, role)| {
                    let holder = [Role::Caller, Role::Listener]
                        .iter()
                        .find_map(|&end| assignment.addresses().get(&address(joint, 0, end)));
                    if *holder.unwrap_or(&0) == worker { plugs(joint, role) } else { [(); PATHS].map(|()| dead_end()) }
                });
                workers.push(Host::new(gateway, &setup.stack(joints), own_plugs.collect(), &mut random));
            }
        }

        // The audit, and not the nodes' patience, says when an answer is missing.
        let nodes = Nodes::of(&Plan { timeout: seconds(3600), ..setup.plan() }, nodes).unwrap();
        let peers = Peers::new(nodes, aloud);
        let own = with_twins([(SERVING, Role::Caller), (HOME, Role::Caller)]);
        let own_plugs = own.iter().flat_map(|&(joint, role)| plugs(joint, role)).collect();
        let peers = Host::new(peers, &setup.stack(&own), own_plugs, &mut random);
        let cables = laid.into_iter().map(|paths| paths.map(|(cable, _)| cable)).collect();
        Self { now: Instant::ZERO, cables, peers, workers, controls, woken, random }
    }

    /// Turns each thread only when it is due, so a deadline or a wake-up that is left out fails a seed.
    pub fn run_until(&mut self, end: Instant) {
        for _ in 0..1_000_000 {
            let now = self.now;
            if self.peers.deadline() <= now {
                self.peers.turn(now);
            }
            let mut turned = false;
            for worker in self.workers.iter_mut().filter(|worker| worker.deadline() <= now) {
                worker.turn(now);
                turned = true;
            }
            let woken = self.woken.swap(0, Ordering::Relaxed);
            self.workers
                .iter_mut()
                .enumerate()
                .filter(|(at, _)| woken >> at & 1 == 1)
                .for_each(|(_, worker)| worker.due = now);
            for Control { controller, due } in &mut self.controls {
                if *due <= now && controller.work() || turned && *due == Instant::NEVER {
                    *due = now + Duration::from_micros(1 << self.random.random_range(4..15));
                } else if *due <= now {
                    // Only a worker's turn can bring another job.
                    *due = Instant::NEVER;
                }
            }
            let deadlines =
                self.workers.iter().map(Host::deadline).chain(self.controls.iter().map(|control| control.due));
            let next = deadlines.fold(self.peers.deadline(), Instant::min).max(now);
            self.now = next.min(end.max(now));
            if next > end {
                return;
            }
        }
        panic!("the hosts never rest");
    }
}

/// A port whose frames go nowhere.
fn dead_end() -> (Cable, End) {
    let (cable, [end, _]) = Cable::new(0);
    cable.cut();
    (cable, end)
}
