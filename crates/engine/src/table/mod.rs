//! The table of open dialogues: found by their identifier in constant time, each with one deadline.

mod ids;
mod wheel;

use ids::Scrambler;
pub use ids::{DialogueId, Share};
use rand::RngCore;
pub use wheel::TICK;
use wheel::Wheel;
use wire::Instant;

/// Where a value is. It is only good until the value is removed: across messages, keep the [`DialogueId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(u32);

/// An entry of [`Table::directory`] is one more than its slot, or else zero. So its pages are first touched by the worker,
/// and lie on that CPU's NUMA node.
const VACANT: u32 = 0;

/// Identifiers come from a counter, so one returns only after all the others have been used, however small the table.
/// The counter's low bits index a directory of slots. Slots are reused newest first, so they stay in the cache.
#[derive(Debug)]
pub struct Table<T> {
    slots: Vec<Option<T>>,
    /// For each slot, the count that its identifier was made from.
    counts: Vec<u32>,
    free: Vec<Slot>,
    /// Its length is a power of two, and at least half as much again as the limit, so the counter soon finds a vacant entry.
    directory: Box<[u32]>,
    counter: u32,
    scrambler: Scrambler,
    wheel: Wheel,
    limit: usize,
}

fn entries_for(limit: usize) -> usize {
    (limit + limit.div_ceil(2)).next_power_of_two()
}

impl<T> Table<T> {
    /// The highest limit. Memory for slots is reserved at once, and touched only when used.
    pub const MAX: usize = 1 << 23;

    pub fn new(limit: usize, share: Share, random: &mut dyn RngCore) -> Self {
        let limit = limit.min(Self::MAX);
        Self {
            slots: Vec::with_capacity(limit),
            counts: Vec::with_capacity(limit),
            free: Vec::with_capacity(limit),
            directory: vec![VACANT; entries_for(limit)].into(),
            counter: 0,
            scrambler: Scrambler::new(share, random),
            wheel: Wheel::new(limit),
            limit,
        }
    }

    /// Makes room for more. Counts that differ in a directory differ in a longer one too.
    pub fn raise_limit(&mut self, limit: usize) {
        self.limit = self.limit.max(limit.min(Self::MAX));
        if self.directory.len() < entries_for(self.limit) {
            self.directory = vec![VACANT; entries_for(self.limit)].into();
            for ((slot, _), &count) in (0..).zip(&self.slots).zip(&self.counts).filter(|((_, held), _)| held.is_some())
            {
                self.directory[self.entry(count)] = slot + 1;
            }
        }
    }

    pub fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.len() == self.limit
    }

    /// Adds what `make` returns for the new identifier. It has no deadline yet.
    #[inline]
    pub fn insert(&mut self, make: impl FnOnce(DialogueId) -> T) -> Option<(Slot, &mut T)> {
        if self.is_full() {
            return None;
        }
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.counts.push(0);
            self.wheel.grow();
            Slot(self.slots.len() as u32 - 1)
        });
        let id = self.name(slot);
        // A free slot holds nothing to drop, and saying so lets the value be built in place.
        Some((slot, self.slots[slot.0 as usize].get_or_insert_with(|| make(id))))
    }

    #[inline(always)]
    pub fn find(&self, id: DialogueId) -> Option<Slot> {
        let count = self.scrambler.count_of(id);
        let slot = self.directory[self.entry(count)].wrapping_sub(1);
        (*self.counts.get(slot as usize)? == count).then_some(Slot(slot))
    }

    #[inline]
    pub fn get_mut(&mut self, slot: Slot) -> Option<&mut T> {
        self.slots[slot.0 as usize].as_mut()
    }

    /// Gives a value a new identifier. The old one finds nothing from here on.
    pub fn rename(&mut self, slot: Slot) -> Option<(DialogueId, &mut T)> {
        self.unname(slot)?;
        let id = self.name(slot);
        Some((id, self.get_mut(slot)?))
    }

    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) {
        if self.unname(slot).is_some() {
            self.slots[slot.0 as usize] = None;
            self.wheel.cancel(slot.0);
            self.free.push(slot);
        }
    }

    /// Sets the deadline, in place of any other.
    #[inline]
    pub fn schedule(&mut self, slot: Slot, deadline: Instant) {
        self.wheel.schedule(slot.0, deadline);
    }

    /// A slot whose deadline has passed. It has none afterwards.
    #[inline]
    pub fn expired(&mut self, now: Instant) -> Option<Slot> {
        self.wheel.expired(now).map(Slot)
    }

    /// When to ask for [`Table::expired`] again.
    #[inline]
    pub fn deadline(&self) -> Instant {
        if self.len() == 0 { Instant::NEVER } else { self.wheel.next_tick() }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Slot, &T)> {
        (0..).zip(&self.slots).filter_map(|(slot, held)| Some((Slot(slot), held.as_ref()?)))
    }

    #[inline]
    fn entry(&self, count: u32) -> usize {
        count as usize & (self.directory.len() - 1)
    }

    #[inline]
    fn name(&mut self, slot: Slot) -> DialogueId {
        loop {
            self.counter = self.scrambler.wrap(self.counter.wrapping_add(1));
            let entry = &mut self.directory[self.entry(self.counter)];
            if *entry == VACANT {
                *entry = slot.0 + 1;
                self.counts[slot.0 as usize] = self.counter;
                return self.scrambler.id_of(self.counter);
            }
        }
    }

    #[inline]
    fn unname(&mut self, slot: Slot) -> Option<()> {
        self.slots[slot.0 as usize].as_ref()?;
        self.directory[self.entry(self.counts[slot.0 as usize])] = VACANT;
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::time::Duration;

    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    fn table(limit: usize) -> Table<DialogueId> {
        Table::new(limit, Share::WHOLE, &mut StdRng::seed_from_u64(1))
    }

    #[test]
    fn a_late_answer_never_finds_the_dialogue_that_reuses_its_slot() {
        let mut table = table(2);
        let (kept_slot, &mut kept) = table.insert(|id| id).unwrap();
        let mut used = HashSet::from([kept]);
        let mut last = None;
        for _ in 0..100_000 {
            let (slot, &mut id) = table.insert(|id| id).unwrap();
            assert!(used.insert(id));
            assert_eq!((table.find(id), last.and_then(|old| table.find(old))), (Some(slot), None));
            table.remove(slot);
            last = Some(id);
        }
        assert_eq!(table.find(kept), Some(kept_slot));
    }

    #[test]
    fn a_full_table_refuses_but_still_renames() {
        let mut table = table(1);
        let (slot, &mut old) = table.insert(|id| id).unwrap();
        assert!(table.insert(|id| id).is_none());
        let (new, _) = table.rename(slot).unwrap();
        assert_eq!((table.find(old), table.find(new)), (None, Some(slot)));
    }

    #[test]
    fn deadlines_pass_never_early_and_at_most_a_tick_late() {
        let (mut table, mut random) = (table(500), StdRng::seed_from_u64(2));
        let (mut now, mut due) = (Instant::ZERO, Vec::<(Slot, Instant)>::new());
        for _ in 0..20_000 {
            let deadline = now + Duration::from_millis(random.random_range(0..200_000));
            let chosen = (!due.is_empty()).then(|| random.random_range(0..due.len()));
            match (random.random_range(0..8), chosen) {
                (0, Some(at)) => table.remove(due.swap_remove(at).0),
                (1, Some(at)) => {
                    due[at].1 = deadline;
                    table.schedule(due[at].0, deadline);
                }
                _ => {
                    if let Some((slot, _)) = table.insert(|id| id) {
                        table.schedule(slot, deadline);
                        due.push((slot, deadline));
                    }
                }
            }
            now +=
                Duration::from_millis(if random.random_ratio(1, 2000) { 300_000 } else { random.random_range(0..90) });
            while let Some(slot) = table.expired(now) {
                let (_, deadline) = due.swap_remove(due.iter().position(|&(held, _)| held == slot).unwrap());
                assert!(deadline <= now);
                table.remove(slot);
            }
            assert!(due.iter().all(|&(_, deadline)| deadline + TICK > now));
        }
    }
}
