//! What an operator sees of a running gateway, and does to it: the control socket, SIGHUP and the metrics.
//!
//! All of it runs on threads of its own. A worker only copies its numbers, or swaps something in, between two messages.

mod answers;
mod client;
mod errands;
mod http;
mod metrics;
mod reload;
mod route;
mod server;
mod snapshot;
mod socket;
mod trace;

use std::io::{self, Read};
use std::net::SocketAddr;
use std::os::unix::net::UnixStream;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use signal_hook::consts::SIGHUP;

pub use self::client::{Client, Request};
pub(crate) use self::errands::{Crew, Errands};
use self::reload::Reloads;
pub use self::socket::SERVICE_CONFIG;
pub(crate) use self::socket::SocketFile;
pub use self::trace::{Parties, Traced, TracedMessage};
use crate::config::Config;
use crate::driver::Worker;
use crate::run::{Error, Instance};
use crate::store::Health;

/// Why a request was not carried out, in words for the operator.
type Refusal = Box<dyn std::error::Error>;

/// What the threads that serve the operator share.
#[derive(Debug)]
pub(crate) struct Operator {
    crew: Crew,
    reloads: Reloads,
    stop: Arc<AtomicBool>,
    started: Instant,
    driver: &'static str,
    metrics: Option<SocketAddr>,
    etcd: Option<Health>,
    /// Held by the one client that is tracing.
    tracing: Mutex<()>,
}

/// Starts to serve the operator, on `core` if there is one, until the process ends.
pub(crate) fn start(
    config: &Config,
    instances: &[Instance],
    workers: &[Worker],
    assignment: &engine::Assignment,
    core: Option<usize>,
    etcd: Option<Health>,
    hangups: Hangups,
) -> Result<Option<SocketFile>, Error> {
    let http = config.operations.metrics.map(|at| http::listen(at).map_err(|why| Error::Metrics(at, why)));
    let (http, metrics) = http.transpose()?.unzip();
    let control = match &config.operations.socket {
        Some(path) => Some(socket::listen(path).map_err(|why| Error::Control { path: path.clone(), why })?),
        None => socket::default_for(&config.file)
            .and_then(|path| socket::listen(&path))
            .inspect_err(|error| tracing::warn!(%error, "there is no control socket. Name one in [control]"))
            .ok(),
    };
    let operator = Arc::new(Operator {
        crew: Crew::new(instances, workers),
        reloads: Reloads::new(config, instances[0].gateway.reloader(), assignment),
        stop: instances[0].stop_flag(),
        started: Instant::now(),
        driver: config.dataplane.driver.name(),
        metrics,
        etcd,
        tracing: Mutex::default(),
    });
    let (control, file) = control.unzip();
    if let Some(listener) = control {
        server::spawn("iwf-control", core, listener, &operator, Operator::serve_control).map_err(Error::Thread)?;
    }
    if let Some(listener) = http {
        server::spawn("iwf-metrics", core, listener, &operator, Operator::serve_http).map_err(Error::Thread)?;
    }
    reload_on(hangups, operator, core).map_err(Error::Thread)?;
    Ok(file)
}

/// The SIGHUPs that have yet to cause a reload.
#[derive(Debug)]
pub struct Hangups(UnixStream);

impl Hangups {
    /// Call it before the configuration is read: until then, the signal ends the process.
    pub fn catch() -> Result<Self, Error> {
        let (signals, handler) = UnixStream::pair().map_err(Error::Signals)?;
        signal_hook::low_level::pipe::register(SIGHUP, handler).map_err(Error::Signals)?;
        Ok(Self(signals))
    }
}

fn reload_on(Hangups(mut signals): Hangups, operator: Arc<Operator>, core: Option<usize>) -> io::Result<()> {
    server::thread("iwf-reload", core, move || {
        // Signals that came during a reload are read together, and cause one more.
        while signals.read(&mut [0; 256]).map_or_else(|error| error.kind() == io::ErrorKind::Interrupted, |n| n > 0) {
            // The outcome is in the log.
            operator.reloads.reload(&operator.crew).ok();
        }
    })
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
