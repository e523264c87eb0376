//! The four-stage update.
//!
//! Stage Ia is that the rows of the suffixes after an edit need no work.
//!
//! The paper takes the letter before the edit out of the last column in stage Ib, puts it back at
//! the end of stage IIa, and corrects the ranks of that letter in between. Here it stays in the
//! column, as [`Displaced`]. Ranks are then right as they are, all three kinds of edit share their
//! stages, and putting the letter in its place is just the first move of stage IIb.

use super::{CHECKED, Dynamic, SHARED};
use crate::batch::Splice;
use crate::unwind::Unwound;

/// The one symbol of the last column that is not in its row, during an edit.
///
/// All the others are in their rows' order. So those between `from` and `to` are one row off.
#[derive(Clone, Copy)]
pub(crate) struct Displaced {
    /// Where the symbol is.
    from: usize,
    /// The row that has no symbol.
    to: usize,
}

impl Displaced {
    /// Every symbol is in its row.
    const NONE: Self = Self { from: 0, to: 0 };

    pub fn is_settled(self) -> bool {
        self.from == self.to
    }

    /// Where the symbol is that belongs in `row`.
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
    /// Makes the splices of one text, and returns the number of rows that stage IIb moved.
    ///
    /// They are made from right to left. A reordering that reaches the next splice takes it along,
    /// so no suffix is moved twice.
    pub(crate) fn edit(&mut self, splices: &[Splice]) -> usize {
        let (mut displaced, mut reordered) = (Displaced::NONE, 0);
        for (number, splice) in splices.iter().enumerate().rev() {
            let room = splices[..number].last().map_or(usize::MAX, |next| splice.start - next.end);
            let moved;
            displaced = self.replace_rows(splice, Some(displaced));
            (displaced, moved) = self.reorder(displaced, room);
            reordered += moved;
        }
        self.mend_around(splices);
        reordered
    }

    /// Stages Ib and IIa. `reached` is a reordering that has come to the splice's end, if there is one.
    pub(crate) fn replace_rows(
        &mut self,
        splice: &Splice,
        reached: Option<Displaced>,
    ) -> Displaced {
        self.lookup = Default::default();
        let displaced = reached.filter(|reached| !reached.is_settled()).unwrap_or_else(|| {
            let row = self.row_of(splice.text, splice.end);
            Displaced { from: row, to: row }
        });
        let displaced = self.delete_rows(displaced, splice.end - splice.start);

        // A letter's point is that of the suffix after it.
        let at = self.bounds.start(splice.text) + splice.start + 1;
        self.symbols.remove_points(at..at + splice.end - splice.start).expect(CHECKED);
        self.symbols.insert_points(at, splice.factor.len()).expect(CHECKED);
        self.bounds.resize(splice.text, splice.new_len(self.bounds.len(splice.text)));
        self.insert_rows(displaced, at, splice.factor)
    }

    /// Deletes `count` letters from the displaced one leftwards, and the rows that start with them.
    /// Each such row leaves its own last symbol behind, displaced.
    fn delete_rows(&mut self, mut displaced: Displaced, count: usize) -> Displaced {
        for _ in 0..count {
            let (row, to) = (self.remove(displaced.from), displaced.to);
            displaced =
                Displaced { from: row - usize::from(row > to), to: to - usize::from(row < to) };
        }
        displaced
    }

    /// From the last letter of `factor` to its first, gives it to the row that has none, and so
    /// makes a new row, which starts with that letter and has none.
    fn insert_rows(&mut self, mut displaced: Displaced, at: usize, factor: &[u8]) -> Displaced {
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

    /// Stage IIb, the paper's `Reorder`. Moving a letter to its row displaces the letter before it
    /// in the text, unless that keeps its rank. It stops then, or once `most` have been displaced.
    /// Returns the one that is still displaced, and how many were.
    pub(crate) fn reorder(&mut self, displaced: Displaced, most: usize) -> (Displaced, usize) {
        if displaced.is_settled() || most == 0 {
            return (displaced, 0);
        }
        let (shared, terminators) = (self.symbols.count(SHARED), self.terminators());
        let Self { symbols, zeros, .. } = self;
        let (mut left, mut count) = (displaced, 0);
        let next = |from: usize, to: usize| {
            left = Displaced { from, to };
            if from < shared && from != to {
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

    /// The index in the middle of stage IIb, in a form from which the edited texts can be read. LF
    /// still leads to each suffix's row, but some symbols are one row off.
    pub(crate) fn unwind_unfinished(&self, displaced: Displaced) -> Unwound {
        let mut unwound = Unwound::new(self.to_plain());
        unwound.redirect(|row| displaced.place_of(row));
        unwound
    }
}
