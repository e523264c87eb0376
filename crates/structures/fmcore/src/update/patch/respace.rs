//! Spreading the samples of a patched index evenly again, by reading only the text near the edits.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::compose::{Exchange, NewRow};
use crate::layout::patched::marks::Content;
use crate::layout::patched::{Base, Patch, Patched};
use crate::layout::spacing::SampledPoints;
use crate::query::walk::{Stretch, walk};
use crate::update::delta::Shifts;
use crate::{Edit, Error, Point, Searchable, Walkable, by_text};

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
    /// Reads the `blocks` with these numbers, by interleaved walks.
    fn read(&self, blocks: &[usize]) {
        let bounds = self.index.bounds();
        let points =
            |block: usize| block * self.block_len..bounds.rows().min((block + 1) * self.block_len);
        let stretches = blocks.iter().map(|&block| points(block)).flat_map(|points| {
            let (first, last) = (Point::new(points.start), Point::new(points.end - 1));
            let texts = bounds.place(first).0..=bounds.place(last).0;
            texts.map(move |it| {
                Stretch::new(it, first.max(bounds.start(it)), last.min(bounds.end(it)))
            })
        });
        let mut suffixes =
            vec![Suffix::default(); blocks.iter().map(|&block| points(block).len()).sum()];
        walk(self.index, stretches, |number, row, _| {
            let is_sampled = self.index.is_sampled(row);
            suffixes[number] = Suffix { row, was_sampled: is_sampled, is_sampled };
        });
        // Only the index's last block is shorter than the others.
        self.blocks
            .borrow_mut()
            .extend(blocks.iter().copied().zip(suffixes.chunks(self.block_len).map(Vec::from)));
    }

    /// Calls `visit` on the suffixes of a `block`.
    fn with_block<T>(&self, block: usize, visit: impl FnOnce(&mut [Suffix]) -> T) -> T {
        if let Some(suffixes) = self.blocks.borrow_mut().get_mut(&block) {
            return visit(suffixes);
        }
        self.read(&[block]);
        self.with_block(block, visit)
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
        // The gap around a position mostly lies in the two blocks that are nearest to it.
        let mut blocks = Vec::new();
        for edits in by_text(&uneven) {
            for position in spacing.positions_to_respace(edits) {
                let (point, half) =
                    (bounds.start(edits[0].text).get() + position, nearby.block_len / 2);
                let ends = [point.saturating_sub(half), (point + half).min(bounds.rows() - 1)];
                blocks.extend(ends.map(|end| end / nearby.block_len));
            }
        }
        blocks.sort_unstable();
        blocks.dedup();
        nearby.read(&blocks);
        spacing.respace(&mut nearby, &bounds, &uneven, |it, point| it.set(point, true));

        let (mut gone, mut changed) = (Vec::new(), Vec::new());
        for (block, suffixes) in nearby.blocks.into_inner() {
            let points = (block * nearby.block_len..).map(Point::new);
            for (suffix, point) in
                suffixes.into_iter().zip(points).filter(|(it, _)| it.is_sampled != it.was_sampled)
            {
                gone.push(point..point + 1);
                changed.push((suffix.row, suffix.is_sampled.then_some(point)));
            }
        }
        changed.sort_unstable();
        changed.dedup_by_key(|(row, _)| *row);
        let new_row = |&(rank, point): &(usize, Option<Point>)| {
            let symbol = self.lf(rank).map(|(letter, _)| letter);
            NewRow { rank, content: Content { symbol, is_sampled: point.is_some() } }
        };
        self.composed(Exchange {
            removed: changed.iter().map(|&(row, _)| row).collect(),
            gone,
            added: changed.iter().map(new_row).collect(),
            points: changed.iter().filter_map(|&(_, point)| point).collect(),
            shifts: Shifts::new([], &bounds),
            bounds,
        })
    }
}
