//! A series of moves in which each follows from the ranks of the one before. A *move* takes an
//! element out of the sequence and puts it back at another index.
//!
//! The element's old and new ranks are both counted before anything changes. So the next move's
//! leaves are known early, and come from memory while this move shifts bits.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;

use super::{Codes, LeafObserver};
use crate::tree::Spot;

/// A move from one index to another. `old` and `new` say where those indexes are before the move.
#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
    old: Spot,
    new: Spot,
}

impl Move {
    /// The spot at which the element will be inserted, counted while it is still in its old place.
    #[inline(always)]
    fn gap(self) -> Spot {
        Spot { offset: self.new.offset + usize::from(self.from < self.to), ..self.new }
    }

    /// Updates `spot`, where `index` was before this move, to where it is after the move. If the
    /// index has passed to a neighbouring leaf, the offset lies outside the leaf.
    #[inline(always)]
    fn shift(self, index: usize, spot: Spot) -> Spot {
        let is_earlier = |other: usize, at: Spot| other - at.offset < index - spot.offset;
        let offset = (spot.offset + usize::from(is_earlier(self.from, self.old)))
            .wrapping_sub(usize::from(is_earlier(self.to, self.new)));
        Spot { offset, ..spot }
    }
}

impl Codes {
    /// Moves the code at `from` to `to`. It then calls `next` with that code and its old and new
    /// ranks, and makes the move that `next` returns, until that is `None`.
    #[inline(always)]
    pub fn relocate_chain(
        &mut self,
        [from, to]: [usize; 2],
        observer: &mut impl LeafObserver,
        mut next: impl FnMut(u8, [usize; 2]) -> Option<[usize; 2]>,
    ) {
        self.directory.clear();
        let mut now = self.plan(from, to, observer);
        self.prefetch_move(Some(now), observer);
        loop {
            let (code, rank) = self.get_ranked(now.old);
            #[expect(clippy::manual_map, reason = "`map` may not be inlined; see `cpu`")]
            let later = match next(code, [rank, self.new_rank(code, rank, now)]) {
                Some([from, to]) => Some(self.plan(from, to, observer)),
                None => None,
            };
            // Fetching the next move's leaves takes two waits: for their headers, and then for the
            // words that the headers point to. Half of this move's work is done during each.
            if now.old.leaf == now.new.leaf {
                // Within a leaf, no count changes.
                self.leaves[now.old.leaf].relocate(now.old.offset, now.new.offset, code);
                self.prefetch_move(later, observer);
                observer.moved(now.old, now.new.offset);
                let Some(later) = later else { return };
                now = later;
                continue;
            }
            self.remove_at(now.old, code, observer);
            self.prefetch_move(later, observer);
            let mut is_reshaped = self.rebalance(now.old.leaf, observer);
            let gap = if is_reshaped { self.tree.find(now.to) } else { now.gap() };
            self.insert_at(gap, code, observer);
            is_reshaped |= self.rebalance(gap.leaf, observer);

            let Some(Move { from, to, old, new }) = later else { return };
            now = Move { from, to, old: now.shift(from, old), new: now.shift(to, new) };
            if is_reshaped || !self.holds(now.old) || !self.holds(now.new) {
                now = self.plan(from, to, observer);
            }
        }
    }

    /// Finds both ends of a move from the tree alone, and prefetches their leaves' headers.
    #[inline(always)]
    fn plan(&self, from: usize, to: usize, observer: &impl LeafObserver) -> Move {
        let (old, len) = self.tree.find_with_len(from);
        prefetch_index(&self.leaves, old.leaf);
        observer.prefetch_header(old.leaf);
        let mut new = Spot { offset: (old.offset + to).wrapping_sub(from), ..old };
        if new.offset >= len {
            new = self.tree.find(to);
            prefetch_index(&self.leaves, new.leaf);
            observer.prefetch_header(new.leaf);
        }
        Move { from, to, old, new }
    }

    /// The rank that `code` will have after the `planned` move, given its `rank` before it.
    #[inline(always)]
    fn new_rank(&self, code: u8, rank: usize, planned: Move) -> usize {
        let (old, gap, is_forward) = (planned.old, planned.gap(), planned.from < planned.to);
        let at_gap = if old.leaf == gap.leaf {
            let (start, end) = (old.offset.min(gap.offset), old.offset.max(gap.offset));
            let passed = self.leaves[old.leaf].count_between(code, start, end);
            select_unpredictable(is_forward, rank + passed, rank.wrapping_sub(passed))
        } else {
            self.rank(code, gap)
        };
        at_gap - usize::from(is_forward)
    }

    #[inline(always)]
    fn prefetch_move(&self, planned: Option<Move>, observer: &impl LeafObserver) {
        let Some(Move { old, new, .. }) = planned else { return };
        self.leaves[old.leaf].prefetch_side(old.offset);
        if new.leaf != old.leaf {
            self.leaves[new.leaf].prefetch_side(new.offset);
            self.leaves[old.leaf].prefetch(old.offset);
            self.prefetch(new, observer);
        }
        observer.prefetch(old.leaf);
    }

    /// Whether the offset of `spot` is inside its leaf.
    #[inline(always)]
    fn holds(&self, spot: Spot) -> bool {
        spot.offset < self.leaves[spot.leaf].len()
    }
}
