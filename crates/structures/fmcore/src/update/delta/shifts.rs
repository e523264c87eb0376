//! How far a batch moves the letters that it keeps. Each insertion or removal shifts all the points
//! after it.

use crate::directory::Directory;
use crate::{Bounds, Point};

/// A map from the points before a batch to the points after it.
pub(crate) struct Shifts {
    /// The points from which the distance changes, in rising order.
    from: Vec<Point>,
    /// The shift before the first point of `from`, and the shift from each of them on. A negative
    /// shift is stored wrapped around.
    distances: Vec<usize>,
    directory: Directory,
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
        let directory =
            Directory::new(from.iter().map(|it| it.get()), old.rows(), 32 * from.len() + 1);
        Self { from, distances, directory }
    }

    #[inline(always)]
    pub fn apply(&self, point: Point) -> Point {
        point + self.distances[self.directory.count(&self.from, point.get(), |&from| from <= point)]
    }
}
