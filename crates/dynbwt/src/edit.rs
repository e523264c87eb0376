//! The four-stage update.
//!
//! Stage Ia is that the rows of the suffixes after an edit need no work.
//!
//! The paper takes the letter before the edit out of the last column in stage Ib, puts it back at
//! the end of stage IIa, and corrects the ranks of that letter in between. Here it stays in the
//! column, as [`Displaced`]. Ranks are then right as they are, all three kinds of edit share their
//! stages, and putting the letter in its place is just the first move of stage IIb.

use crate::column::{CHECKED, Sample};
use crate::index::check_len;
use crate::samples::Spacing;
use crate::unwind::Flat;
use crate::{FmIndex, IndexError, Position};

/// A change to a text, as a value. See the methods of [`FmIndex`] with the same names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// Inserts a factor.
    Insert {
        /// The position that its first letter gets.
        at: Position,
        /// Its letters.
        factor: Vec<u8>,
    },
    /// Deletes a factor.
    Delete {
        /// The position of its first letter.
        at: Position,
        /// Its length.
        length: usize,
    },
    /// Overwrites a factor with one of the same length.
    Substitute {
        /// The position of its first letter.
        at: Position,
        /// The new letters.
        factor: Vec<u8>,
    },
}

/// What an edit did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EditReport {
    /// The rows that stage IIb moved: those of the suffixes just before the edit that it put in
    /// another order. If the edit ended in a rebuild, those that were moved until then.
    pub reordered: usize,
    /// Whether it ended in a rebuild. Under [`Policy::Pure`](crate::Policy::Pure) it never does.
    pub rebuilt: bool,
}

/// The one letter of the last column that is not in its row, during an edit.
///
/// All the other letters are in their rows' order. So those between `from` and `to` are one row off.
#[derive(Clone, Copy)]
pub(crate) struct Displaced {
    /// Where the letter is.
    from: usize,
    /// The row that has no letter.
    to: usize,
}

impl Displaced {
    /// Where the letter is that belongs in `row`.
    #[inline]
    pub fn letter_of(self, row: usize) -> usize {
        let among_others = row - usize::from(row > self.to);
        if row == self.to {
            self.from
        } else {
            among_others + usize::from(among_others >= self.from)
        }
    }
}

impl FmIndex {
    /// Inserts `factor` before position `at`, which may be the text's length.
    pub fn insert(&mut self, at: Position, factor: &[u8]) -> Result<EditReport, IndexError> {
        self.replace(at, 0, factor)
    }

    /// Deletes `length` letters from position `at` on.
    pub fn delete(&mut self, at: Position, length: usize) -> Result<EditReport, IndexError> {
        self.replace(at, length, &[])
    }

    /// Overwrites the letters from position `at` on with `factor`.
    pub fn substitute(&mut self, at: Position, factor: &[u8]) -> Result<EditReport, IndexError> {
        self.replace(at, factor.len(), factor)
    }

    /// Makes `edit`.
    pub fn apply(&mut self, edit: &Edit) -> Result<EditReport, IndexError> {
        match edit {
            Edit::Insert { at, factor } => self.insert(*at, factor),
            Edit::Delete { at, length } => self.delete(*at, *length),
            Edit::Substitute { at, factor } => self.substitute(*at, factor),
        }
    }

    /// Puts `factor` in place of the `length` letters from position `at` on, as one edit.
    ///
    /// Takes O((s + m + k) log n) time, for a sample rate of s, m letters deleted and inserted, and
    /// k rows reordered.
    pub fn replace(
        &mut self,
        at: Position,
        length: usize,
        factor: &[u8],
    ) -> Result<EditReport, IndexError> {
        let old = self.check_range(at, length)?;
        let new = old.start..old.start + factor.len();
        let new_len = self.len() - length + factor.len();
        check_len(new_len)?;
        let changes = length + factor.len();
        if changes == 0 {
            return Ok(EditReport::default());
        }
        let budget = self.options.policy.budget(new_len.max(self.len()));
        if changes > budget {
            let mut text = self.text();
            text = [&text[..old.start], factor, &text[old.end..]].concat();
            *self = Self::with_options(&text, self.options)?;
            return Ok(EditReport { reordered: 0, rebuilt: true });
        }

        let row = self.column.row_of(old.end);
        let displaced = Displaced { from: row, to: row }; // stage Ib
        let displaced = self.delete_rows(displaced, length); // stage IIa
        self.column.letters.remove_points(old).expect(CHECKED);
        self.column.letters.insert_points(new.start, factor.len()).expect(CHECKED);
        let displaced = self.insert_rows(displaced, new.start, factor); // stage IIa
        let report = self.reorder(displaced, new.start, budget); // stage IIb

        let spacing = Spacing::new(self.options.sample_rate);
        spacing.mend(&mut self.column, new.start);
        if factor.len() > spacing.rate {
            spacing.mend(&mut self.column, new.end);
        }
        Ok(report)
    }

    /// Deletes `count` letters from the displaced one leftwards, and the rows that start with them.
    /// Each such row leaves its own last letter behind, displaced.
    fn delete_rows(&mut self, mut displaced: Displaced, count: usize) -> Displaced {
        for _ in 0..count {
            let (row, to) = (self.column.remove(displaced.from), displaced.to);
            displaced =
                Displaced { from: row - usize::from(row > to), to: to - usize::from(row < to) };
        }
        displaced
    }

    /// From the last letter of `factor` to its first, gives it to the row that has none, and so
    /// makes a new row, which starts with that letter and has none.
    fn insert_rows(&mut self, mut displaced: Displaced, at: usize, factor: &[u8]) -> Displaced {
        let rate = self.options.sample_rate.get() as usize;
        let mut to_sample = rate;
        for (offset, &letter) in factor.iter().enumerate().rev() {
            let Displaced { from, to } = displaced;
            let row = to + usize::from(to > from);
            let new_row = self.column.insert(row, letter);
            displaced = Displaced { from: from + usize::from(to <= from), to: new_row };
            if to_sample == 0 {
                self.column.add_sample(Sample { position: at + offset + 1, row });
                to_sample = rate;
            }
            to_sample -= 1;
        }
        displaced
    }

    /// The paper's `Reorder`. Moving a letter to its row displaces the letter before it in the
    /// text, unless that keeps its rank. The first letter is that of the suffix at `position`.
    fn reorder(&mut self, displaced: Displaced, position: usize, budget: usize) -> EditReport {
        // How many rows are left is not known, only that they are at most the positions left.
        let patience = budget / 8 * 3;
        let most = if position.saturating_sub(patience) > budget { patience } else { usize::MAX };
        let ((from, to), mut reordered) = self.column.move_rows(displaced.from, displaced.to, most);
        if from != to {
            let text = Flat::of_unfinished(&self.column, Displaced { from, to }).text();
            if let Ok(rebuilt) = Self::with_options(&text, self.options) {
                *self = rebuilt;
                return EditReport { reordered, rebuilt: true };
            }
            // If there is no memory for a rebuild, the moves still get there.
            reordered += self.column.move_rows(from, to, usize::MAX).1;
        }
        EditReport { reordered, rebuilt: false }
    }
}
