//! The drivers. Each runs one [`transport::Application`] on the calling thread until it has finished.
//!
//! ```no_run
//! use runtime::driver::{Worker, kernel};
//! # fn main_thread(mut gateway: impl transport::Application) -> Result<(), runtime::driver::Error> {
//! let worker = Worker::new(Some(2));
//! let counts = kernel::run(&kernel::Settings::default(), &worker, &mut gateway)?;
//! println!("busy for {:?} on CPU 2: {counts:?}", worker.busy());
//! # Ok(()) }
//! ```

#[cfg(feature = "capsule")]
pub mod capsule;
pub mod dpdk;
mod ends;
pub mod kernel;
pub mod tls;
mod worker;

use std::time::Duration;

pub(crate) use worker::pin_thread;
pub use worker::{PortCounters, Worker};

/// How long the peers have to take what is queued once the application has finished: time to send it again too.
const FAREWELL: Duration = Duration::from_secs(3);

/// Every counter's name and value, as a driver leaves them when it ends.
pub type Counts = Vec<(&'static str, u64)>;

/// The counters with their group, as the gateway's own are.
pub(crate) fn grouped(counts: Counts) -> impl Iterator<Item = (&'static str, &'static str, u64)> {
    counts.into_iter().map(|(name, value)| ("transport", name, value))
}

/// Why a driver could not run.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot pin a worker to CPU {0}: there is no such CPU, or this process may not use it")]
    Pin(usize),
    #[error("cannot open {0}")]
    Open(#[from] transport::OpenError),
    #[error(transparent)]
    Network(#[from] net::BadSettings),
    #[cfg(feature = "dpdk")]
    #[error(transparent)]
    Dpdk(#[from] ::dpdk::Error),
    #[error("cannot wait for sockets: {0}")]
    Poll(#[from] std::io::Error),
}
