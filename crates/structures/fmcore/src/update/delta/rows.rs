//! A set of rows whose cost follows its size, and not that of the index.

use std::ops::Range;

use crate::bitmap::Bitmap;

/// A bitmap is faster than a sorted list once the set has one row in this many.
const ROWS_PER_MEMBER: usize = if cfg!(test) { 8 } else { 1024 };

/// A set of rows. It is filled, then [sealed](Self::seal), and then read.
pub(crate) enum RowSet {
    Few(Vec<u32>),
    Many(Bitmap),
}

impl RowSet {
    /// An empty set that will get about `count` of the rows from 0 to `last`.
    pub fn with_room(count: usize, last: usize) -> Self {
        match count <= last / ROWS_PER_MEMBER {
            true => Self::Few(Vec::with_capacity(count)),
            false => Self::Many(Bitmap::new(last)),
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, row: usize) {
        match self {
            Self::Few(rows) => rows.push(row as u32),
            Self::Many(rows) => rows.insert(row),
        }
    }

    /// Inserts `row`, which a walk along a text has reached, and prefetches the bit of the row that
    /// the walk's next `step` leads to.
    #[inline(always)]
    pub fn mark_walk(&mut self, row: usize, step: Option<(u8, usize)>) {
        if let Self::Many(rows) = self {
            rows.prefetch(step.map_or(0, |(_, next)| next));
        }
        self.insert(row);
    }

    /// Ends the insertions.
    pub fn seal(&mut self) {
        if let Self::Few(rows) = self {
            rows.sort_unstable();
            rows.dedup();
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Few(rows) => rows.len(),
            Self::Many(rows) => rows.len(),
        }
    }

    #[inline(always)]
    pub fn contains(&self, row: usize) -> bool {
        match self {
            Self::Few(rows) => rows.binary_search(&(row as u32)).is_ok(),
            Self::Many(rows) => rows.contains(row),
        }
    }

    /// Sets a bit in `masks`, which must be zeros, for each member in these `words` of 64 rows.
    #[inline(always)]
    pub fn fill_masks(&self, words: Range<usize>, masks: &mut [u64]) {
        match self {
            Self::Few(rows) => {
                let first = rows.partition_point(|&row| row as usize / 64 < words.start);
                for &row in rows[first..].iter().take_while(|&&row| row as usize / 64 < words.end) {
                    masks[row as usize / 64 - words.start] |= 1 << (row % 64);
                }
            }
            Self::Many(rows) => {
                masks.iter_mut().zip(words).for_each(|(mask, word)| *mask = rows.word(word));
            }
        }
    }
}
