//! A sequence of small numbers: the tree of counts over leaves of bit planes.

mod directory;
mod moves;

use std::ops::Range;

use self::directory::LazyDirectory;
use crate::error::require;
use crate::leaf::Leaf;
use crate::room;
use crate::tree::{Child, Leaves, Occurrence, Shape, Spot, Tree};

/// What keeps something beside each leaf, and so must hear of every change.
pub(crate) trait Follower {
    /// Asks for what [`prefetch`](Self::prefetch) would have to wait for.
    fn prefetch_header(&self, _leaf: usize) {}
    fn prefetch(&self, _leaf: usize) {}
    fn inserted(&mut self, _: Spot) {}
    fn removed(&mut self, _: Spot) {}
    /// An element went to another offset of its leaf.
    fn moved(&mut self, _: Spot, _to: usize) {}
    /// As [`Leaves::split`].
    fn split(&mut self, _leaf: usize, _at: usize) {}
    /// As [`Leaves::merge`].
    fn merge(&mut self, _left: usize, _right: usize, _left_len: usize) {}
}

impl Follower for () {}

/// Its callers check the indexes.
#[derive(Clone, Debug)]
pub(crate) struct Codes {
    pub tree: Tree,
    leaves: Vec<Leaf>,
    directory: LazyDirectory,
}

impl Codes {
    /// Loads `len` codes. `fill` is asked for those of each leaf in turn.
    pub fn new(shape: Shape, len: usize, mut fill: impl FnMut(&mut [u8])) -> Self {
        let lens = shape.leaf_lens(len);
        let (mut leaves, mut codes) = (Vec::with_capacity(lens.len()), Vec::new());
        let load_leaf = |len| {
            codes.resize(len, 0);
            fill(&mut codes);
            let counts = histogram(&codes);
            leaves.push(Leaf::counted(&codes, &counts));
            Child::new(leaves.len() - 1, len, counts.into())
        };
        Self { tree: Tree::new(shape, lens.map(load_leaf)), leaves, directory: Default::default() }
    }

    /// Makes [`ranks_of_range`](Self::ranks_of_range) faster until the next change.
    #[inline]
    pub fn prepare_ranks(&self) {
        self.directory.prepare(&self.tree);
    }

    /// Replaces each code c by `new[c]`. Every element stays in its leaf.
    pub fn recode(&mut self, new: &[u8; 256]) {
        self.directory.clear();
        let recode_leaf = |leaf: usize| {
            let mut codes = self.leaves[leaf].to_vec();
            codes.iter_mut().for_each(|code| *code = new[usize::from(*code)]);
            let counts = histogram(&codes);
            self.leaves[leaf] = Leaf::counted(&codes, &counts);
            Child::new(leaf, codes.len(), counts.into())
        };
        let children = self.tree.leaves_in_order().into_iter().map(recode_leaf);
        self.tree = Tree::new(self.tree.shape, children);
    }

    pub fn to_vec(&self) -> Vec<u8> {
        let mut codes = Vec::with_capacity(self.tree.len());
        for leaf in self.tree.leaves_in_order() {
            self.leaves[leaf].unpack(&mut codes);
        }
        codes
    }

    #[inline(always)]
    pub fn get(&self, spot: Spot) -> u8 {
        self.leaves[spot.leaf].get(spot.offset)
    }

    #[inline(always)]
    pub fn rank(&self, code: u8, spot: Spot) -> usize {
        self.tree.rank(spot.leaf, code, self.leaves[spot.leaf].count_side(code, spot.offset))
    }

    /// The code at `spot`, and its rank.
    #[inline(always)]
    pub fn get_ranked(&self, spot: Spot) -> (u8, usize) {
        let (code, side) = self.leaves[spot.leaf].get_counted(
            spot.offset,
            #[inline(always)]
            |code| self.tree.prefetch(spot.leaf, code),
        );
        (code, self.tree.rank(spot.leaf, code, side))
    }

    /// The ranks of `code` at both ends of `range`. Within a leaf, the second needs no descent.
    #[inline(always)]
    pub fn ranks_of_range(&self, code: u8, range: Range<usize>) -> Range<usize> {
        let (start, len, around) = self.directory.find_counting(&self.tree, range.start, code);
        let (leaf, end) = (&self.leaves[start.leaf], start.offset + range.len());
        let rank = leaf.count_side(code, start.offset).rank(around);
        if end > len {
            let (end, _, around) = self.directory.find_counting(&self.tree, range.end, code);
            return rank..self.leaves[end.leaf].count_side(code, end.offset).rank(around);
        }
        rank..rank + leaf.count_between(code, start.offset, end)
    }

    /// Asks for the words that a rank at `spot` will read.
    #[inline(always)]
    pub fn prefetch_rank(&self, spot: Spot) {
        self.leaves[spot.leaf].prefetch_side(spot.offset);
    }

    #[inline(always)]
    pub fn select(&self, code: u8, rank: usize) -> Option<usize> {
        Some(self.index_of(code, self.find_occurrence(code, rank)?))
    }

    /// The first half of a select, which asks for the leaf's words and does not wait for them.
    #[inline(always)]
    pub fn find_occurrence(&self, code: u8, rank: usize) -> Option<Occurrence> {
        let found = self.tree.find_occurrence(code, rank)?;
        self.leaves[found.leaf].prefetch_side(found.likely_offset());
        Some(found)
    }

    /// The second half.
    #[inline(always)]
    pub fn index_of(&self, code: u8, found: Occurrence) -> usize {
        found.start + self.leaves[found.leaf].select(code, found.rank, found.count)
    }

    /// Inserts `code` before `index`, and returns its rank.
    #[inline(always)]
    pub fn insert(&mut self, index: usize, code: u8, follower: &mut impl Follower) -> usize {
        self.directory.clear();
        let spot = self.tree.find(index);
        self.prefetch(spot, follower);
        self.tree.prefetch(spot.leaf, code);
        let rank = self.rank(code, spot);
        self.insert_at(spot, code, follower);
        self.rebalance(spot.leaf, follower);
        rank
    }

    /// Removes the code at `index`, and returns it with its rank.
    #[inline(always)]
    pub fn remove(&mut self, index: usize, follower: &mut impl Follower) -> (u8, usize) {
        self.directory.clear();
        let spot = self.tree.find(index);
        self.prefetch(spot, follower);
        let (code, rank) = self.get_ranked(spot);
        self.remove_at(spot, code, follower);
        self.rebalance(spot.leaf, follower);
        (code, rank)
    }

    #[inline(always)]
    fn insert_at(&mut self, spot: Spot, code: u8, follower: &mut impl Follower) {
        self.leaves[spot.leaf].insert(spot.offset, code);
        self.tree.add(spot.leaf, code);
        follower.inserted(spot);
    }

    #[inline(always)]
    fn remove_at(&mut self, spot: Spot, code: u8, follower: &mut impl Follower) {
        self.leaves[spot.leaf].remove(spot.offset, code);
        if self.tree.subtract(spot.leaf, code) {
            self.leaves[spot.leaf].forget(code);
        }
        follower.removed(spot);
    }

    /// Asks at once for all that a change at `spot` will touch, so that the misses overlap.
    #[inline(always)]
    fn prefetch(&self, spot: Spot, follower: &impl Follower) {
        self.leaves[spot.leaf].prefetch(spot.offset);
        follower.prefetch(spot.leaf);
    }

    /// Says whether `leaf` was split or merged, after which no earlier [`Spot`] holds.
    #[inline(always)]
    fn rebalance(&mut self, leaf: usize, follower: &mut impl Follower) -> bool {
        let is_unbalanced = self.tree.is_unbalanced(self.leaves[leaf].len());
        if is_unbalanced {
            self.tree.rebalance(leaf, &mut Followed { leaves: &mut self.leaves, follower });
        }
        is_unbalanced
    }

    pub fn heap_bytes(&self) -> usize {
        self.tree.heap_bytes()
            + self.directory.heap_bytes()
            + room::heap_bytes(&self.leaves, Leaf::heap_bytes)
    }

    pub fn check_invariants(&self) -> Result<(), String> {
        require(self.leaves.iter().all(Leaf::is_consistent), "a leaf has stray bits or planes")?;
        self.tree.check_invariants(|leaf| {
            let codes = self.leaves[leaf].to_vec();
            Child::new(leaf, codes.len(), histogram(&codes).into())
        })
    }
}

struct Followed<'a> {
    leaves: &'a mut Vec<Leaf>,
    follower: &'a mut dyn Follower,
}

impl Leaves for Followed<'_> {
    fn split(&mut self, leaf: usize, at: usize) -> Vec<u32> {
        let codes = self.leaves[leaf].to_vec();
        self.leaves[leaf] = Leaf::new(&codes[..at]);
        room::push(self.leaves, Leaf::new(&codes[at..]));
        self.follower.split(leaf, at);
        histogram(&codes[at..]).into()
    }

    fn merge(&mut self, left: usize, right: usize, left_len: usize) {
        let mut codes = self.leaves[left].to_vec();
        self.leaves[right].unpack(&mut codes);
        self.leaves[left] = Leaf::new(&codes);
        room::swap_remove(self.leaves, right);
        self.follower.merge(left, right, left_len);
    }
}

/// How often each byte occurs.
pub fn histogram(bytes: &[u8]) -> [u32; 256] {
    // In a run, each increment of a single table would wait for the one before.
    let mut tables = [[0; 256]; 4];
    let (fours, rest) = bytes.as_chunks::<4>();
    for four in fours.iter().map(|four| four.as_slice()).chain([rest]) {
        for (table, &byte) in tables.iter_mut().zip(four) {
            table[usize::from(byte)] += 1;
        }
    }
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}
