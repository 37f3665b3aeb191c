//! The transport that the application sees: `tls://` is ours, and all else passes through.

use transport::{
    ConnectionId, ConnectionMap, Endpoint, Established, Framing, OpenError, Owner, Path, Protocol, SendError, Service,
    Transport,
};
use wire::Counters;

use super::session::Session;
use super::{Counted, Credentials};

#[derive(Debug)]
pub struct Sessions {
    pub credentials: Credentials,
    pub open: ConnectionMap<Box<Session>>,
    /// Those with messages to encrypt at the end of the turn.
    pub to_flush: Vec<ConnectionId>,
    /// Where records are gathered on their way down.
    pub records: Vec<u8>,
    pub counters: Counters<Counted>,
    listeners: Vec<(Endpoint, Service)>,
}

impl Sessions {
    pub fn new(credentials: Credentials) -> Self {
        let (open, counters) = Default::default();
        Self { credentials, open, to_flush: Vec::new(), records: Vec::new(), counters, listeners: Vec::new() }
    }

    /// What a TCP connection is to carry, if it was a `tls://` listener that accepted it.
    pub fn listened_for(&self, owner: Owner, up: &Established<'_>) -> Option<Service> {
        let found = self.listeners.iter().find(|(local, service)| {
            (up.accepted, up.protocol, up.local_port, owner) == (true, Protocol::Tcp, local.port, service.owner)
                && local.addresses.iter().any(|address| address.is_unspecified() || up.local.contains(address))
        });
        found.map(|&(_, service)| service)
    }

    pub fn over<'a>(&'a mut self, below: &'a mut dyn Transport) -> Layer<'a> {
        Layer { sessions: self, below }
    }
}

pub struct Layer<'a> {
    pub sessions: &'a mut Sessions,
    below: &'a mut dyn Transport,
}

fn on_tcp(endpoint: &Endpoint) -> Endpoint {
    let protocol = if endpoint.protocol == Protocol::Tls { Protocol::Tcp } else { endpoint.protocol };
    Endpoint { protocol, ..endpoint.clone() }
}

fn unframed(service: Service) -> Service {
    Service { framing: Framing::STREAM, ..service }
}

impl Transport for Layer<'_> {
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError> {
        if local.protocol != Protocol::Tls {
            return self.below.listen(service, local);
        }
        // Its connections are told from plain ones by the port.
        if local.port == 0 {
            return Err(OpenError::new(local, "a listener needs a port"));
        }
        self.below.listen(unframed(service), &on_tcp(local)).map_err(|error| OpenError::new(local, error.cause))?;
        self.sessions.listeners.push((local.clone(), service));
        Ok(())
    }

    fn connect(
        &mut self,
        service: Service,
        remote: &Endpoint,
        local: Option<&Endpoint>,
    ) -> Result<ConnectionId, OpenError> {
        let (Protocol::Tls, Some(&address)) = (remote.protocol, remote.addresses.first()) else {
            return self.below.connect(service, remote, local);
        };
        let tls = self.sessions.credentials.client(address).map_err(|why| OpenError::new(remote, why))?;
        let connected = self.below.connect(unframed(service), &on_tcp(remote), local.map(on_tcp).as_ref());
        let id = connected.map_err(|error| OpenError::new(remote, error.cause))?;
        self.sessions.open.insert(id, Box::new(Session::new(tls, service, true)));
        Ok(id)
    }

    #[inline]
    fn send(&mut self, id: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError> {
        let Some(session) = self.sessions.open.get_mut(id) else { return self.below.send(id, stream, message) };
        if !session.is_secured() {
            return Err(SendError::NotConnected);
        } else if message.is_empty() {
            return Err(SendError::Invalid);
        } else if message.len() > session.room(self.below.room(id).ok_or(SendError::NotConnected)?) {
            return Err(SendError::Full);
        }
        if session.plaintext.is_empty() {
            self.sessions.to_flush.push(id);
        }
        session.plaintext.extend_from_slice(message);
        Ok(())
    }

    #[inline]
    fn room(&self, id: ConnectionId) -> Option<usize> {
        match self.sessions.open.get(id) {
            None => self.below.room(id),
            Some(session) if session.is_secured() => self.below.room(id).map(|below| session.room(below)),
            Some(_) => None,
        }
    }

    fn close(&mut self, id: ConnectionId) {
        match self.sessions.open.remove(id) {
            Some(session) => session.close(self.below, id, &mut self.sessions.records),
            None => self.below.close(id),
        }
    }

    fn abort(&mut self, id: ConnectionId) {
        self.sessions.open.remove(id);
        self.below.abort(id);
    }

    fn paths(&self, id: ConnectionId) -> Vec<Path> {
        self.below.paths(id)
    }

    fn is_behind(&self) -> bool {
        self.below.is_behind()
    }

    fn counts(&self) -> Vec<(&'static str, u64)> {
        self.below.counts().into_iter().chain(self.sessions.counters.iter()).collect()
    }

    fn certified(&self, id: ConnectionId, host: &str) -> bool {
        self.sessions.open.get(id).is_some_and(|session| session.certifies(host))
    }
}
