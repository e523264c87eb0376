//! One level of the row tree: blocks of up to `B` entries, and the address of each id.

use prefetch_index::prefetch_index;

use super::header::{self, EMPTY, Header, LONG, SLOTS, UNUSED};
use crate::index::{Entry, Id};
use crate::overflow::Overflow;

/// The `u32` values in a cache line, and so in a header.
const LINE: usize = 16;

/// A slot of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub(super) block: u32,
    pub(super) slot: usize,
}

/// The slots `from..to` of a block.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub block: u32,
    pub from: usize,
    pub to: usize,
}

impl Run {
    /// The first run of set bits in `slots`, which has one.
    #[inline(always)]
    pub fn first_in(block: u32, slots: u32) -> Self {
        let from = slots.trailing_zeros() as usize % SLOTS;
        Self { block, from, to: from + (slots >> from).trailing_ones() as usize }
    }
}

/// The headers of all blocks, in the vector that held the LCP array and can hold it again.
#[derive(Clone, Default)]
struct Headers {
    values: Vec<u32>,
    /// Values skipped so that headers start on a cache line.
    skip: u8,
}

impl Headers {
    /// Turns `lcps` into headers in place, `fill` to a block.
    fn pack(mut lcps: Vec<u32>, fill: usize) -> Self {
        let (len, blocks) = (lcps.len(), lcps.len().div_ceil(fill));
        if fill < LINE || len < blocks * LINE {
            // The headers would overtake the values that they are made from.
            let lead = blocks * LINE;
            lcps.splice(..0, std::iter::repeat_n(0, lead));
        }
        let lead = lcps.len() - len;
        for block in 0..blocks {
            let mut header = EMPTY;
            let source = &lcps[lead + block * fill..lead + len.min((block + 1) * fill)];
            header.iter_mut().zip(source).for_each(|(byte, &lcp)| *byte = byte_of(lcp));
            bytemuck::cast_slice_mut(&mut lcps[block * LINE..][..LINE]).copy_from_slice(&header);
        }
        lcps.resize((blocks + 1) * LINE, 0);
        lcps.shrink_to_fit();
        lcps.reserve_exact(with_spare(lcps.len()) - lcps.len());
        let skip = lcps.as_ptr().addr().wrapping_neg() / size_of::<u32>() % LINE;
        lcps.copy_within(..blocks * LINE, skip);
        lcps.truncate(skip + blocks * LINE);
        Self { values: lcps, skip: skip as u8 }
    }

    #[inline(always)]
    fn start(&self, block: u32) -> usize {
        usize::from(self.skip) + block as usize * LINE
    }

    #[inline(always)]
    fn get(&self, block: u32) -> &Header {
        let start = self.start(block);
        bytemuck::cast_slice(&self.values[start..start + LINE]).try_into().expect("64 bytes")
    }

    #[inline(always)]
    fn get_mut(&mut self, block: u32) -> &mut Header {
        let start = self.start(block);
        let bytes = bytemuck::cast_slice_mut(&mut self.values[start..start + LINE]);
        bytes.try_into().expect("64 bytes")
    }
}

/// A capacity for `len` values that lets splits add blocks without moving the vector.
fn with_spare(len: usize) -> usize {
    len + len / 2
}

#[inline(always)]
fn byte_of(lcp: u32) -> u8 {
    lcp.min(LONG.into()) as u8
}

/// In the lowest level an entry is a row. Above, it is a block of the level below and the least
/// LCP value in it.
#[derive(Clone, Default)]
pub(super) struct Level<const B: usize> {
    headers: Headers,
    /// The id in each cell, with `B` cells to a block.
    ids: Vec<Id>,
    /// The index of each id in `ids`. It stays true as long as the entry stays in its block.
    addresses: Vec<u32>,
    /// The LCP values from [`LONG`] up, by id.
    long_lcps: Overflow,
    free_blocks: Vec<u32>,
}

impl<const B: usize> Level<B> {
    /// The entries that a new block gets; the rest is room for insertions.
    pub const FILL: usize = B - B / 8;

    /// Takes over plain arrays. `inverse` gives the index of each id in `ids`.
    pub fn load(mut ids: Vec<Id>, lcps: Vec<u32>, mut inverse: Vec<u32>) -> Self {
        let mut long_lcps = Overflow::default();
        for (&id, &lcp) in ids.iter().zip(&lcps).filter(|&(_, &lcp)| lcp >= LONG.into()) {
            long_lcps.set(id, lcp);
        }
        let headers = Headers::pack(lcps, Self::FILL);

        let (len, blocks) = (ids.len(), ids.len().div_ceil(Self::FILL));
        ids.shrink_to(blocks * B);
        inverse.shrink_to_fit();
        ids.reserve_exact(with_spare(blocks * B) - len);
        ids.resize(blocks * B, 0);
        for block in (0..blocks).rev() {
            ids.copy_within(block * Self::FILL..(block + 1) * Self::FILL, block * B);
        }
        let (fill, spare) = (Self::FILL as u32, (B - Self::FILL) as u32);
        inverse.iter_mut().for_each(|index| *index += *index / fill * spare);
        Self { headers, ids, addresses: inverse, long_lcps, free_blocks: Vec::new() }
    }

    /// The ids and the LCP values of `blocks` as plain arrays, and a spare vector. Each array is
    /// written into the vector that the one before it freed.
    pub fn unload(mut self, blocks: &[u32]) -> (Vec<Id>, Vec<u32>, Vec<u32>) {
        let mut ids = std::mem::take(&mut self.addresses);
        ids.clear();
        for (k, &block) in blocks.iter().enumerate() {
            blocks.get(k + 4).inspect(|&&ahead| self.prefetch_block(ahead));
            let cells = &self.headers.get(block)[SLOTS..][..self.len(block)];
            ids.extend(cells.iter().map(|&cell| self.id_in(block, cell)));
        }
        let mut lcps = self.ids;
        lcps.clear();
        for header in blocks.iter().map(|&block| self.headers.get(block)) {
            lcps.extend(header[..header::len(header)].iter().map(|&byte| u32::from(byte)));
        }
        for (lcp, &id) in lcps.iter_mut().zip(&ids).filter(|(lcp, _)| **lcp == LONG.into()) {
            *lcp = self.long_lcps.get(id);
        }
        ids.shrink_to_fit();
        lcps.shrink_to_fit();
        (ids, lcps, self.headers.values)
    }

    /// The level's three large vectors, each cut down or grown to hold `len` values.
    pub fn into_buffers(self, len: usize) -> [Vec<u32>; 3] {
        [self.ids, self.headers.values, self.addresses].map(|mut buffer| {
            buffer.truncate(len);
            buffer.shrink_to(len);
            buffer.reserve_exact(len - buffer.len());
            buffer
        })
    }

    /// The number of blocks, free ones included.
    #[inline]
    pub fn blocks(&self) -> usize {
        self.ids.len() / B
    }

    #[inline(always)]
    pub fn len(&self, block: u32) -> usize {
        header::len(self.headers.get(block))
    }

    #[inline]
    pub fn least_lcp(&self, block: u32) -> u32 {
        match self.headers.get(block)[..SLOTS].iter().fold(UNUSED, |least, &byte| least.min(byte)) {
            LONG => (0..self.len(block))
                .fold(u32::MAX, |least, slot| least.min(self.lcp(Cursor { block, slot }))),
            least => least.into(),
        }
    }

    /// The block that holds `id`, and its cell there.
    #[inline(always)]
    pub fn address(&self, id: Id) -> (u32, u8) {
        let address = self.addresses[id as usize];
        (address / B as u32, (address % B as u32) as u8)
    }

    #[inline(always)]
    pub fn locate(&self, id: Id) -> Cursor {
        let (block, cell) = self.address(id);
        Cursor { block, slot: header::slot_of(self.headers.get(block), cell) }
    }

    /// Bit i is set when slot i of `block` has one of `cells`, which is a set of bits too.
    #[inline(always)]
    pub fn slots_of(&self, block: u32, cells: u32) -> u32 {
        header::slots_of(self.headers.get(block), cells)
    }

    /// The index in `ids` of an entry's id, which this asks for.
    #[inline(always)]
    pub fn prefetch_id(&self, at: Cursor) -> u32 {
        let cell = self.headers.get(at.block)[SLOTS + at.slot];
        let address = at.block * B as u32 + u32::from(cell);
        prefetch_index(&self.ids, address as usize);
        address
    }

    #[inline(always)]
    pub fn id_at_address(&self, address: u32) -> Id {
        self.ids[address as usize]
    }

    #[inline(always)]
    fn id_in(&self, block: u32, cell: u8) -> Id {
        self.ids[block as usize * B + usize::from(cell)]
    }

    #[inline(always)]
    pub fn id(&self, at: Cursor) -> Id {
        self.id_in(at.block, self.headers.get(at.block)[SLOTS + at.slot])
    }

    #[inline(always)]
    pub fn lcp(&self, at: Cursor) -> u32 {
        match self.headers.get(at.block)[at.slot] {
            LONG => self.long_lcps.get(self.id(at)),
            byte => byte.into(),
        }
    }

    #[inline(always)]
    pub fn entry(&self, at: Cursor) -> Entry {
        Entry { id: self.id(at), lcp: self.lcp(at) }
    }

    /// The ids and the LCP values of a block in order, and how many there are.
    #[inline]
    pub fn read(&self, block: u32) -> ([Id; B], [u32; B], usize) {
        let (header, cells) = (self.headers.get(block), &self.ids[block as usize * B..][..B]);
        let ids: [Id; B] = std::array::from_fn(|slot| cells[usize::from(header[SLOTS + slot]) % B]);
        let mut lcps: [u32; B] = std::array::from_fn(|slot| header[slot].into());
        let mut long = header::at_most(header, LONG) ^ header::at_most(header, LONG - 1);
        while long != 0 {
            let slot = long.trailing_zeros() as usize;
            lcps[slot] = self.long_lcps.get(ids[slot]);
            long &= long - 1;
        }
        (ids, lcps, header::len(header))
    }

    #[inline(always)]
    pub fn set_lcp(&mut self, at: Cursor, lcp: u32) {
        self.headers.get_mut(at.block)[at.slot] = byte_of(lcp);
        if lcp >= LONG.into() {
            self.long_lcps.set(self.id(at), lcp);
        }
    }

    #[inline(always)]
    pub fn next_in_block(&self, at: Cursor) -> Option<Cursor> {
        let slot = at.slot + 1;
        (slot < B && self.headers.get(at.block)[slot] != UNUSED).then_some(Cursor { slot, ..at })
    }

    /// The first entry of `block`, from slot `from` on, whose LCP value is below `bound`, which is
    /// not 0.
    #[inline(always)]
    pub fn first_below(&self, block: u32, from: usize, bound: u32) -> Option<Cursor> {
        if bound > LONG.into() {
            return self.first_below_long(block, from, bound);
        }
        let hits = header::at_most(self.headers.get(block), bound as u8 - 1) >> from;
        (hits != 0).then(|| Cursor { block, slot: from + hits.trailing_zeros() as usize })
    }

    #[inline(never)]
    fn first_below_long(&self, block: u32, from: usize, bound: u32) -> Option<Cursor> {
        (from..self.len(block)).map(|slot| Cursor { block, slot }).find(|&at| self.lcp(at) < bound)
    }

    /// Removes an entry, and leaves the others' LCP values as they are.
    #[inline]
    pub fn remove(&mut self, at: Cursor) {
        let header = self.headers.get_mut(at.block);
        header[at.slot] = UNUSED;
        header::rotate_down(header, at.slot, B - 1, UNUSED);
    }

    /// Removes a row that does not end its block, and leaves the lesser of two LCP values on the
    /// next. The greater leaves the block, so the block's least value stays.
    #[inline(always)]
    pub fn remove_before_next(&mut self, at: Cursor) {
        self.pass_on_long_lcp(at);
        header::rotate_down(self.headers.get_mut(at.block), at.slot, B - 1, UNUSED);
    }

    /// Moves a row to just before slot `end` of its block, where its interval of depth `depth`
    /// ends. Returns whether the interval has another row; if not, nothing changes.
    #[inline(always)]
    pub fn move_within_block(&mut self, at: Cursor, end: usize, depth: u32) -> bool {
        let (last, stays) = (end - 1, end == at.slot + 1);
        if depth >= LONG.into() {
            return self.move_within_block_long(at, last, depth);
        }
        self.pass_on_long_lcp(at);
        let header = self.headers.get_mut(at.block);
        let is_alone = stays & (header[at.slot] < depth as u8);
        let lcp = std::hint::select_unpredictable(is_alone, header[at.slot], depth as u8);
        header::rotate_down(header, at.slot, last, lcp);
        !is_alone
    }

    #[inline(never)]
    fn move_within_block_long(&mut self, at: Cursor, last: usize, depth: u32) -> bool {
        if last > at.slot {
            self.pass_on_long_lcp(at);
            header::rotate_down(self.headers.get_mut(at.block), at.slot, last, LONG);
        } else if self.lcp(at) < depth {
            return false;
        }
        self.set_lcp(Cursor { slot: last, ..at }, depth);
        true
    }

    /// The run of slots that `rows` fill, if they are neighbours in one block.
    #[inline(always)]
    pub fn run_of(&self, rows: &[Entry]) -> Option<Run> {
        if rows.len() > B {
            return None;
        }
        let (block, _) = self.address(rows[0].id);
        let (mut cells, mut other_blocks) = (0, 0);
        for (own_block, cell) in rows.iter().map(|row| self.address(row.id)) {
            (cells, other_blocks) = (cells | 1 << cell, other_blocks | (own_block ^ block));
        }
        let run = Run::first_in(block, self.slots_of(block, cells));
        (other_blocks == 0 && run.to - run.from == rows.len()).then_some(run)
    }

    /// The least LCP value in a run. It is nearly always the first.
    #[inline(always)]
    pub fn least_lcp_in(&self, run: Run) -> u32 {
        let header = self.headers.get(run.block);
        let first = header[run.from];
        let lesser = header::at_most(header, first) >> (run.from + 1);
        if first < LONG && run.from + 1 + lesser.trailing_zeros() as usize >= run.to {
            return first.into();
        }
        let lcp = |slot| self.lcp(Cursor { block: run.block, slot });
        (run.from..run.to).map(lcp).fold(u32::MAX, u32::min)
    }

    /// Moves a run to just before slot `end` of its block. The row that followed the run, if it
    /// is passed, keeps the lesser of its LCP value and `least`, which is the least in the run.
    #[inline(always)]
    pub fn move_run(&mut self, run: Run, least: u32, end: usize) {
        let next = Cursor { block: run.block, slot: run.to };
        if end == run.to {
            return;
        }
        let lcp = self.lcp(next).min(least);
        header::rotate(self.headers.get_mut(run.block), run.from, run.to, end);
        self.set_lcp(Cursor { slot: run.from, ..next }, lcp);
    }

    /// Puts `rows`, which fill the slots from `at` on in some order, in their own order and with
    /// their own LCP values.
    #[inline(always)]
    pub fn reorder(&mut self, at: Cursor, rows: &[Entry]) {
        let (lcps, cells) = self.headers.get_mut(at.block).split_at_mut(SLOTS);
        for ((row, lcp), cell) in rows.iter().zip(&mut lcps[at.slot..]).zip(&mut cells[at.slot..]) {
            (*lcp, *cell) = (byte_of(row.lcp), (self.addresses[row.id as usize] % B as u32) as u8);
            if row.lcp >= LONG.into() {
                self.long_lcps.set(row.id, row.lcp);
            }
        }
    }

    /// Gives the next entry the lesser of two LCP values, where their bytes cannot tell which it is.
    #[inline(always)]
    fn pass_on_long_lcp(&mut self, at: Cursor) {
        let header = self.headers.get(at.block);
        if header[at.slot].min(header[at.slot + 1]) == LONG {
            let next = self.id(Cursor { slot: at.slot + 1, ..at });
            let lesser = self.long_lcps.get(self.id(at)).min(self.long_lcps.get(next));
            self.long_lcps.set(next, lesser);
        }
    }

    /// Inserts `entries` before `at`, unless the block lacks the room. Returns whether it did.
    #[inline(always)]
    pub fn try_insert(&mut self, at: Cursor, entries: &[Entry]) -> bool {
        let header = self.headers.get_mut(at.block);
        let len = header::len(header);
        if len + entries.len() > B {
            return false;
        }
        match entries.len() {
            1 => header::open_one(header, at.slot, len),
            count => header::rotate(header, at.slot, len, len + count),
        }
        self.write(at, entries);
        true
    }

    /// Drops the entries of a block from `at` on.
    #[inline]
    pub fn truncate(&mut self, at: Cursor) {
        header::truncate(self.headers.get_mut(at.block), at.slot);
    }

    /// Fills the slots from `at` on, which hold no entries.
    #[inline(always)]
    pub fn write(&mut self, at: Cursor, entries: &[Entry]) {
        let (lcps, cells) = self.headers.get_mut(at.block).split_at_mut(SLOTS);
        for ((entry, lcp), &cell) in entries.iter().zip(&mut lcps[at.slot..]).zip(&cells[at.slot..])
        {
            let address = at.block as usize * B + usize::from(cell);
            *lcp = byte_of(entry.lcp);
            self.ids[address] = entry.id;
            self.addresses[entry.id as usize] = address as u32;
            if entry.lcp >= LONG.into() {
                self.long_lcps.set(entry.id, entry.lcp);
            }
        }
    }

    /// Makes every id below `limit` usable.
    pub fn allow_ids(&mut self, limit: usize) {
        self.addresses.resize(limit, 0);
    }

    /// An empty block.
    pub fn allocate(&mut self) -> u32 {
        let block = self.free_blocks.pop().unwrap_or_else(|| {
            self.ids.extend([0; B]);
            self.headers.values.extend([0; LINE]);
            self.blocks() as u32 - 1
        });
        *self.headers.get_mut(block) = EMPTY;
        self.free_blocks.last().inspect(|&&next| self.prefetch_block(next));
        block
    }

    /// Gives back a block, with any entries that it has.
    pub fn release(&mut self, block: u32) {
        self.free_blocks.push(block);
    }

    #[inline(always)]
    pub fn prefetch_address(&self, id: Id) {
        prefetch_index(&self.addresses, id as usize);
    }

    #[inline(always)]
    pub fn prefetch_header(&self, block: u32) {
        prefetch_index(&self.headers.values, self.headers.start(block));
    }

    /// Asks for the cell that the next insertion into `block` will take.
    #[inline(always)]
    pub fn prefetch_free_cell(&self, block: u32) {
        self.prefetch_id(Cursor { block, slot: self.len(block).min(B - 1) });
    }

    /// Asks for a block's header and its ids.
    #[inline(always)]
    pub fn prefetch_block(&self, block: u32) {
        self.prefetch_header(block);
        for cell in [0, B / 2, B - 1] {
            prefetch_index(&self.ids, block as usize * B + cell);
        }
    }
}
