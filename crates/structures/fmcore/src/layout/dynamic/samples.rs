//! Converting between rows and positions by means of the samples, and keeping the samples evenly
//! spaced.

use suffixlab_dynseq::{Link, LinkedSequence};

use super::{CHECKED, Dynamic};
use crate::layout::spacing::SampledPoints;
use crate::update::batch::Edit;
use crate::{Point, Searchable, Step};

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
    pub(super) fn next_sampled(&self, text: usize, point: Point) -> Point {
        let end = self.bounds.end(text);
        SampledPoints::next(&self.symbols, point).unwrap_or(end).min(end)
    }

    /// The last sampled point before `point`, which is not a text's start.
    fn previous_sampled(&self, point: Point) -> Point {
        self.symbols.previous(point).expect("a text's start is sampled")
    }

    /// The row of `point`, which must be sampled or be the end of `text`.
    pub(super) fn sampled_row(&self, text: usize, point: Point) -> usize {
        self.symbols.index_of(point.get()).unwrap_or(text)
    }

    pub(super) fn add_sample(&mut self, point: Point, row: usize) {
        self.symbols.link(Link { index: row, point: point.get() }).expect(CHECKED);
    }

    /// Spreads the samples evenly again, once all the edits of a text are made.
    pub(crate) fn respace_samples(&mut self, edits: &[Edit]) {
        let Some(&Edit { text, .. }) = edits.first() else { return };
        let (first, last) = (self.bounds.start(text), self.bounds.end(text));
        for position in self.spacing.positions_to_respace(edits) {
            let gap = self.spacing.widen_gap(&mut self.symbols, first..last, first + position);
            if gap.end - gap.start > self.spacing.widest {
                let (mut row, mut reached) = (self.sampled_row(text, gap.end), gap.end);
                for point in self.spacing.divide(gap.end - gap.start).map(|at| gap.start + at) {
                    (row, reached) = (self.back(row, reached - point), point);
                    self.add_sample(point, row);
                }
            }
        }
    }
}

impl SampledPoints for LinkedSequence {
    fn next(&self, point: Point) -> Option<Point> {
        self.next_linked(point.get()).map(Point::new)
    }

    fn previous(&self, point: Point) -> Option<Point> {
        self.previous_linked(point.get()).map(Point::new)
    }

    fn remove(&mut self, point: Point) {
        self.unlink(point.get());
    }
}
