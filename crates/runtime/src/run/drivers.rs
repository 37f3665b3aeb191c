//! Opening the configured driver, and running a worker on its share of it.

use engine::Assignment;
use transport::Application;

use super::workers::Ended;
use super::{Error, Instance};
use crate::config::Driver;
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
    let (mut steered, owners) = (Vec::from_iter(shares.iter().map(|_| Vec::new())), super::owners(assignment).into());
    for _port in 0..shares.first().map_or(0, Vec::len) {
        let queues = net::Steered::between(shares.iter_mut().map(|share| share.remove(0)).collect(), &owners);
        steered.iter_mut().zip(queues).for_each(|(share, queue)| share.push(queue));
    }
    for (position, (worker, share)) in workers.iter().zip(&steered).enumerate() {
        for queue in share {
            worker.count_with(queue.counters().clone());
            // A card counts for all its queues together.
            if position == 0 {
                worker.count_with(std::sync::Arc::downgrade(card(&queue.port)));
            }
        }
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

    pub fn serve(self, worker: &Worker, mut instance: Instance, tls: Option<&tls::Settings>) -> Result<Ended, Error> {
        let Some(tls) = tls else { return self.drive(worker, &mut instance).map(|counts| (instance, counts)) };
        let mut secured = Tls::new(tls, instance);
        let mut counts = self.drive(worker, &mut secured)?;
        counts.extend(secured.counters().iter());
        Ok((secured.application, counts))
    }
}
