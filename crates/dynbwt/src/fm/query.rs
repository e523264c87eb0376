//! Counting, locating and extracting.

use std::ops::Range;

use super::{FmIndex, check_range};
use crate::{IndexError, Position, Row};

impl FmIndex {
    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn rows(&self, pattern: &[u8]) -> Range<Row> {
        let rows = self.index.rows(pattern);
        Row(rows.start as u32)..Row(rows.end as u32)
    }

    /// The occurrences of `pattern`, overlapping ones included. The empty pattern has n + 1.
    pub fn count(&self, pattern: &[u8]) -> usize {
        self.index.rows(pattern).len()
    }

    /// The [`count`](Self::count) of each pattern. The searches take turns, which is faster.
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<usize> {
        self.index.rows_of_many(patterns).iter().map(Range::len).collect()
    }

    /// The positions of `pattern`, in rising order.
    ///
    /// If there are so many that it is faster, they are read from the whole suffix array.
    pub fn locate(&self, pattern: &[u8]) -> Vec<Position> {
        self.index.locate(&[self.index.rows(pattern)], positions).remove(0)
    }

    /// What [`locate`](Self::locate) gives for each pattern. The searches take turns, which is faster.
    pub fn locate_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<Vec<Position>> {
        self.index.locate(&self.index.rows_of_many(patterns), positions)
    }

    /// The `length` letters from position `at` on.
    pub fn extract(&self, at: Position, length: usize) -> Result<Vec<u8>, IndexError> {
        Ok(self.index.extract([(0, check_range(at, length, self.len())?)].into_iter()))
    }

    /// The whole text.
    pub fn text(&self) -> Vec<u8> {
        self.index.extract([(0, 0..self.len())].into_iter())
    }

    /// The suffix array: the position of each of the n + 1 rows, the first being n.
    pub fn suffix_array(&self) -> Vec<u32> {
        self.index.suffix_array()
    }

    /// One entry of the suffix array; `None` past row n.
    pub fn position_of(&self, row: Row) -> Option<Position> {
        let row = row.0 as usize;
        (row <= self.len()).then(|| Position(self.index.point_of(row) as u32))
    }

    /// One entry of the inverse suffix array; `None` past position n.
    pub fn row_of(&self, position: Position) -> Option<Row> {
        let position = position.0 as usize;
        (position <= self.len()).then(|| Row(self.index.row_of(0, position) as u32))
    }
}

fn positions(points: &[u32]) -> Vec<Position> {
    points.iter().copied().map(Position).collect()
}
