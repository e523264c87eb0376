//! How far a batch moves the letters that it keeps. Each insertion or removal shifts all the points
//! after it.

use crate::{Bounds, Point};

/// A map from the points before a batch to the points after it.
pub(crate) struct Shifts {
    /// The points from which the distance changes, in rising order.
    from: Vec<Point>,
    /// The shift before the first point of `from`, and the shift from each of them on. A negative
    /// shift is stored wrapped around.
    distances: Vec<usize>,
    /// For each block of points, how many of `from` are in the blocks before it.
    blocks: Vec<u32>,
    block_bits: u32,
}

impl Shifts {
    /// Each of `changes` is a point, the number of points inserted there, and the number removed.
    /// They must come by rising point.
    pub fn new(changes: impl IntoIterator<Item = (Point, usize, usize)>, old: &Bounds) -> Self {
        let (mut from, mut distances) = (Vec::new(), vec![0usize]);
        for (point, inserted, deleted) in changes.into_iter().filter(|change| change.1 != change.2)
        {
            let distance = distances[from.len()].wrapping_add(inserted);
            distances.push(distance.wrapping_sub(deleted));
            from.push(point);
        }
        let block_bits = (old.rows() / (32 * from.len() + 1)).max(64).ilog2();
        let mut blocks = vec![0; (old.rows() >> block_bits) + 2];
        from.iter().for_each(|&point| blocks[(point.get() >> block_bits) + 1] += 1);
        (1..blocks.len()).for_each(|block| blocks[block] += blocks[block - 1]);
        Self { from, distances, blocks, block_bits }
    }

    #[inline(always)]
    pub fn apply(&self, point: Point) -> Point {
        let block = point.get() >> self.block_bits;
        let (start, end) = (self.blocks[block] as usize, self.blocks[block + 1] as usize);
        let passed = start + self.from[start..end].partition_point(|&from| from <= point);
        point + self.distances[passed]
    }
}
