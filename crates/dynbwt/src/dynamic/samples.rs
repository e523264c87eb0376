//! Going between rows and positions by the samples, and keeping those evenly spread.

use suffixlab_dynseq::Link;

use super::{CHECKED, Dynamic};
use crate::layout::{Searchable, Step};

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

    /// The row of the suffix in `row` less its first `count` letters, which it must have.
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
        // Only the last row can be that of an empty suffix, and its place is not used.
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

    /// The row of a point that is sampled, or is the end of `text`.
    pub(super) fn sampled_row(&self, text: usize, point: usize) -> usize {
        self.symbols.index_of(point).unwrap_or(text)
    }

    pub(super) fn add_sample(&mut self, point: usize, row: usize) {
        self.symbols.link(Link { index: row, point }).expect(CHECKED);
    }

    /// Mends the gap between samples that holds the letter at `position`, or else the last letter.
    /// A narrow one joins a neighbour, and a wide one is divided evenly.
    pub(super) fn mend(&mut self, text: usize, position: usize) {
        let (first, last) = (self.bounds.start(text), self.bounds.end(text));
        if first == last {
            return;
        } else if first + position == last {
            // The text now ends here, and its end needs no sample.
            self.symbols.unlink(last);
        }
        let after = last.min(first + position + 1);
        let (mut start, mut end) = (self.previous_sampled(after), self.next_sampled(text, after));
        while end - start < self.spacing.narrowest && (start, end) != (first, last) {
            if end < last {
                self.symbols.unlink(end);
                end = self.next_sampled(text, end);
            } else {
                self.symbols.unlink(start);
                start = self.previous_sampled(start);
            }
        }
        if end - start > self.spacing.widest {
            let mut row = self.sampled_row(text, end);
            for point in self.spacing.divide(start, end) {
                (row, end) = (self.back(row, end - point), point);
                self.add_sample(point, row);
            }
        }
    }
}
