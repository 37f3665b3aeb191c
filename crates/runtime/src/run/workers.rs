//! The workers' threads, and the driver on each.

use std::sync::mpsc;
use std::thread;

use engine::{Assignment, Settings};
use transport::Application;

use super::{Error, Instance, control};
use crate::config::{Dataplane, Driver};
#[cfg(feature = "capsule")]
use crate::driver::capsule;
use crate::driver::tls::{self, Tls};
use crate::driver::{Counts, Worker, kernel};

/// What one worker does its I/O with.
pub enum Io {
    Kernel(kernel::Settings),
    #[cfg(feature = "dpdk")]
    Dpdk(crate::driver::dpdk::Settings, Vec<net::Steered<crate::driver::dpdk::Queue>>),
    #[cfg(feature = "capsule")]
    Capsule(crate::driver::dpdk::Settings, Vec<net::Steered<capsule::Queue>>, capsule::Core),
}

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

/// Opens the driver for each worker.
#[cfg_attr(not(feature = "dpdk"), expect(unused_variables))]
pub fn open(driver: &Driver, assignment: &Assignment, workers: &[Worker]) -> Result<Vec<Io>, Error> {
    match driver {
        Driver::Kernel(settings) => Ok(workers.iter().map(|_| Io::Kernel(settings.clone())).collect()),
        #[cfg(feature = "dpdk")]
        Driver::Dpdk(settings) => {
            let shares = crate::driver::dpdk::open(settings, workers.len() as u16)?;
            let rules: Vec<_> =
                assignment.addresses().iter().map(|(&address, &worker)| (address, worker as u16)).collect();
            crate::driver::dpdk::steer(&shares[0], &rules);
            let shares = steered(shares, assignment, workers, crate::driver::dpdk::Queue::port);
            Ok(shares.into_iter().map(|ports| Io::Dpdk(settings.clone(), ports)).collect())
        }
        #[cfg(feature = "capsule")]
        Driver::Capsule(settings) => {
            let cpus: Vec<_> = workers.iter().filter_map(Worker::cpu).collect();
            let (cores, shares): (Vec<_>, Vec<_>) = capsule::open(settings, &cpus)?.into_iter().unzip();
            let shares = steered(shares, assignment, workers, capsule::Queue::port).into_iter().zip(cores);
            Ok(shares.map(|(ports, core)| Io::Capsule(settings.clone(), ports, core)).collect())
        }
        #[cfg(not(feature = "capsule"))]
        _ => Err(Error::NotBuilt(driver.name())),
    }
}

/// Lets the workers' queues of each port pass frames to their owners, and tells each worker of their counters.
#[cfg(feature = "dpdk")]
fn steered<P: net::Port>(
    mut shares: Vec<Vec<P>>,
    assignment: &Assignment,
    workers: &[Worker],
    card: fn(&P) -> &std::sync::Arc<dpdk::Port>,
) -> Vec<Vec<net::Steered<P>>> {
    let (mut steered, owners) = (Vec::from_iter(shares.iter().map(|_| Vec::new())), owners(assignment).into());
    for _port in 0..shares.first().map_or(0, Vec::len) {
        let queues = net::Steered::between(shares.iter_mut().map(|share| share.remove(0)).collect(), &owners);
        steered.iter_mut().zip(queues).for_each(|(share, queue)| share.push(queue));
    }
    for (position, (worker, share)) in workers.iter().zip(&steered).enumerate() {
        let mut counters = Vec::<Box<dyn crate::driver::PortCounters>>::new();
        for queue in share {
            counters.push(Box::new(queue.counters().clone()));
            // A card counts for all its queues together.
            if position == 0 {
                counters.push(Box::new(std::sync::Arc::downgrade(card(&queue.port))));
            }
        }
        worker.count_with(counters);
    }
    steered
}

impl Io {
    pub fn drive(self, worker: &Worker, application: &mut (impl Application + Send)) -> Result<Counts, Error> {
        match self {
            Self::Kernel(settings) => Ok(kernel::run(&settings, worker, application)?),
            #[cfg(feature = "dpdk")]
            Self::Dpdk(settings, mut ports) => {
                Ok([crate::driver::dpdk::run(&settings, worker, &mut ports, application)?, worker.port_counts()]
                    .concat())
            }
            #[cfg(feature = "capsule")]
            Self::Capsule(settings, mut ports, core) => {
                Ok([capsule::run(&core, &settings, worker, &mut ports, application)?, worker.port_counts()].concat())
            }
        }
    }

    fn serve(self, worker: &Worker, mut instance: Instance, tls: Option<&tls::Settings>) -> Result<Ended, Error> {
        let Some(tls) = tls else { return self.drive(worker, &mut instance).map(|counts| (instance, counts)) };
        let mut secured = Tls::new(tls, instance);
        let mut counts = self.drive(worker, &mut secured)?;
        counts.extend(secured.counters().iter());
        Ok((secured.application, counts))
    }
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
