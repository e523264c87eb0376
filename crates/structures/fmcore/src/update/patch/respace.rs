//! Spreading the samples of a patched index evenly again, by reading only the text near the edits.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::compose::{Exchange, NewRow};
use crate::layout::patched::{Base, Patch, Patched};
use crate::layout::spacing::SampledPoints;
use crate::query::walk::{Stretch, walk};
use crate::update::delta::Shifts;
use crate::{Edit, Error, Point, Searchable, Walkable};

#[derive(Clone, Copy, Default)]
struct Suffix {
    row: usize,
    was_sampled: bool,
    is_sampled: bool,
}

/// The sampled points of an index. They are found by walks, one *block* of points at a time, when they
/// are first asked for.
struct Nearby<'a, L> {
    index: &'a L,
    block_len: usize,
    blocks: RefCell<BTreeMap<usize, Vec<Suffix>>>,
}

impl<L: Searchable> Nearby<'_, L> {
    /// Calls `visit` on the suffixes of a `block`.
    fn with_block<T>(&self, block: usize, visit: impl FnOnce(&mut [Suffix]) -> T) -> T {
        visit(self.blocks.borrow_mut().entry(block).or_insert_with(|| {
            let (bounds, first) = (self.index.bounds(), Point::new(block * self.block_len));
            let mut suffixes =
                vec![Suffix::default(); self.block_len.min(bounds.rows() - first.get())];
            let last = first + (suffixes.len() - 1);
            let texts = bounds.place(first).0..=bounds.place(last).0;
            let stretches = texts
                .map(|it| Stretch::new(it, first.max(bounds.start(it)), last.min(bounds.end(it))));
            walk(self.index, stretches, |number, row, _| {
                let is_sampled = self.index.is_sampled(row);
                suffixes[number] = Suffix { row, was_sampled: is_sampled, is_sampled };
            });
            suffixes
        }))
    }

    fn is_sampled(&self, &point: &usize) -> bool {
        self.with_block(point / self.block_len, |block| block[point % self.block_len].is_sampled)
    }

    fn set(&mut self, point: Point, is_sampled: bool) {
        let (block, offset) = (point.get() / self.block_len, point.get() % self.block_len);
        self.with_block(block, |block| block[offset].is_sampled = is_sampled);
    }
}

impl<L: Searchable> SampledPoints for Nearby<'_, L> {
    fn next(&self, point: Point) -> Option<Point> {
        (point.get()..self.index.bounds().rows()).find(|it| self.is_sampled(it)).map(Point::new)
    }

    fn previous(&self, point: Point) -> Option<Point> {
        (0..point.get()).rfind(|it| self.is_sampled(it)).map(Point::new)
    }

    fn remove(&mut self, point: Point) {
        self.set(point, false);
    }
}

impl<B: Base> Patched<'_, B> {
    /// This patch with the samples spread evenly, once `edits` are made. A row that gains or loses its
    /// sample goes, and comes back in the same place.
    pub(super) fn respaced(&self, edits: &[Edit]) -> Result<Patch, Error> {
        let (bounds, spacing) = (self.bounds().clone(), self.spacing());
        let mut nearby =
            Nearby { index: self, block_len: spacing.widest, blocks: RefCell::default() };
        let uneven = Vec::from_iter(edits.iter().copied().filter(|edit| !edit.keeps_len()));
        spacing.respace(&mut nearby, &bounds, &uneven, |it, point| it.set(point, true));

        let (mut gone, mut added) = (Vec::new(), Vec::new());
        for (block, suffixes) in nearby.blocks.into_inner() {
            let points = (block * nearby.block_len..).map(Point::new);
            for (suffix, point) in
                suffixes.into_iter().zip(points).filter(|(it, _)| it.is_sampled != it.was_sampled)
            {
                let symbol = self.lf(suffix.row).map(|(letter, _)| letter);
                gone.push(point..point + 1);
                added.push(NewRow {
                    rank: suffix.row,
                    symbol,
                    point: suffix.is_sampled.then_some(point),
                });
            }
        }
        added.sort_unstable_by_key(|it| it.rank);
        added.dedup_by_key(|it| it.rank);
        let (removed, shifts) =
            (Vec::from_iter(added.iter().map(|it| it.rank)), Shifts::new([], &bounds));
        self.composed(
            Exchange { removed: &removed, gone: &gone, shifts: &shifts, bounds },
            added.into_iter(),
        )
    }
}
