//! Rank queries on a BWT that does not change: how often a symbol occurs above a row.
//!
//! The count of each common symbol is stored at evenly spaced rows, called *checkpoints*. A query
//! takes the nearest checkpoint, and scans the BWT between that and its row.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;
use suffixlab_parallel as parallel;
use wide::u8x16;

/// A *superblock* is this many rows. A checkpoint counts from the start of its superblock, so that
/// 16 bits are enough.
const SUPERBLOCK: usize = 1 << 16;

/// A symbol is *rare* if it has at most one row in this many. A rare symbol has a list of its rows
/// instead of counts.
const RARE: usize = 4096;

/// The most symbols that one query scans.
const LONGEST_SCAN: usize = 512;

/// A run of zeros, a run of ones and a run of zeros. A slice of this is a mask that selects either
/// the symbols before a row, or those from that row on.
static SCAN_MASKS: [u8; 3 * LONGEST_SCAN] = {
    let (mut window, mut at) = ([0; 3 * LONGEST_SCAN], LONGEST_SCAN);
    while at < 2 * LONGEST_SCAN {
        window[at] = u8::MAX;
        at += 1;
    }
    window
};

/// A BWT with its checkpoints. The checkpoints are further apart for a larger alphabet, so that
/// they take at most 0.8 bytes a row.
pub(crate) struct Ranks<'a> {
    bwt: &'a [u8],
    /// For each common symbol, the index of its count within a checkpoint. Rare symbols have
    /// `common`.
    columns: [u16; 256],
    /// The number of common symbols.
    common: usize,
    half: usize,
    /// For each checkpoint, the count of each common symbol since the start of the superblock.
    counts: Vec<u16>,
    /// For each superblock, the count of each common symbol before it.
    totals: Vec<u32>,
    /// For each rare symbol, its rows.
    rare: Vec<Vec<u32>>,
}

impl<'a> Ranks<'a> {
    /// Counts the symbols of `bwt`. `frequencies` only decides which are rare, so it may be
    /// approximate.
    pub fn new(bwt: &'a [u8], frequencies: &[u32; 256], threads: usize) -> Self {
        let is_common = |&symbol: &usize| frequencies[symbol] as usize > bwt.len() / RARE;
        let common = Vec::from_iter((0..256).filter(is_common));
        let mut columns = [common.len() as u16; 256];
        for (&symbol, column) in common.iter().zip(0..) {
            columns[symbol] = column;
        }
        let common = common.len();
        let spacing = (common * 5 / 2).next_power_of_two().max(64);
        let checkpoints = bwt.len() / spacing + 2;
        let mut counts = vec![0; checkpoints * common];

        let count_superblock = match common / 16 {
            0 => count_superblock::<1>,
            1 => count_superblock::<2>,
            2..4 => count_superblock::<4>,
            4..6 => count_superblock::<6>,
            6..8 => count_superblock::<8>,
            _ => count_superblock::<17>,
        };
        let mut tallies =
            vec![SuperblockCounts::default(); checkpoints.div_ceil(SUPERBLOCK / spacing)];
        let mut parts = counts.chunks_mut((SUPERBLOCK / spacing * common).max(1));
        let jobs = tallies.iter_mut().enumerate();
        let jobs = jobs.map(|(index, tally)| (index, tally, parts.next().unwrap_or_default()));
        parallel::for_each(threads, jobs, |(index, tally, counts)| {
            let row = |index: usize| bwt.len().min(index * SUPERBLOCK);
            let bwt = &bwt[row(index)..row(index + 1)];
            *tally = count_superblock(bwt, &columns, common, spacing, counts);
        });

        let (mut totals, mut rare) = (vec![0; common], vec![Vec::new(); 256]);
        for (index, tally) in tallies.into_iter().enumerate() {
            for (column, count) in tally.common.into_iter().enumerate() {
                totals.push(totals[index * common + column] + count);
            }
            for row in tally.rare.into_iter().map(|row| index * SUPERBLOCK + usize::from(row)) {
                rare[usize::from(bwt[row])].push(row as u32);
            }
        }
        Self { bwt, columns, common, half: spacing / 2, counts, totals, rare }
    }

    /// Half the distance between two checkpoints: a power of two from 32 to 512. The methods below
    /// take it as the constant `HALF`, so that their scans are unrolled.
    pub fn half(&self) -> usize {
        self.half
    }

    /// Prefetches the memory that [`rank`](Self::rank) will read.
    #[inline(always)]
    pub fn prefetch<const HALF: usize>(&self, symbol: u8, row: usize) {
        let column = usize::from(self.columns[usize::from(symbol)]);
        prefetch_index(&self.counts, (row + HALF) / (2 * HALF) * self.common + column);
        for line in 0..HALF.div_ceil(64) {
            prefetch_index(self.bwt, row / HALF * HALF + 64 * line);
        }
        prefetch_index(self.bwt, row | (HALF - 1));
    }

    /// The number of occurrences of `symbol` above `row`. `count` is [`count`] or its AVX2 version.
    #[inline(always)]
    pub fn rank<const HALF: usize>(
        &self,
        symbol: u8,
        row: usize,
        count: impl Count<HALF>,
    ) -> usize {
        let column = usize::from(self.columns[usize::from(symbol)]);
        if column >= self.common {
            return self.rare_rank(symbol, row);
        }
        let checkpoint = (row + HALF) / (2 * HALF);
        let at_checkpoint = self.totals[checkpoint * 2 * HALF / SUPERBLOCK * self.common + column]
            as usize
            + usize::from(self.counts[checkpoint * self.common + column]);
        let is_after_checkpoint = row & HALF == 0;
        let edge = LONGEST_SCAN * (1 + usize::from(is_after_checkpoint));
        let selected =
            SCAN_MASKS[edge - row % HALF..].first_chunk().expect("the masks are long enough");
        let between = match self.bwt.as_chunks::<HALF>().0.get(row / HALF) {
            Some(half) => count(half, selected, symbol),
            None => count_rest(&self.bwt[row / HALF * HALF..], selected, symbol),
        };
        select_unpredictable(
            is_after_checkpoint,
            at_checkpoint + between,
            at_checkpoint.wrapping_sub(between),
        )
    }

    #[cold]
    fn rare_rank(&self, symbol: u8, row: usize) -> usize {
        self.rare[usize::from(symbol)].partition_point(|&at| (at as usize) < row)
    }
}

/// The symbols of one superblock, counted.
#[derive(Clone, Default)]
struct SuperblockCounts {
    /// The count of each common symbol.
    common: Vec<u32>,
    /// The rows that have rare symbols, from the superblock's start.
    rare: Vec<u16>,
}

/// Writes the checkpoints of one superblock to `counts`: `common` counts for every `spacing` rows.
///
/// `VECTORS` vectors of 16 lanes must be enough for a lane for each common symbol, and one more
/// that all rare symbols share.
fn count_superblock<const VECTORS: usize>(
    bwt: &[u8],
    columns: &[u16; 256],
    common: usize,
    spacing: usize,
    counts: &mut [u16],
) -> SuperblockCounts {
    // Each symbol adds a vector that has a one in its lane. With counters in memory, each increment
    // in a run of one symbol would have to wait for the one before.
    let mut units = vec![[u8x16::ZERO; VECTORS]; common + 1];
    for (column, unit) in units.iter_mut().enumerate() {
        bytemuck::cast_slice_mut(unit)[column] = 1u8;
    }
    let unit_of = columns.map(|column| &units[usize::from(column)]);

    let (mut seen, mut rare) = ([[0u32; 16]; VECTORS], Vec::new());
    let seen = seen.as_flattened_mut();
    let mut stretches = bwt.chunks(spacing);
    for checkpoint in 0..(bwt.len() / spacing + 2).min(SUPERBLOCK / spacing) {
        let counts =
            counts.get_mut(checkpoint * common..(checkpoint + 1) * common).unwrap_or_default();
        counts.iter_mut().zip(&*seen).for_each(|(count, &seen)| *count = seen as u16);
        let stretch = stretches.next().unwrap_or_default();
        // A lane is one byte, so the sums are emptied every 128 symbols.
        for part in stretch.chunks(128) {
            let mut sums = [u8x16::ZERO; VECTORS];
            for &symbol in part {
                let unit = unit_of[usize::from(symbol)];
                sums.iter_mut().zip(unit).for_each(|(sum, &one)| *sum += one);
            }
            let sums: &[u8] = bytemuck::cast_slice(&sums);
            seen.iter_mut().zip(sums).for_each(|(seen, &sum)| *seen += u32::from(sum));
        }
        if seen[common] as usize > rare.len() {
            let is_rare = |&row: &usize| usize::from(columns[usize::from(bwt[row])]) == common;
            let rows = checkpoint * spacing..checkpoint * spacing + stretch.len();
            rare.extend(rows.filter(is_rare).map(|row| row as u16));
        }
    }
    SuperblockCounts { common: seen[..common].into(), rare }
}

/// A function like [`count`].
pub(crate) trait Count<const HALF: usize>:
    Fn(&[u8; HALF], &[u8; HALF], u8) -> usize + Copy
{
}

impl<const HALF: usize, F: Fn(&[u8; HALF], &[u8; HALF], u8) -> usize + Copy> Count<HALF> for F {}

/// The number of indexes at which `bwt` has `symbol` and `selected` has 255.
#[inline(always)]
pub(crate) fn count<const HALF: usize>(
    bwt: &[u8; HALF],
    selected: &[u8; HALF],
    symbol: u8,
) -> usize {
    let mut lanes = [u8x16::ZERO; 2];
    let chunks = bwt.as_chunks().0.iter().zip(selected.as_chunks().0);
    for (chunk, (&bwt, &selected)) in chunks.enumerate() {
        let hits = u8x16::from_array(bwt).simd_eq(u8x16::splat(symbol));
        lanes[chunk % 2] -= hits & u8x16::from_array(selected);
    }
    let [low, high]: [u64; 2] = bytemuck::cast(lanes[0] + lanes[1]);
    // Each byte is at most 64 here. Adjacent bytes are added, and a multiplication adds those sums.
    let (bytes, even) = (low + high, 0x00ff_00ff_00ff_00ff);
    (((bytes & even) + (bytes >> 8 & even)).wrapping_mul(0x0001_0001_0001_0001) >> 48) as usize
}

/// [`count`] for the end of the BWT, where fewer than `HALF` rows are left.
#[cold]
fn count_rest(bwt: &[u8], selected: &[u8], symbol: u8) -> usize {
    bwt.iter().zip(selected).filter(|&(&other, &selected)| other == symbol && selected != 0).count()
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
            let mut bwt = random(len, alphabet, 1);
            bwt.iter_mut().rev().step_by(9_000).for_each(|symbol| *symbol = 255);
            let ranks = Ranks::new(&bwt, &frequencies(&bwt), 1 + len % 2);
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
        let fastest = |bwt: &[u8; HALF], selected: &[u8; HALF], symbol| {
            avx2_or!(crate::avx2::count(bwt, selected, symbol), count(bwt, selected, symbol))
        };
        let mut counts = [0; 256];
        for row in 0..=ranks.bwt.len() {
            for symbol in [0, row as u8, 255] {
                let expected = counts[usize::from(symbol)];
                assert_eq!(ranks.rank(symbol, row, count::<HALF>), expected);
                assert_eq!(ranks.rank(symbol, row, fastest), expected);
            }
            ranks.bwt.get(row).inspect(|&&symbol| counts[usize::from(symbol)] += 1);
        }
    }
}
