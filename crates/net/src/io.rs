//! The application's calls.

use std::net::{IpAddr, SocketAddr};

use transport::{ConnectionId, Endpoint, OpenError, Path, PathState, Protocol, SendError, Service, Transport};

use crate::associations::Associations;
use crate::host::Host;
use crate::tcp::{Tcp, Tuple};

const NO_TLS: &str = "TLS is a layer above the network stack";

/// All of a stack but SCTP, which lends itself to the handler of each of its events.
#[derive(Debug)]
pub struct Layers {
    pub host: Host,
    pub tcp: Tcp,
    pub associations: Associations,
}

pub struct Io<'a> {
    pub sctp: &'a mut sctp::Endpoint,
    pub layers: &'a mut Layers,
}

impl Layers {
    #[inline(always)]
    pub fn room(&self, sctp: &sctp::Endpoint, id: ConnectionId) -> Option<usize> {
        match self.associations.get(id) {
            Some(association) => sctp.room(association),
            None => self.tcp.room(id),
        }
    }

    pub fn paths(&self, sctp: &sctp::Endpoint, id: ConnectionId) -> Vec<Path> {
        let paths = self.associations.get(id).and_then(|association| sctp.status(association)).map(|it| it.paths);
        let describe = |(position, path): (usize, sctp::PathStatus)| Path {
            local: Some(path.source),
            remote: path.remote,
            state: match (path.confirmed, path.active) {
                (false, _) => PathState::Unconfirmed,
                (true, false) => PathState::Inactive,
                (true, true) => PathState::Active,
            },
            primary: position == 0,
            in_use: Some(path.current),
            rtt: path.srtt,
            rto: path.rto,
            mtu: path.mtu.into(),
            cwnd: path.cwnd,
            in_flight: Some(path.in_flight),
        };
        paths.into_iter().flatten().enumerate().map(describe).collect()
    }

    /// The addresses of an endpoint of ours, or none if it stands for any.
    fn bound<'a>(&self, local: &'a Endpoint) -> Result<&'a [IpAddr], OpenError> {
        if local.addresses.iter().any(IpAddr::is_unspecified) {
            return Ok(&[]);
        }
        match local.addresses.iter().find(|&&address| !self.host.routes.is_own(address)) {
            Some(address) => Err(OpenError::new(local, format_args!("no interface has {address}"))),
            None => Ok(&local.addresses),
        }
    }

    /// The address to send from for each of the peer's that has a route, which is at least one.
    fn sources(&self, remote: &Endpoint, bound: &[IpAddr]) -> Result<Vec<IpAddr>, OpenError> {
        let routes = &self.host.routes;
        let candidates = || routes.addresses().filter(|own| bound.is_empty() || bound.contains(own));
        let sources: Vec<_> = remote.addresses.iter().filter_map(|&to| routes.source_for(to, candidates())).collect();
        if sources.is_empty() { Err(OpenError::new(remote, "there is no route to it")) } else { Ok(sources) }
    }
}

fn first_address(endpoint: &Endpoint) -> Result<SocketAddr, OpenError> {
    let address = endpoint.addresses.first().ok_or_else(|| OpenError::new(endpoint, "it has no address"))?;
    if endpoint.port == 0 {
        return Err(OpenError::new(endpoint, "the port cannot be 0"));
    }
    Ok(SocketAddr::new(*address, endpoint.port))
}

impl Transport for Io<'_> {
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError> {
        let (first, addresses) = (first_address(local)?, self.layers.bound(local)?);
        match local.protocol {
            Protocol::Tls => Err(OpenError::new(local, NO_TLS)),
            Protocol::Tcp => self.layers.tcp.listen(service, first).map_err(|cause| OpenError::new(local, cause)),
            Protocol::Sctp => {
                let tag = self.layers.associations.tag(service);
                let listening = self.sctp.listen(tag, sctp::Local { addresses, port: local.port });
                listening.map_err(|cause| OpenError::new(local, cause))
            }
        }
    }

    fn connect(
        &mut self,
        service: Service,
        remote: &Endpoint,
        local: Option<&Endpoint>,
    ) -> Result<ConnectionId, OpenError> {
        let (first, port) = (first_address(remote)?, local.map_or(0, |local| local.port));
        let bound = local.map_or(Ok(&[][..]), |local| self.layers.bound(local))?;
        let sources = self.layers.sources(remote, bound)?;
        let Layers { host, tcp, associations } = &mut *self.layers;
        match remote.protocol {
            Protocol::Tls => Err(OpenError::new(remote, NO_TLS)),
            Protocol::Tcp => {
                let tuple = Tuple { local: SocketAddr::new(sources[0], port), remote: first };
                tcp.connect(host, service, tuple).map_err(|cause| OpenError::new(remote, cause))
            }
            Protocol::Sctp => {
                let tag = associations.tag(service);
                let ours = sctp::Local { addresses: if bound.is_empty() { &sources } else { bound }, port };
                let theirs = sctp::Remote { addresses: &remote.addresses, port: remote.port };
                let association =
                    self.sctp.connect(tag, ours, theirs).map_err(|cause| OpenError::new(remote, cause))?;
                associations.insert(association, tag).ok_or_else(|| OpenError::new(remote, "too many connections"))
            }
        }
    }

    #[inline]
    fn send(&mut self, id: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError> {
        let Layers { tcp, associations, .. } = &mut *self.layers;
        associations.send(self.sctp, id, stream, message).unwrap_or_else(|| tcp.send(id, message))
    }

    #[inline]
    fn room(&self, id: ConnectionId) -> Option<usize> {
        self.layers.room(self.sctp, id)
    }

    fn paths(&self, id: ConnectionId) -> Vec<Path> {
        self.layers.paths(self.sctp, id)
    }

    fn counts(&self) -> Vec<(&'static str, u64)> {
        self.layers.host.counters.iter().chain(self.sctp.counters().iter()).collect()
    }

    fn close(&mut self, id: ConnectionId) {
        match self.layers.associations.remove(id) {
            Some(association) => self.sctp.shutdown(association),
            None => self.layers.tcp.close(id),
        }
    }

    fn abort(&mut self, id: ConnectionId) {
        match self.layers.associations.remove(id) {
            Some(association) => self.sctp.abort(association),
            None => self.layers.tcp.abort(id),
        }
    }
}
