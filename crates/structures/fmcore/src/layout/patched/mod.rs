//! The *patched* layout: a packed index that is never changed, the *base*, and a small *patch*.
//!
//! The two together are one last column. The patch lists the rows that the base lacks and those that it
//! has too many, as [`marks`]. A step is the base's step at the row that corresponds, corrected by the
//! patch's own counts. The base's samples stay as they are, and are shifted when they are read.

pub(crate) mod marks;
pub(crate) mod pieces;

use std::borrow::Borrow;
use std::ops::Range;

use self::marks::{Marks, Place};
use self::pieces::Pieces;
use super::packed::Packed;
use crate::{Bounds, Plain, Point, Sample, Searchable, Spacing, Step, Walkable};

/// What an index differs in from its base.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub marks: Marks,
    pub pieces: Pieces,
    pub bounds: Bounds,
}

impl Patch {
    /// The patch that changes nothing in `base`.
    pub fn empty(base: &Packed) -> Self {
        let bounds = base.bounds().clone();
        Self { marks: Marks::empty(base), pieces: Pieces::whole(bounds.rows()), bounds }
    }

    /// The bytes that grow with each change.
    pub fn bytes(&self) -> usize {
        self.marks.heap_bytes() + self.pieces.heap_bytes()
    }
}

/// An FM-index that takes a small change at the cost of that change.
#[derive(Clone, Debug)]
pub struct Patched<B = Packed> {
    pub(crate) base: B,
    pub(crate) patch: Patch,
}

impl<B: Borrow<Packed> + Sync> Patched<B> {
    #[inline(always)]
    fn base(&self) -> &Packed {
        self.base.borrow()
    }

    #[inline(always)]
    fn step_at(&self, letter: u8, place: Place) -> usize {
        let correction = self.patch.marks.correction(letter, self.base().code(letter), place);
        self.base().step(letter, place.base_row).wrapping_add_signed(correction)
    }

    #[inline(always)]
    fn lf_at(&self, place: Place) -> Option<(u8, usize)> {
        let letter = match self.patch.marks.added(place) {
            Some(added) => added.symbol?,
            None => self.base().lf(place.base_row)?.0,
        };
        Some((letter, self.step_at(letter, place)))
    }

    /// The point of `row`, which is at `place`, if it is sampled.
    #[inline(always)]
    fn point_at(&self, row: usize, place: Place) -> Option<Point> {
        let Patch { marks, pieces, bounds } = &self.patch;
        match marks.added(place) {
            Some(added) => added.is_sampled.then(|| marks.point_of(row)),
            None => self.base().is_sampled(place.base_row).then(|| {
                // The bound matters only if the base is damaged.
                pieces
                    .moved(self.base().point_of(place.base_row))
                    .min(Point::new(bounds.rows() - 1))
            }),
        }
    }

    /// All the samples, by rising row. It takes a step for each row.
    fn samples(&self) -> Vec<Sample<u32>> {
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
        let mut samples = self.samples();
        samples.sort_unstable_by_key(|sample| sample.point);
        crate::query::walk::check(self, &samples)
    }

    /// The bytes of heap memory that the base and the patch hold.
    pub fn heap_bytes(&self) -> usize {
        self.base().heap_bytes() + self.patch.bytes() + self.patch.bounds.heap_bytes()
    }
}

impl<B: Borrow<Packed> + Sync> Walkable for Patched<B> {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.patch.bounds
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing {
        self.base().spacing()
    }

    #[inline(always)]
    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        self.lf_at(self.patch.marks.place(row))
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        self.base().prefetch(self.patch.marks.place(row).base_row);
    }

    /// It is the patch's own next sample, unless an anchor of the base that has stayed comes first.
    fn sample_from(&self, text: usize, point: Point) -> Sample {
        let (base, Patch { marks, pieces, bounds }) = (self.base(), &self.patch);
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

impl<B: Borrow<Packed> + Sync> Searchable for Patched<B> {
    #[inline(always)]
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        self.step(letter, rows.start)..self.step(letter, rows.end)
    }

    #[inline(always)]
    fn extend_each(&self, rows: Range<usize>, mut visit: impl FnMut(u8, Range<usize>)) {
        let (start, end) = (self.patch.marks.place(rows.start), self.patch.marks.place(rows.end));
        // The common letters come first, and mostly leave no row for the others.
        let mut left = rows.len();
        for &letter in self.patch.marks.letters() {
            if left == 0 {
                break;
            }
            let extended = self.step_at(letter, start)..self.step_at(letter, end);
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
            .map_or_else(|| self.base().is_sampled(place.base_row), |it| it.is_sampled)
    }

    /// The base's table of k-mers does not hold for the patched rows.
    fn look_up<'a>(&self, _pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        None
    }

    fn count(&self, letter: u8) -> usize {
        self.base().count(letter).wrapping_add_signed(self.patch.marks.growth(letter))
    }
}
