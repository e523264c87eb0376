//! The rules for how far apart the samples of a text are.
//!
//! A *sample* is a suffix whose row and point are stored. A *gap* is the stretch between two
//! neighbouring samples.

use std::num::NonZeroU32;
use std::ops::Range;

use crate::point::is_wide;
use crate::update::batch::{Edit, by_text};
use crate::{Bounds, Point, Sample, Width};

/// The set of the points that are sampled.
pub(crate) trait SampledPoints {
    /// The first sampled point from `point` on.
    fn next(&self, point: Point) -> Option<Point>;
    /// The last sampled point before `point`.
    fn previous(&self, point: Point) -> Option<Point>;
    fn remove(&mut self, point: Point);
}

/// How the points are divided into *blocks*, each of which has an anchor.
#[derive(Clone, Copy)]
pub(crate) struct PointBlocks {
    bits: u32,
}

impl PointBlocks {
    /// The number of the block that holds `point`.
    #[inline(always)]
    pub fn of(self, point: Point) -> usize {
        (point.get() as u64 >> self.bits) as usize
    }

    /// The point after the last of a `block`.
    pub fn end(self, block: usize) -> Point {
        Point::new(usize::try_from((block as u64 + 1) << self.bits).unwrap_or(usize::MAX))
    }
}

/// The distances that two neighbouring samples of a text may have.
///
/// A text's start is always sampled. Its end counts as a sample too, but is stored only if the text
/// is empty, since its row is the text's number.
#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    pub(crate) rate: NonZeroU32,
    pub(crate) narrowest: usize,
    pub(crate) widest: usize,
}

impl Spacing {
    pub(crate) fn new(rate: NonZeroU32) -> Self {
        let widest = (rate.get() as usize).saturating_add(rate.get() as usize / 2);
        // Half of any gap that is too wide is wide enough.
        Self { rate, narrowest: widest.div_ceil(2), widest }
    }

    /// The usual distance between samples, which is the sample rate.
    #[inline(always)]
    pub(crate) fn step(self) -> usize {
        self.rate.get() as usize
    }

    /// The blocks of an index of that many `rows`. A block is at least twice as long as the sample rate, so
    /// that it holds a sample. In a wide index it is twice that, which makes up for the longer numbers.
    #[inline(always)]
    pub(crate) fn blocks(self, rows: usize) -> PointBlocks {
        let least = (2 * u64::from(self.rate.get())).next_power_of_two();
        PointBlocks { bits: least.ilog2() + u32::from(is_wide(rows)) }
    }

    /// The positions to sample in a new text of `len` letters, in rising order.
    pub(crate) fn positions(self, len: usize) -> impl Iterator<Item = usize> {
        let last_even = len.saturating_sub(self.narrowest) / self.step() * self.step();
        (0..=last_even)
            .step_by(self.step())
            .chain(self.divide(len - last_even).map(move |at| last_even + at))
    }

    /// The samples that divide a `gap` evenly if it is too wide, from the last to the first, as
    /// distances from its start.
    pub(crate) fn divide(self, gap: usize) -> impl Iterator<Item = usize> {
        let parts = if gap > self.widest { (gap / self.step()).max(2) } else { 1 };
        (1..parts).map(move |part| gap - part * (gap / parts) - part.min(gap % parts))
    }

    /// Finds the gap that holds the letter at `point`, or the last letter if `point` is the text's
    /// end. It removes samples until that gap is wide enough, and returns the gap. `text` runs from
    /// the text's first point to the point of its terminator.
    pub(crate) fn widen_gap(
        self,
        sampled: &mut impl SampledPoints,
        text: Range<Point>,
        point: Point,
    ) -> Range<Point> {
        if text.is_empty() {
            return text;
        } else if point == text.end {
            // The text now ends here, and its end needs no sample.
            sampled.remove(point);
        }
        let next =
            |sampled: &dyn SampledPoints, at| sampled.next(at).unwrap_or(text.end).min(text.end);
        let previous = |sampled: &dyn SampledPoints, at| {
            sampled.previous(at).unwrap_or(text.start).max(text.start)
        };
        let after = text.end.min(point + 1);
        let mut gap = previous(sampled, after)..next(sampled, after);
        while gap.end - gap.start < self.narrowest && gap != text {
            if gap.end < text.end {
                sampled.remove(gap.end);
                gap.end = next(sampled, gap.end);
            } else {
                sampled.remove(gap.start);
                gap.start = previous(sampled, gap.start);
            }
        }
        gap
    }

    /// Spreads the `sampled` points evenly again after `edits`, which have given the texts these
    /// `bounds`. `insert` samples a point.
    pub(crate) fn respace<S: SampledPoints>(
        self,
        sampled: &mut S,
        bounds: &Bounds,
        edits: &[Edit],
        insert: impl Fn(&mut S, Point),
    ) {
        for edits in by_text(edits) {
            let (first, last) = (bounds.start(edits[0].text), bounds.end(edits[0].text));
            for position in self.positions_to_respace(edits) {
                let gap = self.widen_gap(sampled, first..last, first + position);
                self.divide(gap.end - gap.start).for_each(|at| insert(sampled, gap.start + at));
            }
        }
    }

    /// The positions, in the edited text, at which its `edits` may have left a gap too narrow or
    /// too wide. The letters of a long factor are sampled evenly as they are inserted.
    pub(crate) fn positions_to_respace(self, edits: &[Edit]) -> impl Iterator<Item = usize> {
        let (mut inserted, mut deleted) = (0, 0);
        edits.iter().flat_map(move |edit| {
            let (start, len) = (edit.start + inserted - deleted, edit.factor.len());
            (inserted, deleted) = (inserted + len, deleted + edit.end - edit.start);
            [start].into_iter().chain((len > self.step()).then_some(start + len))
        })
    }

    /// Whether `samples`, by rising point, are spread as they must be.
    pub(crate) fn allows(self, samples: &[Sample<impl Width>], bounds: &Bounds) -> bool {
        let mut points = samples.iter().map(|sample| sample.point.cast()).peekable();
        let allows_text = |text: usize| {
            let (start, end) = (bounds.start(text), bounds.end(text));
            if points.next() != Some(start) {
                return false;
            }
            let mut last = start;
            while let Some(point) = points.next_if(|&point| point < end) {
                if !(self.narrowest..=self.widest).contains(&(point - last)) {
                    return false;
                }
                last = point;
            }
            end - last <= self.widest && (last == start || end - last >= self.narrowest)
        };
        (0..bounds.texts()).all(allows_text) && points.next().is_none()
    }
}
