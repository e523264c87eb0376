//! An FM-index in whichever layout it has, and its queries.
//!
//! It has one of four *layouts*: [`Dynamic`], in B-trees; [`Packed`], in a flat array; [`Patched`], which is
//! such an array with a few changes beside it; or [`Stored`], which is read from a file as it is used.
//! A *step* is one use of LF, and is slow if it goes through a B-tree.

use std::num::{NonZeroU32, NonZeroUsize};
use std::ops::Range;

use crate::bounds::Bounds;
use crate::layout::dynamic::Dynamic;
use crate::layout::lf_table::LfTable;
use crate::layout::packed::Packed;
use crate::layout::paged::Paged;
use crate::layout::patched::{Patch, Patched};
use crate::layout::plain::Plain;
use crate::layout::{Searchable, Walkable};
use crate::point::{in_width, is_wide};
use crate::query::inexact::{self, Matching, Places, Probe};
use crate::query::walk::{self, Stretch};
use crate::query::{maximal, search};
use crate::update::expected::Expected;
use crate::{Error, Point, Stored, Width};

/// A query that takes more than one slow step for this many rows is faster if it first makes an
/// [`LfTable`] of the whole index.
const SYMBOLS_PER_STEP: usize = 4;

/// The fixed cost of making that table, in slow steps.
const LF_TABLE_OVERHEAD: usize = 100;

/// Each mismatch that a search allows is expected to multiply its steps by this.
const BRANCHES_PER_MISMATCH: usize = 10;

/// An FM-index of any number of texts.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one, and a box would slow every step")]
pub enum Index {
    /// In B-trees, which take single edits.
    Dynamic(Dynamic),
    /// In a flat array, which is fastest to search and to merge.
    Packed(Packed),
    /// In a flat array and a patch, which takes small batches fastest.
    Patched(Packed, Patch),
    /// In a file, of which it reads only what it needs. Its answers must be [checked](Self::check).
    Stored(Stored),
}

/// The layout that a batch leaves an index in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// That of [`Index::Dynamic`].
    Dynamic,
    /// That of [`Index::Packed`].
    Packed,
}

impl Layout {
    /// Returns this layout if it can hold that many rows, and otherwise the packed one.
    pub fn for_rows(self, rows: usize) -> Self {
        if rows <= suffixlab_dynseq::MAX_LEN { self } else { Self::Packed }
    }
}

/// Evaluates an expression for the layout that an index has. The expression takes about that many
/// steps, by which a stored index decides whether to unpack itself first.
macro_rules! in_layout {
    ($index:expr, $steps:expr, $layout:ident => $expression:expr) => {
        match $index.view(|| $steps) {
            View::Dynamic($layout) => $expression,
            View::Packed($layout) => $expression,
            View::Patched(ref $layout) => $expression,
            View::Paged(ref $layout) => $expression,
        }
    };
}

/// What a query runs on.
pub(crate) enum View<'a> {
    Dynamic(&'a Dynamic),
    Packed(&'a Packed),
    Patched(Patched<'a, Packed>),
    Paged(Patched<'a, Paged>),
}

impl Index {
    pub(crate) fn new(plain: Plain, layout: Layout) -> Self {
        match layout.for_rows(plain.symbols.len()) {
            Layout::Dynamic => Self::Dynamic(Dynamic::new(plain)),
            Layout::Packed => Self::Packed(Packed::new(plain)),
        }
    }

    #[inline(always)]
    pub(crate) fn view(&self, steps: impl FnOnce() -> usize) -> View<'_> {
        match self {
            Self::Dynamic(dynamic) => View::Dynamic(dynamic),
            Self::Packed(packed) => View::Packed(packed),
            Self::Patched(base, patch) => View::Patched(Patched { base, patch }),
            Self::Stored(stored) => {
                stored.whole_for(steps()).map_or(View::Paged(stored.paged()), View::Packed)
            }
        }
    }

    /// Whether it is stored, and queries of about that many `steps` are faster if it is first
    /// [unpacked](Self::unpack).
    pub fn unpacking_pays(&self, steps: usize) -> bool {
        matches!(self, Self::Stored(stored) if stored.unpacking_pays(steps))
    }

    /// Reads all of a stored index into memory, if it fits there.
    pub fn unpack(&self) {
        if let Self::Stored(stored) = self {
            stored.unpacked().ok();
        }
    }

    /// Tells whether the answers so far can be trusted. A stored index that could not read a page gives
    /// meaningless ones from then on.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        if let Self::Stored(stored) = self { stored.check() } else { Ok(()) }
    }

    /// Where the texts lie.
    #[inline]
    pub fn bounds(&self) -> &Bounds {
        match self {
            Self::Dynamic(dynamic) => dynamic.bounds(),
            Self::Packed(packed) => packed.bounds(),
            Self::Patched(_, patch) => &patch.bounds,
            Self::Stored(stored) => &stored.paged().patch.bounds,
        }
    }

    /// About one point in this many is sampled.
    pub fn sample_rate(&self) -> NonZeroU32 {
        in_layout!(self, 0, layout => layout.spacing().rate)
    }

    /// How often `letter` occurs.
    pub fn count_letter(&self, letter: u8) -> usize {
        in_layout!(self, 0, layout => layout.count(letter))
    }

    /// The bytes of heap memory that the index holds, or would hold if it were all unpacked.
    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Dynamic(dynamic) => dynamic.heap_bytes(),
            Self::Packed(packed) => packed.heap_bytes(),
            Self::Patched(base, patch) => {
                base.heap_bytes() + patch.bytes() + patch.bounds.heap_bytes()
            }
            Self::Stored(stored) => stored.unpacked_bytes(),
        }
    }

    /// The bytes of heap memory that the index holds now.
    pub fn held_bytes(&self) -> usize {
        if let Self::Stored(stored) = self { stored.held_bytes() } else { self.heap_bytes() }
    }

    /// Checks that this is the index of some texts, with every sample right and evenly spread. Of a
    /// stored index it reads every page.
    pub fn check_invariants(&self) -> Result<(), Error> {
        let checked = match self {
            Self::Stored(stored) => stored.unpacked()?.check_invariants(),
            _ => in_layout!(self, 0, layout => layout.check_invariants()),
        };
        checked.map_err(Error::Damaged)
    }

    /// The same index as plain arrays. It must have fewer than 2³² rows.
    pub fn to_plain(&self) -> Plain {
        in_layout!(self, usize::MAX, layout => layout.to_plain())
    }

    /// The symbol of each row, with `None` for a terminator.
    pub fn last_column(&self) -> Vec<Option<u8>> {
        let rows = self.bounds().rows();
        if !is_wide(rows) {
            return self.to_plain().last_column();
        }
        in_layout!(self, rows, layout => (0..rows).map(|row| Some(layout.lf(row)?.0)).collect())
    }

    /// Changes to `layout`, if the index is short enough for it.
    pub(crate) fn set_layout(&mut self, layout: Layout) -> Result<(), Error> {
        match layout.for_rows(self.bounds().rows()) {
            Layout::Dynamic => drop(self.make_dynamic()?),
            Layout::Packed => drop(self.make_packed()?),
        }
        Ok(())
    }

    /// Refuses the paper's algorithm if the index, with `more` rows, is too long for the dynamic
    /// layout.
    pub(crate) fn check_fits_dynamic(&self, more: usize) -> Result<(), Error> {
        let rows = self.bounds().rows().saturating_add(more);
        let fits = Layout::Dynamic.for_rows(rows) == Layout::Dynamic;
        fits.then_some(()).ok_or(Error::TooLongForPure(rows - self.bounds().texts()))
    }

    /// Changes to the layout that takes single edits, unless the index has it.
    pub(crate) fn make_dynamic(&mut self) -> Result<&mut Dynamic, Error> {
        if !matches!(self, Self::Dynamic(_)) {
            let packed = self.make_packed()?;
            if !packed.is_trusted {
                packed.check_invariants().map_err(Error::Damaged)?;
            }
            *self = Self::Dynamic(Dynamic::from_packed(packed));
        }
        match self {
            Self::Dynamic(dynamic) => Ok(dynamic),
            _ => unreachable!("the layout was just changed"),
        }
    }

    /// Folds any patch into the base, and holds the result in memory.
    pub fn compact(&mut self) -> Result<(), Error> {
        self.make_packed().map(drop)
    }

    /// Changes to the layout that is fastest to search and to merge, unless the index has it.
    pub(crate) fn make_packed(&mut self) -> Result<&Packed, Error> {
        match self {
            Self::Dynamic(dynamic) => *self = Self::Packed(Packed::new(dynamic.to_plain())),
            Self::Patched(base, patch) => {
                *self = Self::Packed(Patched { base, patch }.folded(NonZeroUsize::MIN)?)
            }
            Self::Stored(stored) => *self = Self::Packed(stored.take_unpacked()?),
            Self::Packed(_) => {}
        }
        match self {
            Self::Packed(packed) => Ok(packed),
            _ => unreachable!("the layout was just changed"),
        }
    }

    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn rows(&self, pattern: &[u8]) -> Range<usize> {
        in_layout!(self, pattern.len(), layout => search::rows(layout, pattern))
    }

    /// The [`rows`](Self::rows) of each pattern, by interleaved searches.
    pub fn rows_of_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<Range<usize>> {
        let lens = patterns.iter().map(|pattern| pattern.as_ref().len());
        in_layout!(self, lens.sum(), layout => search::rows_of_many(layout, patterns))
    }

    /// Calls `found` with the number of a probe, a number of mismatches, and places where the probe
    /// has exactly that many. Each place that `matching` allows comes once, in no particular order.
    pub fn search(
        &self,
        matching: &Matching,
        probes: &[Probe],
        found: &mut dyn FnMut(usize, u8, Places),
    ) {
        let branches = BRANCHES_PER_MISMATCH.saturating_pow(matching.mismatches.into());
        let steps = || branches.saturating_mul(probes.iter().map(|probe| probe.bytes.len()).sum());
        in_layout!(self, steps(), layout => inexact::search(layout, matching, probes, found))
    }

    /// Calls `found` with the number of a query, a stretch of it, and the rows of that stretch. It
    /// does so for each stretch of at least `least` letters that occurs, and lies in no longer one
    /// that does. `least` must be above 0.
    pub fn maximal_matches(
        &self,
        queries: &[&[u8]],
        least: usize,
        found: &mut dyn FnMut(usize, Range<usize>, Range<usize>),
    ) {
        let lens = queries.iter().map(|query| query.len());
        in_layout!(self, lens.sum(), layout => maximal::search(layout, queries, least, found))
    }

    /// Finds the points of the rows in each range, sorts them, and returns what `each` makes of
    /// them.
    ///
    /// If there are so many that it is faster, they are read from the whole suffix array.
    pub fn locate<T>(&self, ranges: &[Range<usize>], each: impl Fn(Point) -> T) -> Vec<Vec<T>> {
        let (rows, steps) = (self.bounds().rows(), self.steps_to_locate(ranges));
        in_width!(rows, W => {
            let is_dense = !is_wide(rows) && steps / SYMBOLS_PER_STEP > rows;
            let mut points = if is_dense || self.lf_table_pays(steps) {
                let sa = self.suffix_array();
                let numbers = ranges.iter().flat_map(|rows| &sa[rows.clone()]);
                numbers.map(|&number| Point::new(number as usize)).collect()
            } else {
                self.points_of::<W>(ranges)
            };
            let mut rest = points.as_mut_slice();
            let answer = |rows: &Range<usize>| {
                let points = rest.split_off_mut(..rows.len()).expect("a point for each row");
                points.sort_unstable();
                points.iter().map(|point| each(point.cast())).collect()
            };
            ranges.iter().map(answer).collect()
        })
    }

    fn steps_to_locate(&self, ranges: &[Range<usize>]) -> usize {
        in_layout!(self, 0, layout => search::steps_to_locate(layout, ranges.iter().map(Range::len).sum()))
    }

    /// The point of each row of `ranges`, in that order, in a width that must hold them. It takes no
    /// memory beside its result.
    pub fn points_of<W: Width>(&self, ranges: &[Range<usize>]) -> Vec<Point<W>> {
        in_layout!(self, self.steps_to_locate(ranges), layout => search::points_of(layout, ranges))
    }

    /// The row of the suffix of `text` at `position`.
    pub fn row_of(&self, text: usize, position: usize) -> usize {
        let (point, mut found) = (self.bounds().start(text) + position, 0);
        match self {
            Self::Dynamic(dynamic) => found = dynamic.row_of(text, position),
            _ => in_layout!(self, 0, layout => {
                walk::walk(layout, [Stretch::new(text, point, point)], |_, row, _| found = row)
            }),
        }
        found
    }

    /// The letters at these ranges of positions of these texts, end to end.
    pub fn extract(&self, ranges: impl Iterator<Item = (usize, Range<usize>)>) -> Vec<u8> {
        self.extract_within(ranges, usize::MAX)
    }

    /// Does what [`extract`](Self::extract) does, with at most `spare` bytes beside its result.
    pub fn extract_within(
        &self,
        ranges: impl Iterator<Item = (usize, Range<usize>)>,
        spare: usize,
    ) -> Vec<u8> {
        let stretch = |(text, range)| Stretch::of_letters(self.bounds(), text, range);
        let stretches = Vec::from_iter(ranges.map(stretch));
        let table_fits = LfTable::bytes_for(self.bounds(), self.sample_rate()) <= spare;
        let letters: usize = stretches.iter().map(|stretch| stretch.len()).sum();
        if table_fits && self.lf_table_pays(letters) {
            return walk::letters(&LfTable::new(self.to_plain()), &stretches);
        }
        let to_samples = stretches.len().saturating_mul(self.sample_rate().get() as usize);
        in_layout!(self, letters.saturating_add(to_samples), layout => walk::letters(layout, &stretches))
    }

    /// Whether the texts have the `expected` letters.
    pub(crate) fn has_letters(&self, expected: &mut Expected) -> bool {
        in_layout!(self, 0, layout => expected.holds_in(layout))
    }

    /// The number of the point of each row. There must be fewer than 2³² rows.
    pub fn suffix_array(&self) -> Vec<u32> {
        let mut sa = vec![0; self.bounds().rows()];
        let visit = |point: Point, row: usize, _| sa[row] = point.get() as u32;
        if self.lf_table_pays(self.bounds().rows()) {
            walk::every_suffix(&LfTable::new(self.to_plain()), visit);
        } else {
            in_layout!(self, usize::MAX, layout => walk::every_suffix(layout, visit));
        }
        sa
    }

    /// The share of the rows whose symbol is a letter other than the four commonest.
    pub(crate) fn rare_share(&self) -> f64 {
        in_layout!(self, 0, layout => layout.rare_share())
    }

    /// The share of the steps that are slow, because they go through a B-tree.
    fn slow_share(&self) -> f64 {
        match self {
            Self::Dynamic(_) => 1.0,
            _ => self.rare_share(),
        }
    }

    /// Whether a query of this many steps is faster if it first makes a table of LF.
    fn lf_table_pays(&self, steps: usize) -> bool {
        let most = self.bounds().rows() / SYMBOLS_PER_STEP + LF_TABLE_OVERHEAD;
        steps > most
            && !is_wide(self.bounds().rows())
            && (steps as f64 * self.slow_share()) as usize > most
    }
}
