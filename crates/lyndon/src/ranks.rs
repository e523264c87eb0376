//! Rank over a BWT that does not change.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;
use wide::u8x16;

/// Counts are 16 bits, from the last multiple of this many rows.
const SUPERBLOCK: usize = 1 << 16;

/// A letter that is no more than one in this many has a list of its rows, and no counts.
const RARE: usize = 4096;

/// The most letters that are scanned for one rank.
const LONGEST_SCAN: usize = 512;

/// Zeros, ones, zeros. A window into it selects the letters before a row, or those from it on.
static WINDOW: [u8; 3 * LONGEST_SCAN] = {
    let (mut window, mut at) = ([0; 3 * LONGEST_SCAN], LONGEST_SCAN);
    while at < 2 * LONGEST_SCAN {
        window[at] = 1;
        at += 1;
    }
    window
};

/// Each common letter's count at evenly spaced rows. A rank adds a scan from the nearer such row.
///
/// The spacing follows the alphabet, so that the counts take at most 0.8 bytes a row.
pub(crate) struct Ranks<'a> {
    letters: &'a [u8],
    /// A common letter's place among the counts. A rare one's is `common`.
    columns: [u16; 256],
    common: usize,
    half: usize,
    counts: Vec<u16>,
    totals: Vec<u32>,
    rare: Vec<Vec<u32>>,
}

impl<'a> Ranks<'a> {
    /// `frequencies` need only be about right.
    pub fn new(letters: &'a [u8], frequencies: &[u32; 256]) -> Self {
        let is_common = |&letter: &usize| frequencies[letter] as usize > letters.len() / RARE;
        let common = Vec::from_iter((0..256).filter(is_common));
        let mut columns = [common.len() as u16; 256];
        for (&letter, column) in common.iter().zip(0..) {
            columns[letter] = column;
        }
        let spacing = (common.len() * 5 / 2).next_power_of_two().max(64);
        let stops = letters.len() / spacing + 2;
        let (mut counts, mut totals) = (Vec::with_capacity(stops * common.len()), Vec::new());
        let mut rare = vec![Vec::new(); 256];

        // Two tables take turns, so that a run does not wait for its own increments.
        let (mut seen, mut rare_seen) = ([[0u32; 256]; 2], 0);
        for stop in 0..stops {
            let start = (stop * spacing).min(letters.len());
            let so_far = common.iter().map(|&letter| seen[0][letter] + seen[1][letter]);
            let rare_so_far = start - so_far.clone().sum::<u32>() as usize;
            if rare_so_far > std::mem::replace(&mut rare_seen, rare_so_far) {
                for row in (stop - 1) * spacing..start {
                    if !is_common(&usize::from(letters[row])) {
                        rare[usize::from(letters[row])].push(row as u32);
                    }
                }
            }
            if (stop * spacing).is_multiple_of(SUPERBLOCK) {
                totals.extend(so_far.clone());
            }
            let base = &totals[totals.len() - common.len()..];
            counts.extend(so_far.zip(base).map(|(count, base)| (count - base) as u16));
            let (pairs, odd) = letters[start..letters.len().min(start + spacing)].as_chunks::<2>();
            for &[first, second] in pairs {
                seen[0][usize::from(first)] += 1;
                seen[1][usize::from(second)] += 1;
            }
            odd.iter().for_each(|&letter| seen[0][usize::from(letter)] += 1);
        }
        Self { letters, columns, common: common.len(), half: spacing / 2, counts, totals, rare }
    }

    /// Half of the rows between two counts: a power of two from 32 to 512. The methods below take
    /// it as a constant, so that their scans are unrolled.
    pub fn half(&self) -> usize {
        self.half
    }

    /// Asks for what [`rank`](Self::rank) will read.
    #[inline(always)]
    pub fn prefetch<const HALF: usize>(&self, letter: u8, row: usize) {
        let column = usize::from(self.columns[usize::from(letter)]);
        prefetch_index(&self.counts, (row + HALF) / (2 * HALF) * self.common + column);
        for line in 0..HALF.div_ceil(64) {
            prefetch_index(self.letters, row / HALF * HALF + 64 * line);
        }
        prefetch_index(self.letters, row | (HALF - 1));
    }

    /// The occurrences of `letter` above `row`.
    #[inline(always)]
    pub fn rank<const HALF: usize>(&self, letter: u8, row: usize) -> usize {
        let column = usize::from(self.columns[usize::from(letter)]);
        if column >= self.common {
            return self.rare_rank(letter, row);
        }
        let stop = (row + HALF) / (2 * HALF);
        let at_stop = self.totals[stop * 2 * HALF / SUPERBLOCK * self.common + column] as usize
            + usize::from(self.counts[stop * self.common + column]);
        let is_after_stop = row & HALF == 0;
        let edge = LONGEST_SCAN * (1 + usize::from(is_after_stop));
        let selected = &WINDOW[edge - row % HALF..][..HALF];
        let between = match self.letters.as_chunks::<HALF>().0.get(row / HALF) {
            Some(half) => count(half, selected, letter),
            None => count_rest(&self.letters[row / HALF * HALF..], selected, letter),
        };
        select_unpredictable(is_after_stop, at_stop + between, at_stop.wrapping_sub(between))
    }

    #[cold]
    fn rare_rank(&self, letter: u8, row: usize) -> usize {
        self.rare[usize::from(letter)].partition_point(|&at| (at as usize) < row)
    }
}

/// The places where `letters` has `letter` and `selected` has 1.
#[inline(always)]
fn count<const HALF: usize>(letters: &[u8; HALF], selected: &[u8], letter: u8) -> usize {
    let mut lanes = [u8x16::ZERO; 2];
    let chunks = letters.as_chunks().0.iter().zip(selected.as_chunks().0);
    for (chunk, (&letters, &selected)) in chunks.enumerate() {
        let hits = u8x16::from_array(letters).simd_eq(u8x16::splat(letter));
        lanes[chunk % 2] += hits & u8x16::from_array(selected);
    }
    let [low, high]: [u64; 2] = bytemuck::cast(lanes[0] + lanes[1]);
    // A byte is at most 64 now. They are summed in pairs, and a product sums the pairs.
    let (bytes, even) = (low + high, 0x00ff_00ff_00ff_00ff);
    (((bytes & even) + (bytes >> 8 & even)).wrapping_mul(0x0001_0001_0001_0001) >> 48) as usize
}

/// [`count`] for the last rows, which fill no half.
#[cold]
fn count_rest(letters: &[u8], selected: &[u8], letter: u8) -> usize {
    letters
        .iter()
        .zip(selected)
        .filter(|&(&other, &selected)| other == letter && selected == 1)
        .count()
}

/// How often each byte occurs.
pub(crate) fn frequencies(bytes: &[u8]) -> [u32; 256] {
    let mut tables = [[0; 256]; 4];
    for four in bytes.chunks(4) {
        tables.iter_mut().zip(four).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
    }
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts::random;

    use super::*;

    #[test]
    fn every_rank_agrees_with_a_running_count() {
        for (len, alphabet) in
            [(0, 1), (63, 2), (140_000, 1), (131_072, 30), (70_001, 100), (9_999, 256)]
        {
            let mut letters = random(len, alphabet, 1);
            letters.iter_mut().rev().step_by(9_000).for_each(|letter| *letter = 255);
            let (ranks, mut counts) = (Ranks::new(&letters, &frequencies(&letters)), [0; 256]);
            for row in 0..=len {
                for letter in [0, row as u8, 255] {
                    let rank = match ranks.half() {
                        32 => Ranks::rank::<32>,
                        64 => Ranks::rank::<64>,
                        128 => Ranks::rank::<128>,
                        _ => Ranks::rank::<512>,
                    };
                    assert_eq!(rank(&ranks, letter, row), counts[usize::from(letter)]);
                }
                letters.get(row).inspect(|&&letter| counts[usize::from(letter)] += 1);
            }
        }
    }
}
