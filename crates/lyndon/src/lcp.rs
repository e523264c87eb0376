//! Computing the LCP values that are not known yet, in linear time and n / 8 bytes.
//!
//! Most values are short, and one comparison of the two suffixes' first bytes settles them. For the
//! others, the values of every 32nd position give lower bounds, as in Kärkkäinen, Manzini and
//! Puglisi's sparse Φ method.

use prefetch_index::prefetch_index;
use wide::u8x16;

use crate::parallel;

/// Marks a value that is still to be computed.
pub(crate) const UNKNOWN: u32 = u32::MAX;

/// The bytes that are compared at once.
const WINDOW: usize = 32;

/// One position in this many has its value kept as a bound.
const SPARSE: usize = 32;

/// The rows that are sorted into short and long ones at a time, and that a thread takes at a time.
const BATCH: usize = 1 << 14;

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

/// Computes the [`UNKNOWN`] values of `lcp`, but for the first row's. `sa` has all the suffixes of
/// `text`, with or without the empty one.
///
/// Unless `letters` is empty, those rows also get the letter before their suffix, which is mostly
/// in the same cache line.
pub(crate) fn fill(text: &[u8], sa: &[u32], lcp: &mut [u32], letters: &mut [u8], threads: usize) {
    let bounds = sparse_values(text, sa);
    let mut letters = letters.get_mut(1..).unwrap_or_default().chunks_mut(BATCH);
    let batches = lcp[1..].chunks_mut(BATCH).enumerate();
    let batches =
        batches.map(|(batch, lcp)| (batch * BATCH, lcp, letters.next().unwrap_or_default()));
    parallel::for_each(threads, batches, |(first, lcp, letters)| {
        let rows = Rows { text, sa: &sa[first..=first + lcp.len()] };
        let long = rows.fill_short(lcp, letters);
        rows.fill_long(lcp, &long, &bounds);
    });
}

/// The LCP value of every 32nd position. In text order each is at most 32 below the one before,
/// which keeps the comparisons linear.
fn sparse_values(text: &[u8], sa: &[u32]) -> Vec<u32> {
    // First each holds the position of the suffix above it. Other positions write to a spare entry.
    let spare = text.len() / SPARSE + 1;
    let (mut values, mut above) = (vec![text.len() as u32; spare + 1], text.len() as u32);
    for &position in sa {
        let is_kept = (position as usize).is_multiple_of(SPARSE);
        values[std::hint::select_unpredictable(is_kept, position as usize / SPARSE, spare)] = above;
        above = position;
    }
    let mut shared = 0;
    for entry in 0..spare {
        prefetch_index(text, values[spare.min(entry + AHEAD)] as usize + shared);
        let rest = |position: usize| text.get(position + shared..).unwrap_or_default();
        shared += common_prefix(rest(entry * SPARSE), rest(values[entry] as usize));
        values[entry] = shared as u32;
        shared = shared.saturating_sub(SPARSE);
    }
    values
}

/// A batch of rows. Row k compares `sa[k]` with `sa[k + 1]`, its own suffix.
struct Rows<'a> {
    text: &'a [u8],
    sa: &'a [u32],
}

impl Rows<'_> {
    #[inline(always)]
    fn pair(&self, row: u16) -> [usize; 2] {
        [self.sa[usize::from(row)] as usize, self.sa[usize::from(row) + 1] as usize]
    }

    /// Settles the unknown values that are below a window, and returns the rows of the others.
    fn fill_short(&self, lcp: &mut [u32], letters: &mut [u8]) -> Vec<u16> {
        // Both lists are made without a branch: which rows are on them cannot be predicted.
        let (mut rows, mut unknown) = (vec![0; lcp.len()], 0);
        for (row, &value) in lcp.iter().enumerate() {
            rows[unknown] = row as u16;
            unknown += usize::from(value == UNKNOWN);
        }
        let mut long = 0;
        for index in 0..unknown {
            for position in self.pair(rows[(index + AHEAD).min(unknown - 1)]) {
                prefetch_index(self.text, position.saturating_sub(1));
                prefetch_index(self.text, position + WINDOW - 1);
            }
            let (row, [above, own]) = (rows[index], self.pair(rows[index]));
            let shared = match (self.text[above..].first_chunk(), self.text[own..].first_chunk()) {
                (Some(above), Some(own)) => mismatch(above, own),
                _ => common_prefix(&self.text[above..], &self.text[own..]),
            };
            lcp[usize::from(row)] = shared as u32;
            if let Some(letter) = letters.get_mut(usize::from(row)) {
                *letter = self.text[own.saturating_sub(1)];
            }
            rows[long] = row;
            long += usize::from(shared == WINDOW);
        }
        rows.truncate(long);
        rows
    }

    fn fill_long(&self, lcp: &mut [u32], rows: &[u16], bounds: &[u32]) {
        let ahead = |index: usize| rows[(index + AHEAD).min(rows.len() - 1)];
        for (index, &row) in rows.iter().enumerate() {
            prefetch_index(bounds, self.pair(ahead(index))[1] / SPARSE);
            let own = self.pair(row)[1];
            let bound = (bounds[own / SPARSE] as usize).saturating_sub(own % SPARSE);
            lcp[usize::from(row)] = bound.max(WINDOW) as u32;
        }
        for (index, &row) in rows.iter().enumerate() {
            for position in self.pair(ahead(index)) {
                let start = position + lcp[usize::from(ahead(index))] as usize;
                prefetch_index(self.text, start);
                prefetch_index(self.text, start + WINDOW - 1);
            }
            let known = &mut lcp[usize::from(row)];
            let [above, own] =
                self.pair(row).map(|position| &self.text[position + *known as usize..]);
            *known += common_prefix(above, own) as u32;
        }
    }
}
