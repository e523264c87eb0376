//! The FM-index behind both `FmIndex` and `Collection`, and its queries.
//!
//! It has one of two *layouts* in memory: [`Dynamic`], in B-trees, or [`Packed`], in a flat array.
//! A *point* is a position in all the texts joined end to end. A *step* is one use of LF, and is
//! slow if it goes through a B-tree.

use std::num::NonZeroU32;
use std::ops::Range;

use crate::IndexError;
use crate::bounds::Bounds;
use crate::dynamic::Dynamic;
use crate::expected::Expected;
use crate::layout::{Searchable, Walkable};
use crate::lf_table::LfTable;
use crate::packed::Packed;
use crate::plain::Plain;
use crate::search;
use crate::walk::{self, Stretch};

/// A query that takes more than one slow step for this many rows is faster if it first makes an
/// [`LfTable`] of the whole index.
const SYMBOLS_PER_STEP: usize = 4;

/// The fixed cost of making that table, in slow steps.
const LF_TABLE_OVERHEAD: usize = 100;

/// An FM-index of any number of texts.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one, and a box would slow every step")]
pub(crate) enum Index {
    Dynamic(Dynamic),
    Packed(Packed),
}

/// The layout that a batch leaves an index in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    Dynamic,
    Packed,
}

impl Layout {
    /// Returns this layout if it can hold that many rows, and otherwise the packed one.
    pub fn for_rows(self, rows: usize) -> Self {
        if rows <= suffixlab_dynseq::MAX_LEN { self } else { Self::Packed }
    }
}

/// Evaluates an expression for the layout that an index has.
macro_rules! in_layout {
    ($index:expr, $layout:ident => $expression:expr) => {
        match $index {
            Index::Dynamic($layout) => $expression,
            Index::Packed($layout) => $expression,
        }
    };
}

impl Index {
    pub fn new(plain: Plain, layout: Layout) -> Self {
        match layout.for_rows(plain.symbols.len()) {
            Layout::Dynamic => Self::Dynamic(Dynamic::new(plain)),
            Layout::Packed => Self::Packed(Packed::new(plain)),
        }
    }

    pub fn bounds(&self) -> &Bounds {
        in_layout!(self, layout => layout.bounds())
    }

    pub fn sample_rate(&self) -> NonZeroU32 {
        in_layout!(self, layout => layout.spacing().rate)
    }

    /// How often `letter` occurs.
    pub fn count_letter(&self, letter: u8) -> usize {
        in_layout!(self, layout => layout.count(letter))
    }

    pub fn heap_bytes(&self) -> usize {
        in_layout!(self, layout => layout.heap_bytes())
    }

    pub fn check_invariants(&self) -> Result<(), String> {
        in_layout!(self, layout => layout.check_invariants())
    }

    pub fn to_plain(&self) -> Plain {
        in_layout!(self, layout => layout.to_plain())
    }

    /// Changes to `layout`, if the index is short enough for it.
    pub fn set_layout(&mut self, layout: Layout) -> Result<(), IndexError> {
        match layout.for_rows(self.bounds().rows()) {
            Layout::Dynamic => drop(self.make_dynamic()?),
            Layout::Packed => drop(self.make_packed()),
        }
        Ok(())
    }

    /// Refuses the paper's algorithm if the index, with `more` rows, is too long for the dynamic
    /// layout.
    pub fn check_fits_dynamic(&self, more: usize) -> Result<(), IndexError> {
        let rows = self.bounds().rows().saturating_add(more);
        let fits = Layout::Dynamic.for_rows(rows) == Layout::Dynamic;
        fits.then_some(()).ok_or(IndexError::TooLongForPure { len: rows - self.bounds().texts() })
    }

    /// Changes to the layout that takes single edits, unless the index has it.
    pub fn make_dynamic(&mut self) -> Result<&mut Dynamic, IndexError> {
        if let Self::Packed(packed) = self {
            if !packed.is_trusted {
                packed.check_invariants().map_err(IndexError::Damaged)?;
            }
            *self = Self::Dynamic(Dynamic::from_packed(packed));
        }
        match self {
            Self::Dynamic(dynamic) => Ok(dynamic),
            Self::Packed(_) => unreachable!("the layout was just changed"),
        }
    }

    /// Changes to the layout that is fastest to search and to merge, unless the index has it.
    pub fn make_packed(&mut self) -> &Packed {
        if let Self::Dynamic(dynamic) = self {
            *self = Self::Packed(Packed::new(dynamic.to_plain()));
        }
        match self {
            Self::Packed(packed) => packed,
            Self::Dynamic(_) => unreachable!("the layout was just changed"),
        }
    }

    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn rows(&self, pattern: &[u8]) -> Range<usize> {
        in_layout!(self, layout => search::rows(layout, pattern))
    }

    pub fn rows_of_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<Range<usize>> {
        in_layout!(self, layout => search::rows_of_many(layout, patterns))
    }

    /// Finds the points of the rows in each range, sorts them, and returns what `each` makes of
    /// them.
    ///
    /// If there are so many that it is faster, they are read from the whole suffix array.
    pub fn locate<T>(&self, ranges: &[Range<usize>], mut each: impl FnMut(&[u32]) -> T) -> Vec<T> {
        let mut points = Vec::with_capacity(ranges.iter().map(Range::len).sum());
        ranges.iter().for_each(|rows| points.extend(rows.start as u32..rows.end as u32));
        let steps_each = self.bounds().rows().min(self.sample_rate().get() as usize).div_ceil(2);
        let steps = points.len().saturating_mul(steps_each);
        if self.lf_table_pays(steps) || steps / SYMBOLS_PER_STEP > self.bounds().rows() {
            let sa = self.suffix_array();
            points.iter_mut().for_each(|row| *row = sa[*row as usize]);
        } else {
            in_layout!(self, layout => search::rows_to_points(layout, &mut points));
        }
        let mut rest = points.as_mut_slice();
        let answer = |rows: &Range<usize>| {
            let points = rest.split_off_mut(..rows.len()).expect("a point for each row");
            points.sort_unstable();
            each(points)
        };
        ranges.iter().map(answer).collect()
    }

    pub fn point_of(&self, row: usize) -> usize {
        let mut slot = [row as u32];
        in_layout!(self, layout => search::rows_to_points(layout, &mut slot));
        slot[0] as usize
    }

    /// The row of the suffix of `text` at `position`.
    pub fn row_of(&self, text: usize, position: usize) -> usize {
        let (point, mut found) = (self.bounds().start(text) + position, 0);
        match self {
            Self::Dynamic(dynamic) => found = dynamic.row_of(text, position),
            Self::Packed(packed) => {
                walk::walk(packed, [Stretch::new(text, point, point)], |_, row, _| found = row)
            }
        }
        found
    }

    /// The letters at these ranges of positions of these texts, end to end.
    pub fn extract(&self, ranges: impl Iterator<Item = (usize, Range<usize>)>) -> Vec<u8> {
        let stretch = |(text, range)| Stretch::of_letters(self.bounds(), text, range);
        let stretches = Vec::from_iter(ranges.map(stretch));
        if self.lf_table_pays(stretches.iter().map(|stretch| stretch.len()).sum()) {
            return walk::letters(&LfTable::new(self.to_plain()), &stretches);
        }
        in_layout!(self, layout => walk::letters(layout, &stretches))
    }

    /// Whether the texts have the `expected` letters.
    pub fn has_letters(&self, expected: &mut Expected) -> bool {
        in_layout!(self, layout => expected.holds_in(layout))
    }

    /// The point of each row.
    pub fn suffix_array(&self) -> Vec<u32> {
        let mut sa = vec![0; self.bounds().rows()];
        let visit = |point, row: usize, _| sa[row] = point as u32;
        if self.lf_table_pays(self.bounds().rows()) {
            walk::every_suffix(&LfTable::new(self.to_plain()), visit);
        } else {
            in_layout!(self, layout => walk::every_suffix(layout, visit));
        }
        sa
    }

    /// The share of the rows whose symbol is a letter other than the four commonest.
    pub fn rare_share(&self) -> f64 {
        in_layout!(self, layout => layout.rare_share())
    }

    /// The share of the steps that are slow, because they go through a B-tree.
    fn slow_share(&self) -> f64 {
        match self {
            Self::Dynamic(_) => 1.0,
            Self::Packed(_) => self.rare_share(),
        }
    }

    /// Whether a query of this many steps is faster if it first makes a table of LF.
    fn lf_table_pays(&self, steps: usize) -> bool {
        let most = self.bounds().rows() / SYMBOLS_PER_STEP + LF_TABLE_OVERHEAD;
        steps > most && (steps as f64 * self.slow_share()) as usize > most
    }
}
