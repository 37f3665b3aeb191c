//! Transport addresses, and the choice among them.

use std::net::IpAddr;

use smallvec::SmallVec;

/// The most addresses on either side of an association. Any more that a peer lists are ignored.
pub const MAX_ADDRESSES: usize = 16;

pub(crate) type Addresses = SmallVec<[IpAddr; 2]>;

/// Our side of an association.
#[derive(Clone, Copy, Debug)]
pub struct Local<'a> {
    pub addresses: &'a [IpAddr],
    pub port: u16,
}

/// The peer's side of an association. The first address is the primary.
#[derive(Clone, Copy, Debug)]
pub struct Remote<'a> {
    pub addresses: &'a [IpAddr],
    pub port: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ports {
    pub local: u16,
    pub remote: u16,
}

/// The addresses and ports of a packet, seen from here whichever way it goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Flow {
    pub local: IpAddr,
    pub remote: IpAddr,
    pub ports: Ports,
}

impl Flow {
    pub fn is_unicast(&self) -> bool {
        is_unicast(self.local) && is_unicast(self.remote) && self.ports.local != 0 && self.ports.remote != 0
    }
}

/// The longest SCTP packet, a multiple of four, in an IP packet of `mtu` octets.
#[inline]
pub(crate) fn packet_limit(mtu: u16, remote: IpAddr) -> usize {
    (usize::from(mtu) - if remote.is_ipv4() { 20 } else { 40 }) & !3
}

pub(crate) fn is_unicast(address: IpAddr) -> bool {
    !address.is_unspecified() && !address.is_multicast() && !matches!(address, IpAddr::V4(v4) if v4.is_broadcast())
}

/// Whether an address that a peer at `source` lists can mean the same here as it does there.
pub(crate) fn is_in_scope(listed: IpAddr, source: IpAddr) -> bool {
    let scope = |address: IpAddr| match address {
        _ if address.is_loopback() => 0,
        IpAddr::V4(v4) if v4.is_link_local() => 1,
        IpAddr::V6(v6) if v6.is_unicast_link_local() => 1,
        _ => 2,
    };
    is_unicast(listed) && scope(listed) >= scope(source)
}

/// How many leading bits two addresses share, if they are of one family.
pub(crate) fn common_prefix(one: IpAddr, other: IpAddr) -> Option<u32> {
    match (one, other) {
        (IpAddr::V4(one), IpAddr::V4(other)) => Some((one.to_bits() ^ other.to_bits()).leading_zeros()),
        (IpAddr::V6(one), IpAddr::V6(other)) => Some((one.to_bits() ^ other.to_bits()).leading_zeros()),
        _ => None,
    }
}

/// Says that the addresses under a prefix are reached from one of the host's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    pub prefix: IpAddr,
    pub prefix_length: u8,
    pub from: IpAddr,
}

/// The position in `local` of the source for the peer's `nth` address: the one with the most specific route to it, else
/// the nearest (as in RFC 6724 rules 5 and 8), and among equals a different one for each path.
pub(crate) fn choose_source(routes: &[Reach], local: &[IpAddr], remote: IpAddr, nth: usize) -> Option<usize> {
    let leads_there = |route: &&Reach| common_prefix(route.prefix, remote) >= Some(route.prefix_length.into());
    let rank = |source: IpAddr| {
        let own = routes.iter().filter(|route| route.from == source).filter(leads_there);
        Some((own.map(|route| route.prefix_length).max(), common_prefix(source, remote)?))
    };
    let best = local.iter().filter_map(|&source| rank(source)).max()?;
    (0..local.len()).filter(|&index| rank(local[index]) == Some(best)).cycle().nth(nth)
}

/// `addresses` in order, each once, up to the limit.
pub(crate) fn distinct(addresses: impl IntoIterator<Item = IpAddr>) -> Addresses {
    let mut kept = Addresses::new();
    for address in addresses {
        if kept.len() < MAX_ADDRESSES && !kept.contains(&address) {
            kept.push(address);
        }
    }
    kept
}
