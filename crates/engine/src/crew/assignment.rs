use std::collections::BTreeMap;
use std::net::IpAddr;

use diameter::peer::PeerSettings;
use ss7::m3ua::{Connection, TrafficMode};

use crate::Settings;

/// Which worker holds the connection of each peer and link.
#[derive(Clone, Debug)]
pub struct Assignment {
    workers: usize,
    peers: Vec<usize>,
    links: Vec<usize>,
    addresses: BTreeMap<IpAddr, usize>,
}

impl Assignment {
    /// The first worker holds all: for a driver whose workers cannot share an address.
    pub fn to_first(workers: usize) -> Self {
        let workers = workers.clamp(1, transport::post::MAX_WORKERS);
        Self { workers, peers: Vec::new(), links: Vec::new(), addresses: BTreeMap::new() }
    }

    /// Deals the peers out in turn, and then the links. Frames are steered by their source, so those that share an
    /// address go together; and a link that lets any address in takes all to the first worker. Links that override one
    /// another go together too.
    pub fn by_address(settings: &Settings, workers: usize) -> Self {
        let mut assignment = Self::to_first(workers);
        let peers = settings.diameter.peers.iter().map(|peer| peer.allowed_addresses().collect());
        let links = settings.m3ua.links.iter().map(|link| match &link.connection {
            Connection::Connect { remote, .. } => remote.addresses.to_vec(),
            Connection::Listen { allowed, .. } => allowed.clone(),
        });
        let canonical = |addresses: Vec<IpAddr>| addresses.iter().map(IpAddr::to_canonical).collect();
        let nodes: Vec<Vec<IpAddr>> = peers.chain(links).map(canonical).collect();
        if assignment.workers == 1 || nodes.iter().flatten().any(IpAddr::is_unspecified) {
            return assignment;
        }

        // Each group is named by its first member.
        let mut groups: Vec<usize> = (0..nodes.len()).collect();
        let mut join = |one: usize, other: usize| {
            let (one, other) = (groups[one], groups[other]);
            if one != other {
                groups.iter_mut().filter(|group| **group == one.max(other)).for_each(|group| *group = one.min(other));
            }
        };
        let (mut first_at, mut first_of) = (BTreeMap::new(), BTreeMap::new());
        for (node, address) in nodes.iter().enumerate().flat_map(|(node, all)| all.iter().map(move |one| (node, *one)))
        {
            join(*first_at.entry(address).or_insert(node), node);
        }
        let peer_count = settings.diameter.peers.len();
        for (node, link) in (peer_count..).zip(&settings.m3ua.links) {
            if link.traffic_mode == Some(TrafficMode::OVERRIDE) && matches!(link.connection, Connection::Listen { .. })
            {
                join(*first_of.entry(link.server()).or_insert(node), node);
            }
        }
        // With a link for each worker, the links start again at the first, so that each peer has one beside it.
        let restart = (settings.m3ua.links.len() >= assignment.workers).then_some(peer_count);
        let (mut dealt, mut holders) = (0, Vec::<usize>::new());
        for (node, &group) in groups.iter().enumerate() {
            dealt = if Some(node) == restart { 0 } else { dealt };
            holders.push(holders.get(group).copied().unwrap_or(dealt % assignment.workers));
            dealt += usize::from(group == node);
        }
        assignment.addresses = first_at.into_iter().map(|(address, node)| (address, holders[node])).collect();
        assignment.links = holders.split_off(peer_count);
        assignment.peers = holders;
        assignment
    }

    pub fn workers(&self) -> usize {
        self.workers
    }

    /// The worker of each peer's and link's address. If there are none, the first worker takes every address.
    pub fn addresses(&self) -> &BTreeMap<IpAddr, usize> {
        &self.addresses
    }

    /// The holder of the peer at this place in the settings.
    #[inline]
    pub fn peer(&self, index: usize) -> usize {
        self.peers.get(index).copied().unwrap_or(0)
    }

    #[inline]
    pub fn link(&self, index: usize) -> usize {
        self.links.get(index).copied().unwrap_or(0)
    }

    /// The same after a reload, with these `peers` in their places. A new peer joins the worker that has one of its
    /// addresses, if any has. The error is a peer whose addresses belong to two workers.
    pub(crate) fn with_peers<'p>(&self, peers: &'p [PeerSettings]) -> Result<Self, &'p str> {
        let mut next = self.clone();
        for (at, peer) in peers.iter().enumerate().filter(|_| !self.addresses.is_empty()) {
            let addresses = || peer.allowed_addresses().map(|address| address.to_canonical());
            if at == next.peers.len() {
                let known = addresses().find_map(|address| next.addresses.get(&address).copied());
                next.peers.push(known.unwrap_or(at % self.workers));
            }
            if addresses().any(|address| *next.addresses.entry(address).or_insert(next.peers[at]) != next.peers[at]) {
                return Err(&peer.host);
            }
        }
        Ok(next)
    }

    /// Makes the settings those of one worker. `places` are the peers in the order that this assignment has them.
    pub(crate) fn adapt(&self, worker: usize, settings: &mut Settings, places: &[PeerSettings]) {
        let holders: BTreeMap<_, _> = places.iter().enumerate().map(|(at, peer)| (&peer.host, self.peer(at))).collect();
        settings.diameter.peers.iter_mut().for_each(|peer| peer.elsewhere = holders.get(&peer.host) != Some(&worker));
        settings.m3ua.links.iter_mut().enumerate().for_each(|(at, link)| link.elsewhere = self.link(at) != worker);
        if worker != 0 && self.addresses.is_empty() {
            settings.diameter.listen.clear();
        }
    }
}
