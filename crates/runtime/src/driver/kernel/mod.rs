//! The kernel's own TCP and SCTP: for laptops, containers and functional tests, and as the baseline of benchmarks.
//!
//! A turn reads a bounded amount from each socket that is ready, polls the application, and then writes what it has
//! queued: on TCP, in one call for each connection.

mod connection;
mod outbox;
mod paths;
mod receive;
mod sctp;
mod sctp_calls;
mod socket;
mod sockets;

use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use transport::{Application, Polled};
use wire::Instant;

use self::sockets::{Sockets, WAKER};
use super::{Counts, Error, FAREWELL, Worker};

/// The sockets whose readiness one turn learns. Others wait for the next.
const EVENTS: usize = 256;
/// The most that one turn reads from one TCP connection, and the longest part of an SCTP message.
const READ_BUFFER: usize = 64 << 10;

/// The kernel is given the same timers and buffer sizes as the project's own stack.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The most connections at once, in any state: 1000, which is within the usual limit of 1024 open files.
    pub max_connections: usize,
    /// The longest that the application goes unpolled: 100 ms. To be noticed sooner, use [`Worker::wake`].
    pub longest_sleep: Duration,
    /// Its send buffer and its times apply. The kernel bounds handshakes and sizes the window by itself.
    pub tcp: net::TcpSettings,
    /// Its timers, retransmission limits, streams, burst and buffers apply. The kernel caps the last by `wmem_max` and
    /// `rmem_max`, and no message can be longer than its send buffer.
    pub sctp: ::sctp::Config,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_connections: 1000,
            longest_sleep: Duration::from_millis(100),
            tcp: Default::default(),
            sctp: Default::default(),
        }
    }
}

wire::counters! {
    pub enum Counted {
        Accepted = "kernel_accepted",
        /// Out of file descriptors or memory, or the peer was gone before it could be accepted.
        AcceptFailed = "kernel_accept_failed",
        OverConnectionLimit = "kernel_over_connection_limit",
        ConnectFailed = "kernel_connect_failed",
        /// A message without a sound header, or over the limit. Its connection was reset.
        Unframed = "kernel_unframed",
        SendBufferFull = "kernel_send_buffer_full",
        /// A peer did not take the last of what was queued for it, or did not close its side, in time.
        CloseTimedOut = "kernel_close_timed_out",
    }
}

/// The time on this driver, which is the same on every thread.
pub fn now() -> Instant {
    static START: LazyLock<std::time::Instant> = LazyLock::new(std::time::Instant::now);
    Instant::ZERO + START.elapsed()
}

/// Runs `application` until it has finished.
pub fn run(settings: &Settings, worker: &Worker, application: &mut impl Application) -> Result<Counts, Error> {
    worker.pin()?;
    let mut driver = Driver {
        sockets: Sockets::new(settings)?,
        events: mio::Events::with_capacity(EVENTS),
        buffer: vec![0; READ_BUFFER],
    };
    worker.wake_with(mio::Waker::new(driver.sockets.poll.registry(), WAKER)?);
    application.start(&mut driver.sockets, now())?;

    let mut polled = Polled::idle_until(Instant::ZERO);
    while !polled.finished {
        let started = driver.wait(polled.deadline.min(now() + settings.longest_sleep))?;
        let served = driver.sockets.serve(started, &mut driver.buffer, application);
        polled = application.poll(&mut driver.sockets, started);
        let wrote = driver.sockets.flush();
        if served || polled.worked || wrote {
            worker.add_busy((now() - started).as_nanos() as u64);
        }
        // The application may have left work for the next turn, or be waiting for the room that writing has made.
        if polled.worked || wrote {
            polled.deadline = Instant::ZERO;
        }
    }

    driver.sockets.close_all();
    let deadline = now() + FAREWELL;
    while driver.sockets.any_open() && now() < deadline {
        let started = driver.wait(deadline)?;
        driver.sockets.serve(started, &mut driver.buffer, application);
        driver.sockets.flush();
    }
    Ok(driver.sockets.counters.iter().collect())
}

struct Driver {
    sockets: Sockets,
    events: mio::Events,
    buffer: Vec<u8>,
}

impl Driver {
    /// Sleeps until a socket is ready or something is due, and gives the time.
    fn wait(&mut self, deadline: Instant) -> io::Result<Instant> {
        let timeout = deadline.min(self.sockets.deadline()) - now();
        match self.sockets.poll.poll(&mut self.events, Some(timeout)) {
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ => self.events.iter().for_each(|event| self.sockets.note(event)),
        }
        Ok(now())
    }
}
