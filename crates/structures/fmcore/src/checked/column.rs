//! Reading the last column of a packed index by ranges of rows. The suffix tree uses this to find
//! the letters that extend a node's string to the left (its Weiner links).
//!
//! The four *common* letters have codes of two bits. Every other symbol, and its row, is *rare*.

use std::ops::Range;

use super::PackedIndex;
use crate::bitmap::ones;
use crate::layout::packed::Packed;
use crate::layout::{Searchable, Walkable};
use crate::update::fold::Foldable;

/// Reading this many rare symbols costs about as much as counting one letter among them by rank.
const SYMBOLS_PER_RANK: usize = 24;

/// The last column of a [`PackedIndex`]. It takes a byte for each row without a common letter.
pub struct LastColumn<'a> {
    packed: &'a Packed,
    common: [u8; 4],
    /// The sum of the common letters' first rows.
    common_starts: usize,
    rare_letters: Vec<u8>,
    /// The symbol of each rare row. A terminator is written as the first common letter.
    rare: Vec<u8>,
}

impl<'a> LastColumn<'a> {
    /// Unpacks the rare symbols of `index`.
    pub fn new(PackedIndex(packed): &'a PackedIndex) -> Self {
        let common = packed.common_letters();
        let common_rows: usize = common.iter().map(|&letter| packed.count(letter)).sum();
        let mut rare = Vec::with_capacity(packed.bounds().rows() - common_rows);
        packed.rare_parts().for_each(|part| rare.extend(part));
        let is_rare = |letter: &u8| packed.count(*letter) > 0 && !common.contains(letter);
        Self {
            packed,
            common,
            common_starts: common.iter().map(|&letter| packed.step(letter, 0)).sum(),
            rare_letters: (0..=u8::MAX).filter(is_rare).collect(),
            rare,
        }
    }

    /// LF for any letter: the number of suffixes that are smaller than `letter` followed by the
    /// suffix in `row`.
    #[inline(always)]
    pub fn step(&self, letter: u8, row: usize) -> usize {
        self.packed.step(letter, row)
    }

    /// Prefetches the memory that holds `row`.
    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        self.packed.prefetch(row);
    }

    /// Counts the letters of the last column in each range of rows between two neighbouring
    /// `bounds`. It calls `visit` with the range's number, a letter and a count. The ranges come in
    /// order. A letter may come more than once for a range, and its counts then add up.
    #[inline(always)]
    pub fn count_letters(&self, bounds: &[u32], mut visit: impl FnMut(usize, u8, usize)) {
        let mut before = self.steps(bounds[0] as usize);
        for (stretch, rows) in bounds.windows(2).enumerate() {
            let (start, end) = (rows[0] as usize, rows[1] as usize);
            let after = self.steps(end);
            for code in 0..4 {
                if after[code] > before[code] {
                    visit(stretch, self.common[code], after[code] - before[code]);
                }
            }
            let rare_rows = |row, steps: [usize; 4]| {
                row + self.common_starts - steps.into_iter().sum::<usize>()
            };
            let rare = &self.rare[rare_rows(start, before)..rare_rows(end, after)];
            if rare.len() <= 2 * SYMBOLS_PER_RANK * self.rare_letters.len() {
                for run in rare.chunk_by(u8::eq).filter(|run| run[0] != self.common[0]) {
                    visit(stretch, run[0], run.len());
                }
            } else {
                for &letter in &self.rare_letters {
                    if let count @ 1.. = self.packed.extend(letter, start..end).len() {
                        visit(stretch, letter, count);
                    }
                }
            }
            before = after;
        }
    }

    #[inline(always)]
    fn steps(&self, row: usize) -> [usize; 4] {
        let [a, b, c, d] = self.common;
        [self.step(a, row), self.step(b, row), self.step(c, row), self.step(d, row)]
    }

    /// Groups from 1 to 64 `rows` by their letter in the last column. It calls `visit` with each
    /// letter and a mask of its rows, in which the first row is the lowest bit. It may leave out a
    /// letter that only one row has.
    #[inline(always)]
    pub fn group_by_letter(&self, rows: Range<usize>, mut visit: impl FnMut(u8, u64)) {
        let [first, last] = [rows.start / 64, (rows.end - 1) / 64];
        let (first, last) = (self.packed.word(first).0, self.packed.word(last).0);
        let plane = |plane: usize| {
            ((u128::from(last[plane]) << 64 | u128::from(first[plane])) >> (rows.start % 64)) as u64
        };
        let all = u64::MAX >> (64 - rows.len());
        let (low, high, rare) = (plane(0), plane(1), plane(2) & all);
        let (mut common, has_two) = (all & !rare, |rows: u64| rows & rows.wrapping_sub(1) != 0);
        while has_two(common) {
            let bit = common.trailing_zeros();
            let (own_low, own_high) = (low >> bit & 1, high >> bit & 1);
            let same = common & (low ^ own_low.wrapping_sub(1)) & (high ^ own_high.wrapping_sub(1));
            visit(self.common[(own_low | own_high << 1) as usize], same);
            common &= !same;
        }
        if has_two(rare) {
            let first = self.packed.rare_rows_above(rows.start + rare.trailing_zeros() as usize);
            let mut symbols = [0; 64];
            ones(rare).zip(&self.rare[first..]).for_each(|(bit, &symbol)| symbols[bit] = symbol);
            let mut rest = rare;
            while has_two(rest) {
                let symbol = symbols[rest.trailing_zeros() as usize];
                let equal = |bit: usize| u64::from(symbols[bit] == symbol) << bit;
                let same = ones(rest).fold(0, |same, bit| same | equal(bit));
                if symbol != self.common[0] {
                    visit(symbol, same);
                }
                rest &= !same;
            }
        }
    }
}
