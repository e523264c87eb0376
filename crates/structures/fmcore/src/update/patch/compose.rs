//! Composing a patch with a further change, in one pass over both.

use std::borrow::Borrow;
use std::ops::Range;

use crate::layout::packed::Packed;
use crate::layout::patched::marks::{Content, Difference, MarkWriter};
use crate::layout::patched::{Patch, Patched};
use crate::update::delta::{Cell, Delta, Shifts};
use crate::{Bounds, Error, Point, Searchable, Walkable, Width};

/// A row that comes.
pub(super) struct NewRow {
    /// The number of the present rows that are above it.
    pub rank: usize,
    pub symbol: Option<u8>,
    /// Its point after the change, if it is sampled.
    pub point: Option<Point>,
}

/// A change, in the present rows and points of a patched index. Its lists are in rising order.
pub(super) struct Exchange {
    pub removed: Vec<usize>,
    /// The points of those rows.
    pub gone: Vec<Range<Point>>,
    pub added: Vec<NewRow>,
    pub shifts: Shifts,
    pub bounds: Bounds,
}

impl Exchange {
    pub fn of<W: Width>(
        Delta { removed, gone, new, mut sorted, shifts, bounds }: Delta<W>,
    ) -> Self {
        let mut gathered = Vec::new();
        let added = sorted.all().entries(&mut gathered).iter().map(|entry| {
            let cell = new.cells[entry.suffix()];
            let point = cell.has(Cell::SAMPLED).then(|| new.point(entry.suffix()));
            NewRow { rank: entry.rank(), symbol: cell.symbol(), point }
        });
        Self { removed: removed.into_list(), gone, added: added.collect(), shifts, bounds }
    }
}

impl<B: Borrow<Packed> + Sync> Patched<B> {
    /// The patch that has this one's changes, and then `exchange`.
    pub(super) fn composed(&self, exchange: Exchange) -> Result<Patch, Error> {
        let Exchange { removed, gone, added, shifts, bounds } = exchange;
        let (base, marks) = (self.base.borrow(), &self.patch.marks);
        let mut writer = MarkWriter::new(base, marks.len() + removed.len() + added.len());
        let mut old = marks
            .differences()
            .map(|(mark, point)| (mark, point.map(|it| shifts.apply(it))))
            .enumerate()
            .peekable();
        let (mut removed, mut added) =
            (removed.into_iter().peekable(), added.into_iter().peekable());
        loop {
            // A new row comes before the present one that has its rank.
            let new = added.next_if(|new| removed.peek().is_none_or(|&row| new.rank <= row));
            let Some(row) = new.as_ref().map(|new| new.rank).or_else(|| removed.next()) else {
                break;
            };
            let place = marks.place(row);
            while let Some((_, (mark, point))) = old.next_if(|&(number, _)| number < place.marks) {
                writer.push(mark, point);
            }
            let base_row = place.base_row;
            if let Some(NewRow { symbol, point, .. }) = new {
                let content = Content { symbol, is_sampled: point.is_some() };
                writer.push(Difference { base_row, is_added: true, content }, point);
            } else if marks.added(place).is_some() {
                old.next();
            } else {
                let symbol = base.lf(base_row).map(|(letter, _)| letter);
                let content = Content { symbol, is_sampled: base.is_sampled(base_row) };
                writer.push(Difference { base_row, is_added: false, content }, None);
            }
        }
        old.for_each(|(_, (mark, point))| writer.push(mark, point));
        let pieces = self.patch.pieces.changed(&gone, |point| shifts.apply(point));
        Ok(Patch { marks: writer.finish(bounds.texts())?, pieces, bounds })
    }
}
