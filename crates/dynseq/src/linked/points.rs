//! The line's end of the links: which points of a leaf are linked, and to which leaf's elements.

use crate::room;

/// An offset in a leaf, and so a slot in it, fits in this many bits; a leaf's number in the rest.
const OFFSET_BITS: u32 = 12;
const LEAF_BITS: u32 = u32::BITS - OFFSET_BITS;
const LEAF_MASK: u32 = (1 << LEAF_BITS) - 1;

/// A link as its element knows it: a leaf of the line, and a slot of that leaf's [`Points`].
/// It stays the same while other points come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Name(u32);

impl Name {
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

/// A linked point: its offset, above the leaf of the sequence that holds its element.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point(u32);

impl Point {
    #[inline(always)]
    pub fn new(offset: usize, home: usize) -> Self {
        Self((offset as u32) << LEAF_BITS | home as u32)
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.0 >> LEAF_BITS) as usize
    }

    #[inline(always)]
    pub fn home(self) -> usize {
        (self.0 & LEAF_MASK) as usize
    }
}

/// One leaf's linked points, in no order.
#[derive(Clone, Debug, Default)]
pub(super) struct Points(pub Vec<Point>);

impl Points {
    /// The lowest linked offset that is `offset` or more.
    #[inline(always)]
    pub fn next(&self, offset: usize) -> Option<usize> {
        // Lower offsets wrap around, and so lose to any higher one.
        let from = Point::new(offset, 0).0;
        let nearest =
            self.0.iter().map(|point| point.0.wrapping_sub(from)).fold(u32::MAX, u32::min);
        let found = Point(nearest.wrapping_add(from)).offset();
        (found >= offset && !self.0.is_empty()).then_some(found)
    }

    /// The highest linked offset that is `offset` or less.
    #[inline(always)]
    pub fn previous(&self, offset: usize) -> Option<usize> {
        let from = Point::new(offset, 0).0 | LEAF_MASK;
        let nearest =
            self.0.iter().map(|point| from.wrapping_sub(point.0)).fold(u32::MAX, u32::min);
        let found = Point(from.wrapping_sub(nearest)).offset();
        (found <= offset && !self.0.is_empty()).then_some(found)
    }

    #[inline(always)]
    pub fn slot_at(&self, offset: usize) -> Option<usize> {
        // At most one matches, so the sum is its slot. A search that stops early is not vectorised.
        let hit = |(point, slot): (&Point, u32)| u32::from(point.offset() == offset) * slot;
        (self.0.iter().zip(1..).map(hit).sum::<u32>() as usize).checked_sub(1)
    }

    /// Adds `change` to the offsets that are `offset` or more.
    #[inline(always)]
    pub fn shift(&mut self, offset: usize, change: i32) {
        let (from, change) = (Point::new(offset, 0).0, (change as u32) << LEAF_BITS);
        for point in &mut self.0 {
            point.0 = point.0.wrapping_add(if point.0 >= from { change } else { 0 });
        }
    }

    /// Adds `point`, and returns its slot.
    pub fn add(&mut self, point: Point) -> usize {
        room::push(&mut self.0, point);
        self.0.len() - 1
    }
}
