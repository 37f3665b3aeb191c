//! Between Diameter identities and SS7 numbers (TR 29.805 4A.2).

use diameter::peer::Received;
use diameter::{Envelope, Identity, Writer, avp};
use ss7::sccp;
use wire::Number;

use crate::control::{Parcel, Query};
use crate::routing::{self, Identities, NetworkId, NodeName, Tables};
use crate::signalling::node_number;
use crate::turn::Turn;
use crate::{Cause, Settings};

/// The identities of the tables, and those assigned since.
#[derive(Clone, Copy, Debug)]
pub struct Names<'a> {
    pub settings: &'a Settings,
    pub tables: &'a Tables,
    pub assigned: &'a Identities,
}

impl<'a> Names<'a> {
    #[inline]
    pub fn number_of(&self, host: Identity<'_>) -> Option<Number> {
        self.tables.identities.number_of(host.0).or_else(|| self.assigned.number_of(host.0))
    }

    /// The number of the SS7 node that a Destination-Host names.
    #[inline]
    pub fn destination(&self, host: Identity<'_>) -> Option<Number> {
        self.tables.identities.number_of(host.0).or_else(|| NodeName::number_in(host.0))
    }

    /// The number of the VLR that a Destination-Host names. The gateway keeps nothing else by which to know one.
    pub fn vlr(&self, host: Identity<'_>) -> Option<Number> {
        let is_vlr = self.settings.interfaces.d && NodeName::is_of_vlr(host.0);
        is_vlr.then(|| self.tables.identities.number_of(host.0).or_else(|| NodeName::vlr_number_in(host.0)))?
    }

    #[inline]
    pub fn identity_of(&self, number: Number) -> Option<&'a routing::Identity> {
        self.tables.identities.named(number).or_else(|| self.assigned.named(number))
    }

    /// The name of an SS7 node in `network`.
    #[inline]
    pub fn name_of(&self, number: Number, network: NetworkId) -> NodeName<'a> {
        match self.tables.identities.named(number) {
            Some(identity) => NodeName::Given { host: &identity.host, realm: &identity.realm },
            None => NodeName::Derived { number, realm: &self.tables.networks.get(network).realm },
        }
    }

    pub fn own(&self) -> NodeName<'a> {
        NodeName::Given { host: &self.settings.diameter.host, realm: &self.settings.diameter.realm }
    }
}

impl NodeName<'_> {
    /// Adds Origin-Host and Origin-Realm.
    #[inline(always)]
    pub(crate) fn write_origin(&self, message: &mut Writer<'_>) {
        message.avp_with(avp::ORIGIN_HOST, |out| self.write_host(out)).avp(avp::ORIGIN_REALM, self.realm().into());
    }
}

impl Turn<'_> {
    #[inline]
    pub fn names(&self) -> Names<'_> {
        Names { settings: self.settings, tables: self.tables, assigned: &self.node.assigned }
    }

    /// Passes a message to the control thread that gives its origin a number. It comes back when that is stored.
    #[cold]
    pub fn ask_for_number(&mut self, received: &Received<'_>, envelope: &Envelope<'_>) -> Result<(), Cause> {
        if self.settings.number_pools.is_empty() {
            return Err(Cause::NoNumber);
        }
        let name = |name: Option<Identity<'_>>| {
            let name = name.and_then(Identity::as_str).filter(|name| routing::is_domain_name(name));
            name.map(str::to_owned).ok_or(Cause::ForeignOrigin)
        };
        let (host, realm) = (name(envelope.origin_host)?, name(envelope.origin_realm)?);
        if self.peer(received.from).relay && self.is_foreign_name(host.as_str().into(), realm.as_str().into()) {
            return Err(Cause::ForeignOrigin);
        }
        let parcel = Parcel { host, realm, from: received.from, message: received.bytes.to_vec() };
        self.node.assigner.submit(Query::NumberFor(parcel))
    }

    /// Whether `host` is a peer of another realm, or the nearest realm above it is another network's. An assignment is
    /// for good, so the name's owner would be shut out.
    fn is_foreign_name(&self, host: Identity<'_>, realm: Identity<'_>) -> bool {
        let nearest =
            host.domains().find(|&domain| domain == realm || self.tables.networks.in_realm(domain.0).is_some());
        nearest.is_some_and(|owner| owner != realm) || self.node.peers.is_known_outside(host, realm)
    }

    /// The number that a node of a known network calls, if it is of the pools and this worker has yet to hear of its
    /// assignment. Another gateway may just have made it.
    #[inline]
    pub fn unheard_of(&self, header: &sccp::Header<'_>) -> Option<Number> {
        let pools = Some(&self.settings.number_pools).filter(|pools| !pools.is_empty())?;
        node_number(header.called).filter(|&number| {
            self.names().identity_of(number).is_none()
                && pools.iter().any(|pool| pool.contains(number))
                && node_number(header.calling).is_some_and(|sender| self.tables.networks.range_of(*sender).is_some())
        })
    }
}
