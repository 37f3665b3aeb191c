use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use core_affinity::CoreId;
use crossbeam::utils::CachePadded;

use super::{Counts, Error};
use crate::operate::locked;

/// What other threads see of the thread that runs a driver. A clone is the same worker, and each serves one run.
#[derive(Clone, Debug, Default)]
pub struct Worker(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cpu: Option<usize>,
    /// On a line of its own, as the worker writes it on every busy turn.
    busy_nanos: CachePadded<AtomicU64>,
    waker: OnceLock<mio::Waker>,
    ports: Mutex<Vec<Box<dyn PortCounters>>>,
}

/// Counters below a worker's transport, which other threads read for themselves.
pub trait PortCounters: std::fmt::Debug + Send + Sync {
    fn read(&self) -> Counts;
}

impl PortCounters for Arc<net::SteeringCounters> {
    fn read(&self) -> Counts {
        self.iter().collect()
    }
}

/// Keeps the calling thread to one CPU, and says whether it may have that one.
pub(crate) fn pin_thread(id: usize) -> bool {
    id < libc::CPU_SETSIZE as usize && core_affinity::set_for_current(CoreId { id })
}

impl Worker {
    /// With a `cpu`, the driver pins its thread there for good.
    pub fn new(cpu: Option<usize>) -> Self {
        Self(Arc::new(Shared { cpu, ..Shared::default() }))
    }

    pub fn cpu(&self) -> Option<usize> {
        self.0.cpu
    }

    /// The time spent so far in turns that did work.
    pub fn busy(&self) -> Duration {
        Duration::from_nanos(self.0.busy_nanos.load(Ordering::Relaxed))
    }

    /// Has the application polled now, for one who has put something in its queue. It costs a system call on the kernel
    /// driver, and nothing on one that polls anyway.
    pub fn wake(&self) {
        if let Some(Err(error)) = self.0.waker.get().map(mio::Waker::wake) {
            tracing::debug!(%error, "a worker was not woken");
        }
    }

    /// Adds to the counters of its ports.
    pub fn count_with(&self, counters: impl PortCounters + 'static) {
        locked(&self.0.ports).push(Box::new(counters));
    }

    /// Asking a card takes a lock, so this is not for a worker that is serving.
    pub fn port_counts(&self) -> Counts {
        locked(&self.0.ports).iter().flat_map(|counters| counters.read()).collect()
    }

    pub(super) fn pin(&self) -> Result<(), Error> {
        self.0.cpu.filter(|&cpu| !pin_thread(cpu)).map_or(Ok(()), |cpu| Err(Error::Pin(cpu)))
    }

    pub(super) fn wake_with(&self, waker: mio::Waker) {
        self.0.waker.get_or_init(|| waker);
    }

    /// Only the worker's own thread adds, so this needs no locked instruction.
    #[inline]
    pub(super) fn add_busy(&self, nanos: u64) {
        self.0.busy_nanos.store(self.0.busy_nanos.load(Ordering::Relaxed) + nanos, Ordering::Relaxed);
    }
}
