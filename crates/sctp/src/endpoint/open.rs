//! Listening and connecting.

use std::net::IpAddr;
use std::ops::RangeInclusive;

use rand::Rng;

use super::Endpoint;
use crate::address::{Addresses, Flow, Ports, choose_source, distinct, is_unicast};
use crate::association::Association;
use crate::{AssociationId, Local, MAX_ADDRESSES, Remote, UserTag};

const MAX_LISTENERS: usize = 256;
/// RFC 6335 section 6
const DYNAMIC_PORTS: RangeInclusive<u16> = 49152..=65535;

/// Why a listener or an association could not be opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OpenError {
    #[error("each side needs from 1 to 16 addresses, all unicast")]
    BadAddresses,
    #[error("the port cannot be 0")]
    BadPort,
    #[error("no local address is of the same family as a remote one")]
    NoCommonFamily,
    #[error("those addresses and ports are in use")]
    InUse,
    #[error("there are too many listeners, associations or half-open associations")]
    TooMany,
}

#[derive(Debug)]
pub(super) struct Listener {
    user_tag: UserTag,
    addresses: Addresses,
    port: u16,
}

impl Listener {
    fn covers(&self, address: IpAddr) -> bool {
        self.addresses.is_empty() || self.addresses.contains(&address)
    }
}

fn checked(addresses: &[IpAddr]) -> Result<Addresses, OpenError> {
    let sound = addresses.len() <= MAX_ADDRESSES && addresses.iter().copied().all(is_unicast);
    sound.then(|| distinct(addresses.iter().copied())).ok_or(OpenError::BadAddresses)
}

impl Endpoint {
    /// Accepts associations at `local`, each with all of its addresses. With none given it accepts at any address, and
    /// each association has the one that its peer called. There can be 256 listeners.
    pub fn listen(&mut self, user_tag: UserTag, local: Local<'_>) -> Result<(), OpenError> {
        let (addresses, port) = (checked(local.addresses)?, local.port);
        let overlaps =
            |other: &Listener| addresses.is_empty() || addresses.iter().any(|&address| other.covers(address));
        if port == 0 {
            return Err(OpenError::BadPort);
        } else if self.listeners.iter().any(|other| other.port == port && overlaps(other)) {
            return Err(OpenError::InUse);
        } else if self.listeners.len() == MAX_LISTENERS {
            return Err(OpenError::TooMany);
        }
        self.listeners.push(Listener { user_tag, addresses, port });
        Ok(())
    }

    /// The tag and the local addresses of an association accepted on `flow`.
    pub(super) fn listener(&self, flow: &Flow) -> Option<(UserTag, Addresses)> {
        let found =
            self.listeners.iter().find(|listener| listener.port == flow.ports.local && listener.covers(flow.local))?;
        Some((
            found.user_tag,
            if found.addresses.is_empty() { distinct([flow.local]) } else { found.addresses.clone() },
        ))
    }

    /// Begins an association: [`Up`](crate::Happening::Up) or [`Down`](crate::Happening::Down) follows. Local port 0 is
    /// any free one; a listener's port may be used too.
    pub fn connect(
        &mut self,
        user_tag: UserTag,
        local: Local<'_>,
        remote: Remote<'_>,
    ) -> Result<AssociationId, OpenError> {
        let (ours, theirs) = (checked(local.addresses)?, checked(remote.addresses)?);
        let half_open = self.table.iter().filter(|association| association.state.is_connecting()).count();
        if ours.is_empty() || theirs.is_empty() {
            return Err(OpenError::BadAddresses);
        } else if remote.port == 0 {
            return Err(OpenError::BadPort);
        } else if theirs.iter().all(|&address| choose_source(&[], &ours, address, 0).is_none()) {
            return Err(OpenError::NoCommonFamily);
        } else if self.is_full() || half_open >= self.cx.config.max_half_open {
            return Err(OpenError::TooMany);
        }
        let from = self.cx.random.random_range(DYNAMIC_PORTS);
        let ports = |port| Ports { local: port, remote: remote.port };
        let is_free = |&port: &u16| self.table.by_peer(ports(port), &ours, &theirs).is_none();
        let port = if local.port == 0 {
            let dynamic = (from..=*DYNAMIC_PORTS.end()).chain(*DYNAMIC_PORTS.start()..from);
            dynamic.filter(|&port| self.listeners.iter().all(|listener| listener.port != port)).find(is_free)
        } else {
            Some(local.port).filter(is_free)
        };
        let (ports, start) = (ports(port.ok_or(OpenError::InUse)?), self.cx.new_start());
        let id = self.table.insert(Association::new(&mut self.cx, user_tag, start, ports, ours, &theirs));
        self.ready.enter(id.index());
        Ok(id)
    }
}
