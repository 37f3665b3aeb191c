//! The listeners and connections, as the application sees them.

use std::collections::VecDeque;
use std::io;
use std::os::fd::AsRawFd;

use mio::unix::SourceFd;
use mio::{Interest, Token};
use socket2::Socket;
use transport::{ConnectionId, Connections, Endpoint, OpenError, Path, Protocol, SendError, Service, Transport};
use wire::{Counters, Instant, RateLimit};

use super::connection::{Connection, State, cause, reset};
use super::{Counted, Settings, now, paths, socket};

/// Any other token is a connection's id. No connection has an index this high.
pub const WAKER: Token = Token(usize::MAX);
const LISTENERS: Token = Token(usize::MAX - 1);
/// Readiness is reported once, when it changes, so both kinds can stay switched on.
const BOTH_WAYS: Interest = Interest::READABLE.add(Interest::WRITABLE);

#[derive(Debug)]
pub struct Listener {
    pub socket: Socket,
    pub service: Service,
    pub local: Endpoint,
}

#[derive(Debug)]
pub struct Sockets {
    pub settings: Settings,
    pub poll: mio::Poll,
    pub listeners: Vec<Listener>,
    pub connections: Connections<Connection>,
    /// The connections that may have something to read or to report.
    pub to_read: VecDeque<ConnectionId>,
    to_write: Vec<ConnectionId>,
    /// When to try the listeners next.
    pub accept_at: Instant,
    /// No later than any connection's deadline.
    pub expire_at: Instant,
    pub counters: Counters<Counted>,
    pub log: RateLimit,
}

impl Sockets {
    pub fn new(settings: &Settings) -> io::Result<Self> {
        Ok(Self {
            settings: settings.clone(),
            poll: mio::Poll::new()?,
            listeners: Vec::new(),
            connections: Connections::new(settings.max_connections),
            to_read: VecDeque::new(),
            to_write: Vec::new(),
            accept_at: Instant::NEVER,
            expire_at: Instant::NEVER,
            counters: Counters::default(),
            log: RateLimit::for_log(),
        })
    }

    /// When there is something to do even if no socket becomes ready.
    pub fn deadline(&self) -> Instant {
        let idle = self.to_read.is_empty() && self.to_write.is_empty();
        if idle { self.accept_at.min(self.expire_at) } else { Instant::ZERO }
    }

    pub fn note(&mut self, event: &mio::event::Event) {
        if event.token() == LISTENERS {
            self.accept_at = Instant::ZERO;
        }
        let id = ConnectionId::from_bits(event.token().0 as u64);
        let Some(connection) = self.connections.get_mut(id) else { return };
        connection.hung_up |= event.is_read_closed() || event.is_error();
        let read = event.is_readable() || connection.hung_up || connection.state == State::Opening;
        if (event.is_writable() || event.is_error()) && std::mem::take(&mut connection.blocked) {
            self.write_soon(id);
        }
        if read {
            self.read_soon(id);
        }
    }

    pub fn read_soon(&mut self, id: ConnectionId) {
        if self.connections.get_mut(id).is_some_and(|connection| !std::mem::replace(&mut connection.to_read, true)) {
            self.to_read.push_back(id);
        }
    }

    fn write_soon(&mut self, id: ConnectionId) {
        let Some(connection) = self.connections.get_mut(id) else { return };
        if !connection.blocked && !std::mem::replace(&mut connection.to_write, true) {
            self.to_write.push(id);
        }
    }

    /// Takes a connection in, or resets it if there is no place for it.
    pub fn admit(&mut self, connection: Connection) -> io::Result<ConnectionId> {
        let (fd, deadline) = (connection.socket.as_raw_fd(), connection.deadline);
        let id = self.connections.insert(connection).map_err(|refused| {
            reset(refused.socket);
            self.counters.count(Counted::OverConnectionLimit);
            io::Error::other(format!("the limit of {} connections is reached", self.settings.max_connections))
        })?;
        let registered = self.poll.registry().register(&mut SourceFd(&fd), Token(id.to_bits() as usize), BOTH_WAYS);
        registered.inspect_err(|_| self.abort(id))?;
        self.expire_at = self.expire_at.min(deadline);
        Ok(id)
    }

    /// Writes what was queued in this turn, and says whether there was anything.
    pub fn flush(&mut self) -> bool {
        let any = !self.to_write.is_empty();
        while let Some(id) = self.to_write.pop() {
            let Some(connection) = self.connections.get_mut(id) else { continue };
            connection.to_write = false;
            if let Err(error) = connection.write() {
                connection.failure.get_or_insert(cause(&error));
            }
            if connection.failure.is_some() || connection.state == State::Closed {
                self.read_soon(id);
            }
        }
        any
    }

    pub fn close_all(&mut self) {
        self.listeners.clear();
        let all: Vec<_> = self.connections.iter().map(|(id, _)| id).collect();
        all.into_iter().for_each(|id| self.close(id));
    }

    pub fn any_open(&self) -> bool {
        self.connections.iter().next().is_some()
    }
}

impl Transport for Sockets {
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError> {
        let failed = |why| OpenError::new(local, why);
        let socket = socket::listen(&self.settings, local).map_err(failed)?;
        let source = &mut SourceFd(&socket.as_raw_fd());
        self.poll.registry().register(source, LISTENERS, Interest::READABLE).map_err(failed)?;
        self.listeners.push(Listener { socket, service, local: local.clone() });
        Ok(())
    }

    fn connect(
        &mut self,
        service: Service,
        remote: &Endpoint,
        local: Option<&Endpoint>,
    ) -> Result<ConnectionId, OpenError> {
        let failed = |why| OpenError::new(remote, why);
        let socket = socket::prepare(&self.settings, remote, local).map_err(failed)?;
        let mut connection = Connection::new(&self.settings, socket, service, remote.protocol, local);
        // A missing route or a refusal is news of the peer, whether it comes at once or later.
        connection.failure = socket::connect(&connection.socket, remote).err().as_ref().map(cause);
        // The kernel ends an SCTP handshake by the timers that it was given.
        if remote.protocol == Protocol::Tcp {
            connection.deadline = now() + self.settings.tcp.handshake_timeout;
        }
        let refused = connection.failure.is_some();
        let id = self.admit(connection).map_err(failed)?;
        if refused {
            self.read_soon(id);
        }
        Ok(id)
    }

    fn send(&mut self, id: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError> {
        let queued = self.connections.get_mut(id).ok_or(SendError::NotConnected)?.queue(stream, message);
        match queued {
            Ok(()) => self.write_soon(id),
            Err(SendError::Full) => self.counters.count(Counted::SendBufferFull),
            Err(_) => {}
        }
        queued
    }

    fn room(&self, id: ConnectionId) -> Option<usize> {
        self.connections.get(id)?.room()
    }

    fn paths(&self, id: ConnectionId) -> Vec<Path> {
        let association = self.connections.get(id).filter(|it| it.protocol == Protocol::Sctp && it.state == State::Up);
        // It fails if the association has just ended.
        association.and_then(|it| paths::all(&it.socket).ok()).unwrap_or_default()
    }

    fn counts(&self) -> Vec<(&'static str, u64)> {
        self.counters.iter().collect()
    }

    fn close(&mut self, id: ConnectionId) {
        let Some(connection) = self.connections.get_mut(id) else { return };
        match connection.state {
            State::Opening => self.abort(id),
            State::Up => {
                let Settings { tcp, sctp, .. } = &self.settings;
                let patience = if connection.protocol == Protocol::Sctp { sctp.shutdown_guard } else { tcp.timeout };
                (connection.state, connection.deadline) = (State::Closing, now() + patience);
                self.expire_at = self.expire_at.min(connection.deadline);
                self.write_soon(id);
            }
            State::Closing | State::Closed => {}
        }
    }

    fn abort(&mut self, id: ConnectionId) {
        if let Some(connection) = self.connections.remove(id) {
            reset(connection.socket);
        }
    }
}
