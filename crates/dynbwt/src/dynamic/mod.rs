//! The layout that takes single edits: the last column and its samples in B-trees.

mod load;
mod samples;
mod stages;
mod texts;
mod zeros;

use std::num::NonZeroU32;
use std::ops::Range;

use suffixlab_dynseq::{Link, LinkedSequence, Ranked};

pub use self::texts::Follower;
use self::zeros::Zeros;
use crate::bounds::Bounds;
use crate::layout::{Searchable, Step, Walkable};
use crate::lookup::{LazyLookup, Lookup};
use crate::plain::Plain;
use crate::spacing::{Sample, Spacing};
use crate::unwind::Unwound;
use crate::walk::{Stretch, letters};

/// Why a call to a sequence cannot fail.
const CHECKED: &str = "rows and points were checked, or came from the index";

/// A terminator is kept as this byte. As it is the lowest, the other bytes' rows need no shift.
const SHARED: u8 = 0;

/// An FM-index of any number of texts, in which a step and a change to one row take O(log n) time.
///
/// The first rows are the texts' empty suffixes. The row of a whole text ends in a terminator.
#[derive(Clone, Debug)]
pub struct Dynamic {
    /// A sample links the symbol of a row to the point of that row's suffix. So it stays with that
    /// letter of the text, wherever an edit moves it.
    symbols: LinkedSequence,
    zeros: Zeros,
    bounds: Bounds,
    spacing: Spacing,
    /// Whatever changes the rows resets it.
    lookup: LazyLookup,
}

impl Dynamic {
    /// The index of no texts.
    pub fn empty(rate: NonZeroU32) -> Self {
        let (symbols, bounds, lookup) = Default::default();
        Self { symbols, zeros: Zeros::new(0, &[]), bounds, spacing: Spacing::new(rate), lookup }
    }

    /// The same index as plain arrays.
    pub fn to_plain(&self) -> Plain {
        let row_of_terminator = |rank| {
            let occurrence = self.zeros.select(true, rank);
            self.symbols.select(SHARED, occurrence).expect(CHECKED) as u32
        };
        let sample = |link: Link| Sample::new(link.point, link.index);
        Plain {
            symbols: self.symbols.to_vec(),
            terminators: (0..self.terminators()).map(row_of_terminator).collect(),
            samples: self.symbols.links_by_index().map(sample).collect(),
            bounds: self.bounds.clone(),
            spacing: self.spacing,
        }
    }

    /// Where the texts lie.
    #[inline]
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.symbols.len()
    }

    /// The number of terminators, and so of the rows of empty suffixes.
    #[inline]
    pub fn terminators(&self) -> usize {
        self.zeros.count(true)
    }

    /// The rows whose suffixes start with `letter`.
    #[inline]
    pub fn rows_of(&self, letter: u8) -> Range<usize> {
        let below = self.symbols.count_below(letter);
        below.max(self.terminators())..below + self.symbols.count(letter)
    }

    /// The letter before the suffix in `row`, and the row of the two together. `None` for a whole
    /// text, or past the last row.
    #[inline]
    pub fn lf(&self, row: usize) -> Option<(u8, usize)> {
        self.lf_of(self.symbols.get_ranked(row)?)
    }

    #[inline]
    fn lf_of(&self, Ranked { symbol, rank }: Ranked) -> Option<(u8, usize)> {
        let is_letter = symbol != SHARED || !self.zeros.is_terminator(rank);
        is_letter.then(|| (symbol, self.first_column(symbol, rank)))
    }

    /// The row after those that LF maps the first `rank` occurrences of a byte to.
    #[inline]
    fn first_column(&self, byte: u8, rank: usize) -> usize {
        match byte {
            SHARED => self.terminators() + self.zeros.letters_before(rank),
            _ => self.symbols.count_below(byte) + rank,
        }
    }

    /// ψ: the first letter of the suffix in `row`, and the row of the rest. `None` for an empty
    /// suffix, or past the last row.
    #[inline]
    pub fn psi(&self, row: usize) -> Option<(u8, usize)> {
        self.symbols.select_sorted(self.sorted_place(row)?)
    }

    /// Where a stable sort of the bytes would put the first letter of the suffix in `row`.
    #[inline]
    fn sorted_place(&self, row: usize) -> Option<usize> {
        match row < self.symbols.count(SHARED) {
            true => Some(self.zeros.select(false, row.checked_sub(self.terminators())?)),
            false => Some(row),
        }
    }

    /// The rows whose suffixes are `letter` and then a suffix of `rows`. If there are none, where
    /// they would be.
    #[inline]
    pub fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        let ranks = self.symbols.ranks(letter, rows).expect(CHECKED);
        self.first_column(letter, ranks.start)..self.first_column(letter, ranks.end)
    }

    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn search(&self, pattern: &[u8]) -> Range<usize> {
        crate::search::rows(self, pattern)
    }

    /// The letters of `text` at the positions in `range`.
    pub fn extract(&self, text: usize, range: Range<usize>) -> Vec<u8> {
        let last_row = Some(self.row_of(text, range.end) as u32);
        letters(self, &[Stretch { last_row, ..Stretch::of_letters(&self.bounds, text, range) }])
    }

    /// Inserts `letter` as the symbol of a new `row`, and returns the row that LF maps it to.
    #[inline]
    fn insert(&mut self, row: usize, letter: u8) -> usize {
        let rank = self.symbols.insert(row, letter).expect(CHECKED);
        match letter {
            SHARED => self.zeros.insert(rank, false) + self.terminators(),
            _ => self.first_column(letter, rank),
        }
    }

    /// Removes the symbol of `row`. If that was a letter, returns the row that LF mapped it to.
    #[inline]
    fn remove(&mut self, row: usize) -> usize {
        match self.symbols.remove(row).expect(CHECKED) {
            Ranked { symbol: SHARED, rank } => self.zeros.remove(rank).1 + self.terminators(),
            Ranked { symbol, rank } => self.first_column(symbol, rank),
        }
    }

    /// The bytes that it holds from the allocator.
    pub fn heap_bytes(&self) -> usize {
        self.symbols.heap_bytes()
            + self.zeros.heap_bytes()
            + self.bounds.heap_bytes()
            + self.lookup.heap_bytes()
    }

    /// Checks that this is the index of some texts, with every sample right and evenly spread.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.symbols.check_invariants()?;
        self.zeros.check_invariants()?;
        let agree = self.zeros.count(false) + self.terminators() == self.symbols.count(SHARED)
            && self.terminators() == self.bounds.texts()
            && [self.symbols.points(), self.bounds.rows()] == [self.rows(); 2];
        agree.then_some(()).ok_or("the parts of the index differ in length")?;
        Unwound::new(self.to_plain()).check()
    }
}

impl Walkable for Dynamic {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn spacing(&self) -> Spacing {
        self.spacing
    }

    #[inline(always)]
    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        self.lf(row)
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        self.symbols.prefetch(row);
    }

    fn sample_from(&self, text: usize, point: usize) -> Sample {
        let point = self.next_sampled(text, point);
        Sample::new(point, self.sampled_row(text, point))
    }
}

impl Searchable for Dynamic {
    #[inline(always)]
    fn lookup(&self) -> Option<&Lookup> {
        // Searches that are worth a table of words are worth a table of leaves too.
        self.lookup.get(self).inspect(|_| self.symbols.prepare_ranks())
    }

    fn count(&self, letter: u8) -> usize {
        self.rows_of(letter).len()
    }

    /// Finding that memory costs a search more than waiting for it does.
    #[inline(always)]
    fn prefetch_rows(&self, _: &Range<usize>) {}

    #[inline(always)]
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        self.extend(letter, rows)
    }

    #[inline(always)]
    fn step_to_sample(&self, row: usize) -> Step {
        match self.symbols.get_linked(row).expect(CHECKED) {
            (_, Some(point)) => Step::Point(point),
            (ranked, None) => Step::Row(self.lf_of(ranked).expect("a text's start is sampled").1),
        }
    }
}
