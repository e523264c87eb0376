//! The *layouts* that an index has in memory, and the traits that stand for all of them. Searches,
//! walks, plans and folds are written once, against those traits.

pub(crate) mod alphabet;
pub(crate) mod dynamic;
pub(crate) mod lf_table;
mod lookup;
mod numbers;
pub(crate) mod packed;
pub(crate) mod paged;
pub(crate) mod patched;
pub(crate) mod plain;
pub(crate) mod sort;
pub(crate) mod spacing;
pub(crate) mod two_bit;

use std::ops::Range;

use self::plain::rare_letters;
use crate::{Bounds, Point, Sample, Spacing};

/// An index whose texts can be read from right to left.
pub trait Walkable: Sync {
    /// Where the texts lie.
    fn bounds(&self) -> &Bounds;

    /// How far apart the samples are.
    fn spacing(&self) -> Spacing;

    /// LF: the letter before the suffix in `row`, and the row of the suffix that starts with that
    /// letter. It is `None` if the suffix in `row` is a whole text.
    fn lf(&self, row: usize) -> Option<(u8, usize)>;

    /// Prefetches the memory that a step from `row` will read.
    fn prefetch(&self, row: usize);

    /// A suffix of `text` whose row is known, at `point` or soon after it. A walk starts from
    /// there.
    fn sample_from(&self, text: usize, point: Point) -> Sample;
}

/// Where a step towards a sample leads.
pub enum Step {
    /// The row is sampled, and this is its point.
    Point(Point),
    /// The row is not sampled, and this is the row that LF gives for it.
    Row(usize),
}

/// An index that can also count and locate patterns.
pub trait Searchable: Walkable {
    /// One step of backward search: the rows whose suffixes are `letter` followed by a suffix in
    /// `rows`. If there are none, the empty range is where they would be.
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize>;

    /// Calls `visit` with each letter that some of `rows` have in the last column, and with what
    /// [`extend`](Self::extend) gives for it.
    fn extend_each(&self, rows: Range<usize>, mut visit: impl FnMut(u8, Range<usize>)) {
        for letter in (0..=u8::MAX).filter(|&letter| self.count(letter) > 0) {
            let extended = self.extend(letter, rows.clone());
            if !extended.is_empty() {
                visit(letter, extended);
            }
        }
    }

    /// LF for any letter: the number of suffixes that are smaller than `letter` followed by the
    /// suffix in `row`.
    fn step(&self, letter: u8, row: usize) -> usize {
        self.extend(letter, row..row).start
    }

    /// The point of `row` if it is sampled, and otherwise a step of LF.
    fn step_to_sample(&self, row: usize) -> Step;

    /// Whether the point of `row` is stored.
    fn is_sampled(&self, row: usize) -> bool {
        matches!(self.step_to_sample(row), Step::Point(_))
    }

    /// The row of the whole of `text`, which is sampled unless the index is damaged.
    fn row_of_text(&self, text: usize) -> Option<usize> {
        let start = self.bounds().start(text);
        Some(self.sample_from(text, start)).filter(|at| at.point == start).map(|at| at.row)
    }

    /// Prefetches the memory that extending `rows` will read.
    #[inline(always)]
    fn prefetch_rows(&self, rows: &Range<usize>) {
        self.prefetch(rows.start);
        self.prefetch(rows.end);
    }

    /// Finds the last letters of `pattern` in the table of k-mers, if there is one and it has
    /// them. Returns the letters before them, and their rows.
    fn look_up<'a>(&self, pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)>;

    /// Prefetches the memory that looking up `pattern` will read.
    fn prefetch_look_up(&self, _pattern: &[u8]) {}

    /// How often `letter` occurs.
    fn count(&self, letter: u8) -> usize;

    /// The chance that two letters, drawn from the texts at random, are equal.
    fn chance_of_match(&self) -> f64 {
        let letters = (self.bounds().rows() - self.bounds().texts()).max(1) as f64;
        let chance: f64 = (0..=u8::MAX).map(|it| (self.count(it) as f64 / letters).powi(2)).sum();
        chance.clamp(1.0 / 256.0, 0.9)
    }

    /// The length from which a random string is unlikely to occur.
    fn chance_length(&self) -> usize {
        ((self.bounds().rows().max(2) as f64).ln() / -self.chance_of_match().ln()).ceil() as usize
    }

    /// The share of the rows whose symbol is a letter other than the four commonest.
    fn rare_share(&self) -> f64 {
        let rare = rare_letters(std::array::from_fn(|letter| self.count(letter as u8)));
        rare as f64 / self.bounds().rows().max(1) as f64
    }
}
