//! The *patched* layout: an index that is never changed, the *base*, and a small *patch*.
//!
//! The two together are one last column. The patch lists the rows that the base lacks and those that it
//! has too many, as [`marks`]. A step is the base's step at the row that corresponds, corrected by the
//! patch's own counts. The base's samples stay as they are, and are shifted when they are read.

pub(crate) mod marks;
pub(crate) mod pieces;

use std::ops::Range;

use self::marks::{Content, Marks, Place};
use self::pieces::Pieces;
use super::alphabet::Alphabet;
use crate::update::fold::Word;
use crate::{Bounds, Plain, Point, Sample, Searchable, Spacing, Step, Walkable, Width};

/// A layout that a patch can stand on.
pub(crate) trait Base: Searchable {
    fn alphabet(&self) -> &Alphabet;

    /// The point of `row`, which is sampled.
    fn point_of(&self, row: usize) -> Point;

    /// The word of 64 rows that has `row`.
    fn word_at(&self, row: usize) -> Word;

    /// What `row` holds.
    #[inline(always)]
    fn content(&self, row: usize) -> Content {
        let [low, high, rare, sampled] =
            self.word_at(row).0.map(|plane| (plane >> (row % 64) & 1) as usize);
        let symbol = match rare {
            0 => Some(self.alphabet().common[low | high << 1]),
            _ => self.lf(row).map(|(letter, _)| letter),
        };
        Content { symbol, is_sampled: sampled == 1 }
    }

    /// What [`Searchable::step_to_sample`] gives.
    #[inline(always)]
    fn step_or_point(&self, row: usize) -> Step {
        if self.is_sampled(row) {
            return Step::Point(self.point_of(row));
        }
        self.lf(row).map_or(Step::Point(Point::default()), |(_, row)| Step::Row(row))
    }
}

/// What an index differs in from its base.
#[derive(Clone, Debug)]
pub struct Patch {
    pub(crate) marks: Marks,
    pub(crate) pieces: Pieces,
    pub(crate) bounds: Bounds,
}

impl Patch {
    /// The patch that changes nothing in a base with this `alphabet` and these `bounds`.
    pub(crate) fn empty(alphabet: &Alphabet, bounds: &Bounds) -> Self {
        let (marks, pieces) = (Marks::empty(alphabet, bounds), Pieces::whole(bounds.rows()));
        Self { marks, pieces, bounds: bounds.clone() }
    }

    /// The number of letters in the patched index.
    pub(crate) fn letters(&self) -> u64 {
        (self.bounds.rows() - self.bounds.texts()) as u64
    }

    pub(crate) fn changes_nothing(&self, base: &impl Base) -> bool {
        self.marks.len() == 0 && self.bounds == *base.bounds()
    }

    /// The bytes that grow with each change.
    pub(crate) fn bytes(&self) -> usize {
        self.marks.heap_bytes() + self.pieces.heap_bytes()
    }
}

/// A base and its patch, read as one index.
///
/// A file is read only where it is used, so its base and its patch may not fit each other. Every row and
/// point that this gives is therefore kept within the bounds.
pub(crate) struct Patched<'a, B> {
    pub base: &'a B,
    pub patch: &'a Patch,
}

impl<B: Base> Patched<'_, B> {
    #[inline(always)]
    fn step_at(&self, letter: u8, place: Place) -> usize {
        self.corrected(letter, place, self.base.step(letter, place.base_row))
    }

    /// The step from `place` by a `letter`, given the base's.
    #[inline(always)]
    fn corrected(&self, letter: u8, place: Place, step: usize) -> usize {
        let correction =
            self.patch.marks.correction(letter, self.base.alphabet().code(letter), place);
        step.wrapping_add_signed(correction).min(self.patch.bounds.rows())
    }

    /// Extends the rows between two `places`, of which at most `most` have this `letter`.
    #[inline(always)]
    fn extend_at(&self, letter: u8, places: [Place; 2], most: usize) -> Range<usize> {
        let start = self.step_at(letter, places[0]);
        start..self.step_at(letter, places[1]).max(start).min(start + most)
    }

    #[inline(always)]
    fn lf_at(&self, place: Place) -> Option<(u8, usize)> {
        let (letter, step) = match self.patch.marks.added(place) {
            Some(added) => (added.symbol?, self.base.step(added.symbol?, place.base_row)),
            None => self.base.lf(place.base_row)?,
        };
        Some((letter, self.corrected(letter, place, step).min(self.patch.bounds.rows() - 1)))
    }

    /// The point of `row`, which is at `place`, if it is sampled.
    #[inline(always)]
    fn point_at(&self, row: usize, place: Place) -> Option<Point> {
        let Patch { marks, pieces, bounds } = self.patch;
        match marks.added(place) {
            Some(added) => added.is_sampled.then(|| marks.point_of(row)),
            None => self.base.is_sampled(place.base_row).then(|| {
                pieces.moved(self.base.point_of(place.base_row)).min(Point::new(bounds.rows() - 1))
            }),
        }
    }

    /// All the samples, by rising row. It takes a step for each row.
    fn samples<W: Width>(&self) -> Vec<Sample<W>> {
        let sample =
            |row| Some(Sample::new(self.point_at(row, self.patch.marks.place(row))?.cast(), row));
        (0..self.bounds().rows()).filter_map(sample).collect()
    }

    /// The same index as plain arrays.
    pub fn to_plain(&self) -> Plain {
        let mut terminators = Vec::new();
        let symbol = |row: usize| {
            let step = self.lf(row);
            terminators.extend(step.is_none().then_some(row as u32));
            step.map_or(0, |(letter, _)| letter)
        };
        let symbols = (0..self.bounds().rows()).map(symbol).collect();
        Plain {
            symbols,
            terminators,
            samples: self.samples(),
            bounds: self.bounds().clone(),
            spacing: self.spacing(),
        }
    }

    /// Checks that this is the index of some texts, with every sample right and evenly spread.
    pub fn check_invariants(&self) -> Result<(), String> {
        let mut samples = self.samples::<usize>();
        samples.sort_unstable_by_key(|sample| sample.point);
        crate::query::walk::check(self, &samples)
    }
}

impl<B: Base> Walkable for Patched<'_, B> {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.patch.bounds
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing {
        self.base.spacing()
    }

    #[inline(always)]
    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        self.lf_at(self.patch.marks.place(row))
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        self.base.prefetch(self.patch.marks.place(row).base_row);
    }

    /// It is the patch's own next sample, unless an anchor of the base that has stayed comes first.
    fn sample_from(&self, text: usize, point: Point) -> Sample {
        let (base, Patch { marks, pieces, bounds }) = (self.base, self.patch);
        let end = Sample::new(bounds.end(text), text);
        let own = marks.sample_from(point).filter(|own| own.point < end.point).unwrap_or(end);
        let anchor = pieces.within(point..own.point).find_map(|piece| {
            let anchor = base.sample_from(base.bounds().place(piece.base).0, piece.base);
            let offset = Some(anchor.point - piece.base).filter(|&offset| offset < piece.len)?;
            Some(Sample::new(piece.start + offset, marks.row_of(anchor.row).min(bounds.rows() - 1)))
        });
        anchor.unwrap_or(own)
    }
}

impl<B: Base> Searchable for Patched<'_, B> {
    #[inline(always)]
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        let marks = &self.patch.marks;
        self.extend_at(letter, [marks.place(rows.start), marks.place(rows.end)], rows.len())
    }

    #[inline(always)]
    fn extend_each(&self, rows: Range<usize>, mut visit: impl FnMut(u8, Range<usize>)) {
        let places = [self.patch.marks.place(rows.start), self.patch.marks.place(rows.end)];
        // The common letters come first, and mostly leave no row for the others.
        let mut left = rows.len();
        for &letter in self.patch.marks.letters() {
            if left == 0 {
                break;
            }
            let extended = self.extend_at(letter, places, left);
            if !extended.is_empty() {
                left -= extended.len();
                visit(letter, extended);
            }
        }
    }

    #[inline(always)]
    fn step(&self, letter: u8, row: usize) -> usize {
        self.step_at(letter, self.patch.marks.place(row))
    }

    #[inline(always)]
    fn step_to_sample(&self, row: usize) -> Step {
        let place = self.patch.marks.place(row);
        match self.point_at(row, place) {
            Some(point) => Step::Point(point),
            None => {
                self.lf_at(place).map_or(Step::Point(Point::default()), |(_, row)| Step::Row(row))
            }
        }
    }

    #[inline(always)]
    fn is_sampled(&self, row: usize) -> bool {
        let place = self.patch.marks.place(row);
        self.patch
            .marks
            .added(place)
            .map_or_else(|| self.base.is_sampled(place.base_row), |it| it.is_sampled)
    }

    /// The base's table of k-mers does not hold for the patched rows.
    fn look_up<'a>(&self, _pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        None
    }

    fn count(&self, letter: u8) -> usize {
        self.base.count(letter).wrapping_add_signed(self.patch.marks.growth(letter))
    }
}
