//! Adding and removing whole texts, one suffix at a time.

use super::{CHECKED, Dynamic, TERMINATOR_BYTE};
use crate::Point;

/// An observer that is told of each suffix that an index gains or loses. At each call the index is
/// a valid index of some texts, so a suffix tree can query it and update itself.
pub trait Follower {
    /// The index has gained the empty suffix of a new text, in `row`.
    fn starts(&mut self, _row: usize) {}
    /// The index is about to gain the suffix that is `letter` followed by the suffix in `row`.
    fn gains(&mut self, _: &Dynamic, _row: usize, _letter: u8) {}
    /// The index is about to lose the suffix in `row`, which is all that is left of its text.
    fn loses(&mut self, _: &Dynamic, _row: usize) {}
}

impl Follower for () {}

impl Dynamic {
    /// Adds `text` after the others, from its shortest suffix to its longest.
    pub fn push_text(&mut self, text: &[u8], follower: &mut impl Follower) {
        let (start, mut row) = (Point::new(self.rows()), self.terminators());
        self.lookup = Default::default();
        self.bounds.push(text.len());
        self.symbols.insert_points(start.get(), text.len() + 1).expect(CHECKED);
        let rank = self.symbols.insert(row, TERMINATOR_BYTE).expect(CHECKED);
        self.zeros.insert(rank, true);
        follower.starts(row);

        let mut sampled = Vec::from_iter(self.spacing.positions(text.len()));
        for (position, &letter) in text.iter().enumerate().rev() {
            follower.gains(self, row, letter);
            let new_row = self.insert(row, letter);
            if sampled.pop_if(|sampled| *sampled == position + 1).is_some() {
                self.add_sample(start + position + 1, row);
            }
            self.move_terminator(row + 1, new_row);
            row = new_row;
        }
        self.add_sample(start, row);
    }

    /// Removes a text, from its longest suffix to its shortest.
    pub fn remove_text(&mut self, text: usize, follower: &mut impl Follower) {
        let mut row = self.row_of(text, 0);
        let points = self.bounds.start(text).get()..self.bounds.end(text).get() + 1;
        self.symbols.remove_points(points).expect(CHECKED);
        self.lookup = Default::default();
        self.bounds.remove(text);
        loop {
            follower.loses(self, row);
            let Some((_, rest)) = self.psi(row) else { break };
            self.remove(rest);
            let new_row = rest - usize::from(rest > row);
            self.move_terminator(row - usize::from(row > rest), new_row);
            row = new_row;
        }
        self.remove(row);
        if self.bounds.texts() == 0 {
            *self = Self::empty(self.spacing.rate);
        }
    }

    fn move_terminator(&mut self, from: usize, to: usize) {
        let moved = self.symbols.relocate(from, to).expect(CHECKED);
        if moved.old_rank != moved.new_rank && self.zeros.count(false) > 0 {
            self.zeros.remove(moved.old_rank);
            self.zeros.insert(moved.new_rank, true);
        }
    }
}
