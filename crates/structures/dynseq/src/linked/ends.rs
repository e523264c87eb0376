//! Both ends of all the links, kept in step while elements and points are inserted and removed.
//!
//! A link joins an element to a point. The elements lie in the leaves of one tree, and the points
//! in the leaves of another. Each end of a link records the leaf that holds the other end, so it
//! must be corrected when leaves are split or merged.

use super::elements::LinkedElements;
use super::points::{LinkId, LinkedPoint, LinkedPoints};
use crate::codes::LeafObserver;
use crate::tight_vec;
use crate::tree::{Leaves, Spot};

#[derive(Clone, Debug)]
pub(super) struct LinkEnds {
    /// The linked elements of each leaf of the sequence.
    pub elements: Vec<LinkedElements>,
    /// The linked points of each leaf of the tree of points.
    pub points: Vec<LinkedPoints>,
    /// The link of the element that was just removed. A move gives it back to the element, and a
    /// removal cuts it.
    detached: Option<LinkId>,
}

impl LinkEnds {
    pub fn new(elements: Vec<LinkedElements>, points: Vec<LinkedPoints>) -> Self {
        Self { elements, points, detached: None }
    }

    #[inline(always)]
    pub fn point(&self, id: LinkId) -> LinkedPoint {
        self.points[id.leaf()].0[id.slot()]
    }

    pub fn link(&mut self, element: Spot, point: Spot) {
        let slot = self.points[point.leaf].add(LinkedPoint::new(point.offset, element.leaf));
        self.elements[element.leaf].add(element.offset, LinkId::new(point.leaf, slot));
    }

    pub fn unlink(&mut self, id: LinkId) {
        let element_leaf = self.point(id).element_leaf();
        self.elements[element_leaf].remove(id);
        self.drop_point(id);
    }

    /// Cuts the link of the element that was just removed, if it had one.
    #[inline]
    pub fn drop_detached(&mut self) {
        if let Some(id) = self.detached.take() {
            self.drop_point(id);
        }
    }

    fn drop_point(&mut self, id: LinkId) {
        let points = &mut self.points[id.leaf()].0;
        tight_vec::swap_remove(points, id.slot());
        if let Some(moved) = points.get(id.slot()) {
            self.elements[moved.element_leaf()].change_id(LinkId::new(id.leaf(), points.len()), id);
        }
    }

    /// Records that the element of a link is now in the sequence's `leaf`.
    fn set_element_leaf(&mut self, id: LinkId, leaf: usize) {
        let point = &mut self.points[id.leaf()].0[id.slot()];
        *point = LinkedPoint::new(point.offset(), leaf);
    }

    /// Replaces the linked elements of the sequence's `leaf`, and tells their points of that leaf.
    fn set_elements(&mut self, leaf: usize, elements: &[(usize, LinkId)]) {
        self.elements[leaf] = LinkedElements::new(elements);
        elements.iter().for_each(|&(_, id)| self.set_element_leaf(id, leaf));
    }

    /// Empties a `leaf` of points, and appends each point at the spot that `to` gives for its
    /// offset. A point that stays in the leaf never gets a higher slot, so no two links ever share
    /// an id.
    fn move_points(&mut self, leaf: usize, to: impl Fn(usize) -> Spot) {
        for (slot, point) in std::mem::take(&mut self.points[leaf].0).into_iter().enumerate() {
            let spot = to(point.offset());
            let points = &mut self.points[spot.leaf].0;
            let new = LinkId::new(spot.leaf, points.len());
            points.push(LinkedPoint::new(spot.offset, point.element_leaf()));
            self.elements[point.element_leaf()].change_id(LinkId::new(leaf, slot), new);
        }
    }
}

/// The links follow changes to the elements.
impl LeafObserver for LinkEnds {
    #[inline(always)]
    fn prefetch_header(&self, leaf: usize) {
        prefetch_index::prefetch_index(&self.elements, leaf);
    }

    #[inline(always)]
    fn prefetch(&self, leaf: usize) {
        self.elements[leaf].prefetch();
    }

    #[inline(always)]
    fn inserted(&mut self, spot: Spot) {
        self.elements[spot.leaf].shift_for_insertion(spot.offset);
        if let Some(id) = self.detached.take() {
            self.elements[spot.leaf].add(spot.offset, id);
            self.set_element_leaf(id, spot.leaf);
        }
    }

    #[inline(always)]
    fn removed(&mut self, spot: Spot) {
        self.detached = self.elements[spot.leaf].shift_for_removal(spot.offset);
    }

    #[inline(always)]
    fn moved(&mut self, spot: Spot, to: usize) {
        self.elements[spot.leaf].relocate(spot.offset, to);
    }

    fn split(&mut self, leaf: usize, at: usize) {
        let (head, mut tail): (Vec<_>, Vec<_>) =
            self.elements[leaf].iter().partition(|&(offset, _)| offset < at);
        tail.iter_mut().for_each(|(offset, _)| *offset -= at);
        self.elements[leaf] = LinkedElements::new(&head);
        tight_vec::push(&mut self.elements, LinkedElements::default());
        self.set_elements(self.elements.len() - 1, &tail);
    }

    fn merge(&mut self, left: usize, right: usize, left_len: usize) {
        let tail = self.elements[right].iter().map(|(offset, id)| (left_len + offset, id));
        let merged: Vec<_> = self.elements[left].iter().chain(tail).collect();
        self.set_elements(left, &merged);
        tight_vec::swap_remove(&mut self.elements, right);
        if let Some(renamed) = self.elements.get(right) {
            self.set_elements(right, &Vec::from_iter(renamed.iter()));
        }
    }
}

/// The links follow the splits and merges of the leaves of points.
impl Leaves for LinkEnds {
    fn split(&mut self, leaf: usize, at: usize) -> Vec<u32> {
        let new = self.points.len();
        tight_vec::push(&mut self.points, LinkedPoints::default());
        self.move_points(leaf, |offset| match offset.checked_sub(at) {
            None => Spot { leaf, offset },
            Some(offset) => Spot { leaf: new, offset },
        });
        for leaf in [leaf, new] {
            self.points[leaf].0.shrink_to_fit();
        }
        Vec::new()
    }

    fn merge(&mut self, left: usize, right: usize, left_len: usize) {
        let last = self.points.len() - 1;
        self.move_points(right, |offset| Spot { leaf: left, offset: left_len + offset });
        self.move_points(last, |offset| Spot { leaf: right, offset });
        for leaf in [left, right] {
            self.points[leaf].0.shrink_to_fit();
        }
        tight_vec::swap_remove(&mut self.points, last);
    }
}
