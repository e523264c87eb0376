//! A leaf's own alphabet, and the second tier that holds the codes outside it.
//!
//! Most operations end in the first tier. So those on the second are not inlined, and each picks
//! its instruction set again.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use crate::cpu::with_best_instructions;
use crate::planes::{Planes, Side, width_of};

/// The slot of every code that has none of its own.
pub(super) const ESCAPE: u8 = 0;

/// The most planes that the first of two tiers has.
const MOST_PLANES: u32 = 4;
const SLOTS: usize = 1 << MOST_PLANES;

#[derive(Clone, Debug)]
pub(super) struct Local {
    /// The codes of the slots from 1 on. The first is repeated to fill it.
    frequent: [u8; SLOTS],
    /// The other codes, in their order. An index into them is a *place*.
    escaped: Planes,
    /// With more of those than this, the leaf's frequent codes may have changed.
    most_escaped: usize,
}

impl Local {
    /// The two tiers that take the fewest bits for `codes`, of which `counts` is the histogram.
    /// `None` unless they save half a bit an element, which pays for their header and their time.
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
        // The lowest byte that is zero is the lowest whose top bit a borrow sets.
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

    /// The place of the offset at which `escapes` were counted in the first tier.
    #[inline(always)]
    pub fn place(&self, escapes: Side) -> usize {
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

    #[inline(never)]
    pub fn count_side(&self, code: u8, place: usize) -> Side {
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

    /// The place of the occurrence of `code` that has `rank` before it, of the leaf's `count`.
    #[inline(never)]
    pub fn select(&self, code: u8, rank: usize, count: usize) -> usize {
        with_best_instructions(
            #[inline(always)]
            || self.escaped.select(code, rank, count),
        )
    }

    /// Inserts `code`, whose escape `slots` has at `offset` already.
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

    /// Removes the code whose escape `slots` still has at `offset`.
    #[inline(never)]
    pub fn remove(&mut self, slots: &Planes, offset: usize) {
        with_best_instructions(
            #[inline(always)]
            || self.escaped.remove(self.place(slots.count_side(ESCAPE, offset))),
        )
    }

    /// Moves `code`, whose escape `slots` still has at `from`.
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

/// The planes that `codes` need.
fn widest(codes: &[u8]) -> u32 {
    width_of(codes.iter().fold(0, |all, code| all | code))
}
