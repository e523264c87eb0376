//! Building a tree, and splitting and merging its leaves and nodes.
//!
//! A split or a merge happens only once in hundreds of changes, so this code works on plain lists
//! of children.

use super::{Child, NO_PARENT, Node, Place, Shape, Tree, even_parts};
use crate::sums::{RunningTotals, SLOTS};
use crate::tight_vec;

/// The owner of the contents of a tree's leaves, which it keeps in a vector by leaf number.
pub(crate) trait Leaves {
    /// Moves the elements of `leaf` from offset `at` on to a new leaf, with the next number.
    /// Returns that leaf's count of each code.
    fn split(&mut self, leaf: usize, at: usize) -> Vec<u32>;

    /// Appends `right` to `left`, which has `left_len` elements. Then the leaf with the highest
    /// number takes the number `right`.
    fn merge(&mut self, left: usize, right: usize, left_len: usize);
}

impl Shape {
    pub(super) fn is_sparse_node(self, children: usize) -> bool {
        3 * children < self.fanout
    }
}

impl Tree {
    /// A tree over `leaves`, which come from left to right and have the numbers from 0.
    pub fn new(shape: Shape, leaves: impl ExactSizeIterator<Item = Child>) -> Self {
        let (nodes, places) = (Vec::new(), vec![NO_PARENT; leaves.len()]);
        let mut tree = Self { nodes, leaves: places, root: 0, len: 0, shape };
        let (mut level, mut nodes) = (0, tree.new_level(0, leaves));
        while nodes.len() > 1 {
            level += 1;
            nodes = tree.new_level(level, nodes.into_iter());
        }
        (tree.root, tree.len) = (nodes[0].id, nodes[0].len as usize);
        tree.nodes.shrink_to_fit();
        tree
    }

    /// Makes the nodes over `children`, with room to grow.
    fn new_level(
        &mut self,
        level: u32,
        mut children: impl ExactSizeIterator<Item = Child>,
    ) -> Vec<Child> {
        let sizes = even_parts(children.len(), self.shape.fanout - self.shape.fanout / 10);
        let parent = |size| self.new_node(level, &Vec::from_iter(children.by_ref().take(size)));
        sizes.map(parent).collect()
    }

    /// Whether a leaf of `len` elements needs [`rebalance`](Self::rebalance).
    #[inline(always)]
    pub fn is_unbalanced(&self, len: usize) -> bool {
        len >= self.shape.leaf || (3 * len < self.shape.leaf && self.leaves.len() > 1)
    }

    /// Merges `leaf` with a neighbour if it is too small, and splits it if it is too large.
    #[cold]
    pub fn rebalance(&mut self, leaf: usize, contents: &mut dyn Leaves) {
        let Place { parent, slot } = self.leaves[leaf];
        let (parent, mut slot) = (parent as usize, slot as usize);
        let mut children = self.nodes[parent].children();
        if (children[slot].len as usize) < self.shape.leaf {
            slot = slot.saturating_sub(1);
            let right = children.remove(slot + 1);
            let left = &children[slot];
            contents.merge(left.id, right.id, left.len as usize);
            let codes = 0..left.counts.len().max(right.counts.len());
            let counts = codes.map(|code| left.count(code) + right.count(code)).collect();
            children[slot] = Child::new(left.id, (left.len + right.len) as usize, counts);

            tight_vec::swap_remove(&mut self.leaves, right.id);
            if let Some(&Place { parent, slot }) = self.leaves.get(right.id) {
                self.nodes[parent as usize].children[slot as usize] = right.id as u32;
            }
            if let Some(renamed) = children.iter_mut().find(|child| child.id == self.leaves.len()) {
                renamed.id = right.id;
            }
        }
        let (whole, len) = (&children[slot], children[slot].len as usize);
        if len >= self.shape.leaf {
            let tail =
                Child::new(self.leaves.len(), len - len / 2, contents.split(whole.id, len / 2));
            let counts = (0..whole.counts.len()).map(|code| whole.count(code) - tail.count(code));
            let head = Child::new(whole.id, len / 2, counts.collect());
            tight_vec::push(&mut self.leaves, NO_PARENT);
            children.splice(slot..=slot, [head, tail]);
        }
        self.replace_children(parent, children);
    }

    /// Gives `node` these children, whose totals are those of its old ones, and rebalances the
    /// nodes from there up.
    fn replace_children(&mut self, mut node: usize, mut children: Vec<Child>) {
        let mut unused = Vec::new();
        loop {
            let Node { place, level, .. } = self.nodes[node];
            let is_full = children.len() > self.shape.fanout;
            if place == NO_PARENT && is_full {
                let halves = self.distribute(node, &children);
                self.root = self.new_node(level + 1, &halves).id;
                break;
            } else if place == NO_PARENT && level > 0 && children.len() == 1 {
                unused.push(node);
                self.root = children[0].id;
                self.nodes[self.root].place = NO_PARENT;
                break;
            } else if !is_full && (place == NO_PARENT || !self.shape.is_sparse_node(children.len()))
            {
                self.set_children(node, &children);
                break;
            }
            let mut siblings = self.nodes[place.parent as usize].children();
            let mut slot = place.slot as usize;
            if !is_full {
                let children_of = |slot: usize| self.nodes[siblings[slot].id].children();
                children = match slot {
                    0 => [children, children_of(1)].concat(),
                    _ => [children_of(slot - 1), children].concat(),
                };
                slot = slot.saturating_sub(1);
                unused.push(siblings.remove(slot + 1).id);
            }
            let parts = self.distribute(siblings[slot].id, &children);
            siblings.splice(slot..=slot, parts);
            (node, children) = (place.parent as usize, siblings);
        }
        // From the highest number down, so that no node still to be freed is renumbered.
        unused.sort_unstable();
        unused.into_iter().rev().for_each(|node| self.free_node(node));
    }

    /// Puts `children` in `node`, or half of them there and half in a new node.
    fn distribute(&mut self, node: usize, children: &[Child]) -> Vec<Child> {
        if children.len() <= self.shape.fanout {
            return vec![self.set_children(node, children)];
        }
        let (head, tail) = children.split_at(children.len() / 2);
        vec![self.set_children(node, head), self.new_node(self.nodes[node].level, tail)]
    }

    fn new_node(&mut self, level: u32, children: &[Child]) -> Child {
        let (lens, counts) = Default::default();
        let node = Node { lens, children: [0; SLOTS], counts, place: NO_PARENT, size: 0, level };
        tight_vec::push(&mut self.nodes, node);
        self.set_children(self.nodes.len() - 1, children)
    }

    fn set_children(&mut self, id: usize, children: &[Child]) -> Child {
        let node = &mut self.nodes[id];
        let codes = children.iter().map(|child| child.counts.len()).max().unwrap_or(0);
        let counts = |code| RunningTotals::of(children.iter().map(|child| child.count(code)));
        node.counts = (0..codes).map(counts).collect();
        node.lens = RunningTotals::of(children.iter().map(|child| child.len));
        node.size = children.len() as u32;
        for (slot, child) in node.children.iter_mut().zip(children) {
            *slot = child.id as u32;
        }
        self.adopt(id);
        self.summary(id)
    }

    /// Records in each child of `node` that this is its parent, and which slot it has there.
    fn adopt(&mut self, node: usize) {
        for (slot, child) in self.nodes[node].child_ids().enumerate() {
            let place = Place { parent: node as u32, slot: slot as u32 };
            match self.nodes[node].level {
                0 => self.leaves[child] = place,
                _ => self.nodes[child].place = place,
            }
        }
    }

    /// Drops `node`, and gives its number to the node with the highest.
    fn free_node(&mut self, node: usize) {
        tight_vec::swap_remove(&mut self.nodes, node);
        if let Some(&Node { place, .. }) = self.nodes.get(node) {
            self.adopt(node);
            match self.nodes.get_mut(place.parent as usize) {
                Some(parent) => parent.children[place.slot as usize] = node as u32,
                None => self.root = node,
            }
        }
    }
}
