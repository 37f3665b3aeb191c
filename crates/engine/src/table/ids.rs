use rand::RngCore;

/// Names a dialogue on both sides: it is the TCAP transaction id and the Diameter hop-by-hop id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DialogueId(pub u32);

/// One of several equal ranges of identifiers. The top bits of an identifier say whose it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    index: u32,
    bits: u32,
}

impl Share {
    pub const WHOLE: Self = Self { index: 0, bits: 0 };
    /// Leaves each range 24 bits, enough for the largest table.
    pub const MAX_COUNT: u32 = 256;

    /// Range `index` of `count`, from 0. The count is rounded up to a power of two.
    pub fn new(index: u32, count: u32) -> Option<Self> {
        (index < count && count <= Self::MAX_COUNT).then(|| Self { index, bits: count.next_power_of_two().ilog2() })
    }

    /// Part `index` of `count` of this range, if it is wide enough to divide.
    pub fn part(self, index: usize, count: usize) -> Option<Self> {
        let more = count.next_power_of_two().ilog2();
        Self::new(self.index << more | index as u32, 1u32.checked_shl(self.bits + more)?)
    }

    pub fn range(self) -> std::ops::RangeInclusive<u32> {
        let first = self.index.unbounded_shl(32 - self.bits);
        first..=first | u32::MAX >> self.bits
    }

    /// A number for each `count` that no other range of the same width has for any.
    #[inline]
    pub(crate) fn interleave(self, count: u32) -> u32 {
        count << self.bits | self.index
    }

    /// In which of `count` parts of this range an identifier would be.
    #[inline]
    pub(crate) fn part_of(self, id: DialogueId, count: usize) -> usize {
        (id.0 << self.bits).unbounded_shr(32 - count.next_power_of_two().ilog2()) as usize
    }
}

/// Turns a counter into identifiers that do not give each other away, and back: four Feistel rounds under a random key.
#[derive(Debug)]
pub struct Scrambler {
    keys: [[Key; 2]; 2],
    prefix: u32,
    /// The bits of the upper half that are not the prefix.
    upper_mask: u16,
}

#[derive(Clone, Copy)]
struct Key(u64, u64);

impl Key {
    #[inline]
    fn mix(self, half: u16) -> u16 {
        let product = u128::from(u64::from(half) ^ self.0) * u128::from(self.1);
        (product >> 64) as u16 ^ (product >> 48) as u16
    }
}

impl std::fmt::Debug for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Key")
    }
}

impl Scrambler {
    pub fn new(share: Share, random: &mut dyn RngCore) -> Self {
        Self {
            keys: [[(); 2]; 2].map(|pair| pair.map(|()| Key(random.next_u64(), random.next_u64() | 1))),
            prefix: *share.range().start(),
            upper_mask: u16::MAX >> share.bits,
        }
    }

    #[inline]
    pub fn id_of(&self, count: u32) -> DialogueId {
        let (mut upper, mut lower) = self.halves(count);
        for [first, second] in self.keys {
            upper ^= first.mix(lower) & self.upper_mask;
            lower ^= second.mix(upper);
        }
        DialogueId(self.prefix | u32::from(upper) << 16 | u32::from(lower))
    }

    /// The part of a counter that an identifier carries.
    #[inline]
    pub fn wrap(&self, count: u32) -> u32 {
        count & (u32::from(self.upper_mask) << 16 | 0xffff)
    }

    /// An identifier of another range gives a count that [`Scrambler::wrap`] never does.
    #[inline]
    pub fn count_of(&self, id: DialogueId) -> u32 {
        let (mut upper, mut lower) = self.halves(id.0);
        for [first, second] in self.keys.into_iter().rev() {
            lower ^= second.mix(upper);
            upper ^= first.mix(lower) & self.upper_mask;
        }
        (id.0 ^ self.wrap(id.0) ^ self.prefix) | u32::from(upper) << 16 | u32::from(lower)
    }

    #[inline]
    fn halves(&self, value: u32) -> (u16, u16) {
        ((value >> 16) as u16 & self.upper_mask, value as u16)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::StdRng;

    use super::*;

    #[test]
    fn identifiers_stay_in_their_range_and_lead_back_to_the_counter() {
        let scrambler = Scrambler::new(Share::new(5, 7).unwrap(), &mut StdRng::seed_from_u64(1));
        assert_eq!(Share::new(5, 7).unwrap().range(), 0xa000_0000..=0xbfff_ffff);
        for count in (0..1 << 29).step_by(40_009) {
            let id = scrambler.id_of(count);
            assert_eq!((id.0 >> 29, scrambler.count_of(id)), (5, count));
            assert!(scrambler.count_of(DialogueId(id.0 ^ 1 << 30)) >= 1 << 29);
        }
    }

    #[test]
    fn each_bit_changes_half_the_time_from_one_identifier_to_the_next() {
        let scrambler = Scrambler::new(Share::WHOLE, &mut StdRng::seed_from_u64(1));
        for bit in 0..32 {
            let changed = |&count: &u32| (scrambler.id_of(count).0 ^ scrambler.id_of(count + 1).0) >> bit & 1 == 1;
            assert!((1800..2200).contains(&(0..4000).filter(changed).count()), "bit {bit}");
        }
    }
}
