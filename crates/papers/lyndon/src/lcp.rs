//! Computing the LCP values that are not known yet, in linear time and n / 8 bytes.
//!
//! Most values are short, and one comparison of the two suffixes' first 32 bytes, a *window*, finds
//! them. For a long value the comparison simply continues, until all such comparisons together have
//! used up a budget. After that, the LCP values of every 32nd position are computed and used as
//! lower bounds, as in Kärkkäinen, Manzini and Puglisi's sparse Φ method.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};
use suffixlab_parallel as parallel;

use prefetch_index::prefetch_index;
use wide::{u8x16, u32x4};

/// Marks a value that is still to be computed.
pub(crate) const UNKNOWN: u32 = u32::MAX;

/// The bytes that are compared at once.
const WINDOW: usize = 32;

/// The LCP value of one position in this many is kept, as a lower bound for the positions after it.
const BOUND_SPACING: usize = 32;

/// The rows that a thread takes at a time.
const STRETCH: usize = 1 << 15;

/// The number of rows whose short values are found before their long ones are finished. It is small
/// enough that the text of the long ones is still in the cache.
const BATCH: usize = 1 << 9;

/// The budget for comparing without lower bounds, in bytes for each symbol of the text. Beyond it,
/// computing the bounds is cheaper.
const DIRECT_BYTES_PER_SYMBOL: usize = 8;

/// The most threads that compute the bounds.
const MOST_BOUND_THREADS: usize = 8;

/// How many rows ahead a loop prefetches the text.
const PREFETCH_DISTANCE: usize = 24;

/// The first index at which two windows differ, or their length if they are equal.
#[inline(always)]
fn mismatch(a: &[u8; WINDOW], b: &[u8; WINDOW]) -> usize {
    let (a, b) = (a.as_chunks::<16>().0, b.as_chunks::<16>().0);
    let equal =
        |half: usize| u8x16::from_array(a[half]).simd_eq(u8x16::from_array(b[half])).to_bitmask();
    (equal(0) | equal(1) << 16).trailing_ones() as usize
}

/// The length of the prefix that `a` and `b` share.
#[inline]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut shared = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let equal = mismatch(a, b);
        if equal < WINDOW {
            return shared + equal;
        }
        shared += WINDOW;
    }
    shared + a[shared..].iter().zip(&b[shared..]).take_while(|(a, b)| a == b).count()
}

/// Computes all of `lcp` except the first row's value, which becomes [`UNKNOWN`]. `sa` holds the
/// sorted suffixes of `text`.
///
/// Unless `bwt` is empty, it is filled for the same rows. That costs little, because the symbol
/// before a suffix is usually in the cache line that the comparison reads.
pub(crate) fn compute(text: &[u8], sa: &[u32], lcp: &mut [u32], bwt: &mut [u8], threads: usize) {
    let long_values = LongValues::new(text, sa, threads);
    lcp[0] = UNKNOWN;
    let mut bwt = bwt.get_mut(1..).unwrap_or_default().chunks_mut(STRETCH);
    let stretches = lcp[1..].chunks_mut(STRETCH).enumerate();
    let stretches = stretches.map(|(index, lcp)| (index, lcp, bwt.next().unwrap_or_default()));
    parallel::for_each(threads, stretches, |(index, lcp, bwt)| {
        let (mut bwt, mut long) = (bwt.chunks_mut(BATCH), Vec::with_capacity(BATCH));
        for (first, lcp) in (index * STRETCH..).step_by(BATCH).zip(lcp.chunks_mut(BATCH)) {
            let rows = Rows { text, sa: &sa[first..] };
            rows.compute_short(lcp, bwt.next().unwrap_or_default());
            find_rows(lcp, WINDOW as u32, &mut long);
            long_values.finish(&rows, lcp, &long);
        }
    });
}

/// Computes the [`UNKNOWN`] values of `lcp`, except the first row's. `sa` holds all the suffixes of
/// `text`, with or without the empty one.
pub(crate) fn repair(text: &[u8], sa: &[u32], lcp: &mut [u32], threads: usize) {
    let long_values = LongValues::new(text, sa, threads);
    parallel::for_each(threads, lcp[1..].chunks_mut(STRETCH).enumerate(), |(index, lcp)| {
        let rows = Rows { text, sa: &sa[index * STRETCH..] };
        let (mut unknown, mut long) = (Vec::with_capacity(lcp.len()), [0; BATCH]);
        find_rows(lcp, UNKNOWN, &mut unknown);
        for (first, batch) in (0..).step_by(BATCH).zip(unknown.chunks(BATCH)) {
            rows.repair_short(lcp, &unknown[first..]);
            // The long rows are listed without a branch, because the processor could not predict
            // it.
            let mut count = 0;
            for &row in batch {
                long[count % BATCH] = row;
                count += usize::from(lcp[usize::from(row)] == WINDOW as u32);
            }
            long_values.finish(&rows, lcp, &long[..count]);
        }
    });
}

/// Fills `rows` with the indexes at which `lcp` has `value`.
fn find_rows(lcp: &[u32], value: u32, rows: &mut Vec<u16>) {
    rows.clear();
    let (blocks, rest) = lcp.as_chunks::<64>();
    for (first, block) in (0..).step_by(64).zip(blocks) {
        let mut hits = 0;
        for (at, &four) in (0..64).step_by(4).zip(block.as_chunks().0) {
            hits |=
                u64::from(u32x4::from_array(four).simd_eq(u32x4::splat(value)).to_bitmask()) << at;
        }
        rows.extend((0..hits.count_ones()).map(|_| {
            let row = first + hits.trailing_zeros();
            hits &= hits - 1;
            row as u16
        }));
    }
    let rest = lcp.len() - rest.len()..lcp.len();
    rows.extend(rest.filter(|&row| lcp[row] == value).map(|row| row as u16));
}

/// The state that all threads share to compute the values of a window's length or more.
struct LongValues<'a> {
    text: &'a [u8],
    sa: &'a [u32],
    threads: usize,
    /// The bytes that have been compared without bounds.
    compared: AtomicUsize,
    bounds: OnceLock<Vec<u32>>,
}

impl<'a> LongValues<'a> {
    fn new(text: &'a [u8], sa: &'a [u32], threads: usize) -> Self {
        Self { text, sa, threads, compared: AtomicUsize::new(0), bounds: OnceLock::new() }
    }

    /// Computes the values of the `long` rows, which are known to share at least a window.
    fn finish(&self, rows: &Rows, lcp: &mut [u32], mut long: &[u16]) {
        if !long.is_empty() && self.bounds.get().is_none() {
            let left = DIRECT_BYTES_PER_SYMBOL
                .saturating_mul(self.text.len())
                .saturating_sub(self.compared.load(Relaxed));
            let (finished, compared) = rows.extend(lcp, long, left / self.threads);
            self.compared.fetch_add(compared, Relaxed);
            long = &long[finished..];
        }
        if !long.is_empty() {
            let bounds =
                self.bounds.get_or_init(|| sparse_values(self.text, self.sa, self.threads));
            rows.raise_to_bounds(lcp, long, bounds);
            rows.extend(lcp, long, usize::MAX);
        }
    }
}

/// The LCP value of every 32nd position, in text order. Each is at most 32 less than the one
/// before, so a comparison need not start from 0, and all together take linear time.
fn sparse_values(text: &[u8], sa: &[u32], threads: usize) -> Vec<u32> {
    // At first, each entry holds the position of the suffix one row above its own.
    let values =
        Vec::from_iter((0..=text.len() / BOUND_SPACING).map(|_| AtomicU32::new(text.len() as u32)));
    parallel::for_each(threads, (1..sa.len()).step_by(STRETCH), |first| {
        let mut kept = [0; BATCH];
        for first in (first..sa.len().min(first + STRETCH)).step_by(BATCH) {
            let (sa, mut count) = (&sa[first - 1..sa.len().min(first + BATCH)], 0);
            for (above, &own) in sa[1..].iter().enumerate() {
                kept[count % BATCH] = above;
                count += usize::from((own as usize).is_multiple_of(BOUND_SPACING));
            }
            for &above in &kept[..count] {
                values[sa[above + 1] as usize / BOUND_SPACING].store(sa[above], Relaxed);
            }
        }
    });
    let mut values = Vec::from_iter(values.into_iter().map(AtomicU32::into_inner));
    // Each thread starts its share with no known prefix, so linear time needs the shares to be few.
    let share = values.len().div_ceil(threads.min(MOST_BOUND_THREADS)).max(BATCH);
    parallel::for_each(threads, values.chunks_mut(share).enumerate(), |(index, values)| {
        let mut shared = 0;
        for entry in 0..values.len() {
            let later = values[(entry + PREFETCH_DISTANCE).min(values.len() - 1)];
            prefetch_index(text, later as usize + shared);
            let rest = |position: usize| text.get(position + shared..).unwrap_or_default();
            shared += common_prefix(
                rest((index * share + entry) * BOUND_SPACING),
                rest(values[entry] as usize),
            );
            values[entry] = shared as u32;
            shared = shared.saturating_sub(BOUND_SPACING);
        }
    });
    values
}

/// The suffix array from some row on. Value k of the matching LCP slice is the length of the prefix
/// that the suffixes `sa[k]` and `sa[k + 1]` share.
struct Rows<'a> {
    text: &'a [u8],
    sa: &'a [u32],
}

impl Rows<'_> {
    #[inline(always)]
    fn pair(&self, row: u16) -> [usize; 2] {
        [self.sa[usize::from(row)] as usize, self.sa[usize::from(row) + 1] as usize]
    }

    /// The length of the prefix that two suffixes share, or a window's length if that is less.
    #[inline(always)]
    fn short_value(&self, above: usize, own: usize) -> usize {
        let window = |position: usize| self.text.get(position..position + WINDOW)?.first_chunk();
        match (window(above), window(own)) {
            (Some(above), Some(own)) => mismatch(above, own),
            _ => self.value_near_end(above, own),
        }
    }

    #[cold]
    fn value_near_end(&self, above: usize, own: usize) -> usize {
        common_prefix(&self.text[above..], &self.text[own..])
    }

    /// Computes the value of each row of a batch, capped at a window's length.
    fn compute_short(&self, lcp: &mut [u32], bwt: &mut [u8]) {
        let mut above = self.sa[0] as usize;
        for (row, (value, &own)) in lcp.iter_mut().zip(&self.sa[1..]).enumerate() {
            if let Some(&later) = self.sa.get(row + PREFETCH_DISTANCE) {
                prefetch_index(self.text, (later as usize).wrapping_sub(1));
                prefetch_index(self.text, later as usize + WINDOW - 1);
            }
            let own = own as usize;
            *value = self.short_value(above, own) as u32;
            if let Some(symbol) = bwt.get_mut(row) {
                *symbol = self.text[own.saturating_sub(1)];
            }
            above = own;
        }
    }

    /// Computes the values of the first batch of `rows`, capped at a window's length.
    fn repair_short(&self, lcp: &mut [u32], rows: &[u16]) {
        for (index, &row) in rows.iter().enumerate().take(BATCH) {
            if let Some(&later) = rows.get(index + PREFETCH_DISTANCE) {
                for position in self.pair(later) {
                    prefetch_index(self.text, position);
                    prefetch_index(self.text, position + WINDOW - 1);
                }
            }
            let [above, own] = self.pair(row);
            lcp[usize::from(row)] = self.short_value(above, own) as u32;
        }
    }

    fn raise_to_bounds(&self, lcp: &mut [u32], rows: &[u16], bounds: &[u32]) {
        for &row in rows {
            let own = self.pair(row)[1];
            let bound = (bounds[own / BOUND_SPACING] as usize).saturating_sub(own % BOUND_SPACING);
            lcp[usize::from(row)] = bound.max(WINDOW) as u32;
        }
    }

    /// Continues the comparison of each of `rows` from its current value. Stops early after the row
    /// at which more than `budget` bytes have matched in all. Returns the number of rows that are
    /// finished, and the bytes that matched.
    fn extend(&self, lcp: &mut [u32], rows: &[u16], budget: usize) -> (usize, usize) {
        let prefetch = |lcp: &[u32], row: u16| {
            for position in self.pair(row) {
                let start = position + lcp[usize::from(row)] as usize;
                prefetch_index(self.text, start);
                prefetch_index(self.text, start + 2 * WINDOW - 1);
            }
        };
        rows.iter().take(PREFETCH_DISTANCE).for_each(|&row| prefetch(lcp, row));
        let mut compared = 0;
        for (index, &row) in rows.iter().enumerate() {
            rows.get(index + PREFETCH_DISTANCE).inspect(|&&later| prefetch(lcp, later));
            let known = &mut lcp[usize::from(row)];
            let [above, own] =
                self.pair(row).map(|position| &self.text[position + *known as usize..]);
            let more = common_prefix(above, own);
            *known += more as u32;
            compared += more;
            if compared > budget {
                return (index + 1, compared);
            }
        }
        (rows.len(), compared)
    }
}
