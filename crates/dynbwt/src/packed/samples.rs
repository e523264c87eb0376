//! Finding the sample near a point, and spreading the samples evenly again after a merge.

use super::{PAGE_ROWS, Packed};
use crate::bitmap::{Bitmap, ones};
use crate::spacing::Sample;
use crate::walk::{Stretch, walk};

/// What an anchor holds if its block has no sample.
const NO_ANCHOR: u32 = u32::MAX;

impl Packed {
    /// A block of points has 2 to the power of this many: at least twice the sample rate, so that
    /// it holds a sample.
    #[inline(always)]
    fn block_bits(&self) -> u32 {
        (2 * u64::from(self.spacing.rate.get())).next_power_of_two().ilog2()
    }

    #[inline(always)]
    pub(super) fn set_anchors(&mut self) {
        let bits = self.block_bits();
        let mut anchors = vec![NO_ANCHOR; (self.bounds.rows() as u64 >> bits) as usize + 1];
        self.samples().for_each(|at| anchors[(u64::from(at.point) >> bits) as usize] = at.row);
        self.anchors = anchors;
    }

    /// The first anchor of `text` from `point` on, or else its end.
    #[inline(always)]
    pub(super) fn anchor_from(&self, text: usize, point: usize) -> Sample {
        let (end, bits) = (self.bounds.end(text), self.block_bits());
        let blocks = (point as u64 >> bits) as usize..=(end as u64 >> bits) as usize;
        for &row in self.anchors[blocks].iter().filter(|&&row| row != NO_ANCHOR) {
            let found = self.point_of(row as usize);
            if (point..end).contains(&found) {
                return Sample::new(found, row as usize);
            }
        }
        Sample::new(end, text)
    }

    /// By rising row.
    #[inline(always)]
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        let halves = self.lines.iter().flat_map(|line| &line.halves).enumerate();
        let rows =
            halves.flat_map(|(word, half)| ones(half.sampled).map(move |bit| 64 * word + bit));
        let mut points = self.points.iter();
        rows.map(move |row| Sample::new(points.next().map_or(0, |&point| point as usize), row))
    }

    /// Drops the samples that are too close to the one before or to their text's end, and divides
    /// the gaps that are too wide.
    pub fn mend_samples(&mut self) {
        let mut sampled = Bitmap::new(self.bounds.rows());
        self.points.iter().for_each(|&point| sampled.insert(point as usize));
        let (mut dropped, mut wanted) = (Vec::new(), Vec::new());
        let (mut points, spacing) = (sampled.iter().peekable(), self.spacing);
        for text in 0..self.bounds.texts() {
            let (start, end) = (self.bounds.start(text), self.bounds.end(text));
            let mut last = start;
            let mut close_gap = |from: usize, to: usize| {
                if to - from > spacing.widest {
                    wanted.extend(spacing.divide(from, to).map(|at| Stretch::new(text, at, at)));
                }
            };
            points.next_if_eq(&start);
            while let Some(point) = points.next_if(|&point| point <= end) {
                if (point - last).min(end - point) < spacing.narrowest {
                    dropped.push(point);
                } else {
                    close_gap(std::mem::replace(&mut last, point), point);
                }
            }
            close_gap(last, end);
        }
        if dropped.is_empty() && wanted.is_empty() {
            return;
        }
        let mut added = vec![Sample::new(0, 0); wanted.len()];
        walk(self, wanted.iter().copied(), |number, row, _| {
            added[number] = Sample::new(wanted[number].first, row)
        });
        drop(points);
        sampled = Bitmap::new(self.bounds.rows());
        dropped.into_iter().for_each(|point| sampled.insert(point));
        self.resample(&sampled, added);
    }

    /// Takes out the samples at the points `dropped`, and puts in those `added`.
    fn resample(&mut self, dropped: &Bitmap, mut added: Vec<Sample>) {
        added.sort_unstable_by_key(|sample| sample.row);
        let mut points = Vec::with_capacity(self.points.len() + added.len());
        let (mut old, mut added) = (self.points.iter(), added.into_iter().peekable());
        for (word, first_row) in (0..2 * self.lines.len()).zip((0..).step_by(64)) {
            let (line, page) = (&mut self.lines[word / 2], &mut self.pages[first_row / PAGE_ROWS]);
            if first_row % PAGE_ROWS == 0 {
                page.samples = points.len() as u32;
            }
            if word % 2 == 0 {
                line.samples = (points.len() - page.samples as usize) as u16;
            }
            let (mut new, mut new_points) = (0u64, [0; 64]);
            while let Some(sample) = added.next_if(|at| (at.row as usize) < first_row + 64) {
                new |= 1 << (sample.row % 64);
                new_points[sample.row as usize % 64] = sample.point;
            }
            let sampled = &mut line.halves[word % 2].sampled;
            let was_sampled = std::mem::take(sampled);
            for bit in ones(was_sampled | new) {
                let kept = (was_sampled >> bit & 1 == 1).then(|| old.next()).flatten();
                let kept = kept.copied().filter(|&point| !dropped.contains(point as usize));
                if let Some(point) = (new >> bit & 1 == 1).then_some(new_points[bit]).or(kept) {
                    *sampled |= 1 << bit;
                    points.push(point);
                }
            }
        }
        points.shrink_to_fit();
        self.points = points;
        self.set_anchors();
    }
}
