//! The *dynamic* layout, which takes single edits: the last column and its samples are in B-trees.
//!
//! A *step* is one use of LF, which goes from the row of a suffix to that of the next longer one,
//! or of its inverse ψ.

mod convert;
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
use crate::layout::lf_table::LfTable;
use crate::layout::lookup::LazyLookup;
use crate::layout::plain::Plain;
use crate::layout::{Searchable, Step, Walkable};
use crate::query::walk::{Stretch, letters};
use crate::{Point, Sample, Spacing};

/// Why a call to a sequence cannot fail.
const CHECKED: &str = "rows and points were checked, or came from the index";

/// The byte that stands for a terminator in the last column. The letter 0 has the same byte, and
/// [`Zeros`] tells them apart. It is the lowest byte, so LF needs no correction for any other
/// letter.
const TERMINATOR_BYTE: u8 = 0;

/// An FM-index of any number of texts, in which a step and a change to one row take O(log n) time.
///
/// The first rows are the texts' empty suffixes. The row of a whole text has a terminator as its
/// symbol.
#[derive(Clone, Debug)]
pub struct Dynamic {
    /// The last column. A sample links the symbol of a row to the point of that row's suffix. So
    /// the sample stays with that letter of the text, wherever an edit moves it.
    symbols: LinkedSequence,
    zeros: Zeros,
    bounds: Bounds,
    spacing: Spacing,
    /// The table of k-mers that searches start from. Every change to the rows must reset it.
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
            self.symbols.select(TERMINATOR_BYTE, occurrence).expect(CHECKED) as u32
        };
        let sample = |link: Link| Sample::new(Point::new(link.point), link.index);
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

    /// LF: the letter before the suffix in `row`, and the row of the suffix that starts with that
    /// letter. It is `None` if the suffix is a whole text, or past the last row.
    #[inline]
    pub fn lf(&self, row: usize) -> Option<(u8, usize)> {
        self.lf_of(self.symbols.get_ranked(row)?)
    }

    #[inline]
    fn lf_of(&self, Ranked { symbol, rank }: Ranked) -> Option<(u8, usize)> {
        let is_letter = symbol != TERMINATOR_BYTE || !self.zeros.is_terminator(rank);
        is_letter.then(|| (symbol, self.first_column(symbol, rank)))
    }

    /// The row that LF gives for the occurrence of the letter `byte` that has `rank` equal bytes
    /// before it in the last column.
    #[inline]
    fn first_column(&self, byte: u8, rank: usize) -> usize {
        match byte {
            TERMINATOR_BYTE => self.terminators() + self.zeros.letters_before(rank),
            _ => self.symbols.count_below(byte) + rank,
        }
    }

    /// ψ: the first letter of the suffix in `row`, and the row of the rest. `None` for an empty
    /// suffix, or past the last row.
    #[inline]
    pub fn psi(&self, row: usize) -> Option<(u8, usize)> {
        self.symbols.select_sorted(self.sorted_place(row)?)
    }

    /// The index that the first letter of the suffix in `row` would have after a stable sort of the
    /// last column's bytes. It differs from `row` only for the letter 0, which shares its byte with
    /// the terminators.
    #[inline]
    fn sorted_place(&self, row: usize) -> Option<usize> {
        match row < self.symbols.count(TERMINATOR_BYTE) {
            true => Some(self.zeros.select(false, row.checked_sub(self.terminators())?)),
            false => Some(row),
        }
    }

    /// One step of backward search: the rows whose suffixes are `letter` followed by a suffix in
    /// `rows`. If there are none, the empty range is where they would be.
    #[inline]
    pub fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        let ranks = self.symbols.ranks(letter, rows).expect(CHECKED);
        self.first_column(letter, ranks.start)..self.first_column(letter, ranks.end)
    }

    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn search(&self, pattern: &[u8]) -> Range<usize> {
        crate::query::search::rows(self, pattern)
    }

    /// The letters of `text` at the positions in `range`.
    pub fn extract(&self, text: usize, range: Range<usize>) -> Vec<u8> {
        let last_row = Some(self.row_of(text, range.end));
        letters(self, &[Stretch { last_row, ..Stretch::of_letters(&self.bounds, text, range) }])
    }

    /// Inserts `letter` as the symbol of a new `row`, and returns the row that LF maps it to.
    #[inline]
    fn insert(&mut self, row: usize, letter: u8) -> usize {
        let rank = self.symbols.insert(row, letter).expect(CHECKED);
        match letter {
            TERMINATOR_BYTE => self.zeros.insert(rank, false) + self.terminators(),
            _ => self.first_column(letter, rank),
        }
    }

    /// Removes the symbol of `row`. If that was a letter, returns the row that LF mapped it to.
    #[inline]
    fn remove(&mut self, row: usize) -> usize {
        match self.symbols.remove(row).expect(CHECKED) {
            Ranked { symbol: TERMINATOR_BYTE, rank } => {
                self.zeros.remove(rank).1 + self.terminators()
            }
            Ranked { symbol, rank } => self.first_column(symbol, rank),
        }
    }

    /// The bytes of heap memory that the index holds.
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
        let agree = self.zeros.count(false) + self.terminators()
            == self.symbols.count(TERMINATOR_BYTE)
            && self.terminators() == self.bounds.texts()
            && [self.symbols.points(), self.bounds.rows()] == [self.rows(); 2];
        agree.then_some(()).ok_or("the parts of the index differ in length")?;
        LfTable::new(self.to_plain()).check_invariants()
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

    fn sample_from(&self, text: usize, point: Point) -> Sample {
        let point = self.next_sampled(text, point);
        Sample::new(point, self.sampled_row(text, point))
    }
}

impl Searchable for Dynamic {
    #[inline(always)]
    fn look_up<'a>(&self, pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        // Once there have been enough searches to pay for the table of k-mers, they also pay for the
        // sequence's directory of leaves.
        self.lookup.get(self).inspect(|_| self.symbols.prepare_ranks())?.find(pattern)
    }

    fn count(&self, letter: u8) -> usize {
        self.rows_of(letter).len()
    }

    /// This does nothing: finding the rows' leaves would cost a search more time than prefetching
    /// saves.
    #[inline(always)]
    fn prefetch_rows(&self, _: &Range<usize>) {}

    #[inline(always)]
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        self.extend(letter, rows)
    }

    #[inline(always)]
    fn step_to_sample(&self, row: usize) -> Step {
        match self.symbols.get_linked(row).expect(CHECKED) {
            (_, Some(point)) => Step::Point(Point::new(point)),
            (ranked, None) => Step::Row(self.lf_of(ranked).expect("a text's start is sampled").1),
        }
    }
}
