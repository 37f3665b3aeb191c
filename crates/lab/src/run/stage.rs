//! What the threads of a run share.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, SystemTime};

use crossbeam::queue::{ArrayQueue, SegQueue};
use crossbeam::utils::CachePadded;
use runtime::driver::Worker;

use crate::Side;
use crate::nodes::Times;
use crate::report::{Busy, Interval, Trial};

/// What the generator tells the recorder.
#[derive(Debug)]
pub enum News {
    Began {
        at: SystemTime,
        connections: Vec<(Side, String)>,
        procedures: Vec<&'static str>,
    },
    Interval(Interval),
    /// It follows the last of its intervals.
    Trial(Box<Trial>),
}

#[derive(Debug)]
pub struct Stage {
    pub generator: Worker,
    /// The workers of each gateway in this process.
    pub gateways: Vec<Vec<Worker>>,
    /// It stays short: but for a trial's last, an interval ends only when the recorder has given the one before back.
    pub news: SegQueue<News>,
    pub spare: ArrayQueue<Vec<Times>>,
    /// On a line of its own, as every turn of a gateway reads it.
    over: CachePadded<AtomicBool>,
    /// Each worker reports twice: when its own connections are up, and when it has heard of the others'.
    reports: AtomicUsize,
}

impl Stage {
    pub fn new(generator: Worker, gateways: Vec<Vec<Worker>>) -> Self {
        let (news, over, reports) = Default::default();
        Self { generator, gateways, news, spare: ArrayQueue::new(1), over, reports }
    }

    fn threads(&self) -> impl Iterator<Item = &Worker> {
        self.gateways.iter().flatten().chain([&self.generator])
    }

    pub fn report(&self) {
        self.reports.fetch_add(1, Ordering::SeqCst);
        self.threads().for_each(Worker::wake);
    }

    pub fn all_have_reported(&self, times: usize) -> bool {
        self.reports.load(Ordering::SeqCst) >= times * self.gateways.iter().flatten().count()
    }

    pub fn shares_cpus(&self) -> bool {
        self.threads().any(|thread| self.shares_cpu(thread))
    }

    pub fn shares_cpu(&self, thread: &Worker) -> bool {
        self.threads().filter(|other| other.cpu() == thread.cpu()).count() > 1
    }

    /// Each thread's busy time, less what it was `before`.
    pub fn busy_since(&self, before: Option<&Busy>) -> Busy {
        let of = |gateway: usize, (at, worker): (usize, &Worker)| {
            worker.busy() - before.map_or(Duration::ZERO, |before| before.gateways[gateway][at])
        };
        let gateways = self.gateways.iter().enumerate();
        Busy {
            generator: self.generator.busy() - before.map_or(Duration::ZERO, |before| before.generator),
            gateways: gateways.map(|(at, all)| all.iter().enumerate().map(|one| of(at, one)).collect()).collect(),
        }
    }

    pub fn end(&self) {
        self.over.store(true, Ordering::Relaxed);
        self.threads().for_each(Worker::wake);
    }

    pub fn is_over(&self) -> bool {
        self.over.load(Ordering::Relaxed)
    }
}
