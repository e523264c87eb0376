//! Widening the windows, until the string from just before each up to its edit is unique in the new
//! texts too.
//!
//! A new suffix that starts with such a string sorts next to the one old row that starts with it. So
//! a window grows while any new suffix sorts next to the row before the window. The suffixes that it
//! gains start with strings that are unique in the old texts, and so make no other window grow.

use std::sync::Mutex;

use super::windows::Window;
use super::{Ranked, Windows};
use crate::query::walk::interleave;
use crate::update::delta::{Cell, Marker, NewSuffixes, RowSet};
use crate::{Expected, Searchable, Width};

/// Among more edits, some window is likely to grow into the one before it, so that all of them must be
/// read again.
const FEW_EDITS: usize = 1 << 13;

impl<L: Searchable> Windows<'_, L> {
    /// Widens the windows. Returns their suffixes, if those follow from the ones it had to rank.
    pub(super) fn widen<W: Width>(&mut self, expected: &mut Expected) -> Option<Ranked<W>> {
        if self.windows.iter().all(|window| window.first == window.limit) {
            return None;
        }
        let (old, is_kept) = (self.old, self.edits.len() <= FEW_EDITS);
        let ranked = self.ranked::<W>(is_kept, expected);
        let places = Mutex::new(RowSet::with_room(ranked.new.len(), old.bounds().rows()));
        let mut marker = Marker::new(&places);
        let moved =
            ranked.ranks.iter().zip(&ranked.new.cells).filter(|(_, cell)| !cell.has(Cell::OLD_END));
        moved.for_each(move |(rank, _)| marker.mark(rank.get()));
        let places = RowSet::sealed(places);
        let kept = is_kept.then(|| (ranked, Vec::from_iter(self.first_windows())));
        interleave(
            self.windows.iter_mut().filter(|window| window.first > window.limit),
            #[inline(always)]
            |window| {
                let row = window.row_before;
                if !places.contains(row) && !places.contains(row + 1) {
                    return false;
                }
                window.first = window.first - 1;
                window.row_before = old.lf(row).map_or(0, |(_, row)| row);
                window.first > window.limit
            },
        );
        drop(places);
        let (ranked, narrow) = kept.filter(|(_, narrow)| narrow.len() == self.groups().count())?;
        Some(self.lengthened(ranked, narrow))
    }

    /// The first window of each group.
    fn first_windows(&self) -> impl Iterator<Item = Window> {
        self.groups().scan(0, |next, (edits, _)| {
            Some(self.windows[std::mem::replace(next, *next + edits.len())])
        })
    }

    /// Puts the suffixes that each group has gained before its run. The groups began with the `narrow`
    /// windows when they were ranked.
    fn lengthened<W: Width>(&self, ranked: Ranked<W>, narrow: Vec<Window>) -> Ranked<W> {
        let Ranked { removed, new: NewSuffixes { mut cells, mut runs }, mut ranks } = ranked;
        let (old, len, mut marker) = (self.old, self.size().1, Marker::new(&removed));
        let gains = Vec::from_iter(
            narrow.iter().zip(self.first_windows()).map(|(was, is)| was.first - is.first),
        );
        let mut end = len;
        cells.reserve_exact(len - cells.len());
        ranks.reserve_exact(len - ranks.len());
        cells.resize(len, Cell::default());
        ranks.resize(len, W::of(0));
        for run in (0..runs.len()).rev() {
            let was = runs[..run].last().map_or(0, |before| before.end)..runs[run].end;
            let (start, mut row) = (end - was.len(), narrow[run].row_before);
            cells.copy_within(was.clone(), start);
            ranks.copy_within(was, start);
            runs[run].end = std::mem::replace(&mut end, start - gains[run]);
            for suffix in (end..start).rev() {
                let step = old.lf(row);
                cells[suffix] = Cell::after(step.map(|(letter, _)| letter))
                    .with(Cell::SAMPLED, old.is_sampled(row));
                ranks[suffix] =
                    W::of(old.step(cells[suffix + 1].letter(), ranks[suffix + 1].get()));
                marker.mark(row);
                row = step.map_or(0, |(_, row)| row);
            }
        }
        drop(marker);
        Ranked { removed, new: NewSuffixes { cells, runs }, ranks }
    }
}
