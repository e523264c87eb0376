//! Listing the samples of a packed index, finding one near a point, and spacing them evenly again
//! after a merge.
//!
//! The points are divided into blocks, and a block's *anchor* is the row of one sample in it.

use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use super::{LINE_ROWS, Packed, SECTION_ROWS};
use crate::bitmap::Bitmap;
use crate::layout::numbers::Numbers;
use crate::layout::patched::Base;
use crate::layout::spacing::SampledPoints;
use crate::query::walk::{Stretch, walk};
use crate::update::batch::Edit;
use crate::update::fold::{Foldable, ListEdits, Part};
use crate::{Point, Sample, Searchable, Width};

impl Packed {
    /// Makes the anchors, unless the index has them. A walk along a text needs them to find its
    /// start.
    pub fn with_anchors(mut self) -> Self {
        if self.anchors.len() == 0 {
            with_best_instructions(
                #[inline(always)]
                || self.set_anchors(),
            );
        }
        self
    }

    /// The row of a point that is sampled. It needs no anchors, and takes O(n / s) time.
    pub fn row_of_sample(&self, point: Point) -> Option<usize> {
        let number = self.points(0..self.points.len()).position(|other| other == point)?;
        let mut rows = 0..self.bounds.rows();
        while rows.len() > 1 {
            let middle = rows.start + rows.len() / 2;
            rows = if self.samples_above(middle) <= number {
                middle..rows.end
            } else {
                rows.start..middle
            };
        }
        Some(rows.start)
    }

    #[inline(always)]
    fn set_anchors(&mut self) {
        let (rows, blocks) = (self.bounds.rows(), self.spacing.blocks(self.bounds.rows()));
        let mut anchors = Numbers::zeros(blocks.of(Point::new(rows)) + 1, rows);
        self.visit_samples(
            0..self.lines.len(),
            #[inline(always)]
            |at| anchors.set(blocks.of(at.point), at.row + 1),
        );
        self.anchors = anchors;
    }

    /// The row of the anchor of each of these `blocks`, if it has one.
    #[inline(always)]
    pub(crate) fn anchors(&self, blocks: Range<usize>) -> impl Iterator<Item = Option<usize>> {
        self.anchors.range(blocks).map(|stored| stored.checked_sub(1))
    }

    /// The first anchor of `text` from `point` on, or else its end.
    #[inline(always)]
    pub(super) fn anchor_from(&self, text: usize, point: Point) -> Sample {
        let (end, blocks) = (self.bounds.end(text), self.spacing.blocks(self.bounds.rows()));
        for row in self.anchors(blocks.of(point)..blocks.of(end) + 1).flatten() {
            let found = self.point_of(row);
            if (point..end).contains(&found) {
                return Sample::new(found, row);
            }
        }
        Sample::new(end, text)
    }

    /// All the samples, by rising row.
    pub fn samples<W: Width>(&self) -> Vec<Sample<W>> {
        self.samples_in(0..self.lines.len())
    }

    /// The same as [`samples`](Self::samples), but it holds only those of a few lines at a time.
    pub fn samples_by_row(&self) -> impl Iterator<Item = Sample<u32>> {
        const LINES: usize = 32;
        let end = self.lines.len();
        (0..end)
            .step_by(LINES)
            .flat_map(move |first| self.samples_in(first..end.min(first + LINES)))
    }

    fn samples_in<W: Width>(&self, lines: Range<usize>) -> Vec<Sample<W>> {
        let mut samples = Vec::with_capacity(self.numbers_in(lines.clone()).len());
        with_best_instructions(
            #[inline(always)]
            || self.visit_samples(lines, |sample| samples.push(sample.cast())),
        );
        samples
    }

    /// The numbers of the samples in `lines`.
    fn numbers_in(&self, lines: Range<usize>) -> Range<usize> {
        let before = |line: usize| match line < self.lines.len() {
            true => self.samples_above(line * LINE_ROWS),
            false => self.points.len(),
        };
        before(lines.start)..before(lines.end)
    }

    /// Calls `visit` with each sample in `lines`, by rising row.
    #[inline(always)]
    fn visit_samples(&self, lines: Range<usize>, mut visit: impl FnMut(Sample)) {
        const LINES: usize = 16;
        let (mut next, mut rows) =
            (self.numbers_in(lines.clone()).start, [0; LINES * LINE_ROWS + 4]);
        let first_rows = (lines.start * LINE_ROWS..).step_by(LINES * LINE_ROWS);
        for (lines, first) in self.lines[lines].chunks(LINES).zip(first_rows) {
            let mut count = 0;
            for word in 0..2 * lines.len() {
                // Rows are written four at a time, even if fewer are left. That spares a
                // mispredicted branch for nearly every word.
                let mut bits = lines[word / 2].halves[word % 2].sampled;
                let (mut at, start) = (count, 64 * word as u32);
                count += bits.count_ones() as usize;
                loop {
                    for row in &mut rows[at..at + 4] {
                        (*row, bits) = (
                            start.wrapping_add(bits.trailing_zeros()),
                            bits & bits.wrapping_sub(1),
                        );
                    }
                    at += 4;
                    if bits == 0 {
                        break;
                    }
                }
            }
            let rows = &rows[..count];
            for (at, point) in self.points(next..next + count).enumerate() {
                visit(Sample { point, row: first + rows[at] as usize });
            }
            next += count;
        }
    }

    /// Spreads the samples evenly again, once `edits` are made. A merge keeps the samples of
    /// letters that it replaces, so only an edit that changes the length can have disturbed them.
    pub fn respace_samples(&mut self, edits: &[Edit]) {
        if edits.iter().all(|edit| edit.keeps_len()) {
            return;
        }
        let mut sampled =
            SampleChanges { points: Bitmap::new(self.bounds.rows()), changed: Vec::new() };
        self.points.range(0..self.points.len()).for_each(|point| sampled.points.insert(point));
        self.spacing.respace(&mut sampled, &self.bounds, edits, |sampled, point| {
            sampled.points.insert(point.get());
            sampled.changed.push(point);
        });
        let SampleChanges { points, changed } = sampled;
        let stretch = |&point: &Point| Stretch::new(self.bounds.place(point).0, point, point);
        let mut samples = Vec::with_capacity(changed.len());
        walk(self, changed.iter().map(stretch), |number, row, _| {
            samples.push(Sample::new(changed[number], row))
        });
        self.resample(samples, &points);
    }

    /// Adds each of `samples` whose point is in `wanted`, and removes the others from the index.
    fn resample(&mut self, mut samples: Vec<Sample>, wanted: &Bitmap) {
        samples.sort_unstable_by_key(|sample| sample.row);
        samples.dedup_by_key(|sample| sample.row);
        samples.retain(|it| self.is_sampled(it.row) != wanted.contains(it.point.get()));
        if samples.is_empty() {
            return;
        }
        let mut edits = ListEdits::<Point, usize>::default();
        for &Sample { point, row } in &samples {
            let place = self.samples_above(row);
            match self.is_sampled(row) {
                true => edits.gone.push(place),
                false => edits.added.push((place + edits.added.len() - edits.gone.len(), point)),
            }
        }
        for row in samples.into_iter().map(|sample| sample.row) {
            self.lines[row / LINE_ROWS].halves[row / 64 % 2].sampled ^= 1 << (row % 64);
        }
        let mut points = Numbers::zeros(0, self.bounds.rows());
        points.reserve(self.points.len() + edits.added.len() - edits.gone.len());
        edits.apply([(self.points.len(), ())], |part| match part {
            Part::Kept((), kept) => points.extend(self.points.range(kept)),
            Part::Added(point) => points.extend([point.get()].into_iter()),
        });
        self.points = points;
        with_best_instructions(
            #[inline(always)]
            || {
                self.count_samples();
                self.set_anchors();
            },
        );
    }

    #[inline(always)]
    fn count_samples(&mut self) {
        let mut count = 0;
        for (section, lines) in
            self.sections.iter_mut().zip(self.lines.chunks_mut(SECTION_ROWS / LINE_ROWS))
        {
            section.samples = count;
            for line in lines {
                line.samples = (count - section.samples) as u16;
                count += line
                    .halves
                    .map(|half| half.sampled.count_ones() as usize)
                    .iter()
                    .sum::<usize>();
            }
        }
    }
}

/// The points that should be sampled, and a list of those that were added or removed.
struct SampleChanges {
    points: Bitmap,
    changed: Vec<Point>,
}

impl SampledPoints for SampleChanges {
    fn next(&self, point: Point) -> Option<Point> {
        self.points.next(point.get()).map(Point::new)
    }

    fn previous(&self, point: Point) -> Option<Point> {
        self.points.previous(point.get()).map(Point::new)
    }

    fn remove(&mut self, point: Point) {
        self.changed.extend(self.points.remove(point.get()).then_some(point));
    }
}
