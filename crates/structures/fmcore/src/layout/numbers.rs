//! A list of rows or points, which takes a fifth byte for each only if the index needs that.

use std::ops::Range;

use prefetch_index::prefetch_index;

use crate::sizes::NARROW_BITS;

const NARROW_MOST: usize = (u64::MAX >> (64 - NARROW_BITS)) as usize;

#[inline(always)]
fn joined(low: u32, high: u8) -> usize {
    (u64::from(high) << NARROW_BITS | u64::from(low)) as usize
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    low: Vec<u32>,
    /// The bits above those. It stays empty unless the list is wide.
    high: Vec<u8>,
    is_wide: bool,
}

impl Numbers {
    /// A list of `len` zeros, whose numbers will be at most `most`.
    pub fn zeros(len: usize, most: usize) -> Self {
        let is_wide = most > NARROW_MOST;
        Self { low: vec![0; len], high: vec![0; if is_wide { len } else { 0 }], is_wide }
    }

    pub fn len(&self) -> usize {
        self.low.len()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> usize {
        joined(self.low[index], self.high.get(index).copied().unwrap_or(0))
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, number: usize) {
        self.low[index] = (number & NARROW_MOST) as u32;
        if self.is_wide {
            self.high[index] = (number as u64 >> NARROW_BITS) as u8;
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch_index(&self.low, index);
    }

    /// The numbers at `indexes`.
    #[inline(always)]
    pub fn range(&self, indexes: Range<usize>) -> impl Iterator<Item = usize> {
        let high = self.high.get(indexes.clone()).filter(|_| self.is_wide);
        // The test is the same for each number, so the compiler makes a loop of its own for a narrow list.
        self.low[indexes].iter().enumerate().map(move |(at, &low)| match high {
            None => low as usize,
            Some(high) => joined(low, high[at]),
        })
    }

    /// Whether every number is below `bound`.
    #[inline(always)]
    pub fn are_below(&self, bound: usize) -> bool {
        match u32::try_from(bound).ok().filter(|_| !self.is_wide) {
            Some(bound) => self.low.iter().fold(true, |all, &low| all & (low < bound)),
            None => self.range(0..self.len()).all(|number| number < bound),
        }
    }

    #[inline(always)]
    pub fn extend(&mut self, numbers: impl Iterator<Item = usize>) {
        let low = |number: usize| (number & NARROW_MOST) as u32;
        if self.is_wide {
            let high = |&number: &usize| self.high.push((number as u64 >> NARROW_BITS) as u8);
            self.low.extend(numbers.inspect(high).map(low));
        } else {
            self.low.extend(numbers.map(low));
        }
    }

    /// Makes room for exactly `more` numbers, if the system has it. Memory that is never written
    /// costs nothing, so `more` may come from a file.
    pub fn reserve(&mut self, more: usize) {
        self.low.try_reserve_exact(more).ok();
        self.high.try_reserve_exact(if self.is_wide { more } else { 0 }).ok();
    }

    pub fn shrink_to_fit(&mut self) {
        self.low.shrink_to_fit();
        self.high.shrink_to_fit();
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.low) + self.high.len()
    }
}
