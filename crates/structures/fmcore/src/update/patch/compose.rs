//! Composing a patch with a further change, in one pass over both.

use std::ops::Range;

use prefetch_index::prefetch_index;
use suffixlab_dynseq::internal::with_best_instructions;

use crate::layout::patched::marks::{Content, Difference, MarkWriter};
use crate::layout::patched::{Base, Patch, Patched};
use crate::update::delta::{Cell, Delta, Shifts};
use crate::{Bounds, Error, Point, Width};

/// Two marks cancel only if at most this many rows lie between them.
const MOST_PASSED: usize = 64;

/// The memory of a row is prefetched this many rows ahead.
const LOOK_AHEAD: usize = 16;

/// A row that comes.
#[derive(Clone, Copy)]
pub(super) struct NewRow {
    /// The number of the present rows that are above it.
    pub rank: usize,
    pub content: Content,
}

/// A change, in the present rows and points of a patched index. Its lists are in rising order.
pub(super) struct Exchange {
    pub removed: Vec<usize>,
    /// The points of those rows.
    pub gone: Vec<Range<Point>>,
    pub added: Vec<NewRow>,
    /// The points of the sampled ones among those, after the change.
    pub points: Vec<Point>,
    pub shifts: Shifts,
    pub bounds: Bounds,
}

impl Exchange {
    pub fn of<W: Width>(
        Delta { removed, gone, new, mut sorted, shifts, bounds }: Delta<W>,
    ) -> Self {
        let (mut gathered, mut points) = (Vec::new(), Vec::new());
        let entries = &*sorted.all().entries(&mut gathered);
        let added = Vec::from_iter(entries.iter().enumerate().map(|(number, entry)| {
            prefetch_index(
                &new.cells,
                entries.get(number + LOOK_AHEAD).map_or(0, |later| later.suffix()),
            );
            let cell = new.cells[entry.suffix()];
            let content = Content { symbol: cell.symbol(), is_sampled: cell.has(Cell::SAMPLED) };
            if content.is_sampled {
                points.push(new.point(entry.suffix()));
            }
            NewRow { rank: entry.rank(), content }
        }));
        Self { removed: removed.into_list(), gone, added, points, shifts, bounds }
    }
}

impl<B: Base> Patched<'_, B> {
    /// The patch that has this one's changes, and then `exchange`.
    pub(super) fn composed(&self, exchange: Exchange) -> Result<Patch, Error> {
        let marks = with_best_instructions(
            #[inline(always)]
            || self.marks_after(&exchange),
        );
        let Exchange { gone, shifts, bounds, .. } = exchange;
        let marks = marks.finish(&bounds).map_err(|fault| Error::Damaged(fault.into()))?;
        Ok(Patch {
            marks,
            pieces: self.patch.pieces.changed(&gone, |point| shifts.apply(point)),
            bounds,
        })
    }

    #[inline(always)]
    fn marks_after(&self, exchange: &Exchange) -> MarkWriter<'_> {
        let (base, marks) = (self.base, &self.patch.marks);
        let writer = MarkWriter::new(base.alphabet(), base.bounds(), marks.len());
        let mut out = Cancelling { base, writer, waiting: None, has_new: false };
        let (mut old, mut passed) = (marks.differences(), 0);
        let (mut removed, mut added, mut points) =
            (&*exchange.removed, &*exchange.added, exchange.points.iter());
        loop {
            // A new row comes before the present one that has its rank.
            let (row, new) = match (removed.first(), added.first()) {
                (Some(&row), Some(new)) if row < new.rank => (row, None),
                (_, Some(new)) => (new.rank, Some(new.content)),
                (Some(&row), None) => (row, None),
                (None, None) => break,
            };
            let place = marks.place_from(passed, row);
            for (mark, point) in old.by_ref().take(place.marks - passed) {
                out.push_old(mark, point.map(|point| exchange.shifts.apply(point)));
            }
            passed = place.marks;
            let base_row = place.base_row;
            if let Some(content) = new {
                let point = if content.is_sampled { points.next().copied() } else { None };
                out.push(Difference { base_row, is_added: true, content }, point);
                added = &added[1..];
                continue;
            }
            // The marks between two rows so close change their distance only a little.
            let ahead = removed.get(LOOK_AHEAD).map_or(0, |later| later - row);
            base.prefetch(base.bounds().rows().min(base_row + ahead));
            removed = &removed[1..];
            if marks.added(place).is_some() {
                old.next();
                passed += 1;
            } else {
                out.push(
                    Difference { base_row, is_added: false, content: base.content(base_row) },
                    None,
                );
            }
        }
        for (mark, point) in old {
            out.push_old(mark, point.map(|point| exchange.shifts.apply(point)));
        }
        out.waiting.into_iter().for_each(|mark| out.writer.push(mark, None));
        out.writer
    }
}

/// Passes marks on to a writer, apart from those that cancel.
///
/// Most of a window's rows go and come back nearby, within one run of a letter. That leaves the last
/// column as it was, so the two marks *cancel*. The base's rows between them then stand for other suffixes,
/// which is allowed unless one of them is sampled.
struct Cancelling<'a, B> {
    base: &'a B,
    writer: MarkWriter<'a>,
    /// The last mark, if the next may cancel it.
    waiting: Option<Difference>,
    /// Whether that mark is of this change.
    has_new: bool,
}

impl<B: Base> Cancelling<'_, B> {
    /// Passes on a mark of the old patch. Two of those have been tried already, and trying them again would
    /// read pages of the base that the change does not need.
    #[inline(always)]
    fn push_old(&mut self, mark: Difference, point: Option<Point>) {
        if let Some(last) = self.waiting.take_if(|_| !self.has_new) {
            self.writer.push(last, None);
        }
        self.push(mark, point);
        self.has_new = false;
    }

    #[inline(always)]
    fn push(&mut self, mark: Difference, point: Option<Point>) {
        self.has_new = true;
        if let Some(last) = self.waiting.take() {
            let (mut row, end) = (last.base_row + usize::from(!last.is_added), mark.base_row);
            if last.is_added != mark.is_added
                && last.content == mark.content
                && end - row <= MOST_PASSED
            {
                while row < end && self.base.content(row) == mark.content {
                    row += 1;
                }
                if row == end {
                    return;
                }
            }
            self.writer.push(last, None);
        }
        match mark.content {
            Content { symbol: Some(_), is_sampled: false } => self.waiting = Some(mark),
            _ => self.writer.push(mark, point),
        }
    }
}
