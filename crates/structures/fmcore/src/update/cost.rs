//! What each way of changing an index costs, estimated from counts alone, so that the same changes
//! take the same way on every machine.
//!
//! The constants of type `f64` are times, in units of about a nanosecond. They were measured on
//! bacterial genomes and on English. Single edits are estimated in *changes*: a change inserts,
//! removes or moves one row in the B-trees.
//!
//! A *rare* letter is not one of the four commonest, and is slow in the packed layout. An edit's
//! *window* is the suffixes before it that a merge has to sort again.

use super::build::{PASS_BYTES, SORTING_BYTES, least_memory};
use crate::Settings;
use crate::index::Index;
use crate::update::batch::{Batch, Edit, by_text};

/// The time that a rebuild takes for each row: reading its symbol back, sorting, and packing.
const REBUILT_ROW: f64 = 48.0;

/// The time for each row in a rebuild that goes by blocks, for lack of memory.
const ROW_IN_BLOCKS: f64 = 200.0;
/// The bytes a row that a rebuild needs in order to sort all the rows at once.
const REBUILT_BYTES: usize = 9;

/// A rebuild takes as long as one change for this many symbols.
const SYMBOLS_PER_CHANGE: usize = 3;

/// The fixed cost of a rebuild, in changes.
const REBUILD_OVERHEAD: usize = 300;

/// The time of one step of LF or of a search in the packed layout, when many are interleaved.
const STEP: f64 = 13.0;
/// The extra time of a step from a row with a rare letter.
const RARE_STEP: f64 = 150.0;

/// The time that a merge takes to copy a row.
const COPIED_ROW: f64 = 1.2;
/// The extra time to copy a row with a rare letter.
const COPIED_RARE_ROW: f64 = 6.0;

/// The time to move a row to the packed layout, and later back to the B-trees.
const CONVERTED_ROW: f64 = 8.0;

/// The time to sort a new suffix by its rank among the old rows, and to insert it.
const NEW_ROW: f64 = 30.0;
/// The extra time to sort a new suffix that has the same rank as others.
const TIED_ROW: f64 = 100.0;

/// The steps that measure a window: from a sample to the edit, and then along the window.
const STEPS_PER_WINDOW: f64 = 80.0;
/// The number of suffixes in a window, if no long repeat ends at the edit.
const SHORT_WINDOW: usize = 12;

/// The bytes that an edit takes during a merge: its window, its run, its shift and its walk.
const EDIT_BYTES: usize = 176;
/// The bytes that a text takes during any change, in the lists of lengths, bounds and stretches.
const TEXT_BYTES: usize = 100;

/// The cost of a rebuild of this many rows, in changes.
pub(crate) fn changes_in_rebuild(rows: usize) -> usize {
    rows / SYMBOLS_PER_CHANGE + REBUILD_OVERHEAD
}

/// The counts that decide between a merge and a rebuild.
pub(crate) struct Costs {
    old_rows: usize,
    new_rows: usize,
    edits: usize,
    /// The rows that the edits' windows can have at most.
    edited_rows: usize,
    rare_share: f64,
    is_packed: bool,
    memory: usize,
    /// The size of the old index.
    bytes: usize,
    texts: usize,
    /// The length of the longest text that the edits leave.
    longest_edited: usize,
    is_addition: bool,
}

impl Costs {
    pub fn of(index: &Index, batch: Batch, settings: Settings) -> Self {
        let (bounds, edits) =
            (index.bounds(), if let Batch::Edit(edits) = batch { edits } else { &[] });
        let edited_len =
            |own: &[Edit]| own.iter().fold(bounds.len(own[0].text), |len, edit| edit.new_len(len));
        Self {
            old_rows: bounds.rows(),
            new_rows: batch.new_rows(bounds),
            edits: edits.len(),
            edited_rows: by_text(edits).map(|it| bounds.len(it[0].text)).sum(),
            rare_share: index.rare_share(),
            memory: settings.memory.unwrap_or(usize::MAX),
            bytes: index.heap_bytes(),
            texts: bounds.texts(),
            longest_edited: by_text(edits).map(edited_len).max().unwrap_or(0),
            is_addition: matches!(batch, Batch::Add(_)),
            is_packed: !matches!(index, Index::Dynamic(_)),
        }
    }

    /// Whether a merge is expected to be faster, if the windows turn out to be short.
    pub fn merge_may_pay(&self) -> bool {
        let windows = self.edited_rows.min(self.edits.saturating_mul(SHORT_WINDOW));
        let measured = self.edits.min(self.edited_rows / (3 * SHORT_WINDOW));
        let removed = windows + self.old_rows.saturating_sub(self.new_rows);
        let conversion = if self.is_packed { 0.0 } else { CONVERTED_ROW * self.old_rows as f64 };
        self.merge(removed) + conversion + self.step() * STEPS_PER_WINDOW * (measured as f64)
            < self.rebuild()
    }

    /// Whether the rest of a merge that takes out this many rows is expected to be faster.
    pub fn merge_pays(&self, removed: usize) -> bool {
        self.merge(removed) < self.rebuild()
    }

    /// The least memory of a merge that takes out `removed` rows of windows, and sorts `inserted`
    /// suffixes at once. An addition sorts its suffixes in blocks.
    pub fn merge_bytes(&self, (removed, inserted): (usize, usize)) -> usize {
        let held = self.bytes + self.list_bytes() + EDIT_BYTES * self.edits;
        if self.is_addition {
            return held + least_memory(self.new_bytes(), self.new_rows);
        }
        let folding = self.new_bytes() + self.old_rows / 4 + PASS_BYTES * inserted;
        held + 2 * removed + folding.max(self.old_rows / 8 + SORTING_BYTES * inserted)
    }

    /// The least memory of a rebuild, which holds the old index and its letters until it is done.
    pub fn rebuild_bytes(&self) -> usize {
        let held = self.bytes + self.list_bytes() + self.old_rows + self.longest_edited;
        held + least_memory(self.new_bytes(), self.new_rows)
    }

    /// The memory of the paper's algorithm: both layouts, and the plain arrays between them.
    pub fn pure_bytes(&self) -> usize {
        self.list_bytes() + 3 * self.bytes.max(self.new_bytes()) + 3 * self.new_rows / 2
    }

    fn list_bytes(&self) -> usize {
        TEXT_BYTES * self.texts
    }

    /// The size of the new index. New rows are taken to be those of DNA, which are the smallest.
    fn new_bytes(&self) -> usize {
        match self.new_rows.checked_sub(self.old_rows) {
            Some(more) => self.bytes + more * 3 / 4,
            None => (self.bytes as f64 * self.new_rows as f64 / self.old_rows as f64) as usize,
        }
    }

    fn step(&self) -> f64 {
        STEP + self.rare_share * RARE_STEP
    }

    fn rebuild(&self) -> f64 {
        let is_in_blocks =
            self.new_rows > i32::MAX as usize || self.new_rows > self.memory / REBUILT_BYTES;
        self.new_rows as f64 * if is_in_blocks { ROW_IN_BLOCKS } else { REBUILT_ROW }
    }

    fn merge(&self, removed: usize) -> f64 {
        let inserted = (self.new_rows + removed).saturating_sub(self.old_rows) as f64;
        // The windows of a large batch are read and ranked twice, unless they take most of their texts.
        let times = if 2 * removed < self.edited_rows { 2.0 } else { 1.0 };
        let tied_share = (inserted / (self.old_rows + 1) as f64).min(1.0).powi(2);
        (COPIED_ROW + self.rare_share * COPIED_RARE_ROW) * self.old_rows as f64
            + times * self.step() * (removed as f64 + inserted)
            + (NEW_ROW + tied_share * TIED_ROW) * inserted
    }
}

/// The fixed cost of an edit, in changes: finding its row, and keeping the samples evenly spaced.
const CHANGES_PER_EDIT: usize = 12;

/// The rows that an edit is expected to move before any has been made.
const USUAL_REORDERING: usize = 12;

/// The cost so far of making a series of edits one by one, and an estimate for the rest, in
/// changes.
pub(crate) struct SeriesBudget {
    /// The least that it costs to make the remaining edits as one batch: a merge, with the changes
    /// of layout before and after it.
    batch: usize,
    spent: usize,
    edits_made: usize,
    rows_moved: usize,
    edits_left: usize,
    letters_left: usize,
}

impl SeriesBudget {
    pub fn new(index: &Index, edits: &[Edit]) -> Self {
        // Rare letters make a merge slower. The fixed term keeps the edits to a short text one by
        // one, since they are quick either way.
        let builds = (0.3 + index.rare_share()).min(0.5);
        let batch = (builds * changes_in_rebuild(index.bounds().rows()) as f64) as usize
            + 5 * REBUILD_OVERHEAD;
        let (edits_left, letters_left) = (edits.len(), edits.iter().map(Edit::size).sum());
        Self { batch, spent: 0, edits_made: 0, rows_moved: 0, edits_left, letters_left }
    }

    pub fn allows_one_by_one(&self) -> bool {
        // The average starts from 16 typical edits, because one long reordering among the first few
        // edits says little about the rest.
        let rows_each = (self.rows_moved + 16 * USUAL_REORDERING) / (self.edits_made + 16);
        let rest = self.letters_left + self.edits_left.saturating_mul(CHANGES_PER_EDIT + rows_each);
        rest <= self.batch && self.spent <= self.batch
    }

    /// The rows that the next edit may move before the series ends in a rebuild.
    pub fn rows_to_move(&self, edit: &Edit) -> usize {
        self.batch.saturating_sub(self.spent + edit.size()).max(self.batch / 4)
    }

    pub fn spend(&mut self, edit: &Edit, moved: usize) {
        self.spent += CHANGES_PER_EDIT + edit.size() + moved;
        (self.edits_made, self.rows_moved) = (self.edits_made + 1, self.rows_moved + moved);
        (self.edits_left, self.letters_left) =
            (self.edits_left - 1, self.letters_left - edit.size());
    }
}
