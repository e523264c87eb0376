//! A series of moves in which each follows from the ranks of the one before.
//!
//! Both ranks of a move are counted before anything changes. So the next move's leaves are known
//! early, and come from memory while this move's are shifted.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;

use super::{Codes, Follower};
use crate::tree::Spot;

/// Two indexes, and where their elements are.
#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
    old: Spot,
    new: Spot,
}

impl Move {
    /// Where the moved element goes, while it is still in its old place.
    #[inline(always)]
    fn gap(self) -> Spot {
        Spot { offset: self.new.offset + usize::from(self.from < self.to), ..self.new }
    }

    /// The offset of `index` after this move, in the leaf of its `spot` before it. That is outside
    /// the leaf if a neighbour has the index by then.
    #[inline(always)]
    fn shift(self, index: usize, spot: Spot) -> Spot {
        let is_earlier = |other: usize, at: Spot| other - at.offset < index - spot.offset;
        let offset = (spot.offset + usize::from(is_earlier(self.from, self.old)))
            .wrapping_sub(usize::from(is_earlier(self.to, self.new)));
        Spot { offset, ..spot }
    }
}

impl Codes {
    /// Moves the code at `from` to `to`, and then makes the moves that `next` names. It is given
    /// each moved code, with its rank before and after.
    #[inline(always)]
    pub fn relocate_chain(
        &mut self,
        [from, to]: [usize; 2],
        follower: &mut impl Follower,
        mut next: impl FnMut(u8, [usize; 2]) -> Option<[usize; 2]>,
    ) {
        self.directory.clear();
        let mut now = self.plan(from, to, follower);
        self.prefetch_move(Some(now), follower);
        loop {
            let (code, rank) = self.get_ranked(now.old);
            #[expect(clippy::manual_map, reason = "`map` may not be inlined; see `cpu`")]
            let later = match next(code, [rank, self.new_rank(code, rank, now)]) {
                Some([from, to]) => Some(self.plan(from, to, follower)),
                None => None,
            };
            // The later leaves' headers say where their words are. Half of the work is done while
            // the headers come, and half while the words do.
            if now.old.leaf == now.new.leaf {
                // Within a leaf, no count changes.
                self.leaves[now.old.leaf].relocate(now.old.offset, now.new.offset, code);
                self.prefetch_move(later, follower);
                follower.moved(now.old, now.new.offset);
                let Some(later) = later else { return };
                now = later;
                continue;
            }
            self.remove_at(now.old, code, follower);
            self.prefetch_move(later, follower);
            let mut is_reshaped = self.rebalance(now.old.leaf, follower);
            let gap = if is_reshaped { self.tree.find(now.to) } else { now.gap() };
            self.insert_at(gap, code, follower);
            is_reshaped |= self.rebalance(gap.leaf, follower);

            let Some(Move { from, to, old, new }) = later else { return };
            now = Move { from, to, old: now.shift(from, old), new: now.shift(to, new) };
            if is_reshaped || !self.holds(now.old) || !self.holds(now.new) {
                now = self.plan(from, to, follower);
            }
        }
    }

    /// Finds both ends of a move from the tree alone, and asks for their leaves' headers.
    #[inline(always)]
    fn plan(&self, from: usize, to: usize, follower: &impl Follower) -> Move {
        let (old, len) = self.tree.find_with_len(from);
        prefetch_index(&self.leaves, old.leaf);
        follower.prefetch_header(old.leaf);
        let mut new = Spot { offset: (old.offset + to).wrapping_sub(from), ..old };
        if new.offset >= len {
            new = self.tree.find(to);
            prefetch_index(&self.leaves, new.leaf);
            follower.prefetch_header(new.leaf);
        }
        Move { from, to, old, new }
    }

    /// The rank that the moved `code` will have, given the one that it has.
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
    fn prefetch_move(&self, planned: Option<Move>, follower: &impl Follower) {
        let Some(Move { old, new, .. }) = planned else { return };
        self.leaves[old.leaf].prefetch_side(old.offset);
        if new.leaf != old.leaf {
            self.leaves[new.leaf].prefetch_side(new.offset);
            self.leaves[old.leaf].prefetch(old.offset);
            self.prefetch(new, follower);
        }
        follower.prefetch(old.leaf);
    }

    #[inline(always)]
    fn holds(&self, spot: Spot) -> bool {
        spot.offset < self.leaves[spot.leaf].len()
    }
}
