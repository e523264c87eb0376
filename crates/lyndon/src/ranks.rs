//! Rank over a BWT that does not change.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;
use wide::u8x16;

use crate::parallel;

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
        window[at] = u8::MAX;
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
    pub fn new(letters: &'a [u8], frequencies: &[u32; 256], threads: usize) -> Self {
        let is_common = |&letter: &usize| frequencies[letter] as usize > letters.len() / RARE;
        let common = Vec::from_iter((0..256).filter(is_common));
        let mut columns = [common.len() as u16; 256];
        for (&letter, column) in common.iter().zip(0..) {
            columns[letter] = column;
        }
        let common = common.len();
        let spacing = (common * 5 / 2).next_power_of_two().max(64);
        let stops = letters.len() / spacing + 2;
        let mut counts = vec![0; stops * common];

        let count_superblock = match common / 16 {
            0 => count_superblock::<1>,
            1 => count_superblock::<2>,
            2..4 => count_superblock::<4>,
            4..6 => count_superblock::<6>,
            6..8 => count_superblock::<8>,
            _ => count_superblock::<17>,
        };
        let mut tallies = vec![Tally::default(); stops.div_ceil(SUPERBLOCK / spacing)];
        let mut parts = counts.chunks_mut((SUPERBLOCK / spacing * common).max(1));
        let jobs = tallies.iter_mut().enumerate();
        let jobs = jobs.map(|(index, tally)| (index, tally, parts.next().unwrap_or_default()));
        parallel::for_each(threads, jobs, |(index, tally, counts)| {
            let row = |index: usize| letters.len().min(index * SUPERBLOCK);
            let letters = &letters[row(index)..row(index + 1)];
            *tally = count_superblock(letters, &columns, common, spacing, counts);
        });

        let (mut totals, mut rare) = (vec![0; common], vec![Vec::new(); 256]);
        for (index, tally) in tallies.into_iter().enumerate() {
            for (column, count) in tally.common.into_iter().enumerate() {
                totals.push(totals[index * common + column] + count);
            }
            for row in tally.rare.into_iter().map(|row| index * SUPERBLOCK + usize::from(row)) {
                rare[usize::from(letters[row])].push(row as u32);
            }
        }
        Self { letters, columns, common, half: spacing / 2, counts, totals, rare }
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

    /// The occurrences of `letter` above `row`. `count` is [`count`] or its twin.
    #[inline(always)]
    pub fn rank<const HALF: usize>(
        &self,
        letter: u8,
        row: usize,
        count: impl Count<HALF>,
    ) -> usize {
        let column = usize::from(self.columns[usize::from(letter)]);
        if column >= self.common {
            return self.rare_rank(letter, row);
        }
        let stop = (row + HALF) / (2 * HALF);
        let at_stop = self.totals[stop * 2 * HALF / SUPERBLOCK * self.common + column] as usize
            + usize::from(self.counts[stop * self.common + column]);
        let is_after_stop = row & HALF == 0;
        let edge = LONGEST_SCAN * (1 + usize::from(is_after_stop));
        let selected = WINDOW[edge - row % HALF..].first_chunk().expect("a half");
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

/// What one superblock adds to those after it.
#[derive(Clone, Default)]
struct Tally {
    /// The count in each column.
    common: Vec<u32>,
    /// The rows of its rare letters.
    rare: Vec<u16>,
}

/// Writes `common` counts for every `spacing` letters of one superblock.
///
/// `VECTORS` of 16 lanes hold a column for each common letter, and one for the rare ones.
fn count_superblock<const VECTORS: usize>(
    letters: &[u8],
    columns: &[u16; 256],
    common: usize,
    spacing: usize,
    counts: &mut [u16],
) -> Tally {
    // A letter adds a vector with a one in its column. Counters in memory would make a run wait for
    // its own increments.
    let mut units = vec![[u8x16::ZERO; VECTORS]; common + 1];
    for (column, unit) in units.iter_mut().enumerate() {
        bytemuck::cast_slice_mut(unit)[column] = 1u8;
    }
    let unit_of = columns.map(|column| &units[usize::from(column)]);

    let (mut seen, mut rare) = ([[0u32; 16]; VECTORS], Vec::new());
    let seen = seen.as_flattened_mut();
    let mut stretches = letters.chunks(spacing);
    for stop in 0..(letters.len() / spacing + 2).min(SUPERBLOCK / spacing) {
        let counts = counts.get_mut(stop * common..(stop + 1) * common).unwrap_or_default();
        counts.iter_mut().zip(&*seen).for_each(|(count, &seen)| *count = seen as u16);
        let stretch = stretches.next().unwrap_or_default();
        // So few letters that no lane overflows.
        for part in stretch.chunks(128) {
            let mut sums = [u8x16::ZERO; VECTORS];
            for &letter in part {
                let unit = unit_of[usize::from(letter)];
                sums.iter_mut().zip(unit).for_each(|(sum, &one)| *sum += one);
            }
            let sums: &[u8] = bytemuck::cast_slice(&sums);
            seen.iter_mut().zip(sums).for_each(|(seen, &sum)| *seen += u32::from(sum));
        }
        if seen[common] as usize > rare.len() {
            let is_rare = |&row: &usize| usize::from(columns[usize::from(letters[row])]) == common;
            let rows = stop * spacing..stop * spacing + stretch.len();
            rare.extend(rows.filter(is_rare).map(|row| row as u16));
        }
    }
    Tally { common: seen[..common].into(), rare }
}

/// A function like [`count`].
pub(crate) trait Count<const HALF: usize>:
    Fn(&[u8; HALF], &[u8; HALF], u8) -> usize + Copy
{
}

impl<const HALF: usize, F: Fn(&[u8; HALF], &[u8; HALF], u8) -> usize + Copy> Count<HALF> for F {}

/// The places where `letters` has `letter` and `selected` has 255.
#[inline(always)]
pub(crate) fn count<const HALF: usize>(
    letters: &[u8; HALF],
    selected: &[u8; HALF],
    letter: u8,
) -> usize {
    let mut lanes = [u8x16::ZERO; 2];
    let chunks = letters.as_chunks().0.iter().zip(selected.as_chunks().0);
    for (chunk, (&letters, &selected)) in chunks.enumerate() {
        let hits = u8x16::from_array(letters).simd_eq(u8x16::splat(letter));
        lanes[chunk % 2] -= hits & u8x16::from_array(selected);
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
        .filter(|&(&other, &selected)| other == letter && selected != 0)
        .count()
}

/// How often each byte occurs.
pub(crate) fn frequencies(bytes: &[u8]) -> [u32; 256] {
    let mut tables = [[0; 256]; 4];
    let (fours, rest) = bytes.as_chunks::<4>();
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    for four in fours {
        tables.iter_mut().zip(four).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
    }
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}

#[cfg(test)]
mod tests {
    use multiversion::multiversion;
    use suffixlab_testkit::texts::random;

    use super::*;
    use crate::cpu::avx2_or;

    #[test]
    fn every_rank_agrees_with_a_running_count() {
        let short = [(0, 1), (63, 2), (9_999, 256), (5_000, 50), (5_000, 80), (5_000, 150)];
        let long = [(140_000, 1), (131_072, 30), (65_535, 4), (70_001, 100)];
        for (len, alphabet) in short.into_iter().chain(long) {
            let mut letters = random(len, alphabet, 1);
            letters.iter_mut().rev().step_by(9_000).for_each(|letter| *letter = 255);
            let ranks = Ranks::new(&letters, &frequencies(&letters), 1 + len % 2);
            match ranks.half() {
                32 => assert_ranks::<32>(&ranks),
                64 => assert_ranks::<64>(&ranks),
                128 => assert_ranks::<128>(&ranks),
                256 => assert_ranks::<256>(&ranks),
                _ => assert_ranks::<512>(&ranks),
            }
        }
    }

    /// Checks the portable scan, and the one that this processor gets.
    #[multiversion(targets("x86_64+avx2+popcnt"))]
    fn assert_ranks<const HALF: usize>(ranks: &Ranks) {
        let fastest = |letters: &[u8; HALF], selected: &[u8; HALF], letter| {
            avx2_or!(
                crate::avx2::count(letters, selected, letter),
                count(letters, selected, letter)
            )
        };
        let mut counts = [0; 256];
        for row in 0..=ranks.letters.len() {
            for letter in [0, row as u8, 255] {
                let expected = counts[usize::from(letter)];
                assert_eq!(ranks.rank(letter, row, count::<HALF>), expected);
                assert_eq!(ranks.rank(letter, row, fastest), expected);
            }
            ranks.letters.get(row).inspect(|&&letter| counts[usize::from(letter)] += 1);
        }
    }
}
