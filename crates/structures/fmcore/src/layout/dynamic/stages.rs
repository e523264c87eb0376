//! The four-stage update of Salson et al., which makes one edit in the dynamic layout.
//!
//! Stage Ia leaves the rows of the suffixes after the edit as they are. Stage Ib changes the symbol
//! before the first of those suffixes. Stage IIa removes the rows that start in the old letters,
//! and inserts rows for the new ones. Stage IIb, the *reordering*, moves the rows of the suffixes
//! before the edit, from right to left, until one is already in its place.
//!
//! The paper takes the letter before the edit out of the last column in stage Ib, puts it back at
//! the end of stage IIa, and corrects the ranks of that letter in between. Here it stays in the
//! column, as [`Displaced`]. Ranks are then right as they are, all three kinds of edit share their
//! stages, and putting the letter in its place is just the first move of stage IIb.

use super::{CHECKED, Dynamic, TERMINATOR_BYTE};
use crate::Point;
use crate::layout::lf_table::LfTable;
use crate::update::batch::Edit;

/// The one symbol of the last column that is not in its row, during an edit.
///
/// All the other symbols are in the order of their rows. So each symbol between `from` and `to` is
/// one index away from its row.
#[derive(Clone, Copy)]
pub(crate) struct Displaced {
    /// The index of the symbol in the last column.
    from: usize,
    /// The row that the symbol belongs in.
    to: usize,
}

impl Displaced {
    /// Every symbol is in its row.
    const NONE: Self = Self { from: 0, to: 0 };

    pub fn is_settled(self) -> bool {
        self.from == self.to
    }

    /// The index in the last column of the symbol that belongs in `row`.
    #[inline]
    fn place_of(self, row: usize) -> usize {
        let among_others = row - usize::from(row > self.to);
        if row == self.to {
            self.from
        } else {
            among_others + usize::from(among_others >= self.from)
        }
    }
}

impl Dynamic {
    /// Makes the edits of one text, and returns the number of rows that stage IIb moved.
    ///
    /// The edits are made from right to left. If a reordering reaches the next edit, that
    /// edit continues from it, so no suffix is moved twice.
    pub(crate) fn edit(&mut self, edits: &[Edit]) -> usize {
        let (mut displaced, mut reordered) = (Displaced::NONE, 0);
        for (number, edit) in edits.iter().enumerate().rev() {
            let to_next_edit =
                edits[..number].last().map_or(usize::MAX, |next| edit.start - next.end);
            let moved;
            displaced = self.replace_rows(edit, Some(displaced));
            (displaced, moved) = self.reorder(displaced, to_next_edit);
            reordered += moved;
        }
        self.respace_samples(edits);
        reordered
    }

    /// Runs stages Ib and IIa. `reached` is the state of an earlier edit's reordering, if that
    /// has arrived at the end of this edit.
    pub(crate) fn replace_rows(&mut self, edit: &Edit, reached: Option<Displaced>) -> Displaced {
        self.lookup = Default::default();
        let displaced = reached.filter(|reached| !reached.is_settled()).unwrap_or_else(|| {
            let row = self.row_of(edit.text, edit.end);
            Displaced { from: row, to: row }
        });
        let displaced = self.delete_rows(displaced, edit.end - edit.start);

        // A letter is stored in the row of the suffix after it, and so has that suffix's point.
        let at = self.bounds.start(edit.text) + edit.start + 1;
        self.symbols.remove_points(at.get()..at.get() + edit.end - edit.start).expect(CHECKED);
        self.symbols.insert_points(at.get(), edit.factor.len()).expect(CHECKED);
        self.bounds.resize(edit.text, edit.new_len(self.bounds.len(edit.text)));
        self.insert_rows(displaced, at, edit.factor)
    }

    /// Removes `count` letters of the text, from the displaced one leftwards, and the rows of the
    /// suffixes that start with them. The symbol of each removed row becomes the displaced one.
    fn delete_rows(&mut self, mut displaced: Displaced, count: usize) -> Displaced {
        for _ in 0..count {
            let (row, to) = (self.remove(displaced.from), displaced.to);
            displaced =
                Displaced { from: row - usize::from(row > to), to: to - usize::from(row < to) };
        }
        displaced
    }

    /// Inserts the letters of `factor`, from the last to the first. Each becomes the symbol of the
    /// row that lacks one. That creates the row of the suffix that starts with the letter, and this
    /// new row is the next to lack a symbol.
    fn insert_rows(&mut self, mut displaced: Displaced, at: Point, factor: &[u8]) -> Displaced {
        let mut to_sample = self.spacing.step();
        for (offset, &letter) in factor.iter().enumerate().rev() {
            let Displaced { from, to } = displaced;
            let row = to + usize::from(to > from);
            let new_row = self.insert(row, letter);
            displaced = Displaced { from: from + usize::from(to <= from), to: new_row };
            if to_sample == 0 {
                self.add_sample(at + offset, row);
                to_sample = self.spacing.step();
            }
            to_sample -= 1;
        }
        displaced
    }

    /// Runs stage IIb, the paper's `Reorder`. Moving a letter to its row displaces the letter
    /// before it in the text, unless the moved letter keeps its rank. The reordering stops then, or
    /// once `most` letters have been displaced. It returns the letter that is still displaced, and
    /// that count.
    pub(crate) fn reorder(&mut self, displaced: Displaced, most: usize) -> (Displaced, usize) {
        if displaced.is_settled() || most == 0 {
            return (displaced, 0);
        }
        let (zero_bytes, terminators) = (self.symbols.count(TERMINATOR_BYTE), self.terminators());
        let Self { symbols, zeros, .. } = self;
        let (mut left, mut count) = (displaced, 0);
        let next = |from: usize, to: usize| {
            left = Displaced { from, to };
            if from < zero_bytes && from != to {
                let (ends_text, old_rank) = zeros.remove(from);
                let new_rank = zeros.insert(to, ends_text);
                left = match ends_text {
                    true => Displaced::NONE,
                    false => Displaced { from: terminators + old_rank, to: terminators + new_rank },
                };
            }
            count += usize::from(!left.is_settled());
            (!left.is_settled() && count < most).then_some((left.from, left.to))
        };
        symbols.relocate_chain(displaced.from, displaced.to, next).expect(CHECKED);
        (left, count)
    }

    /// Makes a table of LF in the middle of stage IIb, from which the edited texts can be read. The
    /// table allows for the symbols that are one index away from their rows.
    pub(crate) fn unfinished_lf_table(&self, displaced: Displaced) -> LfTable {
        let mut table = LfTable::new(self.to_plain());
        table.redirect(|row| displaced.place_of(row));
        table
    }
}
