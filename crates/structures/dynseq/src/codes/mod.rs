//! A sequence of *codes*, the small numbers that stand for symbols.
//!
//! The [`Tree`] has the lengths and the counts, and each [`Leaf`] has the codes of one stretch of
//! the sequence. To *prefetch* is to ask the processor for memory without waiting for it.

mod directory;
mod moves;

use std::ops::Range;

use self::directory::LazyDirectory;
use crate::error::require;
use crate::histogram::histogram;
use crate::leaf::Leaf;
use crate::tight_vec;
use crate::tree::{Child, Leaves, Occurrence, Shape, Spot, Tree};

/// A structure that keeps data for each leaf, as the links do, and so must be told of every change.
pub(crate) trait LeafObserver {
    /// Prefetches the pointers that [`prefetch`](Self::prefetch) reads.
    fn prefetch_header(&self, _leaf: usize) {}
    /// Prefetches the data that is kept for a leaf.
    fn prefetch(&self, _leaf: usize) {}
    fn inserted(&mut self, _: Spot) {}
    fn removed(&mut self, _: Spot) {}
    /// An element moved to another offset of the same leaf.
    fn moved(&mut self, _: Spot, _to: usize) {}
    /// A leaf was split, as [`Leaves::split`] describes.
    fn split(&mut self, _leaf: usize, _at: usize) {}
    /// Two leaves were merged, as [`Leaves::merge`] describes.
    fn merge(&mut self, _left: usize, _right: usize, _left_len: usize) {}
}

impl LeafObserver for () {}

/// A dynamic sequence of codes. Its methods trust their callers to have checked the indexes.
#[derive(Clone, Debug)]
pub(crate) struct Codes {
    pub tree: Tree,
    leaves: Vec<Leaf>,
    directory: LazyDirectory,
}

impl Codes {
    /// Builds a sequence of `len` codes. `fill` is called for each leaf in turn, to write its
    /// codes.
    pub fn new(shape: Shape, len: usize, mut fill: impl FnMut(&mut [u8])) -> Self {
        let lens = shape.leaf_lens(len);
        let (mut leaves, mut codes) = (Vec::with_capacity(lens.len()), Vec::new());
        let build_leaf = |len| {
            codes.resize(len, 0);
            fill(&mut codes);
            let counts = histogram(&codes);
            leaves.push(Leaf::counted(&codes, &counts));
            Child::new(leaves.len() - 1, len, counts.into())
        };
        Self { tree: Tree::new(shape, lens.map(build_leaf)), leaves, directory: Default::default() }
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

    /// The ranks of `code` at both ends of `range`. If both ends are in one leaf, the tree is
    /// descended only once.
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

    /// Prefetches the words that a rank at `spot` will read.
    #[inline(always)]
    pub fn prefetch_rank(&self, spot: Spot) {
        self.leaves[spot.leaf].prefetch_side(spot.offset);
    }

    #[inline(always)]
    pub fn select(&self, code: u8, rank: usize) -> Option<usize> {
        Some(self.index_of(code, self.find_occurrence(code, rank)?))
    }

    /// The first half of a select: it finds the occurrence's leaf, and prefetches the leaf's words.
    #[inline(always)]
    pub fn find_occurrence(&self, code: u8, rank: usize) -> Option<Occurrence> {
        let found = self.tree.find_occurrence(code, rank)?;
        self.leaves[found.leaf].prefetch_side(found.likely_offset());
        Some(found)
    }

    /// The second half of a select: it scans the leaf for the occurrence, and returns its index.
    #[inline(always)]
    pub fn index_of(&self, code: u8, found: Occurrence) -> usize {
        found.start + self.leaves[found.leaf].select(code, found.rank, found.count)
    }

    /// Inserts `code` before `index`, and returns its rank.
    #[inline(always)]
    pub fn insert(&mut self, index: usize, code: u8, observer: &mut impl LeafObserver) -> usize {
        self.directory.clear();
        let spot = self.tree.find(index);
        self.prefetch(spot, observer);
        self.tree.prefetch(spot.leaf, code);
        let rank = self.rank(code, spot);
        self.insert_at(spot, code, observer);
        self.rebalance(spot.leaf, observer);
        rank
    }

    /// Removes the code at `index`, and returns it with its rank.
    #[inline(always)]
    pub fn remove(&mut self, index: usize, observer: &mut impl LeafObserver) -> (u8, usize) {
        self.directory.clear();
        let spot = self.tree.find(index);
        self.prefetch(spot, observer);
        let (code, rank) = self.get_ranked(spot);
        self.remove_at(spot, code, observer);
        self.rebalance(spot.leaf, observer);
        (code, rank)
    }

    #[inline(always)]
    fn insert_at(&mut self, spot: Spot, code: u8, observer: &mut impl LeafObserver) {
        self.leaves[spot.leaf].insert(spot.offset, code);
        self.tree.add(spot.leaf, code);
        observer.inserted(spot);
    }

    #[inline(always)]
    fn remove_at(&mut self, spot: Spot, code: u8, observer: &mut impl LeafObserver) {
        self.leaves[spot.leaf].remove(spot.offset, code);
        if self.tree.subtract(spot.leaf, code) {
            self.leaves[spot.leaf].forget(code);
        }
        observer.removed(spot);
    }

    /// Prefetches all that a change at `spot` will touch, so that the cache misses overlap.
    #[inline(always)]
    fn prefetch(&self, spot: Spot, observer: &impl LeafObserver) {
        self.leaves[spot.leaf].prefetch(spot.offset);
        observer.prefetch(spot.leaf);
    }

    /// Splits or merges `leaf` if its length requires that, and returns whether it did. If so,
    /// every [`Spot`] that was found earlier is out of date.
    #[inline(always)]
    fn rebalance(&mut self, leaf: usize, observer: &mut impl LeafObserver) -> bool {
        let is_unbalanced = self.tree.is_unbalanced(self.leaves[leaf].len());
        if is_unbalanced {
            self.tree.rebalance(leaf, &mut ObservedLeaves { leaves: &mut self.leaves, observer });
        }
        is_unbalanced
    }

    pub fn heap_bytes(&self) -> usize {
        self.tree.heap_bytes()
            + self.directory.heap_bytes()
            + tight_vec::heap_bytes(&self.leaves, Leaf::heap_bytes)
    }

    pub fn check_invariants(&self) -> Result<(), String> {
        require(self.leaves.iter().all(Leaf::is_consistent), "a leaf has stray bits or planes")?;
        self.tree.check_invariants(|leaf| {
            let codes = self.leaves[leaf].to_vec();
            Child::new(leaf, codes.len(), histogram(&codes).into())
        })
    }
}

/// The leaves together with their observer, so that both are split and merged alike.
struct ObservedLeaves<'a> {
    leaves: &'a mut Vec<Leaf>,
    observer: &'a mut dyn LeafObserver,
}

impl Leaves for ObservedLeaves<'_> {
    fn split(&mut self, leaf: usize, at: usize) -> Vec<u32> {
        let codes = self.leaves[leaf].to_vec();
        self.leaves[leaf] = Leaf::new(&codes[..at]);
        tight_vec::push(self.leaves, Leaf::new(&codes[at..]));
        self.observer.split(leaf, at);
        histogram(&codes[at..]).into()
    }

    fn merge(&mut self, left: usize, right: usize, left_len: usize) {
        let mut codes = self.leaves[left].to_vec();
        self.leaves[right].unpack(&mut codes);
        self.leaves[left] = Leaf::new(&codes);
        tight_vec::swap_remove(self.leaves, right);
        self.observer.merge(left, right, left_len);
    }
}
