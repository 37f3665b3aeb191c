//! The associations of an endpoint, found by identifier, by tag or by addresses.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::net::IpAddr;

use smallvec::SmallVec;

use crate::AssociationId;
use crate::address::{Flow, Ports};
use crate::association::{Association, Via};

#[derive(Debug, Default)]
struct Slot {
    generation: u32,
    association: Option<Box<Association>>,
}

#[derive(Debug)]
pub(super) struct Table {
    slots: Vec<Slot>,
    free: Vec<u32>,
    /// Several peers may list one address. Each is kept, since only a heartbeat tells whose it is (5.4).
    by_flow: HashMap<Flow, SmallVec<[AssociationId; 1]>>,
    /// A guess at the slot from the low bits of our tag, which are random. It spares most packets the hashing.
    by_tag: Box<[u32]>,
}

impl Table {
    pub fn new(max_associations: usize) -> Self {
        let by_tag = vec![0; (max_associations * 8).next_power_of_two()].into();
        Self { slots: Vec::new(), free: Vec::new(), by_flow: HashMap::new(), by_tag }
    }

    pub fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    pub fn flows(&self) -> usize {
        self.by_flow.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Association> {
        self.slots.iter().filter_map(|slot| slot.association.as_deref())
    }

    #[inline]
    pub fn get(&self, id: AssociationId) -> Option<&Association> {
        self.slots.get(id.index()).filter(|slot| slot.generation == id.generation)?.association.as_deref()
    }

    #[inline]
    pub fn get_mut(&mut self, id: AssociationId) -> Option<&mut Association> {
        self.slots.get_mut(id.index()).filter(|slot| slot.generation == id.generation)?.association.as_deref_mut()
    }

    #[inline]
    pub fn at(&mut self, index: usize) -> Option<(AssociationId, &mut Association)> {
        let slot = self.slots.get_mut(index)?;
        Some((AssociationId { index: index as u32, generation: slot.generation }, slot.association.as_deref_mut()?))
    }

    pub fn insert(&mut self, association: Association) -> AssociationId {
        let index = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            self.slots.len() as u32 - 1
        });
        let slot = &mut self.slots[index as usize];
        slot.association = Some(Box::new(association));
        let id = AssociationId { index, generation: slot.generation };
        self.enter_flows(id);
        id
    }

    pub fn remove(&mut self, id: AssociationId) -> Option<Box<Association>> {
        self.get(id)?;
        self.forget_flows(id);
        let slot = &mut self.slots[id.index()];
        slot.generation = slot.generation.wrapping_add(1);
        self.free.push(id.index);
        slot.association.take()
    }

    /// Lets `change` alter an association's addresses.
    pub fn readdress<T>(&mut self, id: AssociationId, change: impl FnOnce(&mut Association) -> T) -> Option<T> {
        self.get(id)?;
        self.forget_flows(id);
        let result = self.get_mut(id).map(change);
        self.enter_flows(id);
        result
    }

    fn enter_flows(&mut self, id: AssociationId) {
        for flow in self.slots[id.index()].association.iter().flat_map(|association| association.flows()) {
            self.by_flow.entry(flow).or_default().push(id);
        }
    }

    fn forget_flows(&mut self, id: AssociationId) {
        for flow in self.slots[id.index()].association.iter().flat_map(|association| association.flows()) {
            if let Entry::Occupied(mut claimants) = self.by_flow.entry(flow) {
                claimants.get_mut().retain(|other| *other != id);
                if claimants.get().is_empty() {
                    claimants.remove();
                }
            }
        }
    }

    fn claimants(&self, flow: &Flow) -> impl Iterator<Item = (AssociationId, &Association)> {
        self.by_flow.get(flow).into_iter().flatten().filter_map(|&id| Some((id, self.get(id)?)))
    }

    /// The association whose peer is known to have the address, or else the first whose peer lists it.
    pub fn by_flow(&self, flow: &Flow) -> Option<(AssociationId, &Association)> {
        self.claimants(flow).min_by_key(|(_, association)| !association.is_confirmed(flow.remote))
    }

    #[inline]
    fn bucket(&mut self, tag: u32) -> &mut u32 {
        &mut self.by_tag[tag as usize & (self.by_tag.len() - 1)]
    }

    /// What [`Table::by_tag`] would find, if it has found that lately.
    #[inline(always)]
    pub fn recall(&mut self, flow: &Flow, tag: u32) -> Option<(AssociationId, Via)> {
        let index = *self.bucket(tag) as usize;
        let (id, guess) = self.at(index).filter(|(_, guess)| guess.start.tag == tag)?;
        Some((id, guess.via(flow)?))
    }

    /// The association that a packet with our `tag` belongs to, and the way by which it came.
    pub fn by_tag(&mut self, flow: &Flow, tag: u32) -> Option<(AssociationId, Via)> {
        let (id, association) = self.claimants(flow).find(|(_, association)| association.start.tag == tag)?;
        let via = association.via(flow)?;
        *self.bucket(tag) = id.index;
        Some((id, via))
    }

    /// 5.1.2 D: the association, on `ports` and at one of `local`, that one of a peer's addresses names.
    /// Only a confirmed address counts: unrelated hosts list the same private ones.
    pub fn by_peer(&self, ports: Ports, local: &[IpAddr], peer: &[IpAddr]) -> Option<(AssociationId, &Association)> {
        let pairs = peer.iter().flat_map(|&remote| local.iter().map(move |&local| Flow { local, remote, ports }));
        pairs.into_iter().find_map(|flow| self.by_flow(&flow).filter(|(_, found)| found.is_confirmed(flow.remote)))
    }
}
