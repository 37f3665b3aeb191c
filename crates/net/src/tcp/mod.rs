//! TCP, by smoltcp: the listeners, the table of connections, and when each is served.

mod connection;
mod events;
mod input;
mod machine;

use std::collections::{HashMap, VecDeque};
use std::net::{IpAddr, SocketAddr};
use std::ops::RangeInclusive;

use rand::Rng;
use transport::{ConnectionId, Connections, SendError, Service};
use wire::{Instant, RateLimit};

use self::connection::{Connection, Phase};
use self::machine::{Machine, Packets};
use crate::formats::ip::{self, Flow};
use crate::host::Host;
use crate::limits::{HANDSHAKES_PER_SECOND, RESETS_PER_SECOND};
use crate::{BadSettings, Count, Port, TcpSettings};

/// RFC 6335 6.
const DYNAMIC_PORTS: RangeInclusive<u16> = 49152..=65535;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tuple {
    pub local: SocketAddr,
    pub remote: SocketAddr,
}

impl Tuple {
    /// Towards the peer.
    fn flow(&self) -> Flow {
        Flow { source: self.local.ip(), destination: self.remote.ip(), protocol: ip::TCP }
    }
}

#[derive(Debug)]
pub struct Tcp {
    settings: TcpSettings,
    listeners: Vec<(SocketAddr, Service)>,
    connections: Connections<Box<Connection>>,
    by_tuple: HashMap<Tuple, ConnectionId>,
    /// The handshakes that peers have under way, the oldest first.
    half_open: VecDeque<ConnectionId>,
    /// Those that may have something to send.
    listed: Vec<ConnectionId>,
    /// Those that have timed out, of which the application has yet to hear.
    lost: Vec<ConnectionId>,
    /// No connection is due before it.
    deadline: Instant,
    handshakes: RateLimit,
    resets: RateLimit,
    packets: Packets,
    /// What is being cut into messages.
    received: Vec<u8>,
}

/// Whether a listener's address, which may be unspecified, takes in `address`. `::` takes in IPv4 too.
fn covers(listener: IpAddr, address: IpAddr) -> bool {
    listener == address || listener.is_unspecified() && (listener.is_ipv6() || address.is_ipv4())
}

impl Tcp {
    pub fn new(settings: TcpSettings) -> Result<Self, BadSettings> {
        settings.check()?;
        Ok(Self {
            settings,
            listeners: Vec::new(),
            connections: Connections::new(settings.max_connections),
            by_tuple: HashMap::new(),
            half_open: VecDeque::new(),
            listed: Vec::new(),
            lost: Vec::new(),
            deadline: Instant::NEVER,
            handshakes: RateLimit::new(HANDSHAKES_PER_SECOND, HANDSHAKES_PER_SECOND / 10),
            resets: RateLimit::new(RESETS_PER_SECOND, RESETS_PER_SECOND / 10),
            packets: Packets::default(),
            received: Vec::new(),
        })
    }

    /// In any state.
    pub fn connections(&self) -> usize {
        self.by_tuple.len()
    }

    pub fn listen(&mut self, service: Service, local: SocketAddr) -> Result<(), &'static str> {
        let clashes = |taken: &SocketAddr| covers(taken.ip(), local.ip()) || covers(local.ip(), taken.ip());
        if self.listeners.iter().any(|(taken, _)| taken.port() == local.port() && clashes(taken)) {
            return Err("the address is in use");
        }
        self.listeners.push((local, service));
        Ok(())
    }

    /// A local port of zero is any.
    pub fn connect(&mut self, host: &mut Host, service: Service, tuple: Tuple) -> Result<ConnectionId, &'static str> {
        let from = |port| Tuple { local: SocketAddr::new(tuple.local.ip(), port), ..tuple };
        let tuple = if tuple.local.port() == 0 {
            // RFC 6056 3.3.1.
            let first = host.random.random_range(DYNAMIC_PORTS);
            let mut tuples = (first..=*DYNAMIC_PORTS.end()).chain(*DYNAMIC_PORTS.start()..first).map(from);
            tuples.find(|tuple| !self.by_tuple.contains_key(tuple)).ok_or("no local port is free")?
        } else {
            tuple
        };
        if let Some(&old) = self.by_tuple.get(&tuple) {
            self.connections.get(old).filter(|old| old.is_spent()).ok_or("the address is in use")?;
            self.remove(old);
        }
        self.open(host, service, tuple, Phase::Connecting).ok_or("too many connections")
    }

    fn open(&mut self, host: &mut Host, service: Service, tuple: Tuple, phase: Phase) -> Option<ConnectionId> {
        if self.connections() >= self.settings.max_connections {
            return None;
        }
        let mtu = host.routes.mtu(tuple.local.ip(), tuple.remote.ip())?;
        let machine = Machine::new(tuple, phase == Phase::Accepting, mtu, &self.settings, host.random.random())?;
        let id = self.connections.insert(Box::new(Connection::new(machine, service, phase))).ok()?;
        self.by_tuple.insert(tuple, id);
        self.touch(id);
        Some(id)
    }

    fn remove(&mut self, id: ConnectionId) {
        if let Some(connection) = self.connections.remove(id) {
            self.by_tuple.remove(&connection.machine.tuple);
            self.half_open.retain(|&other| other != id);
        }
    }

    /// The connection, which will be served at the end of the turn.
    #[inline]
    fn touch(&mut self, id: ConnectionId) -> Option<&mut Connection> {
        let connection = self.connections.get_mut(id)?;
        if !std::mem::replace(&mut connection.listed, true) {
            self.listed.push(id);
        }
        Some(connection)
    }

    #[inline]
    pub fn send(&mut self, id: ConnectionId, message: &[u8]) -> Result<(), SendError> {
        self.touch(id).ok_or(SendError::NotConnected)?.send(message)
    }

    #[inline]
    pub fn room(&self, id: ConnectionId) -> Option<usize> {
        self.connections.get(id)?.room()
    }

    pub fn close(&mut self, id: ConnectionId) {
        if let Some(connection) = self.touch(id).filter(|connection| connection.phase != Phase::Closing) {
            let socket = connection.machine.socket_mut();
            if socket.may_send() {
                socket.close()
            } else {
                socket.abort()
            }
            connection.enter(Phase::Closing);
        }
    }

    pub fn abort(&mut self, id: ConnectionId) {
        if let Some(connection) = self.touch(id) {
            connection.machine.socket_mut().abort();
            connection.enter(Phase::Closing);
        }
    }

    /// Runs the timers and sends what may be sent. Gives the next deadline.
    #[inline]
    pub fn transmit(&mut self, host: &mut Host, ports: &mut [impl Port], now: Instant) -> Instant {
        if self.deadline <= now {
            self.list_due(now);
        }
        while let Some(id) = self.listed.pop() {
            self.serve(id, host, ports, now);
        }
        self.deadline
    }

    #[cold]
    fn list_due(&mut self, now: Instant) {
        self.deadline = Instant::NEVER;
        for (id, connection) in self.connections.iter_mut() {
            if connection.due > now {
                self.deadline = self.deadline.min(connection.due);
            } else if !std::mem::replace(&mut connection.listed, true) {
                self.listed.push(id);
            }
        }
    }

    #[inline(never)]
    fn serve(&mut self, id: ConnectionId, host: &mut Host, ports: &mut [impl Port], now: Instant) {
        let Some(connection) = self.connections.get_mut(id) else { return };
        connection.listed = false;
        let give_up = *connection.give_up.get_or_insert_with(|| match connection.phase {
            Phase::Connecting | Phase::Accepting => now + self.settings.handshake_timeout,
            Phase::Up => Instant::NEVER,
            Phase::Closing => now + self.settings.timeout,
        });
        if give_up <= now {
            connection.machine.socket_mut().abort();
        }
        let flow = connection.machine.tuple.flow();
        while let Some(segment) = connection.machine.transmit(&mut self.packets, now) {
            host.send(ports, flow, segment.len(), now, |buffer| {
                buffer[..segment.len()].copy_from_slice(segment);
                segment.len()
            });
        }
        if !connection.is_dead() {
            connection.due = connection.machine.deadline(now).min(give_up);
        } else if connection.ending().is_some() {
            // The application hears of a reset as it arrives, so this can only be a timer.
            host.counters.count(Count::TcpTimedOut);
            (connection.timed_out, connection.due) = (true, now);
            self.lost.push(id);
        } else {
            return self.remove(id);
        }
        self.deadline = self.deadline.min(connection.due);
    }
}
