//! What searches and walks ask of an index, however it lies in memory.

use std::ops::Range;

use crate::bounds::Bounds;
use crate::lookup::Lookup;
use crate::spacing::{Sample, Spacing};

/// Enough to walk along a text from right to left.
pub(crate) trait Walkable {
    fn bounds(&self) -> &Bounds;

    fn spacing(&self) -> Spacing;

    /// The letter before the suffix in `row`, and the row of the two together. `None` if that
    /// suffix is a whole text.
    fn lf(&self, row: usize) -> Option<(u8, usize)>;

    /// Asks for the memory that a step from `row` will read.
    fn prefetch(&self, row: usize);

    /// A suffix of `text` at `point` or soon after it, with its row.
    fn sample_from(&self, text: usize, point: usize) -> Sample;
}

/// Where a step towards a sample leads.
pub(crate) enum Step {
    /// The row is sampled, and this is its point.
    Point(usize),
    /// It is not, and this is the row of the suffix before.
    Row(usize),
}

/// Enough to count and locate, too.
pub(crate) trait Searchable: Walkable {
    /// The rows whose suffixes are `letter` and then a suffix of `rows`. If there are none, where
    /// they would be.
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize>;

    fn step_to_sample(&self, row: usize) -> Step;

    /// Asks for the memory that extending `rows` will read.
    #[inline(always)]
    fn prefetch_rows(&self, rows: &Range<usize>) {
        self.prefetch(rows.start);
        self.prefetch(rows.end);
    }

    /// The table that a search starts from, if there is one.
    fn lookup(&self) -> Option<&Lookup>;

    /// How often `letter` occurs.
    fn count(&self, letter: u8) -> usize;

    /// The start of `pattern` that is left to search, and the rows of the rest of it.
    #[inline(always)]
    fn start_search<'a>(&self, pattern: &'a [u8]) -> (&'a [u8], Range<usize>) {
        let found = self.lookup().and_then(|lookup| lookup.find(pattern));
        found.unwrap_or((pattern, 0..self.bounds().rows()))
    }
}
