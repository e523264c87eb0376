//! The points' end of the links: which points of a leaf are linked, and which leaf of the sequence
//! holds each one's element.
//!
//! A leaf of points keeps its links in an unsorted list. A *slot* is an index into that list.

use crate::tight_vec;

/// An offset or a slot fits in this many bits. The other bits of a `u32` hold a leaf's number.
const OFFSET_BITS: u32 = 12;
const LEAF_BITS: u32 = u32::BITS - OFFSET_BITS;
const LEAF_MASK: u32 = (1 << LEAF_BITS) - 1;

/// The id by which an element refers to its link: a leaf of points, and a slot in that leaf's
/// [`LinkedPoints`]. Unlike a point's number, the id does not change with each point that is
/// inserted before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LinkId(u32);

impl LinkId {
    #[inline(always)]
    pub fn new(leaf: usize, slot: usize) -> Self {
        Self((slot as u32) << LEAF_BITS | leaf as u32)
    }

    #[inline(always)]
    pub fn leaf(self) -> usize {
        (self.0 & LEAF_MASK) as usize
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        (self.0 >> LEAF_BITS) as usize
    }
}

/// A linked point. The high bits are its offset in its own leaf, and the low bits are the leaf of
/// the sequence that holds its element.
#[derive(Clone, Copy, Debug)]
pub(super) struct LinkedPoint(u32);

impl LinkedPoint {
    #[inline(always)]
    pub fn new(offset: usize, element_leaf: usize) -> Self {
        Self((offset as u32) << LEAF_BITS | element_leaf as u32)
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.0 >> LEAF_BITS) as usize
    }

    #[inline(always)]
    pub fn element_leaf(self) -> usize {
        (self.0 & LEAF_MASK) as usize
    }
}

/// One leaf's linked points, in no order.
#[derive(Clone, Debug, Default)]
pub(super) struct LinkedPoints(pub Vec<LinkedPoint>);

impl LinkedPoints {
    /// The lowest linked offset that is `offset` or more.
    #[inline(always)]
    pub fn next(&self, offset: usize) -> Option<usize> {
        // Lower offsets wrap around, and so lose to any higher one.
        let from = LinkedPoint::new(offset, 0).0;
        let nearest =
            self.0.iter().map(|point| point.0.wrapping_sub(from)).fold(u32::MAX, u32::min);
        let found = LinkedPoint(nearest.wrapping_add(from)).offset();
        (found >= offset && !self.0.is_empty()).then_some(found)
    }

    /// The highest linked offset that is `offset` or less.
    #[inline(always)]
    pub fn previous(&self, offset: usize) -> Option<usize> {
        let from = LinkedPoint::new(offset, 0).0 | LEAF_MASK;
        let nearest =
            self.0.iter().map(|point| from.wrapping_sub(point.0)).fold(u32::MAX, u32::min);
        let found = LinkedPoint(from.wrapping_sub(nearest)).offset();
        (found <= offset && !self.0.is_empty()).then_some(found)
    }

    #[inline(always)]
    pub fn slot_at(&self, offset: usize) -> Option<usize> {
        // At most one point matches, so the sum is its slot plus one. A search that stopped early
        // would not be vectorised.
        let hit = |(point, slot): (&LinkedPoint, u32)| u32::from(point.offset() == offset) * slot;
        (self.0.iter().zip(1..).map(hit).sum::<u32>() as usize).checked_sub(1)
    }

    /// Adds `change` to the offsets that are `offset` or more.
    #[inline(always)]
    pub fn shift(&mut self, offset: usize, change: i32) {
        let (from, change) = (LinkedPoint::new(offset, 0).0, (change as u32) << LEAF_BITS);
        for point in &mut self.0 {
            point.0 = point.0.wrapping_add(if point.0 >= from { change } else { 0 });
        }
    }

    /// Adds `point`, and returns its slot.
    pub fn add(&mut self, point: LinkedPoint) -> usize {
        tight_vec::push(&mut self.0, point);
        self.0.len() - 1
    }
}
