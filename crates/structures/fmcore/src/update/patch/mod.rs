//! Making a small change as a patch, at a cost that does not depend on the length of the index.
//!
//! The change is planned on the base and the patch together, as for a merge. Its delta is then
//! [composed](compose) with the patch. Once the patch has passed its *cap*, it is folded into the base.

mod compose;
mod respace;

use std::borrow::Borrow;
use std::num::NonZeroUsize;

use self::compose::Exchange;
use super::delta::{Cell, Delta, Entry, NewSuffixes, RowSet, Shifts, Sorted};
use super::fold::fold;
use super::plan::{self, Insertion, Windows};
use crate::layout::packed::Packed;
use crate::layout::patched::marks::Marks;
use crate::layout::patched::{Patch, Patched};
use crate::sizes::SMALLEST_CAP;
use crate::{Batch, Error, Expected, Point, Walkable};

/// The cap is one byte for this many rows of the base. So an index of DNA stays under 6 bits a base.
const ROWS_PER_BYTE: usize = 32;

/// Many of a change's rows cancel. So it is tried as a patch if they would take up to this many caps.
const CAPS_TRIED: usize = 4;

const ONE: NonZeroUsize = NonZeroUsize::MIN;

/// The outcome of an attempt to patch.
pub(super) enum Patching {
    /// The new patch, which may be over its cap.
    Done(Box<Patch>),
    /// The change is so large that a merge is faster.
    Declined,
    /// The texts do not have the expected letters.
    Refused,
}

/// The most bytes that a patch of `base` keeps.
pub(super) fn cap(base: &Packed) -> usize {
    SMALLEST_CAP.max(base.bounds().rows() / ROWS_PER_BYTE)
}

impl<B: Borrow<Packed> + Sync> Patched<B> {
    /// The patch of the same base that also has `batch`.
    pub(super) fn with(&self, batch: Batch, expected: &mut Expected) -> Result<Patching, Error> {
        let base = self.base.borrow();
        let fits = |rows: usize| rows <= CAPS_TRIED * cap(base) / Marks::BYTES;
        let (old_rows, new_rows) = (self.bounds().rows(), batch.new_rows(self.bounds()));
        if !fits(old_rows.abs_diff(new_rows)) {
            return Ok(Patching::Declined);
        }
        let delta = match batch {
            Batch::Add(texts) => {
                Insertion { place: self.bounds().texts(), texts, head: &[] }.plan(self, ONE)?
            }
            Batch::Remove(texts) => plan::removal(self, texts)?,
            Batch::Edit(edits) if !fits(2 * edits.len()) => return Ok(Patching::Declined),
            Batch::Edit(edits) => {
                let mut windows = Windows::measure(self, edits, ONE);
                let has_room = |(removed, inserted)| fits(removed + inserted);
                if has_room(windows.size()) {
                    windows.widen::<u32>();
                }
                if !has_room(windows.size()) {
                    return Ok(Patching::Declined);
                }
                let Some(delta) = plan::edits(windows, expected)? else {
                    return Ok(Patching::Refused);
                };
                delta
            }
        };
        let patched = Patched { base, patch: self.composed(Exchange::of::<u32>(delta))? };
        Ok(Patching::Done(Box::new(match batch {
            Batch::Edit(edits) if edits.iter().any(|edit| !edit.keeps_len()) => {
                patched.composed(patched.respacing(edits))?
            }
            _ => patched.patch,
        })))
    }

    /// The same index in the packed layout. Only a base from an unchecked file can make this fail.
    pub(crate) fn folded(&self, threads: NonZeroUsize) -> Result<Packed, Error> {
        let (base, Patch { marks, pieces, bounds }) = (self.base.borrow(), &self.patch);
        let (mut removed, mut new, mut entries) = (Vec::new(), NewSuffixes::default(), Vec::new());
        for (mark, point) in marks.differences() {
            if !mark.is_added {
                removed.push(mark.base_row);
                continue;
            }
            entries.push(Entry::<u32>::new(mark.base_row, new.len()));
            new.cells.push(Cell::after(mark.content.symbol));
            // A fold asks only for the points of samples, so each of those may end a run.
            point.into_iter().for_each(|point| new.end_run(Cell::SAMPLED, point, 0));
        }
        let mut ends = (Point::new(0), Point::new(0));
        let changes = pieces.list().iter().map(|piece| {
            let (base_end, end) =
                std::mem::replace(&mut ends, (piece.base + piece.len, piece.start + piece.len));
            (piece.base, piece.start - end, piece.base - base_end)
        });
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
