//! The cursor, on which every search is written.

use std::ops::Range;

use super::search::points_of;
use crate::{Point, Searchable};

/// The rows of the suffixes that start with some string, in an index of any layout. A backward
/// search starts from the empty string, and puts one letter after another before it.
#[derive(Debug)]
pub struct Cursor<'a, L> {
    layout: &'a L,
    start: usize,
    end: usize,
}

impl<L> Clone for Cursor<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Cursor<'_, L> {}

impl<'a, L: Searchable> Cursor<'a, L> {
    /// The cursor of the empty string, which has all the rows.
    #[inline(always)]
    pub fn new(layout: &'a L) -> Self {
        Self::at(layout, 0..layout.bounds().rows())
    }

    /// The cursor that has these `rows`.
    #[inline(always)]
    pub fn at(layout: &'a L, Range { start, end }: Range<usize>) -> Self {
        Self { layout, start, end }
    }

    /// Starts a search for `pattern`, with as many of its last letters as the layout can look up at
    /// once. Returns the letters before those, and their cursor.
    #[inline(always)]
    pub fn starting<'p>(layout: &'a L, pattern: &'p [u8]) -> (&'p [u8], Self) {
        match layout.look_up(pattern) {
            Some((rest, rows)) => (rest, Self::at(layout, rows)),
            None => (pattern, Self::new(layout)),
        }
    }

    /// The cursor of `letter` followed by this string.
    #[inline(always)]
    #[must_use]
    pub fn extend(self, letter: u8) -> Self {
        Self::at(self.layout, self.layout.extend(letter, self.rows()))
    }

    /// Calls `visit` with each letter that comes before this string somewhere, and with the cursor
    /// that [`extend`](Self::extend) gives for that letter.
    #[inline(always)]
    pub fn extend_each(self, mut visit: impl FnMut(u8, Self)) {
        self.layout.extend_each(
            self.rows(),
            #[inline(always)]
            |letter, rows| visit(letter, Self::at(self.layout, rows)),
        );
    }

    /// Prefetches the memory that extending this cursor will read.
    #[inline(always)]
    pub fn prefetch(self) {
        self.layout.prefetch_rows(&self.rows());
    }

    /// The rows. If there are none, the empty range is where they would be.
    #[inline(always)]
    pub fn rows(self) -> Range<usize> {
        self.start..self.end
    }

    /// How often the string occurs.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.end - self.start
    }

    /// Where the string occurs, in the order of the rows.
    pub fn locate(self) -> Vec<Point> {
        points_of(self.layout, &[self.rows()])
    }
}
