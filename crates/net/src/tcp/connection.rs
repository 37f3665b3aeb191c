//! One TCP connection, as the application sees it.

use smoltcp::socket::tcp::State;
use transport::{Closed, Framer, SendError, Service};
use wire::Instant;

use super::machine::Machine;

#[derive(Debug)]
pub struct Connection {
    pub machine: Machine,
    pub service: Service,
    pub framer: Framer,
    pub phase: Phase,
    pub timed_out: bool,
    /// The end of the time for a handshake or a close, from the first turn after it began.
    pub give_up: Option<Instant>,
    pub due: Instant,
    /// Whether it is among those to be served at the end of the turn.
    pub listed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Connecting,
    /// The application does not know of it yet.
    Accepting,
    Up,
    /// The application is done with it.
    Closing,
}

impl Connection {
    pub fn new(machine: Machine, service: Service, phase: Phase) -> Self {
        let (framer, due) = (Framer::default(), Instant::NEVER);
        Self { machine, service, framer, phase, timed_out: false, give_up: None, due, listed: false }
    }

    pub fn enter(&mut self, phase: Phase) {
        (self.phase, self.give_up) = (phase, None);
    }

    pub fn state(&self) -> State {
        self.machine.socket().state()
    }

    /// A reset sends a socket that was accepting back to listening.
    pub fn is_dead(&self) -> bool {
        matches!(self.state(), State::Closed | State::Listen)
    }

    /// Whether the application is done with it, and it has nothing left to deliver.
    pub fn is_spent(&self) -> bool {
        self.phase == Phase::Closing && (self.is_dead() || self.machine.socket().send_queue() == 0)
    }

    /// Why it is over, if it is and the application has yet to hear.
    pub fn ending(&self) -> Option<Closed> {
        match (self.phase, self.state()) {
            (Phase::Accepting | Phase::Closing, _) => None,
            (_, State::Closed) if self.timed_out => Some(Closed::Unreachable),
            (_, State::Closed) => Some(Closed::Reset),
            (_, State::CloseWait) => Some(Closed::ByPeer),
            _ => None,
        }
    }

    #[inline]
    fn may_send(&self) -> bool {
        self.phase == Phase::Up && self.machine.socket().may_send()
    }

    #[inline]
    pub fn room(&self) -> Option<usize> {
        let socket = self.machine.socket();
        self.may_send().then(|| socket.send_capacity() - socket.send_queue())
    }

    #[inline]
    pub fn send(&mut self, message: &[u8]) -> Result<(), SendError> {
        let room = self.room().ok_or(SendError::NotConnected)?;
        if message.is_empty() || message.len() > self.machine.socket().send_capacity() {
            Err(SendError::Invalid)
        } else if message.len() > room {
            Err(SendError::Full)
        } else {
            self.machine.socket_mut().send_slice(message).map(drop).map_err(|_| SendError::NotConnected)
        }
    }

    /// Moves all that has arrived in order to `octets`.
    pub fn read(&mut self, octets: &mut Vec<u8>) {
        octets.clear();
        let mut take = |bytes: &mut [u8]| {
            octets.extend_from_slice(bytes);
            (bytes.len(), ())
        };
        let socket = self.machine.socket_mut();
        while socket.can_recv() && socket.recv(&mut take).is_ok() {}
    }
}
