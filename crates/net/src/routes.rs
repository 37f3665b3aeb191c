//! The interfaces, and which of them leads where.

use std::net::IpAddr;

use ipnet::IpNet;

use crate::formats::{ethernet, ip};
use crate::{BadSettings, Hardware, Interface, Settings};

/// A station on the network of an interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hop {
    pub interface: usize,
    pub address: IpAddr,
}

#[derive(Debug)]
pub struct Routes {
    pub interfaces: Vec<Interface>,
    /// The longest prefixes first.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    to: IpNet,
    interface: usize,
    via: Option<IpAddr>,
}

impl Interface {
    #[inline]
    pub(crate) fn has(&self, address: IpAddr) -> bool {
        self.addresses.iter().any(|own| own.addr() == address)
    }

    /// Our address on the network of `neighbour`.
    pub(crate) fn beside(&self, neighbour: IpAddr) -> Option<IpAddr> {
        self.addresses.iter().find(|own| own.contains(&neighbour)).map(IpNet::addr)
    }

    fn check(&self, ports: &[Hardware]) -> Result<(), BadSettings> {
        let (port, mtu) = (self.port, usize::from(self.mtu));
        let hardware = ports.get(port).ok_or(BadSettings::NoSuchPort { port, ports: ports.len() })?;
        if let Some(vlan) = self.vlan.filter(|vlan| !(1..=4094).contains(vlan)) {
            return Err(BadSettings::Vlan(vlan));
        }
        if let Some(&address) = self.addresses.iter().find(|own| !names_host(own)) {
            return Err(BadSettings::Address(address));
        }
        let least = self.addresses.iter().map(|own| ip::min_mtu(own.addr())).max();
        let least = least.ok_or(BadSettings::NoAddress(port))?;
        let most = hardware.max_frame.saturating_sub(ethernet::header_length(self.vlan));
        if (least..=most).contains(&mtu) { Ok(()) } else { Err(BadSettings::Mtu { port, mtu, least, most }) }
    }
}

/// An IPv4 network keeps its first and last address for itself, unless it is a link of two (RFC 3021).
fn names_host(own: &IpNet) -> bool {
    let reserved =
        own.addr().is_ipv4() && own.prefix_len() < 31 && [own.network(), own.broadcast()].contains(&own.addr());
    ip::is_host(own.addr()) && !reserved
}

fn is_link_local(address: IpAddr) -> bool {
    matches!(address, IpAddr::V6(address) if address.is_unicast_link_local())
}

impl Routes {
    pub fn new(settings: &Settings, ports: &[Hardware]) -> Result<Self, BadSettings> {
        let mut routes = Self { interfaces: settings.interfaces.clone(), entries: Vec::new() };
        for (index, interface) in settings.interfaces.iter().enumerate() {
            interface.check(ports)?;
            if routes.interface_on(interface.port, interface.vlan) != Some(index) {
                return Err(BadSettings::SameInterface(interface.port));
            }
            routes.entries.extend(interface.addresses.iter().map(|&to| Entry { to, interface: index, via: None }));
        }
        for &crate::Route { to, via } in &settings.routes {
            let beside = settings.interfaces.iter().enumerate().filter(|(_, it)| it.beside(via).is_some());
            let entries: Vec<_> = beside.map(|(interface, _)| Entry { to, interface, via: Some(via) }).collect();
            if entries.is_empty() || to.addr().is_ipv4() != via.is_ipv4() || routes.is_own(via) {
                return Err(BadSettings::Gateway { to, via });
            }
            routes.entries.extend(entries);
        }
        routes.entries.sort_by_key(|entry| std::cmp::Reverse(entry.to.prefix_len()));
        Ok(routes)
    }

    #[inline]
    pub fn interface_on(&self, port: usize, vlan: Option<u16>) -> Option<usize> {
        self.interfaces.iter().position(|interface| interface.port == port && interface.vlan == vlan)
    }

    pub fn addresses(&self) -> impl Iterator<Item = IpAddr> {
        self.interfaces.iter().flat_map(|interface| interface.addresses.iter().map(IpNet::addr))
    }

    pub fn is_own(&self, address: IpAddr) -> bool {
        self.addresses().any(|own| own == address)
    }

    /// Where a packet goes first. There is no way to ourselves.
    pub fn next_hop(&self, source: Option<IpAddr>, destination: IpAddr) -> Option<Hop> {
        if !ip::is_host(destination) || self.is_own(destination) {
            return None;
        }
        let mut ways = self.entries.iter().filter(|entry| entry.to.contains(&destination)).peekable();
        let first = **ways.peek()?;
        let mut equals = ways.take_while(|entry| entry.to.prefix_len() == first.to.prefix_len());
        let homely = source.and_then(|source| equals.find(|entry| self.interfaces[entry.interface].has(source)));
        let entry = homely.unwrap_or(&first);
        Some(Hop { interface: entry.interface, address: entry.via.unwrap_or(destination) })
    }

    /// The best of `candidates` to send from: one on the next hop's network, else one on its interface.
    pub fn source_for(&self, destination: IpAddr, candidates: impl IntoIterator<Item = IpAddr>) -> Option<IpAddr> {
        let alike = |source: &IpAddr| {
            source.is_ipv4() == destination.is_ipv4() && is_link_local(*source) == is_link_local(destination)
        };
        let ranked = candidates.into_iter().filter(alike).filter_map(|source| {
            let hop = self.next_hop(Some(source), destination)?;
            let own = self.interfaces[hop.interface].addresses.iter().find(|own| own.addr() == source);
            Some((own.map_or(2, |own| u8::from(!own.contains(&hop.address))), source))
        });
        ranked.min_by_key(|&(rank, _)| rank).map(|(_, source)| source)
    }

    /// Each route, from each address of its interface.
    pub fn reaches(&self) -> impl Iterator<Item = sctp::Reach> {
        self.entries.iter().flat_map(|&Entry { to, interface, .. }| {
            let own = self.interfaces[interface].addresses.iter();
            own.map(move |own| sctp::Reach { prefix: to.addr(), prefix_length: to.prefix_len(), from: own.addr() })
        })
    }

    /// The MTU of the first link on the way.
    pub fn mtu(&self, source: IpAddr, destination: IpAddr) -> Option<usize> {
        self.next_hop(Some(source), destination).map(|hop| self.interfaces[hop.interface].mtu.into())
    }
}
