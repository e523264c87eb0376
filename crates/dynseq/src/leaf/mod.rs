//! A leaf's codes, in one tier of bit planes or in two.
//!
//! A stretch of the BWT of a text has a few frequent symbols, which differ from stretch to stretch.
//! So a leaf may give up to 15 codes short *slots* of its own. Any other code has the slot
//! [`ESCAPE`] in the first tier, and stands in full in a second. A leaf that would gain little by
//! that, such as one of DNA, has only the first tier, and its slots are the codes.

mod local;
#[cfg(test)]
mod tests;

use prefetch_index::prefetch_index;

use self::local::{ESCAPE, Local};
use crate::codes::histogram;
use crate::planes::{Planes, Side};

/// Its callers check the offsets.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    slots: Planes,
    local: Option<Box<Local>>,
}

impl Leaf {
    /// Chooses the coding for `codes`, of which `counts` is the histogram.
    pub fn counted(codes: &[u8], counts: &[u32; 256]) -> Self {
        match Local::divide(codes, counts) {
            Some((slots, local)) => Self { slots, local: Some(Box::new(local)) },
            None => Self { slots: Planes::new(codes), local: None },
        }
    }

    pub fn new(codes: &[u8]) -> Self {
        Self::counted(codes, &histogram(codes))
    }

    #[cold]
    fn choose_coding(&mut self) {
        *self = Self::new(&self.to_vec());
    }

    /// Appends the codes to `out`.
    pub fn unpack(&self, out: &mut Vec<u8>) {
        let start = out.len();
        self.slots.unpack(out);
        if let Some(local) = &self.local {
            local.decode(&mut out[start..]);
        }
    }

    pub fn to_vec(&self) -> Vec<u8> {
        let mut codes = Vec::new();
        self.unpack(&mut codes);
        codes
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn heap_bytes(&self) -> usize {
        self.slots.heap_bytes() + self.local.as_deref().map_or(0, Local::heap_bytes)
    }

    /// The slot of `code`, and the second tier if the code is kept there.
    #[inline(always)]
    fn slot_of(&self, code: u8) -> (u8, Option<&Local>) {
        let Some(local) = self.local.as_deref() else { return (code, None) };
        let slot = local.slot_of(code);
        (slot, (slot == ESCAPE).then_some(local))
    }

    #[inline(always)]
    pub fn get(&self, offset: usize) -> u8 {
        match (self.slots.get(offset), &self.local) {
            (code, None) => code,
            (ESCAPE, Some(local)) => local.get(&self.slots, offset).0,
            (slot, Some(local)) => local.code_of(slot),
        }
    }

    /// The code at `offset`, and its [`count_side`](Self::count_side) there. `found` hears of the
    /// code as early as it can.
    #[inline(always)]
    pub fn get_counted(&self, offset: usize, found: impl FnOnce(u8)) -> (u8, Side) {
        let slot = self.slots.get(offset);
        let code = match &self.local {
            None => slot,
            Some(local) if slot == ESCAPE => {
                let (code, place) = local.get(&self.slots, offset);
                found(code);
                return (code, local.count_side(code, place));
            }
            Some(local) => local.code_of(slot),
        };
        found(code);
        (code, self.slots.count_side(slot, offset))
    }

    /// Counts `code` between `offset` and one end of the leaf.
    #[inline(always)]
    pub fn count_side(&self, code: u8, offset: usize) -> Side {
        let (slot, escaped) = self.slot_of(code);
        let side = self.slots.count_side(slot, offset);
        match escaped {
            None => side,
            Some(local) => local.count_side(code, local.place(side)),
        }
    }

    /// Counts `code` at the offsets from `start` up to `end`.
    #[inline(always)]
    pub fn count_between(&self, code: u8, start: usize, end: usize) -> usize {
        let (slot, escaped) = self.slot_of(code);
        let count = self.slots.count_between(slot, start, end);
        match escaped {
            Some(local) if count > 0 => local.count_among(code, &self.slots, start, count),
            _ => count,
        }
    }

    /// The offset of the occurrence of `code` that has `rank` before it, of the leaf's `count`.
    #[inline(always)]
    pub fn select(&self, code: u8, rank: usize, count: usize) -> usize {
        let (slot, escaped) = self.slot_of(code);
        let (rank, count) = match escaped {
            None => (rank, count),
            Some(local) => (local.select(code, rank, count), local.len()),
        };
        self.slots.select(slot, rank, count)
    }

    #[inline(always)]
    pub fn insert(&mut self, offset: usize, code: u8) {
        let slot = self.slot_of(code).0;
        self.slots.insert(offset, slot);
        if let Some(local) = self.local.as_mut().filter(|_| slot == ESCAPE) {
            local.insert(&self.slots, offset, code);
            if local.is_overgrown() {
                self.choose_coding();
            }
        }
    }

    /// Removes `code`, which is at `offset`.
    #[inline(always)]
    pub fn remove(&mut self, offset: usize, code: u8) {
        if let Some(local) = self.local.as_mut().filter(|local| local.slot_of(code) == ESCAPE) {
            local.remove(&self.slots, offset);
        }
        self.slots.remove(offset);
    }

    /// Moves `code` from one offset to another.
    #[inline(always)]
    pub fn relocate(&mut self, from: usize, to: usize, code: u8) {
        let slot = self.slot_of(code).0;
        if let Some(local) = self.local.as_mut().filter(|_| slot == ESCAPE) {
            local.relocate(&self.slots, from, to, code);
        }
        self.slots.relocate(from, to, slot);
    }

    /// Gives back the space that was kept for `code`, whose last occurrence has gone.
    pub fn forget(&mut self, code: u8) {
        self.slots.narrow();
        if let Some(local) = &mut self.local {
            local.narrow();
            if local.slot_of(code) != ESCAPE || !local.saves_space(&self.slots) {
                self.choose_coding();
            }
        }
    }

    /// Asks for the words that a change at `offset` will shift.
    #[inline(always)]
    pub fn prefetch(&self, offset: usize) {
        self.prefetch_local();
        self.slots.prefetch(offset);
    }

    /// Asks for the words that a count at `offset` will read.
    #[inline(always)]
    pub fn prefetch_side(&self, offset: usize) {
        self.prefetch_local();
        self.slots.prefetch_side(offset);
    }

    #[inline(always)]
    fn prefetch_local(&self) {
        if let Some(local) = self.local.as_deref() {
            prefetch_index(std::slice::from_ref(local), 0);
        }
    }

    /// Whether it has no stray bits or planes, and its tiers fit together.
    pub fn is_consistent(&self) -> bool {
        self.slots.is_tight() && self.local.as_ref().is_none_or(|local| local.fits(&self.slots))
    }
}
