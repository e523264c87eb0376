//! A leaf's own alphabet, and the second tier that holds the codes outside it.
//!
//! The *first tier* has a *slot* for each element: a short number that stands for one of the leaf's
//! frequent codes. Any other code is *escaped*: it has the slot [`ESCAPE`], and the *second tier*
//! lists those codes in full. A *place* is an index into the second tier.
//!
//! Most operations need only the first tier. The operations on the second tier are therefore not
//! inlined, and so each has to pick its instruction set again.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use crate::cpu::with_best_instructions;
use crate::planes::{Planes, SideCount, width_of};

/// The slot of every code that is not one of the leaf's frequent codes.
pub(super) const ESCAPE: u8 = 0;

/// The most bits that a slot has.
const MOST_PLANES: u32 = 4;
const SLOTS: usize = 1 << MOST_PLANES;

/// The frequent codes of a leaf, and its second tier.
#[derive(Clone, Debug)]
pub(super) struct LocalAlphabet {
    /// The code that each slot stands for, from slot 1 on. Unused entries repeat the first code.
    frequent: [u8; SLOTS],
    /// The second tier: the escaped codes, in the order of their elements.
    escaped: Planes,
    /// Once the second tier is longer than this, the leaf chooses its frequent codes again.
    most_escaped: usize,
}

impl LocalAlphabet {
    /// Divides `codes`, whose histogram is `counts`, into the two tiers that take the fewest bits.
    /// It returns `None` unless they save half a bit an element, which pays for their header and
    /// their slower operations.
    pub fn divide(codes: &[u8], counts: &[u32; 256]) -> Option<(Planes, Self)> {
        let count = |code: u8| counts[usize::from(code)] as usize;
        let mut order = Vec::from_iter((0..=u8::MAX).filter(|&code| count(code) > 0));
        order.sort_unstable_by_key(|&code| (Reverse(count(code)), code));
        let parts = |planes: u32| order.split_at(order.len().min((1 << planes) - 1));
        let bits = |planes: u32| {
            let rest = parts(planes).1;
            let escaped: usize = rest.iter().map(|&code| count(code)).sum();
            codes.len() * planes as usize + escaped * widest(rest) as usize
        };
        let planes = (1..=MOST_PLANES).min_by_key(|&planes| bits(planes))?;
        if bits(planes) + codes.len() / 2 >= bits(0) {
            return None;
        }

        let (mut frequent, mut slot_of) = ([order[0]; SLOTS], [ESCAPE; 256]);
        for (&code, slot) in parts(planes).0.iter().zip(1..) {
            (frequent[usize::from(slot) - 1], slot_of[usize::from(code)]) = (code, slot);
        }
        let (mut slots, mut escaped, mut len) = (codes.to_vec(), vec![0; codes.len()], 0);
        for slot in &mut slots {
            escaped[len] = *slot;
            *slot = slot_of[usize::from(*slot)];
            len += usize::from(*slot == ESCAPE);
        }
        let (escaped, most_escaped) = (Planes::new(&escaped[..len]), len + codes.len() / 16 + 1);
        Some((Planes::new(&slots), Self { frequent, escaped, most_escaped }))
    }

    /// Turns all the leaf's slots into codes.
    pub fn decode(&self, slots: &mut [u8]) {
        let (mut escaped, mut place) = (self.escaped.to_vec(), 0);
        escaped.push(0);
        for slot in slots {
            let is_escaped = *slot == ESCAPE;
            *slot = select_unpredictable(is_escaped, escaped[place], self.code_of(*slot));
            place += usize::from(is_escaped);
        }
    }

    #[inline(always)]
    pub fn slot_of(&self, code: u8) -> u8 {
        // This compares all 16 codes at once. A byte of `differs` is zero where the code matches,
        // and the subtraction sets the top bit of the lowest such byte.
        const ONES: u128 = u128::MAX / 0xff;
        let differs = u128::from_le_bytes(self.frequent) ^ u128::from_le_bytes([code; SLOTS]);
        let equal = differs.wrapping_sub(ONES) & !differs & (ONES << 7);
        select_unpredictable(equal == 0, ESCAPE, (equal.trailing_zeros() / 8 + 1) as u8)
    }

    #[inline(always)]
    pub fn code_of(&self, slot: u8) -> u8 {
        self.frequent[usize::from(slot.wrapping_sub(1)) % SLOTS]
    }

    /// The number of escaped codes.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.escaped.len()
    }

    /// Turns a count of the escapes on one side of an offset into that offset's place.
    #[inline(always)]
    pub fn place(&self, escapes: SideCount) -> usize {
        escapes.rank([0, self.len()])
    }

    /// The escaped code at `offset` of the leaf, and its place.
    #[inline(never)]
    pub fn get(&self, slots: &Planes, offset: usize) -> (u8, usize) {
        with_best_instructions(
            #[inline(always)]
            || {
                self.escaped.prefetch(0);
                let place = self.place(slots.count_side(ESCAPE, offset));
                (self.escaped.get(place), place)
            },
        )
    }

    /// Counts `code` between `place` and the nearer end of the second tier.
    #[inline(never)]
    pub fn count_side(&self, code: u8, place: usize) -> SideCount {
        with_best_instructions(
            #[inline(always)]
            || self.escaped.count_side(code, place),
        )
    }

    /// Counts `code` among the first `count` escaped codes from `offset` of the leaf on.
    #[inline(never)]
    pub fn count_among(&self, code: u8, slots: &Planes, offset: usize, count: usize) -> usize {
        with_best_instructions(
            #[inline(always)]
            || {
                let place = self.place(slots.count_side(ESCAPE, offset));
                self.escaped.count_between(code, place, place + count)
            },
        )
    }

    /// The place of the occurrence of `code` that has `rank` others before it. The leaf has `count`
    /// occurrences in all.
    #[inline(never)]
    pub fn select(&self, code: u8, rank: usize, count: usize) -> usize {
        with_best_instructions(
            #[inline(always)]
            || self.escaped.select(code, rank, count),
        )
    }

    /// Inserts `code` in the second tier. Its escape must already be at `offset` of `slots`.
    #[inline(never)]
    pub fn insert(&mut self, slots: &Planes, offset: usize, code: u8) {
        with_best_instructions(
            #[inline(always)]
            || {
                self.escaped.prefetch(0);
                let place = slots.count_side(ESCAPE, offset).rank([0, self.len() + 1]);
                self.escaped.insert(place, code);
            },
        )
    }

    /// Removes a code from the second tier. Its escape must still be at `offset` of `slots`.
    #[inline(never)]
    pub fn remove(&mut self, slots: &Planes, offset: usize) {
        with_best_instructions(
            #[inline(always)]
            || self.escaped.remove(self.place(slots.count_side(ESCAPE, offset))),
        )
    }

    /// Moves `code` in the second tier as its element moves from `from` to `to`. Its escape must
    /// still be at `from` in `slots`.
    #[inline(never)]
    pub fn relocate(&mut self, slots: &Planes, from: usize, to: usize, code: u8) {
        with_best_instructions(
            #[inline(always)]
            || {
                let passed = slots.count_between(ESCAPE, from.min(to), from.max(to) + 1) - 1;
                if passed > 0 {
                    let old = self.place(slots.count_side(ESCAPE, from));
                    let new = if from < to { old + passed } else { old - passed };
                    self.escaped.relocate(old, new, code);
                }
            },
        )
    }

    pub fn narrow(&mut self) {
        self.escaped.narrow();
    }

    #[inline(always)]
    pub fn is_overgrown(&self) -> bool {
        self.len() > self.most_escaped
    }

    /// Whether the two tiers take fewer bits than one would.
    pub fn saves_space(&self, slots: &Planes) -> bool {
        let one_tier = widest(&self.frequent).max(self.escaped.width()) as usize * slots.len();
        slots.bits() + self.escaped.bits() < one_tier
    }

    pub fn heap_bytes(&self) -> usize {
        size_of::<Self>() + self.escaped.heap_bytes()
    }

    /// Whether there is a code for each escape in `slots`, and no code is kept in two ways.
    pub fn fits(&self, slots: &Planes) -> bool {
        let is_right = |&slot: &u8| slot == ESCAPE || self.slot_of(self.code_of(slot)) == slot;
        self.escaped.is_tight()
            && slots.count_between(ESCAPE, 0, slots.len()) == self.len()
            && slots.to_vec().iter().all(is_right)
            && self.escaped.to_vec().iter().all(|&code| self.slot_of(code) == ESCAPE)
    }
}

/// The number of bits that the largest of `codes` needs.
fn widest(codes: &[u8]) -> u32 {
    width_of(codes.iter().fold(0, |all, code| all | code))
}
