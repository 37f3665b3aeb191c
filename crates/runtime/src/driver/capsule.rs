//! The workers of the [DPDK driver](super::dpdk), with its settings, on the threads and port queues of capsule.
//!
//! ```no_run
//! # fn main_thread(settings: runtime::driver::dpdk::Settings, mut gateway: impl transport::Application + Send)
//! # -> Result<(), runtime::driver::Error> {
//! use runtime::driver::{Worker, capsule};
//!
//! let (core, mut ports) = capsule::open(&settings, &[2])?.remove(0);
//! let counts = capsule::run(&core, &settings, &Worker::new(Some(2)), &mut ports, &mut gateway)?;
//! # Ok(()) }
//! ```

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use dpdk::capsule::Core;
use dpdk::capsule::{self, Lent};
use dpdk::{Eal, Port};
use net::{Hardware, Offload};
use transport::Application;

use super::dpdk::{Device, Settings, hardware, port_settings};
use super::{Counts, Error, PortCounters, Worker};

/// One worker's share of a port.
#[derive(Debug)]
pub struct Queue(capsule::Queue);

impl Queue {
    /// For another thread to keep, and ask for the link's state and statistics.
    pub fn port(&self) -> &Arc<Port> {
        self.0.port()
    }
}

/// A worker's core, and its queue of every device in the order of the settings.
pub type Share = (Core, Vec<Queue>);

/// Starts capsule on the devices, with a worker's share for each of the `cpus`. It ends when they are all dropped.
pub fn open(settings: &Settings, cpus: &[usize]) -> Result<Vec<Share>, Error> {
    let eal = Eal::start(&settings.eal)?;
    let attach = |(position, device): (usize, &Device)| {
        Lent::attach(eal, &device.name, &port_settings(settings, position, device, 1))
    };
    start(settings.devices.iter().enumerate().map(attach).collect::<Result<_, _>>()?, cpus)
}

/// Starts capsule on ends of [rings](super::dpdk::ring_pairs), each with as many queues as there are `cpus`.
pub fn on_rings(ends: Vec<Vec<super::dpdk::Queue>>, cpus: &[usize]) -> Result<Vec<Share>, Error> {
    let lend = |end: Vec<super::dpdk::Queue>| {
        Lent::ring(end.into_iter().map(|queue| queue.0).collect(), &dpdk::PortSettings::default())
    };
    start(ends.into_iter().map(lend).collect::<Result<_, _>>()?, cpus)
}

fn start(ports: Vec<Lent>, cpus: &[usize]) -> Result<Vec<Share>, Error> {
    let shares = capsule::start(ports, cpus)?.into_iter();
    Ok(shares.map(|(core, queues)| (core, queues.into_iter().map(Queue).collect())).collect())
}

/// Runs `application` on `core` until it has finished, while the calling thread waits. The ports are the core's
/// [`Queue`]s, or wrappers around them.
pub fn run(
    core: &Core,
    settings: &Settings,
    worker: &Worker,
    ports: &mut [impl net::Port + Send],
    application: &mut (impl Application + Send),
) -> Result<Counts, Error> {
    worker.count_with(Unsent(core.unsent()));
    core.run(|| super::dpdk::run(settings, worker, ports, application))
}

#[derive(Debug)]
struct Unsent(Arc<AtomicU64>);

impl PortCounters for Unsent {
    fn read(&self) -> Counts {
        vec![("tx_drop_queue_full", self.0.load(Ordering::Relaxed))]
    }
}

impl net::Port for Queue {
    fn hardware(&self) -> Hardware {
        hardware(self.port())
    }

    #[inline]
    fn receive(&mut self, each: impl FnMut(&[u8])) -> usize {
        self.0.receive(each)
    }

    #[inline]
    fn buffer(&mut self) -> Option<&mut [u8]> {
        self.0.buffer()
    }

    /// Capsule has no offloads, so it is asked for none.
    #[inline]
    fn send(&mut self, length: usize, _: Option<Offload>) {
        self.0.send(length);
    }

    #[inline]
    fn flush(&mut self) {
        self.0.flush();
    }
}
