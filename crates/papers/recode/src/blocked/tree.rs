//! The rows in order, in a B-tree whose inner entries hold the least LCP value below them.

use suffixlab_esa::Esa;

use super::level::{Cursor, Level, Run};
use crate::burst::upcoming;
use crate::index::{Entry, Id};

/// The blocks in which the intervals of some rows ended when they were looked up.
///
/// A move can push the end of another row's interval into a later block, but never into an earlier
/// one. So a block that still has an LCP value below the row's depth is still the right one,
/// unless it was freed and used again.
#[derive(Clone, Default)]
pub(super) struct EndBlocks {
    blocks: Vec<u32>,
    blocks_freed: usize,
}

/// The rows, and after them an *end row* with LCP 0, so that every row has a successor and every
/// interval a row that closes it.
///
/// Blocks split when they overflow and are freed when they are empty. They are never merged: the
/// engine loads the tree again when it has grown sparse.
#[derive(Clone, Default)]
pub(super) struct RowTree<const B: usize> {
    rows: Level<B>,
    /// `inner[h]` lists the blocks at height h. There is one at least, and the last is one block,
    /// number 0.
    inner: Vec<Level<B>>,
    end_id: Id,
    /// For each block of rows, a bit for each cell that is about to be emptied. All 0 between calls.
    cells_to_remove: Vec<u32>,
    /// Working space: the blocks that have such cells, and the blocks that a split makes.
    blocks_to_thin: Vec<u32>,
    new_blocks: Vec<Entry>,
    /// How many blocks of rows have been freed so far.
    blocks_freed: usize,
}

impl<const B: usize> RowTree<B> {
    /// Takes over a suffix array, its LCP array and its inverse, in linear time and in place.
    pub fn load(mut sa: Vec<Id>, mut lcp: Vec<u32>, mut isa: Vec<u32>) -> Self {
        let end_id = sa.len() as Id;
        for (array, value) in [(&mut sa, end_id), (&mut lcp, 0), (&mut isa, end_id)] {
            array.reserve_exact(1);
            array.push(value);
        }
        let mut tree = Self { rows: Level::load(sa, lcp, isa), end_id, ..Self::default() };
        while tree.inner.is_empty() || tree.level(tree.inner.len()).blocks() > 1 {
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
        isa.clear();
        isa.reserve_exact(esa.sa().len() + 1);
        esa.inverse_into(&mut isa);
        let (sa, lcp) = esa.into_parts();
        (sa, lcp, isa)
    }

    /// The three large vectors, with memory for `len` values each.
    pub fn into_buffers(self, len: usize) -> [Vec<u32>; 3] {
        self.rows.into_buffers(len)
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
            Some(Cursor { block: self.inner[height].id(above), slot: 0 })
        })
    }

    /// The entry before `at`, at the same height.
    pub fn previous(&self, height: usize, at: Cursor) -> Option<Cursor> {
        if let Some(slot) = at.slot.checked_sub(1) {
            return Some(Cursor { slot, ..at });
        }
        let above = self.previous(height + 1, self.parent(height, at.block)?)?;
        let block = self.inner[height].id(above);
        Some(Cursor { block, slot: self.level(height).len(block) - 1 })
    }

    /// Where the interval of the rows that share `row.lcp` symbols with `row` ends, if that is in
    /// the row's own block. `row.lcp` is not 0.
    #[inline(always)]
    pub fn end_within_block(&self, row: Entry) -> Option<Cursor> {
        let at = self.rows.locate(row.id);
        self.rows.first_below(at.block, at.slot + 1, row.lcp)
    }

    /// Does [`move_row`](Self::move_row) if the interval ends in the row's own block.
    #[inline(always)]
    pub fn move_within_block(&mut self, row: Entry) -> Option<bool> {
        let at = self.rows.locate(row.id);
        let end = self.rows.first_below(at.block, at.slot + 1, row.lcp)?;
        Some(self.rows.move_within_block(at, end.slot, row.lcp))
    }

    /// Looks up the intervals of `rows`, each of which runs past its row's block. It goes in
    /// stages, and each stage asks for the memory that the next needs.
    #[inline(always)]
    pub fn find_end_blocks(&self, rows: &[Entry], ends: &mut EndBlocks) {
        let (parents, blocks) = (&self.inner[0], &mut ends.blocks);
        ends.blocks_freed = self.blocks_freed;
        blocks.clear();
        blocks.extend(rows.iter().map(|row| self.rows.address(row.id).0));
        blocks.iter().for_each(|&block| parents.prefetch_header(parents.address(block).0));
        for (block, row) in blocks.iter_mut().zip(rows) {
            *block = parents.prefetch_id(self.first_below(1, parents.locate(*block), row.lcp));
        }
        for block in blocks {
            *block = parents.id_at_address(*block);
            self.rows.prefetch_header(*block);
        }
    }

    /// Where the interval of `row` ends, which was number `k` in a call of
    /// [`find_end_blocks`](Self::find_end_blocks).
    #[inline(always)]
    pub fn end_in_later_block(&self, row: Entry, k: usize, ends: &EndBlocks) -> Cursor {
        upcoming(&ends.blocks, k).iter().for_each(|&block| self.rows.prefetch_free_cell(block));
        let found = self.rows.first_below(ends.blocks[k], 0, row.lcp);
        match found.filter(|_| ends.blocks_freed == self.blocks_freed) {
            Some(end) => end,
            None => self.first_below_in_later_block(0, self.rows.address(row.id).0, row.lcp),
        }
    }

    /// Moves `row` to just before `end`, where the interval of the rows that share `row.lcp`
    /// symbols with it ends, and gives it that LCP value. Returns whether the interval has another
    /// row; if not, nothing changes.
    #[inline(always)]
    pub fn move_row(&mut self, row: Entry, end: Cursor) -> bool {
        let at = self.rows.locate(row.id);
        if at.block == end.block {
            return self.rows.move_within_block(at, end.slot, row.lcp);
        }
        if self.rows.next_in_block(at).is_some() {
            self.rows.remove_before_next(at);
        } else if end.slot == 0 && self.rows.lcp(at) < row.lcp && self.next(0, at) == Some(end) {
            return false;
        } else {
            self.remove_end_of_block(at, self.rows.lcp(at));
        }
        self.insert_at(0, end, &[row]);
        true
    }

    /// Moves a group to just before `end`, where its interval ends, in the order and with the LCP
    /// values that `rows` gives. The first of those is the interval's depth.
    #[inline(always)]
    pub fn move_group(&mut self, rows: &[Entry], end: Cursor) {
        match self.rows.run_of(rows) {
            Some(run) if run.block == end.block => {
                let least = self.rows.least_lcp_in(run);
                let first = Cursor { slot: end.slot - rows.len(), ..end };
                self.rows.move_run(run, least, end.slot);
                self.rows.reorder(first, rows);
                // A group that is its whole interval shares less with the row before it.
                let most = std::hint::select_unpredictable(end.slot == run.to, least, u32::MAX);
                self.rows.set_lcp(first, rows[0].lcp.min(most));
            }
            Some(run) if run.to < self.rows.len(run.block) => {
                self.remove_run(run);
                self.insert_at(0, end, rows);
            }
            _ => self.move_scattered(rows, end),
        }
    }

    #[inline(never)]
    fn move_scattered(&mut self, rows: &[Entry], end: Cursor) {
        // Once the first row closes the interval, it takes up the LCP values of the rest.
        self.move_row(rows[0], end);
        self.remove_neighbours(&rows[1..]);
        let first = self.rows.locate(rows[0].id);
        self.insert_at(0, Cursor { slot: first.slot + 1, ..first }, &rows[1..]);
    }

    /// The first entry of `height` after `after` whose LCP value is below `depth`.
    #[inline(always)]
    fn first_below(&self, height: usize, after: Cursor, depth: u32) -> Cursor {
        let found = self.level(height).first_below(after.block, after.slot + 1, depth);
        found.unwrap_or_else(|| self.first_below_in_later_block(height, after.block, depth))
    }

    #[inline(never)]
    fn first_below_in_later_block(&self, height: usize, block: u32, depth: u32) -> Cursor {
        let parents = &self.inner[height];
        let above = self.first_below(height + 1, parents.locate(block), depth);
        let found = self.level(height).first_below(parents.id(above), 0, depth);
        found.expect("an inner entry holds its block's least value")
    }

    /// Asks for the header of a row's block.
    #[inline(always)]
    pub fn prefetch_row(&self, id: Id) {
        self.rows.prefetch_header(self.rows.address(id).0);
    }

    /// Removes the row of `id`. Its successor keeps the lesser of their LCP values.
    #[inline(always)]
    pub fn remove(&mut self, id: Id) {
        let at = self.rows.locate(id);
        match self.rows.next_in_block(at) {
            Some(_) => self.rows.remove_before_next(at),
            None => self.remove_end_of_block(at, self.rows.lcp(at)),
        }
    }

    /// Removes rows that are mostly neighbours, a run at a time.
    #[inline(always)]
    fn remove_neighbours(&mut self, rows: &[Entry]) {
        if self.cells_to_remove.len() < self.rows.blocks() {
            self.cells_to_remove.resize(self.rows.blocks() + self.rows.blocks() / 8, 0);
        }
        let mut blocks = std::mem::take(&mut self.blocks_to_thin);
        let mut count = 0;
        for (k, row) in rows.iter().enumerate() {
            upcoming(rows, k).iter().for_each(|row| self.rows.prefetch_address(row.id));
            if count == blocks.len() {
                blocks.resize(2 * count + 8, 0);
            }
            let (block, cell) = self.rows.address(row.id);
            let cells = &mut self.cells_to_remove[block as usize];
            blocks[count] = block;
            count += usize::from(*cells == 0);
            *cells |= 1 << cell;
        }
        for (k, &block) in blocks[..count].iter().enumerate() {
            for &ahead in upcoming(&blocks[..count], k) {
                self.rows.prefetch_header(ahead);
                self.inner[0].prefetch_address(ahead);
            }
            let cells = std::mem::take(&mut self.cells_to_remove[block as usize]);
            let mut slots = self.rows.slots_of(block, cells);
            while slots != 0 {
                let run = Run::first_in(block, slots);
                self.remove_run(run);
                slots = ((u64::from(slots) >> run.to) << run.from) as u32;
            }
        }
        self.blocks_to_thin = blocks;
    }

    /// Removes a run of rows. The row after it keeps the least of its own LCP value and theirs.
    #[inline(always)]
    fn remove_run(&mut self, run: Run) {
        let (block, len) = (run.block, self.rows.len(run.block));
        if run.to - run.from == len {
            return self.remove_block(block);
        }
        let least = self.rows.least_lcp_in(run);
        if run.to == len {
            return self.remove_end_of_block(Cursor { block, slot: run.from }, least);
        }
        self.rows.move_run(run, least, len);
        self.rows.truncate(Cursor { block, slot: len - (run.to - run.from) });
    }

    /// Removes the rows of a block from `at` on, whose least LCP value is `least`.
    fn remove_end_of_block(&mut self, at: Cursor, least: u32) {
        if at.slot == 0 {
            return self.remove_block(at.block);
        }
        let first_as_low = self.rows.first_below(at.block, 0, least + 1);
        self.rows.truncate(at);
        self.lower_first_lcp_after(self.inner[0].locate(at.block), least);
        if first_as_low.is_some_and(|first| first.slot >= at.slot) {
            self.refresh_least(0, at.block);
        }
    }

    /// Removes a block of rows. The row after it keeps the least of its own LCP value and theirs.
    fn remove_block(&mut self, block: u32) {
        let mut at = self.inner[0].locate(block);
        self.lower_first_lcp_after(at, self.inner[0].lcp(at));
        self.blocks_freed += 1;
        self.rows.release(block);
        let mut height = 1;
        while self.level(height).len(at.block) == 1 {
            self.level_mut(height).release(at.block);
            at = self.inner[height].locate(at.block);
            height += 1;
        }
        self.level_mut(height).remove(at);
        // The last entry has handed its value to another parent.
        if self.level(height).len(at.block) == at.slot || height > 1 {
            self.refresh_least(height, at.block);
        }
    }

    /// Lowers to at most `lcp` the first LCP value in the block after the one that `parent` lists.
    #[inline(always)]
    fn lower_first_lcp_after(&mut self, parent: Cursor, lcp: u32) {
        let parents = &self.inner[0];
        let next = parents.next_in_block(parent).or_else(|| self.next(1, parent));
        let next = next.expect("the end row follows every row");
        let (first, is_least) =
            (Cursor { block: parents.id(next), slot: 0 }, lcp < parents.lcp(next));
        self.rows.set_lcp(first, self.rows.lcp(first).min(lcp));
        if is_least {
            self.inner[0].set_lcp(next, lcp);
            // In the same parent, the value has only changed places.
            if next.block != parent.block {
                self.refresh_least(1, next.block);
            }
        }
    }

    /// Carries a block's least LCP value up, as far as it changes anything.
    fn refresh_least(&mut self, mut height: usize, mut block: u32) {
        while let Some(above) = self.parent(height, block) {
            let least = self.level(height).least_lcp(block);
            if self.inner[height].lcp(above) == least {
                return;
            }
            self.inner[height].set_lcp(above, least);
            (height, block) = (height + 1, above.block);
        }
    }

    /// Inserts entries before `at`. They must leave the least LCP value of its block as it is.
    #[inline(always)]
    fn insert_at(&mut self, height: usize, at: Cursor, entries: &[Entry]) {
        if !self.level_mut(height).try_insert(at, entries) {
            self.split(height, at, entries);
        }
    }

    /// Deals a block's entries and the new ones evenly over as many blocks as they need.
    fn split(&mut self, height: usize, at: Cursor, entries: &[Entry]) {
        if height == self.inner.len() {
            let least = self.level(height).least_lcp(at.block);
            self.inner.push(Level::load(vec![at.block], vec![least], vec![0]));
        }
        let level = self.level_mut(height);
        let (ids, lcps, len) = level.read(at.block);
        let old: [Entry; B] = std::array::from_fn(|slot| Entry { id: ids[slot], lcp: lcps[slot] });
        let total = len + entries.len();
        let count = total.div_ceil(Level::<B>::FILL);
        let (share, larger_blocks) = (total / count, total % count);

        // The entries that stay in the first block keep their cells.
        let mut to = Cursor { slot: at.slot.min(share), ..at };
        old[to.slot..len].iter().for_each(|entry| level.prefetch_address(entry.id));
        level.truncate(to);
        let mut parts = [&old[to.slot..at.slot], entries, &old[at.slot..len]];
        let (mut first_least, mut new_blocks) = (0, std::mem::take(&mut self.new_blocks));
        let level = self.level_mut(height);
        new_blocks.clear();
        for k in 0..count {
            let size = share + usize::from(k < larger_blocks);
            if k > 0 {
                to = Cursor { block: level.allocate(), slot: 0 };
            }
            if parts[1].len() > 2 * B {
                parts[1][B..2 * B].iter().for_each(|entry| level.prefetch_address(entry.id));
            }
            for part in &mut parts {
                let (now, later) = part.split_at(part.len().min(size - to.slot));
                level.write(to, now);
                (to.slot, *part) = (to.slot + now.len(), later);
            }
            match k {
                0 => first_least = level.least_lcp(to.block),
                _ => new_blocks.push(Entry { id: to.block, lcp: level.least_lcp(to.block) }),
            }
        }

        // Together the blocks have the least value that the one had, so no ancestor's changes.
        let limit = level.blocks();
        let parents = &mut self.inner[height];
        parents.allow_ids(limit);
        let above = parents.locate(at.block);
        parents.set_lcp(above, first_least);
        self.insert_at(height + 1, Cursor { slot: above.slot + 1, ..above }, &new_blocks);
        self.new_blocks = new_blocks;
    }

    /// Gives the ids and LCP values of each block of rows in order, without the end row.
    pub fn scan(&self, mut visit: impl FnMut(&[Id], &[u32])) {
        self.for_each_block(self.inner.len(), 0, &mut |block| {
            let (ids, lcps, len) = self.rows.read(block);
            let len = len - usize::from(ids[len - 1] == self.end_id);
            visit(&ids[..len], &lcps[..len]);
        });
    }

    /// The same for the rows from `first` on that share `length` symbols.
    pub fn scan_interval(&self, first: Cursor, length: u32, mut visit: impl FnMut(&[Id], &[u32])) {
        let (end, parents) = (self.first_below(0, first, length), &self.inner[0]);
        let (mut from, mut parent) = (first, parents.locate(first.block));
        loop {
            let (ids, lcps, len) = self.rows.read(from.block);
            if from.block == end.block {
                return visit(&ids[from.slot..end.slot], &lcps[from.slot..end.slot]);
            }
            visit(&ids[from.slot..len], &lcps[from.slot..len]);
            parent = self.next(1, parent).expect("the end row follows every row");
            if let Some(ahead) = parents.next_in_block(Cursor { slot: parent.slot + 1, ..parent }) {
                self.rows.prefetch_block(parents.id(ahead));
            }
            from = Cursor { block: parents.id(parent), slot: 0 };
        }
    }

    /// Visits the blocks of rows under `block` of `height`, in order.
    fn for_each_block(&self, height: usize, block: u32, visit: &mut impl FnMut(u32)) {
        if height == 0 {
            return visit(block);
        }
        let (children, _, len) = self.level(height).read(block);
        for (slot, &child) in children[..len].iter().enumerate() {
            if let Some(&ahead) = children[..len].get(slot + 2) {
                self.level(height - 1).prefetch_block(ahead);
            }
            self.for_each_block(height - 1, child, visit);
        }
    }

    /// The last row that is `below`; see [`search`](crate::index::search).
    pub fn last_below(&self, below: impl Fn(Id) -> bool) -> Cursor {
        let last_in = |height: usize, block: u32| {
            let level = self.level(height);
            let first_row = |id| {
                (0..height)
                    .rev()
                    .fold(id, |id, lower| self.level(lower).id(Cursor { block: id, slot: 0 }))
            };
            let is_below = |&id: &Id| first_row(id) != self.end_id && below(first_row(id));
            let (ids, _, len) = level.read(block);
            Cursor { block, slot: ids[..len].partition_point(is_below) - 1 }
        };
        let descend = |at, height: usize| last_in(height, self.inner[height].id(at));
        (0..self.inner.len()).rev().fold(last_in(self.inner.len(), 0), descend)
    }

    /// Panics unless every inner entry and every address is right.
    #[cfg(test)]
    pub fn check_invariants(&self) {
        let mut blocks = vec![0];
        for height in (0..=self.inner.len()).rev() {
            let level = self.level(height);
            let mut children = Vec::new();
            for block in blocks {
                let len = level.len(block);
                assert!(len > 0);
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
