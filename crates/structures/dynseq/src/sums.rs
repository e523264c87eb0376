//! Running totals of up to 31 counts, searched and updated by vector instructions.
//!
//! A *slot* is the index of a count, and a *lane* is the index of a running total.

const LANES: usize = 32;

/// The lanes of one AVX2 register.
const ROW: usize = 8;

/// The most counts in one [`RunningTotals`].
pub(crate) const SLOTS: usize = LANES - 1;

/// 32 words of zeros, then 32 of ones. A slice of 32 of them masks the lanes after a given slot.
///
/// It is not a `static`, which would be opaque to code that is inlined into another crate, and keep
/// [`RunningTotals::add`] from being vectorised.
const LANE_MASKS: &[u32; 2 * LANES] = &{
    let mut step = [0; 2 * LANES];
    let mut lane = LANES;
    while lane < 2 * LANES {
        step[lane] = u32::MAX;
        lane += 1;
    }
    step
};

/// Lane k has the sum of the counts in the slots before k. It fills two cache lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct RunningTotals([u32; LANES]);

impl RunningTotals {
    pub const ZEROS: Self = Self([0; LANES]);

    pub fn of(counts: impl IntoIterator<Item = u32>) -> Self {
        let (mut sums, mut counts) = (Self::default(), counts.into_iter());
        for slot in 0..SLOTS {
            sums.0[slot + 1] = sums.0[slot] + counts.next().unwrap_or(0);
        }
        sums
    }

    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch_index::prefetch_index(self.0.as_slice(), 0);
        prefetch_index::prefetch_index(self.0.as_slice(), LANES / 2);
    }

    #[inline(always)]
    pub fn before(&self, slot: usize) -> usize {
        self.0[slot % LANES] as usize
    }

    #[inline(always)]
    pub fn count(&self, slot: usize) -> usize {
        self.before(slot + 1) - self.before(slot)
    }

    #[inline(always)]
    pub fn total(&self) -> usize {
        self.before(SLOTS)
    }

    /// The slot that holds item number `unit`, if the counted items are numbered from 0 through all
    /// the slots. It is [`SLOTS`] if there are not that many items.
    #[inline(always)]
    pub fn slot_of(&self, unit: usize) -> usize {
        // Sums stay below 2³¹, and AVX2 compares signed numbers only.
        let is_passed = |&sum: &u32| u32::from(sum as i32 <= unit as i32);
        // Comparing all the lanes at once would be slower, because gathering the result needs
        // shuffles. So this finds the row of eight lanes first.
        let rows = self.0.as_chunks::<ROW>().0;
        let row = rows[1..].iter().map(|row| is_passed(&row[0])).sum::<u32>() as usize;
        row * ROW + rows[row].iter().map(is_passed).sum::<u32>() as usize - 1
    }

    #[inline(always)]
    pub fn add(&mut self, slot: usize, change: i32) {
        let after = &LANE_MASKS[SLOTS - slot % LANES..][..LANES];
        for (sum, mask) in self.0.iter_mut().zip(after) {
            *sum = sum.wrapping_add(mask & change as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_agree_with_their_counts() {
        let (mut sums, mut counts) = (RunningTotals::default(), [0; SLOTS]);
        for (slot, change) in [(30, 2), (0, 3), (7, 5), (0, -3), (8, 1), (7, -1)] {
            sums.add(slot, change);
            counts[slot] = u32::wrapping_add_signed(counts[slot], change);
            assert_eq!(sums, RunningTotals::of(counts));
            let slots: Vec<usize> =
                (0..SLOTS).flat_map(|slot| vec![slot; counts[slot] as usize]).collect();
            assert_eq!(Vec::from_iter((0..sums.total()).map(|unit| sums.slot_of(unit))), slots);
            assert_eq!(sums.slot_of(sums.total()), SLOTS);
        }
    }
}
