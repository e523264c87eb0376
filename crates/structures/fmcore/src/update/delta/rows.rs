//! A set of rows whose cost follows its size, and not that of the index.

use std::ops::Range;
use std::sync::Mutex;

use crate::bitmap::Bitmap;

/// A bitmap is faster than a sorted list once the set has one row in this many.
const ROWS_PER_MEMBER: usize = if cfg!(test) { 8 } else { 256 };

/// A row's bit is prefetched this many rows ahead.
const LOOK_AHEAD: usize = 16;

/// The rows that a [`Marker`] gathers before it inserts them.
const GATHERED_ROWS: usize = 1024;

/// A set of rows. It is filled by [`Marker`]s, then [sealed](Self::sealed), and then read.
pub(crate) enum RowSet {
    Few(Vec<usize>),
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
    fn insert(&mut self, row: usize) {
        match self {
            Self::Few(rows) => rows.push(row),
            Self::Many(rows) => rows.insert(row),
        }
    }

    /// Inserts `rows`, which may be in any order.
    #[inline(always)]
    fn extend(&mut self, rows: &[usize]) {
        for (number, &row) in rows.iter().enumerate() {
            if let (Self::Many(bits), Some(&later)) = (&*self, rows.get(number + LOOK_AHEAD)) {
                bits.prefetch(later);
            }
            self.insert(row);
        }
    }

    /// The `set`, once its markers are done.
    pub fn sealed(set: Mutex<Self>) -> Self {
        let mut set = set.into_inner().expect("inserting a row does not panic");
        if let Self::Few(rows) = &mut set {
            rows.sort_unstable();
            rows.dedup();
        }
        set
    }

    /// The rows in rising order.
    pub fn into_list(self) -> Vec<usize> {
        match self {
            Self::Few(rows) => rows,
            Self::Many(rows) => {
                let mut list = Vec::new();
                rows.iter().for_each(|row| list.push(row));
                list
            }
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
            Self::Few(rows) => rows.binary_search(&row).is_ok(),
            Self::Many(rows) => rows.contains(row),
        }
    }

    /// Sets a bit in `masks`, which must be zeros, for each member in these `words` of 64 rows.
    #[inline(always)]
    pub fn fill_masks(&self, words: Range<usize>, masks: &mut [u64]) {
        match self {
            Self::Few(rows) => {
                let first = rows.partition_point(|&row| row / 64 < words.start);
                for &row in rows[first..].iter().take_while(|&&row| row / 64 < words.end) {
                    masks[row / 64 - words.start] |= 1 << (row % 64);
                }
            }
            Self::Many(rows) => {
                masks.iter_mut().zip(words).for_each(|(mask, word)| *mask = rows.word(word));
            }
        }
    }
}

/// One thread's way to put rows in a set that several share. They are all in it once this is dropped.
pub(crate) struct Marker<'a> {
    set: &'a Mutex<RowSet>,
    rows: Vec<usize>,
}

impl<'a> Marker<'a> {
    pub fn new(set: &'a Mutex<RowSet>) -> Self {
        Self { set, rows: Vec::with_capacity(GATHERED_ROWS) }
    }

    #[inline(always)]
    pub fn mark(&mut self, row: usize) {
        self.rows.push(row);
        if self.rows.len() == GATHERED_ROWS {
            self.flush();
        }
    }

    fn flush(&mut self) {
        self.set.lock().expect("inserting a row does not panic").extend(&self.rows);
        self.rows.clear();
    }
}

impl Drop for Marker<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}
