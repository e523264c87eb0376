//! The contents of one leaf of the tree: the codes of its elements, in one array or in two.
//!
//! A *code* is the number that stands for a symbol throughout a sequence, and an *offset* is an
//! index within a leaf.
//!
//! A stretch of a BWT has a few frequent symbols, which differ from stretch to stretch. So a leaf
//! may give up to 15 codes shorter numbers of its own, called *slots*. The first array, or *tier*,
//! has the slot of each element. Any other code has the slot [`ESCAPE`] there, and is stored in
//! full in a second tier. A leaf that would gain little by this, such as one of DNA, has only the
//! first tier, and its slots are the codes themselves.

mod local;
#[cfg(test)]
mod tests;

use prefetch_index::prefetch_index;

use self::local::{ESCAPE, LocalAlphabet};
use crate::histogram::histogram;
use crate::planes::{Planes, SideCount};

/// The codes of one leaf. Its methods trust their callers to have checked the offsets.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    slots: Planes,
    local: Option<Box<LocalAlphabet>>,
}

impl Leaf {
    /// Makes a leaf of `codes`, whose histogram is `counts`, in one tier or in two.
    pub fn counted(codes: &[u8], counts: &[u32; 256]) -> Self {
        match LocalAlphabet::divide(codes, counts) {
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
        self.slots.heap_bytes() + self.local.as_deref().map_or(0, LocalAlphabet::heap_bytes)
    }

    /// The slot of `code`, and the second tier if the code is kept there.
    #[inline(always)]
    fn slot_of(&self, code: u8) -> (u8, Option<&LocalAlphabet>) {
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

    /// The code at `offset`, and its [`count_side`](Self::count_side) there. `found` is called with
    /// the code before the counting starts, so that the caller can prefetch.
    #[inline(always)]
    pub fn get_counted(&self, offset: usize, found: impl FnOnce(u8)) -> (u8, SideCount) {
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
    pub fn count_side(&self, code: u8, offset: usize) -> SideCount {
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

    /// The offset of the occurrence of `code` that has `rank` others before it. The leaf has
    /// `count` occurrences in all.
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

    /// Prefetches the words that a change at `offset` will shift.
    #[inline(always)]
    pub fn prefetch(&self, offset: usize) {
        self.prefetch_local();
        self.slots.prefetch(offset);
    }

    /// Prefetches the words that a count at `offset` will read.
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

    /// Whether the leaf has no stray bits or unused planes, and its two tiers agree.
    pub fn is_consistent(&self) -> bool {
        self.slots.is_tight() && self.local.as_ref().is_none_or(|local| local.fits(&self.slots))
    }
}
