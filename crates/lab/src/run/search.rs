//! The search for the highest rate that passes: doubling, and then halving the gap.

/// Ten times what a large hub carries, so that a search ends.
const HIGHEST: u32 = 100_000_000;
/// How often the first rate is halved before the search gives up.
const HALVINGS: u32 = 6;
/// It ends when a rate that fails is within one part in so many of one that passes.
const PRECISION: u32 = 20;

#[derive(Debug)]
pub struct Search {
    lowest: u32,
    passed: Option<u32>,
    failed: Option<u32>,
}

impl Search {
    pub fn from(rate: u32) -> Self {
        Self { lowest: (rate >> HALVINGS).max(1), passed: None, failed: None }
    }

    /// The rate to try next, if any.
    pub fn after(&mut self, rate: u32, passed: bool) -> Option<u32> {
        *if passed { &mut self.passed } else { &mut self.failed } = Some(rate);
        match (self.passed, self.failed) {
            (Some(low), Some(high)) => (high - low > (low / PRECISION).max(1)).then_some(low.midpoint(high)),
            (Some(low), None) => (low < HIGHEST).then(|| HIGHEST.min(low * 2)),
            (None, _) => Some(rate / 2).filter(|&lower| lower >= self.lowest),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(first: u32, capacity: u32) -> Vec<u32> {
        let mut search = Search::from(first);
        std::iter::successors(Some(first), |&rate| search.after(rate, rate <= capacity)).collect()
    }

    #[test]
    fn it_ends_within_a_twentieth_below_any_capacity() {
        for capacity in (156..200_000).step_by(331) {
            let steps = steps(10_000, capacity);
            let found = steps.iter().copied().filter(|&rate| rate <= capacity).max().unwrap_or(0);
            assert!(found + found / 20 >= capacity && steps.len() <= 12, "{capacity}: {steps:?}");
        }
    }

    #[test]
    fn it_ends_though_every_rate_fails_or_every_rate_passes() {
        assert_eq!(steps(6400, 0), [6400, 3200, 1600, 800, 400, 200, 100]);
        assert_eq!(steps(1, 0), [1]);
        assert_eq!(steps(30_000_000, u32::MAX), [30_000_000, 60_000_000, HIGHEST]);
    }
}
