//! A network in memory: hosts whose connections lose nothing and take no time. It carries tests on virtual time, and
//! dry runs of a configuration.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::net::IpAddr;
use std::rc::Rc;

use wire::Instant;

use crate::{
    Application, Closed, ConnectionId, Connections, Endpoint, Established, Event, Happening, OpenError, Owner, Polled,
    Protocol, SendError, Service, Transport,
};

/// The octets that may wait for a host that does not read, per connection.
pub const SEND_BUFFER: usize = 1 << 20;
/// The streams of an SCTP connection.
pub const STREAMS: u16 = 16;
const MAX_ENDS: usize = 1 << 16;
const FIRST_EPHEMERAL_PORT: u16 = 49152;

/// What the hosts share.
#[derive(Clone, Debug)]
pub struct Network(Rc<RefCell<Shared>>);

#[derive(Debug)]
struct Shared {
    listeners: Vec<(usize, Endpoint, Service)>,
    ends: Connections<End>,
    /// What waits for each host.
    inboxes: Vec<VecDeque<(ConnectionId, Waiting)>>,
}

/// One end of a connection.
#[derive(Debug)]
struct End {
    host: usize,
    owner: Owner,
    peer: Option<ConnectionId>,
    streams: u16,
    unread: usize,
}

#[derive(Debug)]
enum Waiting {
    Up { protocol: Protocol, accepted: bool, local: (IpAddr, u16), remote: (IpAddr, u16) },
    Message(u16, Vec<u8>),
    Down(Closed),
}

impl Default for Network {
    fn default() -> Self {
        let shared = Shared { listeners: Vec::new(), ends: Connections::new(MAX_ENDS), inboxes: Vec::new() };
        Self(Rc::new(RefCell::new(shared)))
    }
}

impl Network {
    /// A new host, which connects from `address` unless it asks for another.
    pub fn host(&self, address: IpAddr) -> Host {
        let mut shared = self.0.borrow_mut();
        shared.inboxes.push(VecDeque::new());
        Host { network: self.clone(), index: shared.inboxes.len() - 1, address }
    }
}

impl Shared {
    fn post(&mut self, to: ConnectionId, waiting: Waiting) {
        if let Some(end) = self.ends.get(to) {
            self.inboxes[end.host].push_back((to, waiting));
        }
    }

    fn end(&mut self, connection: ConnectionId, why: Closed) {
        if let Some(peer) = self.ends.remove(connection).and_then(|end| end.peer) {
            self.post(peer, Waiting::Down(why));
        }
    }

    fn peer(&self, connection: ConnectionId) -> Option<(ConnectionId, &End)> {
        let peer = self.ends.get(connection)?.peer?;
        Some((peer, self.ends.get(peer)?))
    }
}

/// One host's [`Transport`].
#[derive(Debug)]
pub struct Host {
    network: Network,
    index: usize,
    address: IpAddr,
}

impl Host {
    /// Hands over what has arrived, and says whether there was anything. A host that is not served does not read.
    pub fn serve(&mut self, mut each: impl FnMut(&mut dyn Transport, Event<'_>)) -> bool {
        let inbox = std::mem::take(&mut self.network.0.borrow_mut().inboxes[self.index]);
        for (connection, waiting) in &inbox {
            let Some((owner, streams)) = self.read(*connection, waiting) else { continue };
            let mut tell = |what: Happening<'_>| each(self, Event { owner, connection: *connection, what });
            match *waiting {
                Waiting::Up { protocol, accepted, local: (local, local_port), remote: (remote, remote_port) } => {
                    let local = &[local];
                    tell(Happening::Up(&Established {
                        protocol,
                        accepted,
                        local,
                        local_port,
                        remote,
                        remote_port,
                        streams,
                    }));
                }
                Waiting::Message(stream, ref bytes) => tell(Happening::Message { stream, bytes }),
                Waiting::Down(why) => tell(Happening::Down(why)),
            }
        }
        !inbox.is_empty()
    }

    /// One turn of a driver's loop. `worked` includes the events.
    pub fn turn(&mut self, now: Instant, application: &mut impl Application) -> Polled {
        let served = self.serve(|io, event| application.handle(io, now, event));
        let polled = application.poll(self, now);
        Polled { worked: served || polled.worked, ..polled }
    }

    /// Resets every connection and stops listening, as the end of a process does.
    pub fn crash(&mut self) {
        let mut shared = self.network.0.borrow_mut();
        shared.listeners.retain(|(host, ..)| *host != self.index);
        let own: Vec<_> = shared.ends.iter().filter(|(_, end)| end.host == self.index).map(|(id, _)| id).collect();
        own.into_iter().for_each(|connection| shared.end(connection, Closed::Reset));
    }

    fn read(&self, connection: ConnectionId, waiting: &Waiting) -> Option<(Owner, u16)> {
        let mut shared = self.network.0.borrow_mut();
        let end = shared.ends.get_mut(connection)?;
        let facts = (end.owner, end.streams);
        match waiting {
            Waiting::Up { .. } => {}
            Waiting::Message(_, bytes) => end.unread -= bytes.len(),
            Waiting::Down(_) => drop(shared.ends.remove(connection)),
        }
        Some(facts)
    }
}

fn reaches(remote: &Endpoint, listener: &Endpoint) -> bool {
    (listener.protocol, listener.port) == (remote.protocol, remote.port)
        && listener.addresses.iter().any(|address| address.is_unspecified() || remote.addresses.contains(address))
}

impl Transport for Host {
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError> {
        let listeners = &mut self.network.0.borrow_mut().listeners;
        if listeners.iter().any(|(_, taken, _)| taken == local) {
            return Err(OpenError::new(local, "the address is in use"));
        }
        listeners.push((self.index, local.clone(), service));
        Ok(())
    }

    fn connect(
        &mut self,
        service: Service,
        remote: &Endpoint,
        local: Option<&Endpoint>,
    ) -> Result<ConnectionId, OpenError> {
        let mut shared = self.network.0.borrow_mut();
        let protocol = remote.protocol;
        let streams = if protocol == Protocol::Sctp { STREAMS } else { 1 };
        let open = |shared: &mut Shared, host, owner, peer| {
            let end = End { host, owner, peer, streams, unread: 0 };
            shared.ends.insert(end).map_err(|_| OpenError::new(remote, "too many connections"))
        };
        let near = open(&mut shared, self.index, service.owner, None)?;
        let Some(&(host, _, Service { owner, .. })) = shared.listeners.iter().find(|(_, at, _)| reaches(remote, at))
        else {
            shared.post(near, Waiting::Down(Closed::Reset));
            return Ok(near);
        };
        let far = open(&mut shared, host, owner, Some(near))?;
        if let Some(end) = shared.ends.get_mut(near) {
            end.peer = Some(far);
        }
        let address = local.map(|local| local.addresses[0]).filter(|address| !address.is_unspecified());
        let port = local.map(|local| local.port).filter(|&port| port != 0);
        let here = (address.unwrap_or(self.address), port.unwrap_or(FIRST_EPHEMERAL_PORT));
        let there = (remote.addresses[0], remote.port);
        shared.post(near, Waiting::Up { protocol, accepted: false, local: here, remote: there });
        shared.post(far, Waiting::Up { protocol, accepted: true, local: there, remote: here });
        Ok(near)
    }

    fn send(&mut self, connection: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError> {
        let mut shared = self.network.0.borrow_mut();
        let (peer, end) = shared.peer(connection).ok_or(SendError::NotConnected)?;
        let stream = if end.streams == 1 { 0 } else { stream };
        if message.is_empty() || stream >= end.streams {
            return Err(SendError::Invalid);
        }
        let end = shared.ends.get_mut(peer).filter(|end| end.unread + message.len() <= SEND_BUFFER);
        end.ok_or(SendError::Full)?.unread += message.len();
        shared.post(peer, Waiting::Message(stream, message.to_vec()));
        Ok(())
    }

    fn room(&self, connection: ConnectionId) -> Option<usize> {
        self.network.0.borrow().peer(connection).map(|(_, end)| SEND_BUFFER - end.unread)
    }

    fn close(&mut self, connection: ConnectionId) {
        self.network.0.borrow_mut().end(connection, Closed::ByPeer);
    }

    fn abort(&mut self, connection: ConnectionId) {
        self.network.0.borrow_mut().end(connection, Closed::Reset);
    }
}
