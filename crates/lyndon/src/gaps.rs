//! The gap array: where the suffixes of one part of a text fall among those of another.
//!
//! Both functions here give a bit for each row of the merge, set for those from the right part.

use crate::bits::Bits;
use crate::parallel;
use crate::search::{Searcher, Sorted, start_searches};

/// Each thread that searches has a gap array of its own, of a byte a row.
const MOST_THREADS: usize = 4;

/// How the suffixes from `start` up to `tail`, which ends the text, merge with those of `tail`.
pub(crate) fn interleave_head(text: &[u8], start: usize, tail: &Sorted, threads: usize) -> Bits {
    let (head, rows, threads) = (start..tail.range.start, tail.sa.len(), threads.min(MOST_THREADS));
    let searcher = Searcher::new(text, tail);
    let searches = start_searches(text, tail.sa, head.clone(), searcher.first_row(), threads);
    let shares = searches.chunks(searches.len().div_ceil(threads));
    let mut gaps = Vec::from_iter(shares.clone().map(|_| Gaps::new(rows, head.len())));
    parallel::for_each(threads, shares.zip(&mut gaps), |(searches, gaps)| {
        // What follows the tail is the empty suffix, which is below every other.
        searcher.search(text, searches.into(), gaps, |_| true, |_, _| ());
    });
    drop(searcher);
    let mut all = gaps.swap_remove(0);
    gaps.into_iter().for_each(|more| all.absorb(more));
    all.into_bits(rows, rows + head.len())
}

/// How the suffixes of `block` merge with all those after it, of which there are some.
///
/// `above_next` says for each later position whether its suffix is above the one that follows the
/// block. `visit` gets each of them, and whether its suffix is above the block's first.
pub(crate) fn interleave_tail(
    text: &[u8],
    block: &Sorted,
    above_next: &Bits,
    visit: impl FnMut(usize, bool),
) -> Bits {
    let (tail, rows) = (block.range.end..text.len(), block.sa.len());
    let mut gaps = Gaps::new(rows, tail.len());
    let searches = start_searches(text, block.sa, tail.clone(), 0, 1);
    Searcher::new(text, block).search(text, searches, &mut gaps, |at| above_next.get(at), visit);
    gaps.into_bits(rows, rows + tail.len()).inverted()
}

/// How many suffixes fall before each row of a [`Sorted`], and after the last.
pub(crate) struct Gaps {
    /// Each gap modulo 256; empty if there are so few suffixes that a list is smaller.
    counts: Vec<u8>,
    /// A row for every 256 in its gap, or for every one if there are no counts.
    list: Vec<u32>,
}

impl Gaps {
    fn new(rows: usize, suffixes: usize) -> Self {
        Self { counts: vec![0; if suffixes < rows / 16 { 0 } else { rows + 1 }], list: Vec::new() }
    }

    #[inline(always)]
    pub fn prefetch(&self, rank: usize) {
        prefetch_index::prefetch_index(&self.counts, rank);
    }

    #[inline(always)]
    pub fn add(&mut self, rank: usize) {
        if let Some(count) = self.counts.get_mut(rank) {
            *count = count.wrapping_add(1);
            if *count > 0 {
                return;
            }
        }
        self.list.push(rank as u32);
    }

    /// Adds the counts of `other`, which was made alike.
    fn absorb(&mut self, other: Self) {
        self.list.extend(other.list);
        for (row, (count, more)) in self.counts.iter_mut().zip(other.counts).enumerate() {
            let wraps;
            (*count, wraps) = count.overflowing_add(more);
            if wraps {
                self.list.push(row as u32);
            }
        }
    }

    /// A bit for each row of the merge, set for those of the [`Sorted`].
    fn into_bits(mut self, rows: usize, merged: usize) -> Bits {
        self.list.sort_unstable();
        let mut bits = Bits::zeros(merged);
        if self.counts.is_empty() {
            (0..)
                .zip(self.list)
                .for_each(|(before, rank)| bits.set_if(rank as usize + before, true));
            return bits.inverted();
        }
        let (mut row, mut at) = (0, 0);
        // The last word is kept in a register: setting its bits in memory would wait for each store.
        let (mut index, mut word) = (0, 0);
        for end in self.list.into_iter().map(|rank| rank as usize).chain([rows]) {
            for &count in &self.counts[row..end] {
                at += usize::from(count);
                word = std::hint::select_unpredictable(at / 64 == index, word, 0) | 1 << (at % 64);
                (index, at) = (at / 64, at + 1);
                bits.0[index] = word;
            }
            (row, at) = (end, at + 256);
        }
        bits
    }
}
