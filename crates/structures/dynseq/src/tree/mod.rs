//! A B-tree of lengths and counts. It numbers the leaves from 0, and its owner keeps their
//! contents.
//!
//! A *code* is the number that stands for a symbol. A *slot* is a child's index in its parent, and
//! an *offset* is an element's index in its leaf.

mod balance;

use prefetch_index::prefetch_index;

use crate::error::require;
use crate::planes::SideCount;
use crate::sums::{RunningTotals, SLOTS};
use crate::tight_vec;

pub(crate) use self::balance::Leaves;

/// A node with at most this many codes has all its counts prefetched. That is enough for DNA with
/// an N and a terminator.
const FEW_CODES: usize = 6;

/// The largest sizes of leaves and nodes. One that falls below a third of its largest size is
/// merged with a neighbour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// A leaf of this many elements is split.
    pub leaf: usize,
    /// A node with more children than this is split.
    pub fanout: usize,
}

impl Shape {
    /// The shape of every tree outside the tests. Two merged leaves have fewer than 2¹² elements,
    /// and there are at most 2²⁰ leaves, so a link can keep an offset and a leaf in 32 bits. Leaves
    /// this large keep their counts and headers below half a bit an element.
    pub const DEFAULT: Self = Self { leaf: 3072, fanout: SLOTS };

    /// The lengths of the leaves of a new tree of `len` elements. They leave room to grow.
    pub fn leaf_lens(self, len: usize) -> impl ExactSizeIterator<Item = usize> {
        even_parts(len, (self.leaf * 5 / 6).max(1))
    }
}

/// Divides `len` into one or more nearly equal parts, of at most `most` each.
fn even_parts(len: usize, most: usize) -> impl ExactSizeIterator<Item = usize> {
    let parts = len.div_ceil(most).max(1);
    (0..parts).map(move |part| len / parts + usize::from(part < len % parts))
}

/// Where an element is: its leaf, and its offset in that leaf.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub leaf: usize,
    pub offset: usize,
}

/// The leaf that holds one occurrence of a code, and the counts that find it in that leaf.
#[derive(Clone, Copy)]
pub(crate) struct Occurrence {
    pub leaf: usize,
    /// The number of elements before the leaf.
    pub start: usize,
    /// The code's occurrences in the leaf before this one.
    pub rank: usize,
    /// The code's occurrences in the whole leaf.
    pub count: usize,
    /// The leaf's length.
    pub len: usize,
}

impl Occurrence {
    /// The offset that the occurrence would have if the code were spread evenly through the leaf.
    #[inline(always)]
    pub fn likely_offset(self) -> usize {
        ((self.rank * self.len) as u32 / self.count as u32) as usize
    }
}

/// The parent of a leaf or node, and its slot there. The root has [`NO_PARENT`].
#[derive(Clone, Copy, Debug, PartialEq)]
struct Place {
    parent: u32,
    slot: u32,
}

const NO_PARENT: Place = Place { parent: u32::MAX, slot: 0 };

#[derive(Clone, Debug)]
#[repr(C)]
struct Node {
    lens: RunningTotals,
    children: [u32; SLOTS],
    /// For each code up to the largest one below this node, its occurrences in the children.
    counts: Vec<RunningTotals>,
    place: Place,
    size: u32,
    /// 0 if the children are leaves.
    level: u32,
}

/// The number of a leaf or node, its length, and its counts, as its parent records them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Child {
    id: usize,
    len: u32,
    /// The count of each code, up to the last one that occurs.
    counts: Vec<u32>,
}

impl Child {
    pub fn new(id: usize, len: usize, mut counts: Vec<u32>) -> Self {
        counts.truncate(counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1));
        Self { id, len: len as u32, counts }
    }

    fn count(&self, code: usize) -> u32 {
        self.counts.get(code).copied().unwrap_or(0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    leaves: Vec<Place>,
    root: usize,
    len: usize,
    pub shape: Shape,
}

impl Tree {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The leaf and offset of the element at `index`. The tree's length gives the end of the last
    /// leaf.
    #[inline(always)]
    pub fn find(&self, index: usize) -> Spot {
        self.find_with_len(index).0
    }

    /// Returns what [`find`](Self::find) does, and the leaf's length.
    #[inline(always)]
    pub fn find_with_len(&self, mut index: usize) -> (Spot, usize) {
        let mut node = &self.nodes[self.root];
        loop {
            node.prefetch();
            let slot = node.lens.slot_of(index).min(node.size as usize - 1);
            index -= node.lens.before(slot);
            let child = node.children[slot] as usize;
            if node.level == 0 {
                // The element's code is known only after another cache miss, in the leaf. If there
                // are few codes, the counts of all of them are prefetched now.
                if node.counts.len() <= FEW_CODES {
                    node.counts.iter().for_each(RunningTotals::prefetch);
                }
                prefetch_index(&self.leaves, child);
                return (Spot { leaf: child, offset: index }, node.lens.count(slot));
            }
            node = &self.nodes[child];
        }
    }

    /// Returns what [`find_with_len`](Self::find_with_len) does, and the ranks of `code` at the
    /// leaf's start and end. With those, a rank need not climb back up the tree.
    #[inline(always)]
    pub fn find_counting(&self, mut index: usize, code: u8) -> (Spot, usize, [usize; 2]) {
        let (mut node, mut before) = (&self.nodes[self.root], 0);
        loop {
            node.prefetch();
            let counts = node.counts.get(usize::from(code)).unwrap_or(&RunningTotals::ZEROS);
            counts.prefetch();
            let slot = node.lens.slot_of(index).min(node.size as usize - 1);
            index -= node.lens.before(slot);
            let child = node.children[slot] as usize;
            if node.level == 0 {
                let ranks = [before + counts.before(slot), before + counts.before(slot + 1)];
                return (Spot { leaf: child, offset: index }, node.lens.count(slot), ranks);
            }
            (node, before) = (&self.nodes[child], before + counts.before(slot));
        }
    }

    /// Finds the leaf of the occurrence of `code` that has `rank` others before it.
    #[inline(always)]
    pub fn find_occurrence(&self, code: u8, mut rank: usize) -> Option<Occurrence> {
        let (mut node, mut start) = (&self.nodes[self.root], 0);
        loop {
            node.prefetch();
            let counts = node.counts.get(usize::from(code)).filter(|sums| rank < sums.total())?;
            let slot = counts.slot_of(rank);
            (rank, start) = (rank - counts.before(slot), start + node.lens.before(slot));
            let child = node.children[slot] as usize;
            if node.level == 0 {
                return Some(Occurrence {
                    leaf: child,
                    start,
                    rank,
                    count: counts.count(slot),
                    len: node.lens.count(slot),
                });
            }
            node = &self.nodes[child];
        }
    }

    /// The number of elements before `leaf`.
    #[inline(always)]
    pub fn start_of(&self, leaf: usize) -> usize {
        let (mut place, mut start) = (self.leaves[leaf], 0);
        while let Some(node) = self.nodes.get(place.parent as usize) {
            (place, start) = (node.place, start + node.lens.before(place.slot as usize));
        }
        start
    }

    #[inline(always)]
    pub fn len_of(&self, leaf: usize) -> usize {
        let Place { parent, slot } = self.leaves[leaf];
        self.nodes[parent as usize].lens.count(slot as usize)
    }

    /// The occurrences of `code` in `leaf`.
    pub fn count_in(&self, leaf: usize, code: u8) -> usize {
        let Place { parent, slot } = self.leaves[leaf];
        let counts = self.nodes[parent as usize].counts.get(usize::from(code));
        counts.map_or(0, |sums| sums.count(slot as usize))
    }

    /// The rank of `code` at an offset of `leaf`, given its count on one `side` of that offset.
    #[inline(always)]
    pub fn rank(&self, leaf: usize, code: u8, side: SideCount) -> usize {
        let mut place = self.leaves[leaf];
        // A count from the offset to the leaf's end is subtracted from the rank at the next leaf's
        // start.
        place.slot += u32::from(side.is_tail);
        let mut rank =
            std::hint::select_unpredictable(side.is_tail, side.count.wrapping_neg(), side.count);
        while let Some(node) = self.nodes.get(place.parent as usize) {
            if let Some(counts) = node.counts.get(usize::from(code)) {
                rank = rank.wrapping_add(counts.before(place.slot as usize));
            }
            place = node.place;
        }
        rank
    }

    /// Prefetches the counts of `code` in the parent of `leaf`.
    #[inline(always)]
    pub fn prefetch(&self, leaf: usize, code: u8) {
        let node = &self.nodes[self.leaves[leaf].parent as usize];
        node.counts.get(usize::from(code)).inspect(|sums| sums.prefetch());
    }

    #[inline(always)]
    pub fn count(&self, code: u8) -> usize {
        self.nodes[self.root].counts.get(usize::from(code)).map_or(0, RunningTotals::total)
    }

    /// Counts `change` more elements in `leaf`, in a tree without codes.
    #[inline(always)]
    pub fn resize(&mut self, leaf: usize, change: i32) {
        self.len = self.len.wrapping_add_signed(change as isize);
        let mut place = self.leaves[leaf];
        while let Some(node) = self.nodes.get_mut(place.parent as usize) {
            node.lens.add(place.slot as usize, change);
            place = node.place;
        }
    }

    /// Counts one more `code` in `leaf`.
    #[inline(always)]
    pub fn add(&mut self, leaf: usize, code: u8) {
        self.len += 1;
        let (mut place, code) = (self.leaves[leaf], usize::from(code));
        while let Some(node) = self.nodes.get_mut(place.parent as usize) {
            if code >= node.counts.len() {
                node.count_up_to(code);
            }
            node.lens.add(place.slot as usize, 1);
            node.counts[code].add(place.slot as usize, 1);
            place = node.place;
        }
    }

    /// Counts one `code` fewer in `leaf`, and says whether that was the leaf's last.
    #[inline(always)]
    pub fn subtract(&mut self, leaf: usize, code: u8) -> bool {
        self.len -= 1;
        let (mut place, code) = (self.leaves[leaf], usize::from(code));
        let was_last =
            self.nodes[place.parent as usize].counts[code].count(place.slot as usize) == 1;
        while let Some(node) = self.nodes.get_mut(place.parent as usize) {
            node.lens.add(place.slot as usize, -1);
            node.counts[code].add(place.slot as usize, -1);
            if was_last && code + 1 == node.counts.len() {
                node.drop_unused_counts();
            }
            place = node.place;
        }
        was_last
    }

    /// The leaves, from left to right.
    pub fn leaves_in_order(&self) -> Vec<usize> {
        let mut level = vec![self.root];
        for _ in 0..=self.nodes[self.root].level {
            level = level.iter().flat_map(|&node| self.nodes[node].child_ids()).collect();
        }
        level
    }

    pub fn heap_bytes(&self) -> usize {
        tight_vec::heap_bytes(&self.nodes, |node| tight_vec::heap_bytes(&node.counts, |_| 0))
            + tight_vec::heap_bytes(&self.leaves, |_| 0)
    }

    /// Checks the tree against what `leaf` says is in each leaf.
    pub fn check_invariants(&self, leaf: impl Fn(usize) -> Child) -> Result<(), String> {
        let root = &self.nodes[self.root];
        require(
            root.place == NO_PARENT && root.lens.total() == self.len,
            "the root has a parent or the wrong length",
        )?;
        require(root.level == 0 || root.size > 1, "the root has one child")?;
        let children: usize = self.nodes.iter().map(|node| node.size as usize).sum();
        require(children + 1 == self.nodes.len() + self.leaves.len(), "a leaf or node is lost")?;
        for (id, node) in self.nodes.iter().enumerate() {
            let size = node.size as usize;
            let is_sparse = id != self.root && self.shape.is_sparse_node(size);
            require(size <= self.shape.fanout && !is_sparse, "a node is too large or small")?;
            require(
                node.counts.last().is_none_or(|sums| sums.total() > 0),
                "a node keeps counts of a code that it lacks",
            )?;
            for (slot, child) in node.children().into_iter().enumerate() {
                let (place, actual) = if node.level == 0 {
                    require(
                        !self.is_unbalanced(child.len as usize),
                        "a leaf is too large or small",
                    )?;
                    (self.leaves[child.id], leaf(child.id))
                } else {
                    require(self.nodes[child.id].level + 1 == node.level, "a level is wrong")?;
                    (self.nodes[child.id].place, self.summary(child.id))
                };
                let expected = Place { parent: id as u32, slot: slot as u32 };
                require(place == expected, "a child records the wrong parent or slot")?;
                require(child == actual, "a node's counts are not its child's")?;
            }
        }
        Ok(())
    }

    /// The length and the counts that the parent of `node` must record for it.
    fn summary(&self, node: usize) -> Child {
        let Node { lens, counts, .. } = &self.nodes[node];
        Child::new(node, lens.total(), counts.iter().map(|sums| sums.total() as u32).collect())
    }
}

impl Node {
    /// Prefetches the node's lengths and children, so that reading a child does not wait again.
    #[inline(always)]
    fn prefetch(&self) {
        self.lens.prefetch();
        prefetch_index(self.children.as_slice(), 0);
        prefetch_index(self.children.as_slice(), SLOTS - 1);
    }

    fn child_ids(&self) -> impl Iterator<Item = usize> + use<> {
        self.children.into_iter().take(self.size as usize).map(|id| id as usize)
    }

    fn children(&self) -> Vec<Child> {
        let child = |(slot, id)| {
            let counts = self.counts.iter().map(|sums| sums.count(slot) as u32);
            Child::new(id, self.lens.count(slot), counts.collect())
        };
        self.child_ids().enumerate().map(child).collect()
    }

    #[cold]
    fn count_up_to(&mut self, code: usize) {
        self.counts.reserve_exact(code + 1 - self.counts.len());
        self.counts.resize(code + 1, RunningTotals::default());
    }

    #[cold]
    fn drop_unused_counts(&mut self) {
        while self.counts.pop_if(|sums| sums.total() == 0).is_some() {}
        tight_vec::trim(&mut self.counts, 1);
    }
}
