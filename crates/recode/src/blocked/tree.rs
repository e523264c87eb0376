//! The rows in order, in a B-tree whose inner entries hold the least LCP value below them.

use suffixlab_esa::Esa;

use super::level::{Anchor, Cursor, Level, UNUSED};
use crate::index::{Entry, Id};

/// The rows, and after them an *end row* with LCP 0, so that every row has a successor and every
/// interval a row that closes it.
///
/// Blocks split when they overflow and are freed when they are empty. They are never merged: the
/// owner loads the tree again when it has grown sparse.
#[derive(Clone, Default)]
pub(super) struct RowTree<const B: usize> {
    rows: Level<B>,
    /// `inner[h]` lists the blocks at height h. The last level is one block, number 0.
    inner: Vec<Level<B>>,
    end_id: Id,
}

impl<const B: usize> RowTree<B> {
    /// Takes over a suffix array, its LCP array and its inverse, in linear time and in place.
    pub fn load(mut sa: Vec<Id>, mut lcp: Vec<u32>, mut isa: Vec<u32>) -> Self {
        let end_id = sa.len() as Id;
        sa.push(end_id);
        lcp.push(0);
        isa.push(end_id);
        let mut tree = Self { rows: Level::load(sa, lcp, isa), inner: Vec::new(), end_id };
        while tree.level(tree.inner.len()).blocks() > 1 {
            let top = tree.level(tree.inner.len());
            let blocks: Vec<u32> = (0..top.blocks() as u32).collect();
            let least = blocks.iter().map(|&block| top.least_lcp(block)).collect();
            tree.inner.push(Level::load(blocks.clone(), least, blocks));
        }
        tree
    }

    /// The plain suffix array, LCP array and inverse, with each id turned into its `position`.
    pub fn unload(self, position: impl Fn(Id) -> u32) -> (Vec<Id>, Vec<u32>, Vec<u32>) {
        let mut blocks = Vec::new();
        self.for_each_block(self.inner.len(), 0, &mut |block| blocks.push(block));
        let (mut sa, mut lcp, mut isa) = self.rows.unload(&blocks);
        sa.pop();
        lcp.pop();
        sa.iter_mut().for_each(|id| *id = position(*id));
        let esa = Esa::from_parts(sa, lcp);
        esa.inverse_into(&mut isa);
        let (sa, lcp) = esa.into_parts();
        (sa, lcp, isa)
    }

    /// The three large vectors, for their memory.
    pub fn into_buffers(self) -> [Vec<u32>; 3] {
        self.rows.into_buffers()
    }

    /// The lowest level.
    #[inline]
    pub fn rows(&self) -> &Level<B> {
        &self.rows
    }

    #[inline]
    pub fn end_id(&self) -> Id {
        self.end_id
    }

    #[inline]
    fn level(&self, height: usize) -> &Level<B> {
        if height == 0 { &self.rows } else { &self.inner[height - 1] }
    }

    #[inline]
    fn level_mut(&mut self, height: usize) -> &mut Level<B> {
        if height == 0 { &mut self.rows } else { &mut self.inner[height - 1] }
    }

    /// The entry for `block` of `height`, one level up.
    #[inline]
    fn parent(&self, height: usize, block: u32) -> Option<Cursor> {
        Some(self.inner.get(height)?.locate(block))
    }

    /// The entry after `at`, at the same height.
    pub fn next(&self, height: usize, at: Cursor) -> Option<Cursor> {
        self.level(height).next_in_block(at).or_else(|| {
            let above = self.next(height + 1, self.parent(height, at.block)?)?;
            Some(Cursor { block: self.inner[height].entry(above).id, slot: 0 })
        })
    }

    /// The entry before `at`, at the same height.
    pub fn previous(&self, height: usize, at: Cursor) -> Option<Cursor> {
        if let Some(slot) = at.slot.checked_sub(1) {
            return Some(Cursor { slot, ..at });
        }
        let above = self.previous(height + 1, self.parent(height, at.block)?)?;
        let block = self.inner[height].entry(above).id;
        Some(Cursor { block, slot: self.level(height).len(block) - 1 })
    }

    /// Moves `row` to the end of the interval of the rows that share `row.lcp` symbols with it,
    /// gives it that LCP value, and returns the row after it. If no other row is in the interval,
    /// changes nothing and returns `None`.
    #[inline(always)]
    pub fn move_to_interval_end(&mut self, row: Entry) -> Option<Anchor> {
        self.rows.move_within_block(row).unwrap_or_else(|at| self.move_out_of_block(at, row))
    }

    fn move_out_of_block(&mut self, at: Cursor, row: Entry) -> Option<Anchor> {
        let mut end = match row.lcp {
            0 => self.rows.locate(self.end_id),
            depth => self.first_below_in_later_block(0, at.block, depth),
        };
        self.rows.prefetch_block(end.block);
        let is_last = match self.rows.next_in_block(at) {
            Some(next) => next == end,
            None => end.slot == 0 && self.next(0, at) == Some(end),
        };
        if !is_last {
            self.remove(row.id);
            end.slot -= usize::from(end.block == at.block);
        } else if self.rows.entry(at).lcp < row.lcp {
            return None;
        } else {
            self.lower_lcp(at, row.lcp);
        }
        let id = self.rows.entry(end).id;
        let has_split = !is_last && self.insert_at(0, end, &[row]);
        Some(Anchor { block: if has_split { self.rows.owner(id) } else { end.block }, id })
    }

    #[inline]
    fn first_below(&self, height: usize, after: Cursor, depth: u32) -> Cursor {
        let found = self.level(height).first_below(after.block, after.slot + 1, depth);
        found.unwrap_or_else(|| self.first_below_in_later_block(height, after.block, depth))
    }

    fn first_below_in_later_block(&self, height: usize, block: u32, depth: u32) -> Cursor {
        let parents = &self.inner[height];
        let above = self.first_below(height + 1, parents.locate(block), depth);
        let found = self.level(height).first_below(parents.entry(above).id, 0, depth);
        found.expect("an inner entry holds its block's least value")
    }

    /// Asks for a row's block, and for what names that block's parent.
    #[inline]
    pub fn prefetch_row(&self, id: Id) {
        let block = self.rows.owner(id);
        self.rows.prefetch_block(block);
        if let Some(parents) = self.inner.first() {
            parents.prefetch_owner(block);
        }
    }

    /// Asks for the parent of a row's block, in case an interval runs past the block.
    #[inline]
    pub fn prefetch_parent(&self, id: Id) {
        if let Some(parents) = self.inner.first() {
            parents.prefetch_block_of(self.rows.owner(id));
        }
    }

    /// Removes the row of `id`. Its successor keeps the lesser of their LCP values.
    #[inline(always)]
    pub fn remove(&mut self, id: Id) {
        if let Err(at) = self.rows.remove_within_block(id) {
            self.remove_last_in_block(at);
        }
    }

    fn remove_last_in_block(&mut self, mut at: Cursor) {
        let lcp = self.rows.entry(at).lcp;
        let next = self.next(0, at).expect("the end row follows every row");
        self.lower_lcp(next, lcp);
        let mut height = 0;
        self.rows.remove(at);
        while self.level(height).len(at.block) == 0 {
            self.level_mut(height).release(at.block);
            at = self.inner[height].locate(at.block);
            self.inner[height].remove(at);
            height += 1;
        }
        self.refresh_least(height, at.block);
    }

    /// Lowers a row's LCP value to at most `lcp`.
    #[inline]
    fn lower_lcp(&mut self, at: Cursor, lcp: u32) {
        if lcp < self.rows.entry(at).lcp {
            let was_matched = self.rows.first_below(at.block, 0, lcp + 1).is_some();
            self.rows.set_lcp(at, lcp);
            if !was_matched {
                self.refresh_least(0, at.block);
            }
        }
    }

    /// Carries a block's least LCP value up, as far as it changes anything.
    fn refresh_least(&mut self, mut height: usize, mut block: u32) {
        while let Some(above) = self.parent(height, block) {
            let least = self.level(height).least_lcp(block);
            if self.inner[height].set_lcp(above, least) == least {
                return;
            }
            (height, block) = (height + 1, above.block);
        }
    }

    /// Inserts rows before another. None may have a smaller LCP value than that one.
    #[inline]
    pub fn insert(&mut self, before: Anchor, entries: &[Entry]) {
        self.insert_at(0, self.rows.find_in(before.block, before.id), entries);
    }

    /// Returns whether the block split.
    #[inline(always)]
    fn insert_at(&mut self, height: usize, at: Cursor, entries: &[Entry]) -> bool {
        let is_full = !self.level(height).has_room(at.block, entries.len());
        if is_full {
            self.split(height, at, entries);
        } else {
            self.level_mut(height).insert(at, entries);
        }
        is_full
    }

    /// Deals a block's entries and the new ones evenly over as many blocks as they need.
    fn split(&mut self, height: usize, at: Cursor, entries: &[Entry]) {
        if height == self.inner.len() {
            let least = self.level(height).least_lcp(at.block);
            self.inner.push(Level::load(vec![at.block], vec![least], vec![0]));
        }
        let level = self.level_mut(height);
        let total = level.len(at.block) + entries.len();
        let old = level.drain(at.block);
        let mut all =
            old.clone().take(at.slot).chain(entries.iter().copied()).chain(old.skip(at.slot));
        let count = total.div_ceil(Level::<B>::FILL);
        let blocks: Vec<Entry> = (0..count)
            .map(|k| {
                let block = if k == 0 { at.block } else { level.allocate() };
                let share = total * (k + 1) / count - total * k / count;
                for entry in entries.iter().skip(total * (k + 1) / count).take(B) {
                    level.prefetch_owner(entry.id);
                }
                level.write(Cursor { block, slot: 0 }, all.by_ref().take(share));
                Entry { id: block, lcp: level.least_lcp(block) }
            })
            .collect();

        // Together the blocks have the least value that the one had, so no ancestor's changes.
        let limit = level.blocks();
        let parents = &mut self.inner[height];
        parents.allow_ids(limit);
        let above = parents.locate(at.block);
        parents.set_lcp(above, blocks[0].lcp);
        self.insert_at(height + 1, Cursor { slot: above.slot + 1, ..above }, &blocks[1..]);
    }

    /// Gives the ids and LCP values of each block of rows in order, without the end row.
    pub fn scan(&self, mut visit: impl FnMut(&[Id], &[u32])) {
        self.for_each_block(self.inner.len(), 0, &mut |block| {
            let ids = &self.rows.ids(block)[..self.rows.len(block)];
            let ids = ids.strip_suffix(&[self.end_id]).unwrap_or(ids);
            visit(ids, &self.rows.lcps(block)[..ids.len()]);
        });
    }

    /// The same for the rows from `first` on that share `length` symbols.
    pub fn scan_interval(&self, first: Cursor, length: u32, mut visit: impl FnMut(&[Id], &[u32])) {
        let end = self.first_below(0, first, length);
        let mut stretch = |from: Cursor, to: usize| {
            let block = from.block;
            visit(&self.rows.ids(block)[from.slot..to], &self.rows.lcps(block)[from.slot..to]);
        };
        let (mut from, mut parent) = (first, self.parent(0, first.block));
        while from.block != end.block {
            stretch(from, self.rows.len(from.block));
            parent = parent.and_then(|parent| self.next(1, parent));
            let parent = parent.expect("the end row follows every row");
            let blocks = &self.inner[0].ids(parent.block)[parent.slot..];
            if let Some(&ahead) = blocks.get(2).filter(|&&ahead| ahead != UNUSED) {
                self.rows.prefetch_block(ahead);
            }
            from = Cursor { block: blocks[0], slot: 0 };
        }
        stretch(from, end.slot);
    }

    /// Visits the blocks of rows under `block` of `height`, in order.
    fn for_each_block(&self, height: usize, block: u32, visit: &mut impl FnMut(u32)) {
        if height == 0 {
            return visit(block);
        }
        let level = self.level(height);
        let children = &level.ids(block)[..level.len(block)];
        for (slot, &child) in children.iter().enumerate() {
            if let Some(&ahead) = children.get(slot + 2) {
                self.level(height - 1).prefetch_block(ahead);
            }
            self.for_each_block(height - 1, child, visit);
        }
    }

    /// The last row that is `below`; see [`Index::last_below`](crate::index::Index::last_below).
    pub fn last_below(&self, below: impl Fn(Id) -> bool) -> Cursor {
        let last_in = |height: usize, block: u32| {
            let level = self.level(height);
            let first_row =
                |id| (0..height).rev().fold(id, |id, lower| self.level(lower).ids(id)[0]);
            let is_below = |&id: &Id| first_row(id) != self.end_id && below(first_row(id));
            Cursor {
                block,
                slot: level.ids(block)[..level.len(block)].partition_point(is_below) - 1,
            }
        };
        let descend = |at, height: usize| last_in(height, self.inner[height].entry(at).id);
        (0..self.inner.len()).rev().fold(last_in(self.inner.len(), 0), descend)
    }

    /// Panics unless every inner entry and every owner is right.
    #[cfg(test)]
    pub fn check_invariants(&self) {
        let mut blocks = vec![0];
        for height in (0..=self.inner.len()).rev() {
            let level = self.level(height);
            let mut children = Vec::new();
            for block in blocks {
                let len = level.len(block);
                let unused = level.ids(block)[len..].iter().chain(&level.lcps(block)[len..]);
                assert!(len > 0 && unused.into_iter().all(|&value| value == UNUSED));
                for at in (0..len).map(|slot| Cursor { block, slot }) {
                    let Entry { id, lcp } = level.entry(at);
                    assert_eq!(level.locate(id), at);
                    assert!(height == 0 || lcp == self.level(height - 1).least_lcp(id));
                    children.push(id);
                }
            }
            blocks = children;
        }
        assert_eq!(blocks.last(), Some(&self.end_id));
    }
}
