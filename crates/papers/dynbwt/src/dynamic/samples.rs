//! Converting between rows and positions by means of the samples, and keeping the samples evenly
//! spaced. A *point* is a position in all the texts joined end to end.

use suffixlab_dynseq::{Link, LinkedSequence};

use super::{CHECKED, Dynamic};
use crate::batch::Splice;
use crate::layout::{Searchable, Step};
use crate::spacing::SampledPoints;

impl Dynamic {
    /// The text of the suffix in `row`, and its position there: LF leads to a sample.
    #[inline]
    pub fn place_of(&self, mut row: usize) -> (usize, usize) {
        let mut steps = 0;
        loop {
            match self.step_to_sample(row) {
                Step::Point(point) => return self.bounds.place(point + steps),
                Step::Row(next) => (row, steps) = (next, steps + 1),
            }
        }
    }

    /// The row of the suffix of `text` at `position`: LF or ψ leads there from the nearer sample.
    pub fn row_of(&self, text: usize, position: usize) -> usize {
        let point = self.bounds.start(text) + position;
        let next = self.next_sampled(text, point);
        let previous = if next == point { next } else { self.previous_sampled(point) };
        if next - point <= point - previous {
            self.back(self.sampled_row(text, next), next - point)
        } else {
            self.forward(self.sampled_row(text, previous), point - previous)
        }
    }

    /// The row of the suffix that starts `count` letters after the one in `row`. The suffix in
    /// `row` must have that many letters.
    pub fn skip(&self, row: usize, count: usize) -> usize {
        // Locating and then finding the row take three quarters of the rate in steps, on average.
        if count <= self.spacing.step() {
            return self.forward(row, count);
        }
        let (text, position) = self.place_of(row);
        self.row_of(text, position + count)
    }

    fn back(&self, row: usize, steps: usize) -> usize {
        (0..steps).fold(row, |row, _| self.lf(row).expect(CHECKED).1)
    }

    fn forward(&self, mut row: usize, steps: usize) -> usize {
        // Only the walk's last row can be that of an empty suffix, and the 0 that it gets is not
        // used.
        let place = |row| self.sorted_place(row).unwrap_or(0);
        let walk = self.symbols.walk_sorted(place(row), steps, |next| {
            row = next;
            place(next)
        });
        walk.map(|_| row).expect(CHECKED)
    }

    /// The first sampled point of `text` from `point` on, or else its end.
    pub(super) fn next_sampled(&self, text: usize, point: usize) -> usize {
        self.symbols.next_linked(point).unwrap_or(usize::MAX).min(self.bounds.end(text))
    }

    /// The last sampled point before `point`, which is not a text's start.
    fn previous_sampled(&self, point: usize) -> usize {
        self.symbols.previous_linked(point).expect("a text's start is sampled")
    }

    /// The row of `point`, which must be sampled or be the end of `text`.
    pub(super) fn sampled_row(&self, text: usize, point: usize) -> usize {
        self.symbols.index_of(point).unwrap_or(text)
    }

    pub(super) fn add_sample(&mut self, point: usize, row: usize) {
        self.symbols.link(Link { index: row, point }).expect(CHECKED);
    }

    /// Spreads the samples evenly again, once all the splices of a text are made.
    pub(crate) fn respace_samples(&mut self, splices: &[Splice]) {
        let Some(&Splice { text, .. }) = splices.first() else { return };
        let (first, last) = (self.bounds.start(text), self.bounds.end(text));
        for position in self.spacing.positions_to_respace(splices) {
            let gap = self.spacing.widen_gap(&mut self.symbols, first..last, first + position);
            if gap.len() > self.spacing.widest {
                let (mut row, mut reached) = (self.sampled_row(text, gap.end), gap.end);
                for point in self.spacing.divide(gap.start, gap.end) {
                    (row, reached) = (self.back(row, reached - point), point);
                    self.add_sample(point, row);
                }
            }
        }
    }
}

impl SampledPoints for LinkedSequence {
    fn next(&self, point: usize) -> Option<usize> {
        self.next_linked(point)
    }

    fn previous(&self, point: usize) -> Option<usize> {
        self.previous_linked(point)
    }

    fn remove(&mut self, point: usize) {
        self.unlink(point);
    }
}
