//! Ports and threads that the capsule runtime drives: a pipeline on each core, with a queue of every port.
//!
//! ```
//! use dpdk::{Eal, PortSettings, capsule};
//!
//! let (eal, cpu) = (Eal::start(Eal::WITHOUT_HARDWARE)?, core_affinity::get_core_ids().unwrap()[0].id);
//! let looped = capsule::Lent::attach(eal, "net_ring0", &PortSettings::default())?;
//! let (core, mut queues) = capsule::start(vec![looped], &[cpu])?.remove(0);
//! let received = core.run(|| {
//!     queues[0].buffer().expect("an idle queue has room")[..60].fill(7);
//!     queues[0].send(60);
//!     queues[0].flush();
//!     queues[0].receive(|frame| assert_eq!(frame, [7; 60]))
//! });
//! assert_eq!(received, 1);
//! # Ok::<(), dpdk::Error>(())
//! ```

mod lent;
mod pipeline;
mod queue;

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use ::capsule::Runtime;
use ::capsule::config::{MempoolConfig, PortConfig, RuntimeConfig};
use serde::de::{Deserialize, IntoDeserializer, value};

pub use self::lent::Lent;
use self::pipeline::{Inbox, Installer, Job};
pub use self::queue::Queue;
use crate::Error;
use crate::memory::{CACHE, HELD_BY_A_WORKER};
use crate::port::control;

/// The longest IP packet: capsule leaves every port at Ethernet's.
pub const MTU: u16 = 1500;

/// A started runtime. It ends when the last of its cores and queues is dropped.
#[derive(Debug)]
struct Running {
    /// A pipeline ends when its inbox is dropped.
    inboxes: Vec<Inbox>,
    master: Option<JoinHandle<()>>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.inboxes.clear();
        self.master.take().map(JoinHandle::join);
    }
}

/// One of capsule's pinned threads, whose pipeline waits for work.
#[derive(Debug)]
pub struct Core {
    running: Arc<Running>,
    index: usize,
}

impl Core {
    /// Runs `work` in this core's pipeline, and waits for it. Only there do a [`Queue`]'s buffers have a pool.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        Job::run_in(&self.running.inboxes[self.index], work)
    }

    /// Counts the frames that this core drops because a transmit queue is full. Capsule does not hold them back.
    pub fn unsent(&self) -> Arc<AtomicU64> {
        self.run(capsule_ffi::unsent)
    }
}

/// Starts a runtime, and gives each of the `cpus` its core and a queue of every port. The queues of a port are
/// numbered from the lowest CPU up.
pub fn start(ports: Vec<Lent>, cpus: &[usize]) -> Result<Vec<(Core, Vec<Queue>)>, Error> {
    let config = configuration(&ports, cpus)?;
    let (report, reports) = mpsc::channel();
    let (inboxes, installers): (Vec<_>, Vec<_>) =
        cpus.iter().enumerate().map(|(index, &cpu)| Installer::new(index, cpu, report.clone())).unzip();
    let attached: Vec<_> = ports.iter().map(|lent| lent.port.clone()).collect();
    // Capsule pins the thread that builds it, and makes that thread its master core.
    let master = thread::Builder::new().name("iwf-capsule".into()).spawn(move || {
        if let Err(error) = execute(config, installers) {
            report.send(Err(error)).ok();
        }
        drop(ports);
    });
    let running = Arc::new(Running { inboxes, master: Some(master.map_err(refusal)?) });

    let mut installed = reports.iter().take(cpus.len()).collect::<Result<Vec<_>, _>>()?;
    installed.sort_by_key(|&(index, _)| index);
    if installed.len() < cpus.len() {
        return Err(refusal("it ended before its pipelines began"));
    }
    let shares = installed.into_iter().map(|(index, by_name)| {
        let queue = |port: &Arc<crate::Port>| Queue::new(by_name[port.name()].clone(), port.clone(), running.clone());
        (Core { running: running.clone(), index }, attached.iter().map(queue).collect())
    });
    Ok(shares.collect())
}

fn execute(config: RuntimeConfig, installers: Vec<Installer>) -> Result<(), Error> {
    let built = {
        let _control = control();
        Runtime::build(config)
    };
    let mut runtime = built.map_err(refusal)?;
    for installer in installers {
        runtime.add_pipeline_to_core(installer.cpu, |queues| installer.install(queues)).map_err(refusal)?;
    }
    runtime.execute().map_err(refusal)
}

fn configuration(ports: &[Lent], cpus: &[usize]) -> Result<RuntimeConfig, Error> {
    let &[master, ..] = cpus else { return Err(refusal("it needs a CPU")) };
    if let Some((_, cpu)) = cpus.iter().enumerate().find(|&(at, cpu)| cpus[..at].contains(cpu) || *cpu >= CPU_SETSIZE) {
        return Err(refusal(format_args!("CPU {cpu} is named twice, or there is no such CPU")));
    }
    let cores: Vec<_> = cpus.iter().map(|&cpu| core_id(cpu)).collect::<Result<_, _>>()?;
    let port = |Lent { port, settings }: &Lent| PortConfig {
        name: port.name().to_owned(),
        device: port.name().to_owned(),
        args: None,
        cores: cores.clone(),
        rxd: settings.rx_descriptors.into(),
        txd: settings.tx_descriptors.into(),
        promiscuous: false,
        // For neighbour discovery.
        multicast: true,
        kni: false,
    };
    let ports: Vec<_> = ports.iter().map(port).collect();
    let per_core: usize = ports.iter().map(|port| port.rxd + port.txd + 2 * HELD_BY_A_WORKER as usize).sum();
    Ok(RuntimeConfig {
        app_name: "iwf".into(),
        secondary: false,
        app_group: None,
        master_core: core_id(master)?,
        cores,
        mempool: MempoolConfig { capacity: per_core * cpus.len(), cache_size: CACHE as usize },
        ports,
        dpdk_args: None,
        // With no time given it would take the process's signals for itself. See `Installer::install`.
        duration: Some(Duration::from_millis(1)),
    })
}

/// The CPUs that an affinity mask has room for.
const CPU_SETSIZE: usize = 8 * size_of::<capsule_ffi::rte_cpuset_t>();

/// Capsule does not export the type, and makes one only from a configuration file.
fn core_id<T: Deserialize<'static>>(cpu: usize) -> Result<T, Error> {
    T::deserialize(cpu.into_deserializer()).map_err(refusal::<value::Error>)
}

fn refusal<T: std::fmt::Display>(cause: T) -> Error {
    Error::new("start capsule", cause)
}
