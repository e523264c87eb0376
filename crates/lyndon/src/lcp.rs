//! Computing the LCP values that are not known yet, in linear time and n / 8 bytes.
//!
//! Most values are short, and one comparison of the two suffixes' first bytes settles them. The
//! others are compared to their ends, until that has cost too much. From then on the values of every
//! 32nd position give lower bounds, as in Kärkkäinen, Manzini and Puglisi's sparse Φ method.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use prefetch_index::prefetch_index;
use wide::{u8x16, u32x4};

use crate::parallel;

/// Marks a value that is still to be computed.
pub(crate) const UNKNOWN: u32 = u32::MAX;

/// The bytes that are compared at once.
const WINDOW: usize = 32;

/// One position in this many has its value kept as a bound.
const SPARSE: usize = 32;

/// The rows that a thread takes at a time.
const STRETCH: usize = 1 << 15;

/// The rows that are sorted into short and long ones at a time: so few that the text of the long
/// ones is still in the cache.
const BATCH: usize = 1 << 9;

/// The bytes a symbol that are compared without bounds, before the bounds are worth their cost.
const UNBOUNDED: usize = 8;

/// The most threads that compute the bounds.
const MOST_SHARES: usize = 8;

/// How many rows ahead memory is asked for.
const AHEAD: usize = 24;

/// The first place at which two windows differ, or their length.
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

/// Computes all of `lcp` but the first row's value, which becomes [`UNKNOWN`]. `sa` has the
/// suffixes of `text`.
///
/// Unless `letters` is empty, those rows also get the letter before their suffix, which is mostly
/// in the same cache line.
pub(crate) fn compute(
    text: &[u8],
    sa: &[u32],
    lcp: &mut [u32],
    letters: &mut [u8],
    threads: usize,
) {
    let long_values = LongValues::new(text, sa, threads);
    lcp[0] = UNKNOWN;
    let mut letters = letters.get_mut(1..).unwrap_or_default().chunks_mut(STRETCH);
    let stretches = lcp[1..].chunks_mut(STRETCH).enumerate();
    let stretches = stretches.map(|(index, lcp)| (index, lcp, letters.next().unwrap_or_default()));
    parallel::for_each(threads, stretches, |(index, lcp, letters)| {
        let (mut letters, mut long) = (letters.chunks_mut(BATCH), Vec::with_capacity(BATCH));
        for (first, lcp) in (index * STRETCH..).step_by(BATCH).zip(lcp.chunks_mut(BATCH)) {
            let rows = Rows { text, sa: &sa[first..] };
            rows.compute_short(lcp, letters.next().unwrap_or_default());
            find_rows(lcp, WINDOW as u32, &mut long);
            long_values.settle(&rows, lcp, &long);
        }
    });
}

/// Computes the [`UNKNOWN`] values of `lcp`, but for the first row's. `sa` has all the suffixes of
/// `text`, with or without the empty one.
pub(crate) fn repair(text: &[u8], sa: &[u32], lcp: &mut [u32], threads: usize) {
    let long_values = LongValues::new(text, sa, threads);
    parallel::for_each(threads, lcp[1..].chunks_mut(STRETCH).enumerate(), |(index, lcp)| {
        let rows = Rows { text, sa: &sa[index * STRETCH..] };
        let (mut unknown, mut long) = (Vec::with_capacity(lcp.len()), [0; BATCH]);
        find_rows(lcp, UNKNOWN, &mut unknown);
        for (first, batch) in (0..).step_by(BATCH).zip(unknown.chunks(BATCH)) {
            rows.repair_short(lcp, &unknown[first..]);
            // The list is made without a branch: which rows are on it cannot be predicted.
            let mut count = 0;
            for &row in batch {
                long[count % BATCH] = row;
                count += usize::from(lcp[usize::from(row)] == WINDOW as u32);
            }
            long_values.settle(&rows, lcp, &long[..count]);
        }
    });
}

/// Makes `rows` the rows that have `value`.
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

/// What the threads share to settle the values of a window or more.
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

    /// Settles the `long` rows, whose values are a window so far.
    fn settle(&self, rows: &Rows, lcp: &mut [u32], mut long: &[u16]) {
        if !long.is_empty() && self.bounds.get().is_none() {
            let left = UNBOUNDED
                .saturating_mul(self.text.len())
                .saturating_sub(self.compared.load(Relaxed));
            let (settled, compared) = rows.extend(lcp, long, left / self.threads);
            self.compared.fetch_add(compared, Relaxed);
            long = &long[settled..];
        }
        if !long.is_empty() {
            let bounds =
                self.bounds.get_or_init(|| sparse_values(self.text, self.sa, self.threads));
            rows.raise_to_bounds(lcp, long, bounds);
            rows.extend(lcp, long, usize::MAX);
        }
    }
}

/// The LCP value of every 32nd position. In text order each is at most 32 below the one before,
/// which keeps the comparisons linear.
fn sparse_values(text: &[u8], sa: &[u32], threads: usize) -> Vec<u32> {
    // First each holds the position of the suffix above it.
    let values =
        Vec::from_iter((0..=text.len() / SPARSE).map(|_| AtomicU32::new(text.len() as u32)));
    parallel::for_each(threads, (1..sa.len()).step_by(STRETCH), |first| {
        let mut kept = [0; BATCH];
        for first in (first..sa.len().min(first + STRETCH)).step_by(BATCH) {
            let (sa, mut count) = (&sa[first - 1..sa.len().min(first + BATCH)], 0);
            for (above, &own) in sa[1..].iter().enumerate() {
                kept[count % BATCH] = above;
                count += usize::from((own as usize).is_multiple_of(SPARSE));
            }
            for &above in &kept[..count] {
                values[sa[above + 1] as usize / SPARSE].store(sa[above], Relaxed);
            }
        }
    });
    let mut values = Vec::from_iter(values.into_iter().map(AtomicU32::into_inner));
    // Each share starts without a bound, so there must be few.
    let share = values.len().div_ceil(threads.min(MOST_SHARES)).max(BATCH);
    parallel::for_each(threads, values.chunks_mut(share).enumerate(), |(index, values)| {
        let mut shared = 0;
        for entry in 0..values.len() {
            let later = values[(entry + AHEAD).min(values.len() - 1)];
            prefetch_index(text, later as usize + shared);
            let rest = |position: usize| text.get(position + shared..).unwrap_or_default();
            shared +=
                common_prefix(rest((index * share + entry) * SPARSE), rest(values[entry] as usize));
            values[entry] = shared as u32;
            shared = shared.saturating_sub(SPARSE);
        }
    });
    values
}

/// The rows from some row on. Row k compares `sa[k]` with `sa[k + 1]`, its own suffix.
struct Rows<'a> {
    text: &'a [u8],
    sa: &'a [u32],
}

impl Rows<'_> {
    #[inline(always)]
    fn pair(&self, row: u16) -> [usize; 2] {
        [self.sa[usize::from(row)] as usize, self.sa[usize::from(row) + 1] as usize]
    }

    /// The prefix that two suffixes share, up to a window.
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

    /// Gives each row of a batch its value up to a window.
    fn compute_short(&self, lcp: &mut [u32], letters: &mut [u8]) {
        let mut above = self.sa[0] as usize;
        for (row, (value, &own)) in lcp.iter_mut().zip(&self.sa[1..]).enumerate() {
            if let Some(&later) = self.sa.get(row + AHEAD) {
                prefetch_index(self.text, (later as usize).wrapping_sub(1));
                prefetch_index(self.text, later as usize + WINDOW - 1);
            }
            let own = own as usize;
            *value = self.short_value(above, own) as u32;
            if let Some(letter) = letters.get_mut(row) {
                *letter = self.text[own.saturating_sub(1)];
            }
            above = own;
        }
    }

    /// Gives the first batch of `rows` their values up to a window.
    fn repair_short(&self, lcp: &mut [u32], rows: &[u16]) {
        for (index, &row) in rows.iter().enumerate().take(BATCH) {
            if let Some(&later) = rows.get(index + AHEAD) {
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
            let bound = (bounds[own / SPARSE] as usize).saturating_sub(own % SPARSE);
            lcp[usize::from(row)] = bound.max(WINDOW) as u32;
        }
    }

    /// Compares on from the values of `rows`, until more than `budget` bytes have matched. Returns
    /// the rows that are settled, and those bytes.
    fn extend(&self, lcp: &mut [u32], rows: &[u16], budget: usize) -> (usize, usize) {
        let ask = |lcp: &[u32], row: u16| {
            for position in self.pair(row) {
                let start = position + lcp[usize::from(row)] as usize;
                prefetch_index(self.text, start);
                prefetch_index(self.text, start + 2 * WINDOW - 1);
            }
        };
        rows.iter().take(AHEAD).for_each(|&row| ask(lcp, row));
        let mut compared = 0;
        for (index, &row) in rows.iter().enumerate() {
            rows.get(index + AHEAD).inspect(|&&later| ask(lcp, later));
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
