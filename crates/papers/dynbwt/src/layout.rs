//! The operations that searches and walks need from an index, whatever its layout in memory.
//!
//! A *walk* reads a text from right to left by repeated steps of LF. A *point* is a position in all
//! the texts joined end to end.

use std::ops::Range;

use crate::bounds::Bounds;
use crate::plain::rare_letters;
use crate::spacing::{Sample, Spacing};

/// An index whose texts can be read from right to left.
pub(crate) trait Walkable {
    fn bounds(&self) -> &Bounds;

    fn spacing(&self) -> Spacing;

    /// LF: the letter before the suffix in `row`, and the row of the suffix that starts with that
    /// letter. It is `None` if the suffix in `row` is a whole text.
    fn lf(&self, row: usize) -> Option<(u8, usize)>;

    /// Prefetches the memory that a step from `row` will read.
    fn prefetch(&self, row: usize);

    /// A suffix of `text` whose row is known, at `point` or soon after it. A walk starts from
    /// there.
    fn sample_from(&self, text: usize, point: usize) -> Sample;
}

/// Where a step towards a sample leads.
pub(crate) enum Step {
    /// The row is sampled, and this is its point.
    Point(usize),
    /// The row is not sampled, and this is the row that LF gives for it.
    Row(usize),
}

/// An index that can also count and locate patterns.
pub(crate) trait Searchable: Walkable {
    /// One step of backward search: the rows whose suffixes are `letter` followed by a suffix in
    /// `rows`. If there are none, the empty range is where they would be.
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize>;

    fn step_to_sample(&self, row: usize) -> Step;

    /// Prefetches the memory that extending `rows` will read.
    #[inline(always)]
    fn prefetch_rows(&self, rows: &Range<usize>) {
        self.prefetch(rows.start);
        self.prefetch(rows.end);
    }

    /// Finds the last letters of `pattern` in the table of short words, if there is one and it has
    /// them. Returns the letters before them, and their rows.
    fn look_up<'a>(&self, pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)>;

    /// How often `letter` occurs.
    fn count(&self, letter: u8) -> usize;

    /// The share of the rows whose symbol is a letter other than the four commonest.
    fn rare_share(&self) -> f64 {
        let rare = rare_letters(std::array::from_fn(|letter| self.count(letter as u8)));
        rare as f64 / self.bounds().rows().max(1) as f64
    }

    /// Starts a backward search. Returns the prefix of `pattern` that is still to be searched, and
    /// the rows of the suffixes that start with the rest.
    #[inline(always)]
    fn start_search<'a>(&self, pattern: &'a [u8]) -> (&'a [u8], Range<usize>) {
        self.look_up(pattern).unwrap_or((pattern, 0..self.bounds().rows()))
    }
}
