//! Runs a configured gateway: its workers, and its control threads beside them.

mod alone;
mod control;
mod drivers;
mod instance;
pub(crate) mod notify;
mod workers;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use engine::{StartError, StoreError};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub use self::alone::alone;
pub(crate) use self::control::spawn_on;
pub use self::control::{ControlThreads, cores_beside};
pub use self::instance::Instance;
pub use self::workers::owners;
use crate::config::Config;
use crate::driver::{self, Worker};
use crate::operate::{self, Crew, Hangups};
use crate::store;

/// Why a gateway could not run.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Start(#[from] StartError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Driver(#[from] driver::Error),
    #[error("this build has no {0} driver")]
    NotBuilt(&'static str),
    #[error("{0} workers need a CPU each, and this process may use {1}")]
    TooFewCpus(usize, usize),
    #[error("cannot start a thread: {0}")]
    Thread(std::io::Error),
    #[error("cannot handle signals: {0}")]
    Signals(std::io::Error),
    #[error("cannot open the control socket {}: {why}", .path.display())]
    Control { path: PathBuf, why: std::io::Error },
    #[error("cannot serve metrics on {0}: {1}")]
    Metrics(SocketAddr, std::io::Error),
}

/// Serves until SIGTERM or SIGINT, drains, and logs the counters. A second signal ends the process at once.
/// SIGHUP reloads.
pub fn until_signalled(mut config: Config, hangups: Hangups) -> Result<(), Error> {
    let tables = std::mem::take(&mut config.tables);
    let Config { gateway, dataplane, tls, store, etcd, .. } = config.clone();
    let cores = workers::cores(&dataplane)?;
    let control_cores = if dataplane.control_cores.is_empty() { cores_beside(&cores) } else { dataplane.control_cores };
    let core = control_cores.last().copied();
    let (store, etcd) = store::open(store.as_deref(), etcd.as_ref(), core)?;
    let workers: Vec<_> = (0..cores.len().max(1)).map(|worker| Worker::new(cores.get(worker).copied())).collect();
    let assignment = workers::assign(&dataplane.driver, &gateway, workers.len());
    let instances = Instance::crew(gateway, tables.into(), store, &control_cores, assignment.clone(), &workers)?;
    let _socket = operate::start(&config, &instances, &workers, &assignment, core, etcd, hangups)?;
    // Apart from the stop flag, so that a signal after `iwf ctl drain` is still the first.
    let signalled = Arc::<AtomicBool>::default();
    for signal in [SIGTERM, SIGINT] {
        // In this order, the first signal finds the flag clear.
        flag::register_conditional_shutdown(signal, 128 + signal, signalled.clone()).map_err(Error::Signals)?;
        flag::register(signal, signalled.clone()).map_err(Error::Signals)?;
        flag::register(signal, instances[0].stop_flag()).map_err(Error::Signals)?;
    }

    let drivers = drivers::open(&dataplane.driver, &assignment, &workers)?;
    let (watched, stop) = (Crew::new(&instances, &workers), instances[0].stop_flag());
    let crew =
        drivers.into_iter().zip(instances).zip(&workers).map(|((io, instance), worker)| (io, worker.clone(), instance));
    let ended = notify::supervised(watched, stop, core, || workers::run(crew, tls.as_ref())).map_err(Error::Thread)?;
    let mut totals = BTreeMap::new();
    for (instance, counts) in ended? {
        for (group, name, value) in instance.gateway.counters().into_iter().chain(driver::grouped(counts)) {
            *totals.entry((group, name)).or_insert(0) += value;
        }
    }
    for ((group, name), value) in totals.into_iter().filter(|&(_, value)| value > 0) {
        tracing::info!(group, name, value, "counter");
    }
    tracing::info!(busy = ?workers.iter().map(Worker::busy).collect::<Vec<_>>(), "stopped");
    Ok(())
}
