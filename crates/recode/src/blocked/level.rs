//! One level of the row tree: blocks of up to `B` entries, and the block of each id.

use prefetch_index::prefetch_index;

use super::kernels;
use crate::index::{Entry, Id};

/// Fills both columns of a block after its last entry, so that a block needs no length, and a
/// search for a small LCP value needs no bound.
pub(super) const UNUSED: u32 = i32::MAX as u32;

/// `u32` values in a cache line.
const LINE: usize = 16;

/// A slot of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub(super) block: u32,
    pub(super) slot: usize,
}

/// A row, named so that removals from its block do not lose it.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub block: u32,
    pub id: Id,
}

/// One column of all blocks, in a plain vector whose memory a builder can use again.
#[derive(Clone, Default)]
struct Column<const B: usize> {
    values: Vec<u32>,
    /// Values skipped so that blocks start on a cache line.
    skip: usize,
}

impl<const B: usize> Column<B> {
    /// Spreads `values` in place, `fill` to a block.
    fn spread(mut values: Vec<u32>, fill: usize) -> Self {
        let (len, blocks) = (values.len(), values.len().div_ceil(fill));
        values.resize(blocks * B + LINE, UNUSED);
        let skip = values.as_ptr().addr().wrapping_neg() / size_of::<u32>() % LINE;
        for block in (0..blocks).rev() {
            let (source, start) = (block * fill..len.min((block + 1) * fill), skip + block * B);
            values.copy_within(source.clone(), start);
            values[start + source.len()..start + B].fill(UNUSED);
        }
        values.truncate(skip + blocks * B);
        Self { values, skip }
    }

    fn gather(&self, blocks: &[u32], mut out: Vec<u32>) -> Vec<u32> {
        out.clear();
        for &block in blocks {
            out.extend_from_slice(&self.block(block)[..self.len(block)]);
        }
        out
    }

    #[inline]
    fn len(&self, block: u32) -> usize {
        (kernels::equal_to(self.block(block), UNUSED).trailing_zeros() as usize).min(B)
    }

    #[inline]
    fn block(&self, block: u32) -> &[u32; B] {
        let rest = &self.values[self.skip + block as usize * B..];
        rest.first_chunk().expect("blocks are whole")
    }

    #[inline]
    fn block_mut(&mut self, block: u32) -> &mut [u32; B] {
        let rest = &mut self.values[self.skip + block as usize * B..];
        rest.first_chunk_mut().expect("blocks are whole")
    }

    #[inline]
    fn prefetch(&self, block: u32) {
        for line in (0..B).step_by(LINE) {
            prefetch_index(&self.values, self.skip + block as usize * B + line);
        }
    }
}

/// In the lowest level an entry is a row. Above, it is a block of the level below and the least
/// LCP value in it.
#[derive(Clone, Default)]
pub(super) struct Level<const B: usize> {
    ids: Column<B>,
    lcps: Column<B>,
    /// The block that holds each id. Naming no slot, it stays true when a block shifts.
    owner: Vec<u32>,
    free: Vec<u32>,
}

impl<const B: usize> Level<B> {
    /// The entries that a new block gets; the rest is room for insertions.
    pub const FILL: usize = B - B / 8;

    /// Takes over plain arrays. `inverse` gives the index of each id in `ids`.
    pub fn load(ids: Vec<Id>, lcps: Vec<u32>, mut inverse: Vec<u32>) -> Self {
        inverse.iter_mut().for_each(|index| *index /= Self::FILL as u32);
        Self {
            ids: Column::spread(ids, Self::FILL),
            lcps: Column::spread(lcps, Self::FILL),
            owner: inverse,
            free: Vec::new(),
        }
    }

    /// The ids and the LCP values of `blocks` as plain arrays, and a spare vector. Each array is
    /// written into the vector that the one before it freed, so no memory is taken.
    pub fn unload(self, blocks: &[u32]) -> (Vec<Id>, Vec<u32>, Vec<u32>) {
        let ids = self.ids.gather(blocks, self.owner);
        let lcps = self.lcps.gather(blocks, self.ids.values);
        (ids, lcps, self.lcps.values)
    }

    /// The level's three vectors, for their memory.
    pub fn into_buffers(self) -> [Vec<u32>; 3] {
        [self.ids.values, self.lcps.values, self.owner]
    }

    /// The number of blocks, free ones included.
    pub fn blocks(&self) -> usize {
        (self.ids.values.len() - self.ids.skip) / B
    }

    #[inline]
    pub fn ids(&self, block: u32) -> &[Id; B] {
        self.ids.block(block)
    }

    #[inline]
    pub fn lcps(&self, block: u32) -> &[u32; B] {
        self.lcps.block(block)
    }

    #[inline]
    pub fn len(&self, block: u32) -> usize {
        self.ids.len(block)
    }

    #[inline]
    pub fn least_lcp(&self, block: u32) -> u32 {
        self.lcps(block).iter().fold(i32::MAX, |least, &lcp| least.min(lcp as i32)) as u32
    }

    #[inline]
    pub fn owner(&self, id: Id) -> u32 {
        self.owner[id as usize]
    }

    #[inline]
    pub fn locate(&self, id: Id) -> Cursor {
        self.find_in(self.owner(id), id)
    }

    /// The entry for `id`, which is in `block`.
    #[inline]
    pub fn find_in(&self, block: u32, id: Id) -> Cursor {
        Cursor { block, slot: kernels::equal_to(self.ids(block), id).trailing_zeros() as usize }
    }

    #[inline]
    pub fn entry(&self, at: Cursor) -> Entry {
        Entry { id: self.ids(at.block)[at.slot], lcp: self.lcps(at.block)[at.slot] }
    }

    /// Sets an entry's LCP value, and returns the old one.
    #[inline]
    pub fn set_lcp(&mut self, at: Cursor, lcp: u32) -> u32 {
        std::mem::replace(&mut self.lcps.block_mut(at.block)[at.slot], lcp)
    }

    #[inline]
    pub fn next_in_block(&self, at: Cursor) -> Option<Cursor> {
        let slot = at.slot + 1;
        (slot < B && self.ids(at.block)[slot] != UNUSED).then_some(Cursor { slot, ..at })
    }

    /// The first entry of `block`, from slot `from` on, whose LCP value is below `bound`.
    #[inline]
    pub fn first_below(&self, block: u32, from: usize, bound: u32) -> Option<Cursor> {
        let hits = kernels::less_than(self.lcps(block), bound) >> from;
        (hits != 0).then(|| Cursor { block, slot: from + hits.trailing_zeros() as usize })
    }

    #[inline]
    pub fn remove(&mut self, at: Cursor) {
        for column in [&mut self.ids, &mut self.lcps] {
            let block = column.block_mut(at.block);
            block.copy_within(at.slot + 1.., at.slot);
            block[B - 1] = UNUSED;
        }
    }

    /// Removes the row of `id`, and leaves the lesser of two LCP values on the next. The greater
    /// leaves the block, so its least stays. If the row ends its block, only finds it.
    #[inline(always)]
    pub fn remove_within_block(&mut self, id: Id) -> Result<(), Cursor> {
        let block = self.owner(id);
        let (ids, lcps) = (self.ids.block_mut(block), self.lcps.block_mut(block));
        let slot = kernels::equal_to(ids, id).trailing_zeros() as usize;
        if slot + 1 >= B || ids[slot + 1] == UNUSED {
            return Err(Cursor { block, slot });
        }
        close_up(ids, lcps, slot, B);
        (ids[B - 1], lcps[B - 1]) = (UNUSED, UNUSED);
        Ok(())
    }

    /// Does [`RowTree::move_to_interval_end`](super::tree::RowTree::move_to_interval_end) if the
    /// interval ends in the row's own block, as most do. Otherwise only finds the row.
    #[inline(always)]
    pub fn move_within_block(&mut self, row: Entry) -> Result<Option<Anchor>, Cursor> {
        let block = self.owner(row.id);
        let (ids, lcps) = (self.ids.block_mut(block), self.lcps.block_mut(block));
        let slot = kernels::equal_to(ids, row.id).trailing_zeros() as usize;
        let end =
            slot + 1 + (kernels::less_than(lcps, row.lcp) >> (slot + 1)).trailing_zeros() as usize;
        if end >= B {
            return Err(Cursor { block, slot });
        }
        if end > slot + 1 {
            close_up(ids, lcps, slot, end);
        } else if lcps[slot] < row.lcp {
            return Ok(None);
        }
        (ids[end - 1], lcps[end - 1]) = (row.id, row.lcp);
        Ok(Some(Anchor { block, id: ids[end] }))
    }

    /// Whether `block` can take `count` more entries.
    #[inline]
    pub fn has_room(&self, block: u32, count: usize) -> bool {
        count <= B && self.ids(block)[B - count] == UNUSED
    }

    /// Inserts `entries` before `at`, in a block that has room for them.
    #[inline]
    pub fn insert(&mut self, at: Cursor, entries: &[Entry]) {
        for column in [&mut self.ids, &mut self.lcps] {
            column
                .block_mut(at.block)
                .copy_within(at.slot..B - entries.len(), at.slot + entries.len());
        }
        self.write(at, entries.iter().copied());
    }

    /// Takes the entries out of `block`, and leaves it empty.
    pub fn drain(&mut self, block: u32) -> impl Iterator<Item = Entry> + Clone + use<B> {
        let ids = std::mem::replace(self.ids.block_mut(block), [UNUSED; B]);
        let lcps = std::mem::replace(self.lcps.block_mut(block), [UNUSED; B]);
        ids.into_iter()
            .zip(lcps)
            .take_while(|&(id, _)| id != UNUSED)
            .map(|(id, lcp)| Entry { id, lcp })
    }

    /// Overwrites the slots from `at` on.
    #[inline]
    pub fn write(&mut self, at: Cursor, entries: impl Iterator<Item = Entry>) {
        let (ids, lcps) = (self.ids.block_mut(at.block), self.lcps.block_mut(at.block));
        for (slot, entry) in (at.slot..).zip(entries) {
            (ids[slot], lcps[slot]) = (entry.id, entry.lcp);
            self.owner[entry.id as usize] = at.block;
        }
    }

    /// Makes every id below `limit` usable.
    pub fn allow_ids(&mut self, limit: usize) {
        self.owner.resize(limit, UNUSED);
    }

    /// An empty block.
    pub fn allocate(&mut self) -> u32 {
        self.free.pop().unwrap_or_else(|| {
            self.ids.values.extend([UNUSED; B]);
            self.lcps.values.extend([UNUSED; B]);
            self.blocks() as u32 - 1
        })
    }

    /// Gives back an empty block.
    pub fn release(&mut self, block: u32) {
        self.free.push(block);
    }

    #[inline]
    pub fn prefetch_owner(&self, id: Id) {
        prefetch_index(&self.owner, id as usize);
    }

    #[inline]
    pub fn prefetch_block_of(&self, id: Id) {
        self.prefetch_block(self.owner(id));
    }

    #[inline]
    pub fn prefetch_block(&self, block: u32) {
        self.ids.prefetch(block);
        self.lcps.prefetch(block);
    }
}

/// Drops the row in `slot` by shifting those up to `end` over it.
#[inline(always)]
fn close_up<const B: usize>(ids: &mut [Id; B], lcps: &mut [u32; B], slot: usize, end: usize) {
    let lcp = lcps[slot].min(lcps[slot + 1]);
    ids.copy_within(slot + 1..end, slot);
    lcps.copy_within(slot + 1..end, slot);
    lcps[slot] = lcp;
}
