//! Composing a patch with a further change, in one pass over both.

use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use crate::layout::patched::marks::{Content, Difference, MarkWriter};
use crate::layout::patched::{Base, Patch, Patched};
use crate::update::delta::{Cell, Delta, Shifts};
use crate::{Bounds, Error, Point, Width};

/// Two marks cancel only if at most this many rows lie between them.
const MOST_PASSED: usize = 64;

/// A removed row is prefetched this many rows ahead.
const LOOK_AHEAD: usize = 16;

/// A row that comes.
pub(super) struct NewRow {
    /// The number of the present rows that are above it.
    pub rank: usize,
    pub symbol: Option<u8>,
    /// Its point after the change, if it is sampled.
    pub point: Option<Point>,
}

/// A change, in the present rows and points of a patched index. Its lists are in rising order.
pub(super) struct Exchange<'a> {
    pub removed: &'a [usize],
    /// The points of those rows.
    pub gone: &'a [Range<Point>],
    pub shifts: &'a Shifts,
    pub bounds: Bounds,
}

/// A mark, and its point if it is an added sample.
type Marked = (Difference, Option<Point>);

impl<B: Base> Patched<'_, B> {
    /// The patch that has this one's changes, and then `delta`.
    pub(super) fn composed_with<W: Width>(&self, delta: Delta<W>) -> Result<Patch, Error> {
        let Delta { removed, gone, new, mut sorted, shifts, bounds } = delta;
        let mut gathered = Vec::new();
        let added = sorted.all().entries(&mut gathered).iter().map(|entry| {
            let cell = new.cells[entry.suffix()];
            let point = cell.has(Cell::SAMPLED).then(|| new.point(entry.suffix()));
            NewRow { rank: entry.rank(), symbol: cell.symbol(), point }
        });
        self.composed(
            Exchange { removed: &removed.into_list(), gone: &gone, shifts: &shifts, bounds },
            added,
        )
    }

    /// The patch that has this one's changes, and then `exchange` with the `added` rows.
    pub(super) fn composed(
        &self,
        exchange: Exchange,
        added: impl Iterator<Item = NewRow>,
    ) -> Result<Patch, Error> {
        let Exchange { gone, shifts, .. } = exchange;
        let marks = with_best_instructions(
            #[inline(always)]
            || self.marks_after(&exchange, added),
        );
        let marks = marks.finish(&exchange.bounds).map_err(|fault| Error::Damaged(fault.into()))?;
        let pieces = self.patch.pieces.changed(gone, |point| shifts.apply(point));
        Ok(Patch { marks, pieces, bounds: exchange.bounds })
    }

    #[inline(always)]
    fn marks_after(
        &self,
        exchange: &Exchange,
        added: impl Iterator<Item = NewRow>,
    ) -> MarkWriter<'_> {
        let (base, marks) = (self.base, &self.patch.marks);
        let mut writer = MarkWriter::new(base.alphabet(), base.bounds(), marks.len());
        let shifted = |(mark, point): Marked| (mark, point.map(|it| exchange.shifts.apply(it)));
        let mut old = marks.differences().map(shifted).enumerate().peekable();
        let (mut removed, mut added) = (exchange.removed, added.peekable());
        loop {
            // A new row comes before the present one that has its rank.
            let new = added.next_if(|new| removed.first().is_none_or(|&row| new.rank <= row));
            let Some(row) =
                new.as_ref().map(|new| new.rank).or_else(|| removed.split_off_first().copied())
            else {
                break;
            };
            let place = marks.place(row);
            while let Some((_, (mark, point))) = old.next_if(|&(number, _)| number < place.marks) {
                writer.push(mark, point);
            }
            let base_row = place.base_row;
            if let Some(NewRow { symbol, point, .. }) = new {
                let content = Content { symbol, is_sampled: point.is_some() };
                self.push_or_cancel(
                    &mut writer,
                    (Difference { base_row, is_added: true, content }, point),
                );
            } else if marks.added(place).is_some() {
                old.next();
            } else {
                // The marks between two rows so close change their distance only a little.
                let later = removed.get(LOOK_AHEAD).map_or(0, |later| later - row);
                base.prefetch(base.bounds().rows().min(base_row + later));
                let content = base.content(base_row);
                self.push_or_cancel(
                    &mut writer,
                    (Difference { base_row, is_added: false, content }, None),
                );
            }
        }
        old.for_each(|(_, (mark, point))| writer.push(mark, point));
        writer
    }

    /// Most of a window's rows go and come back nearby, within one run of a letter. That leaves the last
    /// column as it was, so the two marks *cancel*. The base's rows between them then stand for other
    /// suffixes, which is allowed unless one of them is sampled.
    #[inline(always)]
    fn push_or_cancel(&self, writer: &mut MarkWriter, (mark, point): Marked) {
        let is_common =
            mark.content.symbol.is_some_and(|it| self.base.alphabet().code(it).is_some());
        let cancels = |last: Difference| {
            let between = last.base_row + usize::from(!last.is_added)..mark.base_row;
            (last.is_added, last.content) == (!mark.is_added, mark.content)
                && between.len() <= MOST_PASSED
                && between.into_iter().all(|row| self.base.content(row) == mark.content)
        };
        if is_common && !mark.content.is_sampled && writer.last().is_some_and(cancels) {
            writer.pop();
        } else {
            writer.push(mark, point);
        }
    }
}
