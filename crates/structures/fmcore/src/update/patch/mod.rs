//! Making a small change as a patch, at a cost that does not depend on the length of the index.
//!
//! The change is planned on the base and the patch together, as for a merge. Its delta is then
//! [composed](compose) with the patch. Once the patch has passed its *cap*, it is folded into the base.

mod compose;
mod respace;

use std::num::NonZeroUsize;

use self::compose::Exchange;
use super::delta::{Cell, Delta, Entry, NewSuffixes, RowSet, Shifts, Sorted};
use super::fold::fold;
use super::plan::{self, Attempt, Insertion, Windows};
use crate::layout::packed::Packed;
use crate::layout::patched::marks::Marks;
use crate::layout::patched::{Base, Patch, Patched};
use crate::sizes::SMALLEST_CAP;
use crate::{Batch, Error, Expected, Policy, Searchable, Settings, Walkable};

/// The cap is one byte for this many rows of the base. So an index of DNA stays under 6 bits a base.
const ROWS_PER_BYTE: usize = 32;

/// Every change and every search of a file reads its whole patch, so the cap does not grow past this.
const LARGEST_CAP: usize = 16 << 20;

/// Most rows of a long window cancel. So a change is tried as a patch if its windows have up to one row for
/// this many of the base, or if their marks would take up to this many caps.
const ROWS_PER_WINDOW_ROW: usize = 16;
const CAPS_TRIED: usize = 16;

/// Longer windows would take more memory than a small change should.
const MOST_WINDOW_ROWS: usize = 1 << 22;

/// The bytes that each row of a window takes until the patch is composed.
const WINDOW_ROW_BYTES: usize = 64;

/// About the marks that an edit leaves in a genome.
const MARKS_PER_EDIT: usize = 40;

/// The most bytes that a patch keeps under this `policy`, on a base of that many `rows`.
pub(super) fn cap(rows: usize, policy: Policy) -> usize {
    let least = if policy == Policy::Patch { SMALLEST_CAP } else { 0 };
    (rows / ROWS_PER_BYTE).clamp(least, LARGEST_CAP)
}

impl<B: Base> Patched<'_, B> {
    /// The patch of the same base that also has `batch`. It may be over its cap. The plan reads `present`,
    /// which is this index in any layout.
    pub(super) fn with(
        &self,
        present: &impl Searchable,
        batch: Batch,
        expected: &mut Expected,
        settings: Settings,
    ) -> Result<Attempt<Patch>, Error> {
        let rows = self.base.bounds().rows();
        let room = cap(rows, settings.policy) / Marks::BYTES;
        let marks = match batch {
            Batch::Edit(edits) => edits.iter().map(|edit| edit.size() + MARKS_PER_EDIT).sum(),
            _ => self.bounds().rows().abs_diff(batch.new_rows(self.bounds())),
        };
        if marks > room {
            return Ok(Attempt::Declined);
        }
        let planned: Attempt<Delta<usize>> = match batch {
            Batch::Add(texts) => {
                let insertion = Insertion { place: self.bounds().texts(), texts, head: &[] };
                Attempt::Done(insertion.plan(present, NonZeroUsize::MIN)?)
            }
            Batch::Remove(texts) => Attempt::Done(plan::removal(present, texts)?),
            Batch::Edit(edits) => {
                let affordable =
                    settings.memory.map_or(usize::MAX, |bytes| bytes / 2 / WINDOW_ROW_BYTES);
                let most = (rows / ROWS_PER_WINDOW_ROW)
                    .max(CAPS_TRIED * room / 2)
                    .min(affordable)
                    .min(MOST_WINDOW_ROWS);
                let windows = Windows::measure_within(present, edits, most);
                plan::edits(windows, expected, |(removed, _)| removed <= most)?
            }
        };
        planned.then(|delta| {
            let patch = self.composed(Exchange::of(delta))?;
            match batch {
                Batch::Edit(edits) if edits.iter().any(|edit| !edit.keeps_len()) => {
                    Patched { base: self.base, patch: &patch }.respaced(edits)
                }
                _ => Ok(patch),
            }
        })
    }
}

impl Patched<'_, Packed> {
    /// The same index in the packed layout. Only a damaged file can make this fail.
    pub(crate) fn folded(&self, threads: NonZeroUsize) -> Result<Packed, Error> {
        let (base, Patch { marks, pieces, bounds }) = (self.base, self.patch);
        let (mut removed, mut new, mut entries) = (Vec::new(), NewSuffixes::default(), Vec::new());
        for (mark, point) in marks.differences() {
            if !mark.is_added {
                if base.content(mark.base_row) != mark.content {
                    return Err(Error::Damaged("its patch does not fit its base".into()));
                }
                removed.push(mark.base_row);
                continue;
            }
            entries.push(Entry::<usize>::new(mark.base_row, new.len()));
            new.cells.push(Cell::after(mark.content.symbol));
            // A fold asks only for the points of samples, so each of those may end a run.
            point.into_iter().for_each(|point| new.end_run(Cell::SAMPLED, point, 0));
        }
        let changes = pieces.with_gaps().map(|(piece, base_gap, gap)| (piece.base, gap, base_gap));
        let (shifts, sorted) = (Shifts::new(changes, base.bounds()), Sorted::Entries(entries));
        let delta = Delta {
            removed: RowSet::Few(removed),
            gone: Vec::new(),
            new,
            sorted,
            shifts,
            bounds: bounds.clone(),
        };
        Ok(fold(base, delta, threads)?.with_anchors().repacked_if_worthwhile())
    }
}
