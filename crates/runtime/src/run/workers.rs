//! The workers: their CPUs, who holds which connection, and their threads.

use std::sync::mpsc;
use std::thread;

use engine::{Assignment, Settings};

use super::drivers::Io;
use super::{Error, Instance, control};
use crate::config::{Dataplane, Driver};
use crate::driver::{Counts, Worker, tls};

/// The CPU of each worker. None for the one worker of the kernel driver that is not pinned.
pub fn cores(dataplane: &Dataplane) -> Result<Vec<usize>, Error> {
    let unnamed = dataplane.driver.dpdk().is_some() && dataplane.cores.is_empty();
    let Some(count) = dataplane.workers.or(unnamed.then_some(1)) else { return Ok(dataplane.cores.clone()) };
    let mut allowed: Vec<_> = control::allowed_cores().collect();
    let first = allowed.len().checked_sub(count).ok_or(Error::TooFewCpus(count, allowed.len()))?;
    Ok(allowed.split_off(first))
}

/// The kernel cannot be told which of several sockets gets a peer's connection, so there the first worker holds all.
pub fn assign(driver: &Driver, settings: &Settings, workers: usize) -> Assignment {
    match driver {
        Driver::Kernel(_) => Assignment::to_first(workers),
        _ => Assignment::by_address(settings, workers),
    }
}

/// Which worker's stack gets the frames from each address.
pub fn owners(assignment: &Assignment) -> net::Owners {
    let by_address = assignment.addresses().iter().map(|(&address, &worker)| (address, worker)).collect();
    net::Owners { by_address, otherwise: assignment.addresses().is_empty().then_some(0) }
}

/// A worker that has finished, and the counters of its driver.
pub type Ended = (Instance, Counts);

/// Runs each worker on a thread of its own until all have finished. The first error is returned at once, since the
/// others would wait for that worker for ever.
pub fn run(
    workers: impl IntoIterator<Item = (Io, Worker, Instance)>,
    tls: Option<&tls::Settings>,
) -> Result<Vec<Ended>, Error> {
    let (report, reports) = mpsc::channel();
    for (index, (io, worker, instance)) in workers.into_iter().enumerate() {
        let (report, tls) = (report.clone(), tls.cloned());
        let serve = move || drop(report.send(io.serve(&worker, instance, tls.as_ref())));
        thread::Builder::new().name(format!("iwf-worker-{index}")).spawn(serve).map_err(Error::Thread)?;
    }
    drop(report);
    reports.into_iter().collect()
}
