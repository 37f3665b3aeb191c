//! Having a worker do something, without its taking a lock or making a system call.

use std::sync::Arc;
use std::time::Duration;

use crossbeam::queue::ArrayQueue;
use engine::Gateway;
use transport::Transport;
use wire::Instant;

use crate::driver::Worker;
use crate::run::Instance;

/// The errands that may wait for one worker.
const CAPACITY: usize = 64;
/// How long the workers have to answer.
const PATIENCE: Duration = Duration::from_secs(5);
/// How often the asker looks for an answer, since a worker wakes nobody.
const LOOK: Duration = Duration::from_micros(500);

type Errand = Box<dyn FnOnce(&mut Gateway, &mut dyn Transport, Instant) + Send>;

/// One worker's queue. A clone is the same queue.
#[derive(Clone, Debug)]
pub struct Errands(Arc<ArrayQueue<Errand>>);

impl Default for Errands {
    fn default() -> Self {
        Self(Arc::new(ArrayQueue::new(CAPACITY)))
    }
}

impl Errands {
    /// Runs one, if any waits, and says whether it did.
    #[inline]
    pub fn run_next(&self, gateway: &mut Gateway, io: &mut dyn Transport, now: Instant) -> bool {
        // Popping an empty queue costs a fence, and looking at it does not.
        !self.0.is_empty() && self.0.pop().map(|errand| errand(gateway, io, now)).is_some()
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Unanswered {
    #[error("worker {0} has too many requests waiting")]
    Full(usize),
    #[error("worker {0} has not answered in {PATIENCE:?}. It will still do as asked if it recovers")]
    Late(usize),
}

/// All workers, as other threads reach them.
#[derive(Debug)]
pub struct Crew(Vec<(Errands, Worker)>);

impl Crew {
    pub fn new(instances: &[Instance], workers: &[Worker]) -> Self {
        Self(instances.iter().map(Instance::errands).zip(workers.iter().cloned()).collect())
    }

    pub fn workers(&self) -> impl Iterator<Item = &Worker> {
        self.0.iter().map(|(_, worker)| worker)
    }

    /// Runs `errand` on every worker, and gives their answers in order.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(&mut Gateway, &mut dyn Transport, Instant) -> T + Clone + Send + 'static,
    ) -> Result<Vec<T>, Unanswered> {
        let send = |(errands, worker): &(Errands, Worker)| {
            let slot = Arc::new(ArrayQueue::new(1));
            let (errand, answer) = (errand.clone(), slot.clone());
            errands.0.push(Box::new(move |gateway, io, now| drop(answer.push(errand(gateway, io, now))))).ok()?;
            worker.wake();
            Some(slot)
        };
        let (slots, asked): (Vec<_>, _) = (self.0.iter().map(send).collect(), std::time::Instant::now());
        let wait = |(worker, slot): (usize, Option<Arc<ArrayQueue<T>>>)| {
            let slot = slot.ok_or(Unanswered::Full(worker))?;
            loop {
                match slot.pop() {
                    Some(answer) => return Ok(answer),
                    None if asked.elapsed() > PATIENCE => return Err(Unanswered::Late(worker)),
                    None => std::thread::sleep(LOOK),
                }
            }
        };
        slots.into_iter().enumerate().map(wait).collect()
    }

    /// What the workers all have the same of.
    pub fn shared<T: Send + 'static>(&self, read: fn(&Gateway) -> T) -> Result<T, Unanswered> {
        Ok(self.ask(move |gateway, _, _| read(gateway))?.swap_remove(0))
    }
}
