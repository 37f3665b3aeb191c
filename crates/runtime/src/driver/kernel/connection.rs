use std::io;
use std::net::{IpAddr, Shutdown};
use std::time::Duration;

use smallvec::SmallVec;
use socket2::{SockAddr, Socket};
use transport::{Closed, Endpoint, Established, Framer, Protocol, SendError, Service};
use wire::Instant;

use super::outbox::Outbox;
use super::{Settings, paths, sctp_calls};
use crate::driver::ends::Ends;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// The application has yet to hear that it is up.
    Opening,
    Up,
    /// The application is done with it. What is queued goes out, and what arrives is discarded.
    Closing,
    /// Everything is with the kernel. The socket stays until the peer closes too, since closing it with unread data
    /// would reset the connection and lose what is on its way.
    Closed,
}

/// What is left over between reads.
#[derive(Debug, Default)]
pub struct Unfinished {
    pub stream: Framer,
    /// The parts so far of an SCTP message.
    pub message: Vec<u8>,
}

#[derive(Debug)]
pub struct Connection {
    pub socket: Socket,
    pub service: Service,
    pub protocol: Protocol,
    pub accepted: bool,
    pub state: State,
    /// When opening or closing has taken too long.
    pub deadline: Instant,
    /// An error that the application has yet to hear of.
    pub failure: Option<Closed>,
    /// Whether the kernel has reported the end of the peer's stream, or an error.
    pub hung_up: bool,
    /// Whether it is on the list of those to read, and of those to write.
    pub to_read: bool,
    pub to_write: bool,
    /// Whether the kernel's buffer was full, and has not been reported to have room since.
    pub blocked: bool,
    pub unfinished: Unfinished,
    /// The addresses that it is bound to. None if it takes any.
    bound: SmallVec<[IpAddr; 2]>,
    streams: u16,
    longest_message: usize,
    outbox: Outbox,
}

impl Connection {
    /// `local` is where it was accepted, or bound.
    pub fn new(
        settings: &Settings,
        socket: Socket,
        service: Service,
        protocol: Protocol,
        local: Option<&Endpoint>,
    ) -> Self {
        let send_buffer = if protocol == Protocol::Sctp { settings.sctp.send_buffer } else { settings.tcp.send_buffer };
        let bound = local.into_iter().flat_map(|local| &local.addresses).filter(|address| !address.is_unspecified());
        Self {
            socket,
            service,
            protocol,
            accepted: false,
            state: State::Opening,
            deadline: Instant::NEVER,
            failure: None,
            hung_up: false,
            to_read: false,
            to_write: false,
            blocked: false,
            unfinished: Unfinished::default(),
            bound: bound.copied().collect(),
            streams: 1,
            longest_message: send_buffer,
            outbox: Outbox::new(send_buffer),
        }
    }

    /// The connection that takes over the socket when an SCTP peer has restarted.
    pub fn restarted(self, settings: &Settings) -> Self {
        Self {
            accepted: true,
            bound: self.bound,
            ..Self::new(settings, self.socket, self.service, self.protocol, None)
        }
    }

    /// Learns how the handshake ended, once the kernel has reported that it has.
    pub fn establish(&mut self) -> io::Result<Ends> {
        if let Some(error) = self.socket.take_error()? {
            return Err(error);
        }
        let ip = |address: SockAddr| address.as_socket().ok_or(io::ErrorKind::InvalidData);
        let (local, mut remote) = (ip(self.socket.local_addr()?)?, ip(self.socket.peer_addr()?)?);
        if self.protocol == Protocol::Sctp {
            let (streams, primary) = paths::status(&self.socket)?;
            self.streams = streams;
            remote.set_ip(primary);
            self.longest_message = self.longest_message.min(self.socket.send_buffer_size()?);
        }
        (self.state, self.deadline) = (State::Up, Instant::NEVER);
        let chosen = [local.ip().to_canonical()];
        Ok(Ends::new(&Established {
            protocol: self.protocol,
            accepted: self.accepted,
            local: if self.bound.is_empty() { &chosen } else { &self.bound },
            local_port: local.port(),
            remote: remote.ip().to_canonical(),
            remote_port: remote.port(),
            streams: self.streams,
        }))
    }

    pub fn room(&self) -> Option<usize> {
        (self.state == State::Up).then(|| self.outbox.room())
    }

    #[inline]
    pub fn queue(&mut self, stream: u16, message: &[u8]) -> Result<(), SendError> {
        let sctp = self.protocol == Protocol::Sctp;
        if self.state != State::Up {
            return Err(SendError::NotConnected);
        } else if message.is_empty() || message.len() > self.longest_message || (sctp && stream >= self.streams) {
            return Err(SendError::Invalid);
        } else if message.len() > self.outbox.room() {
            return Err(SendError::Full);
        }
        if sctp {
            self.outbox.push_record(stream, message);
        } else {
            self.outbox.push(message);
        }
        Ok(())
    }

    /// Gives the kernel as much as it takes, and ends our stream after the last of it if the connection is closing.
    pub fn write(&mut self) -> io::Result<()> {
        let (socket, ppid) = (&self.socket, self.service.ppid);
        let written = if self.protocol == Protocol::Sctp {
            self.outbox.drain_records(|stream, message, more| sctp_calls::send(socket, stream, ppid, message, more))
        } else {
            self.outbox.drain(|bytes| socket.send_with_flags(bytes, libc::MSG_NOSIGNAL))
        };
        match written {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => self.blocked = true,
            Err(error) => return Err(error),
            Ok(()) if self.state == State::Closing => {
                self.state = State::Closed;
                self.socket.shutdown(Shutdown::Write)?;
            }
            Ok(()) => {}
        }
        Ok(())
    }
}

/// Closes with a TCP RST or an SCTP ABORT.
pub fn reset(socket: Socket) {
    // If this fails the close is orderly, which ends the connection too.
    let _ = socket.set_linger(Some(Duration::ZERO));
}

pub fn cause(error: &io::Error) -> Closed {
    use io::ErrorKind::{HostUnreachable, NetworkDown, NetworkUnreachable, TimedOut};
    match error.kind() {
        TimedOut | HostUnreachable | NetworkUnreachable | NetworkDown => Closed::Unreachable,
        _ => Closed::Reset,
    }
}
