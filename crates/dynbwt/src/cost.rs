//! What each way of changing an index costs, estimated from counts alone, so that the same changes
//! take the same way on every machine.
//!
//! The unit is about a nanosecond. The figures were measured on bacterial genomes and on English.

use crate::batch::Splice;

/// Reading a symbol back, sorting it and packing it.
const REBUILT_ROW: f64 = 45.0;

/// A change to the last column in its B-trees: one letter inserted or removed, or one row of a long
/// reordering. A rebuild of n symbols costs as much as n over this many.
const SYMBOLS_PER_CHANGE: usize = 3;

/// The changes that a rebuild costs however short the text.
const REBUILD_OVERHEAD: usize = 300;

/// A step of a walk or search, while others take turns with it, and one from a rare row.
const STEP: f64 = 7.0;
const SLOW_STEP: f64 = 70.0;

/// Copying a row in a merge.
const COPIED_ROW: f64 = 1.0;

/// Sorting a new suffix by its rank and putting it in; and sorting one whose rank others share.
const NEW_ROW: f64 = 20.0;
const TIED_ROW: f64 = 60.0;

/// A rebuild that ends with this many rows.
pub(crate) fn rebuild(rows: usize) -> f64 {
    REBUILT_ROW * rows as f64
}

/// The changes to the last column that cost as much as that rebuild.
pub(crate) fn changes_in_rebuild(rows: usize) -> usize {
    rows / SYMBOLS_PER_CHANGE + REBUILD_OVERHEAD
}

/// A merge that takes `removed` of `rows` out and puts `inserted` in. `slow_share` of them are rare.
pub(crate) fn merge(rows: usize, removed: usize, inserted: usize, slow_share: f64) -> f64 {
    let [rows, removed, inserted] = [rows, removed, inserted].map(|count| count as f64);
    let step = STEP + slow_share * SLOW_STEP;
    let tied_share = (inserted / (rows + 1.0)).min(1.0);
    (COPIED_ROW + slow_share * STEP) * rows
        + step * (removed + inserted)
        + (NEW_ROW + tied_share * TIED_ROW) * inserted
}

/// What an edit costs besides its letters and the rows that it moves, in changes: finding its row,
/// and keeping the samples.
const CHANGES_PER_EDIT: usize = 12;

/// The rows that an edit is expected to move before any has been made.
const USUAL_REORDERING: usize = 12;

/// What a series of edits has cost one by one, and what the rest of it will, in changes.
pub(crate) struct SeriesBudget {
    /// About what making any number of edits together costs at the least: a merge, with the changes
    /// of layout before and after it.
    batch: usize,
    spent: usize,
    edits_made: usize,
    rows_moved: usize,
    edits_left: usize,
    letters_left: usize,
}

impl SeriesBudget {
    pub fn new(len: usize, splices: &[Splice]) -> Self {
        // A short text is edited one by one in no time, whichever way is faster.
        let batch = changes_in_rebuild(len) / 4 + 10 * REBUILD_OVERHEAD;
        let (edits_left, letters_left) = (splices.len(), splices.iter().map(Splice::size).sum());
        Self { batch, spent: 0, edits_made: 0, rows_moved: 0, edits_left, letters_left }
    }

    pub fn allows_one_by_one(&self) -> bool {
        // One long reordering among the first few edits says little of the rest.
        let rows_each = (self.rows_moved + 16 * USUAL_REORDERING) / (self.edits_made + 16);
        let rest = self.letters_left + self.edits_left.saturating_mul(CHANGES_PER_EDIT + rows_each);
        rest <= self.batch && self.spent <= self.batch
    }

    /// The rows that the next edit may move before the series ends in a rebuild.
    pub fn rows_to_move(&self, splice: &Splice) -> usize {
        (self.batch * 3 / 2).saturating_sub(self.spent + splice.size()).max(self.batch / 2)
    }

    pub fn spend(&mut self, splice: &Splice, moved: usize) {
        self.spent += CHANGES_PER_EDIT + splice.size() + moved;
        (self.edits_made, self.rows_moved) = (self.edits_made + 1, self.rows_moved + moved);
        (self.edits_left, self.letters_left) =
            (self.edits_left - 1, self.letters_left - splice.size());
    }
}
