//! Tells a service manager how the gateway is, as sd_notify(3) describes. Without `NOTIFY_SOCKET` it does nothing.

use std::env;
use std::ffi::OsStr;
use std::io;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::spawn_on;
use crate::operate::Crew;

/// How often the stop flag is looked at, since a signal handler can only set it.
const TICK: Duration = Duration::from_millis(100);
/// How long a manager that reads nothing may hold up a message.
const PATIENCE: Duration = Duration::from_secs(1);
/// In each period of the watchdog, so that a late feed or two do no harm.
const FEEDS: u32 = 4;

static MANAGER: LazyLock<Option<Manager>> = LazyLock::new(|| {
    let manager = Manager::at(&env::var_os("NOTIFY_SOCKET").filter(|name| !name.is_empty())?);
    manager.inspect_err(|error| tracing::warn!(%error, "NOTIFY_SOCKET cannot be used")).ok()
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Starting,
    Ready,
    Reloading,
    Stopping,
}

#[derive(Debug)]
struct Manager {
    socket: UnixDatagram,
    address: SocketAddr,
    state: Mutex<State>,
}

impl Manager {
    fn at(name: &OsStr) -> io::Result<Self> {
        let address = match name.as_bytes() {
            [b'@', name @ ..] => SocketAddr::from_abstract_name(name)?,
            _ => SocketAddr::from_pathname(name)?,
        };
        let socket = UnixDatagram::unbound()?;
        socket.set_write_timeout(Some(PATIENCE))?;
        Ok(Self { socket, address, state: Mutex::new(State::Starting) })
    }

    /// Says `message` and enters the state `to`, if the gateway is in one of the states `from`.
    fn tell(&self, from: &[State], to: Option<State>, message: &str) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if from.contains(&state) {
            *state = to.unwrap_or(*state);
            if let Err(error) = self.socket.send_to_addr(message.as_bytes(), &self.address) {
                tracing::warn!(%error, what = message, "the service manager could not be told");
            }
        }
    }

    fn remark(&self, message: &str) {
        self.tell(&[State::Ready, State::Reloading], None, message);
    }

    fn stopping(&self) {
        self.tell(&[State::Ready, State::Reloading], Some(State::Stopping), "STOPPING=1\nSTATUS=draining");
    }

    /// A worker runs no errand before its listeners are open, so the first answer of all is also the sign of readiness.
    /// The manager does not expect the watchdog to be fed while a service stops.
    fn watch(&self, crew: &Crew, stop: &AtomicBool) {
        let interval = watchdog_period().map(|period| period / FEEDS);
        let (mut due, mut failing) = (Some(Instant::now()), false);
        while !stop.load(Ordering::Relaxed) {
            if due.is_none_or(|due| Instant::now() < due) {
                thread::sleep(interval.map_or(TICK, |interval| interval.min(TICK)));
            } else if let Err(why) = crew.ask(|_, _, _| ()) {
                if !std::mem::replace(&mut failing, true) {
                    tracing::error!(%why, "the service manager's watchdog is not fed");
                    self.remark(&format!("STATUS={why}"));
                }
                thread::sleep(TICK);
            } else {
                self.tell(&[State::Starting], Some(State::Ready), "READY=1\nSTATUS=serving");
                if std::mem::take(&mut failing) {
                    self.remark("STATUS=serving");
                }
                due = interval.and_then(|interval| Instant::now().checked_add(interval));
                due.inspect(|_| self.remark("WATCHDOG=1"));
            }
        }
        self.stopping();
    }
}

fn watchdog_period() -> Option<Duration> {
    let number = |name| env::var(name).ok()?.parse::<u64>().ok();
    let is_ours = number("WATCHDOG_PID").is_none_or(|pid| pid == u64::from(std::process::id()));
    number("WATCHDOG_USEC").filter(|&micros| is_ours && micros > 0).map(Duration::from_micros)
}

/// While `serve` runs the workers, tells when they are ready, that all still answer, and when they drain.
pub(super) fn supervised<T>(
    crew: Crew,
    stop: Arc<AtomicBool>,
    core: Option<usize>,
    serve: impl FnOnce() -> T,
) -> io::Result<T> {
    let Some(manager) = MANAGER.as_ref() else { return Ok(serve()) };
    spawn_on("iwf-notify", core, move || manager.watch(&crew, &stop))?;
    let served = serve();
    // An idle gateway drains within a tick.
    manager.stopping();
    Ok(served)
}

/// Tells when `reload` begins, and how it ends.
pub(crate) fn reloading<T, E>(reload: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let Some(manager) = MANAGER.as_ref() else { return reload() };
    manager.tell(&[State::Ready], Some(State::Reloading), "RELOADING=1\nSTATUS=reloading");
    let outcome = reload();
    let status = if outcome.is_ok() { "serving" } else { "serving; the last reload failed" };
    manager.tell(&[State::Reloading], Some(State::Ready), &format!("READY=1\nSTATUS={status}"));
    outcome
}
