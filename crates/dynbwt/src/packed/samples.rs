//! Finding the sample near a point, and spreading the samples evenly again after a merge.

use suffixlab_dynseq::internal::with_best_instructions;

use super::{LINE_ROWS, PAGE_ROWS, Packed, Part, Patch};
use crate::batch::{Splice, by_text};
use crate::bitmap::Bitmap;
use crate::spacing::{Sample, SampledPoints};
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

    /// Makes the anchors, unless it has them. No walk along a text can start without.
    pub fn with_anchors(mut self) -> Self {
        if self.anchors.is_empty() {
            with_best_instructions(
                #[inline(always)]
                || self.set_anchors(),
            );
        }
        self
    }

    /// The row of a point that is sampled. It needs no anchors, and takes O(n / s) time.
    pub fn row_of_sample(&self, point: usize) -> Option<usize> {
        let number = self.points.iter().position(|&other| other as usize == point)?;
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
        let bits = self.block_bits();
        let mut anchors = vec![NO_ANCHOR; (self.bounds.rows() as u64 >> bits) as usize + 1];
        self.visit_samples(|at| anchors[(u64::from(at.point) >> bits) as usize] = at.row);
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
    pub fn samples(&self) -> Vec<Sample> {
        let mut samples = Vec::with_capacity(self.points.len());
        with_best_instructions(
            #[inline(always)]
            || self.visit_samples(|sample| samples.push(sample)),
        );
        samples
    }

    #[inline(always)]
    fn visit_samples(&self, mut visit: impl FnMut(Sample)) {
        const LINES: usize = 16;
        let (mut points, mut rows) = (self.points.as_slice(), [0; LINES * LINE_ROWS + 4]);
        for (lines, first) in self.lines.chunks(LINES).zip((0u64..).step_by(LINES * LINE_ROWS)) {
            let mut count = 0;
            for word in 0..2 * lines.len() {
                // Writing four rows at a time, whether or not there are so many, spares a
                // mispredicted branch for nearly every word.
                let mut bits = lines[word / 2].halves[word % 2].sampled;
                let (mut at, start) = (count, first as u32 + 64 * word as u32);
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
            let points = points.split_off(..count).expect("each sampled row has a point");
            points.iter().zip(&rows).for_each(|(&point, &row)| visit(Sample { point, row }));
        }
    }

    /// Spreads the samples evenly again, once `splices` are made. A merge keeps the samples of
    /// letters that it replaces, so only a splice that changes the length can have disturbed them.
    pub fn mend_around(&mut self, splices: &[Splice]) {
        if splices.iter().all(|splice| splice.new_len(splice.end) == splice.end) {
            return;
        }
        let mut sampled = Mending { points: Bitmap::new(self.bounds.rows()), changed: Vec::new() };
        self.points.iter().for_each(|&point| sampled.points.insert(point as usize));
        for splices in by_text(splices) {
            let (first, last) =
                (self.bounds.start(splices[0].text), self.bounds.end(splices[0].text));
            for position in self.spacing.disturbed(splices) {
                let gap = self.spacing.widen_gap(&mut sampled, first..last, first + position);
                for point in self.spacing.divide(gap.start, gap.end) {
                    sampled.points.insert(point);
                    sampled.changed.push(point);
                }
            }
        }
        let Mending { points, changed } = sampled;
        let stretch = |&point: &usize| Stretch::new(self.bounds.place(point).0, point, point);
        let mut samples = Vec::with_capacity(changed.len());
        walk(self, changed.iter().map(stretch), |number, row, _| {
            samples.push(Sample::new(changed[number], row))
        });
        self.resample(samples, &points);
    }

    /// Makes each of `samples` one just if its point is `wanted`.
    fn resample(&mut self, mut samples: Vec<Sample>, wanted: &Bitmap) {
        samples.sort_unstable_by_key(|sample| sample.row);
        samples.dedup_by_key(|sample| sample.row);
        samples.retain(|it| self.is_sampled(it.row as usize) != wanted.contains(it.point as usize));
        if samples.is_empty() {
            return;
        }
        let mut patch = Patch::default();
        for &Sample { point, row } in &samples {
            let place = self.samples_above(row as usize);
            match self.is_sampled(row as usize) {
                true => patch.gone.push(place as u32),
                false => {
                    patch.added.push(((place + patch.added.len() - patch.gone.len()) as u32, point))
                }
            }
        }
        for row in samples.into_iter().map(|sample| sample.row as usize) {
            self.lines[row / LINE_ROWS].halves[row / 64 % 2].sampled ^= 1 << (row % 64);
        }
        let mut points =
            Vec::with_capacity(self.points.len() + patch.added.len() - patch.gone.len());
        patch.apply([&self.points].into_iter(), |part| match part {
            Part::Kept(kept) => points.extend_from_slice(kept),
            Part::Added(point) => points.push(point),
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
        for (page, lines) in self.pages.iter_mut().zip(self.lines.chunks_mut(PAGE_ROWS / LINE_ROWS))
        {
            page.samples = count;
            for line in lines {
                line.samples = (count - page.samples) as u16;
                count += line.halves[0].sampled.count_ones() + line.halves[1].sampled.count_ones();
            }
        }
    }
}

/// The points that are to be sampled, and those that have been put in or taken out.
struct Mending {
    points: Bitmap,
    changed: Vec<usize>,
}

impl SampledPoints for Mending {
    fn next(&self, point: usize) -> Option<usize> {
        self.points.next(point)
    }

    fn previous(&self, point: usize) -> Option<usize> {
        self.points.previous(point)
    }

    fn remove(&mut self, point: usize) {
        self.changed.extend(self.points.remove(point).then_some(point));
    }
}
