//! The slow paths. A worker passes a job to a control thread and goes on; the result comes back on its queue.
//!
//! There are two controllers, so that a wait for the store holds up no signalling.

mod jobs;
mod lanes;
mod numbers;
mod results;
mod shaping;
mod split;
mod versions;

use std::sync::Arc;

use crossbeam::queue::ArrayQueue;
pub(crate) use jobs::{Assigned, Job, Parcel, Query, Shaped};
pub(crate) use lanes::{Held, Lane, Lanes};
pub(crate) use numbers::Assigner;
pub use numbers::{Bell, IdentityStore, NotStored, StoreError};
pub(crate) use shaping::Shaper;
pub(crate) use split::{Room, is_divisible};
pub(crate) use versions::Versions;

use crate::Cause;

#[derive(Debug)]
struct Queues<J, R> {
    jobs: ArrayQueue<J>,
    done: ArrayQueue<R>,
}

/// A worker's end of the queues to one controller. Each job gives one result, in order.
#[derive(Debug)]
pub(crate) struct Desk<J, R> {
    queues: Arc<Queues<J, R>>,
    submitted: u64,
    collected: u64,
}

impl<J: Send + 'static, R: Send + 'static> Desk<J, R> {
    /// A desk for each worker, and the controller that serves them in turn.
    pub fn for_each_of(
        workers: usize,
        name: &'static str,
        limit: usize,
        mut run: impl FnMut(J) -> R + Send + 'static,
    ) -> (Vec<Self>, Controller) {
        let queues = |_| Arc::new(Queues { jobs: ArrayQueue::new(limit.max(1)), done: ArrayQueue::new(limit.max(1)) });
        let all: Vec<_> = (0..workers).map(queues).collect();
        let desks = all.iter().map(|queues| Self { queues: queues.clone(), submitted: 0, collected: 0 }).collect();
        // A desk never has more jobs out than either queue holds.
        let work =
            move || all.iter().filter_map(|queues| queues.jobs.pop().map(|job| queues.done.push(run(job)))).count() > 0;
        (desks, Controller { name, work: Box::new(work) })
    }

    pub fn submit(&mut self, job: J) -> Result<(), Cause> {
        if self.submitted - self.collected == self.queues.jobs.capacity() as u64 {
            return Err(Cause::ControlBusy);
        }
        self.queues.jobs.push(job).map_err(|_| Cause::ControlBusy)?;
        self.submitted += 1;
        Ok(())
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.submitted == self.collected
    }

    #[inline]
    pub fn collect(&mut self) -> Option<R> {
        if self.is_idle() {
            return None;
        }
        self.queues.done.pop().inspect(|_| self.collected += 1)
    }

    /// The serial number of the last job passed, from 1.
    pub fn submitted(&self) -> u64 {
        self.submitted
    }

    pub fn collected(&self) -> u64 {
        self.collected
    }
}

/// What a control thread runs. It is never woken, since that would be a system call on the worker: it has to look.
pub struct Controller {
    name: &'static str,
    work: Box<dyn FnMut() -> bool + Send>,
}

impl Controller {
    /// A name for its thread.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Does a job of each worker, and says whether there was any.
    pub fn work(&mut self) -> bool {
        (self.work)()
    }
}

impl std::fmt::Debug for Controller {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Controller").field(&self.name).finish()
    }
}
