//! Counting, locating and extracting.

use std::ops::Range;

use suffixlab_fmcore::Point;

use super::{FmIndex, check_range};
use crate::{IndexError, Position, Row};

impl FmIndex {
    /// The rows of the suffixes that start with `pattern`, or an empty range if there are none. It
    /// takes O(m log n) time for m symbols.
    pub fn rows(&self, pattern: &[u8]) -> Range<Row> {
        let rows = self.index.rows(pattern);
        Row(rows.start as u32)..Row(rows.end as u32)
    }

    /// The number of occurrences of `pattern`, overlapping ones included. The empty pattern has n +
    /// 1. It takes O(m log n) time for m symbols.
    ///
    /// ```
    /// use suffixlab_dynbwt::FmIndex;
    ///
    /// let index = FmIndex::new(b"banana")?;
    /// assert_eq!((index.count(b"ana"), index.count(b"nab")), (2, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count(&self, pattern: &[u8]) -> usize {
        self.index.rows(pattern).len()
    }

    /// The [`count`](Self::count) of each pattern. The searches are interleaved, so that their
    /// waits for memory overlap.
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<usize> {
        self.index.rows_of_many(patterns).iter().map(Range::len).collect()
    }

    /// The positions of `pattern`, in rising order.
    ///
    /// Beyond the search, each occurrence takes O(s log n) time, for a sample rate of s. If there
    /// are very many, they are read from the whole suffix array instead, in O(n) time.
    ///
    /// ```
    /// use suffixlab_dynbwt::{FmIndex, Position};
    ///
    /// let index = FmIndex::new(b"banana")?;
    /// assert_eq!(index.locate(b"ana"), [Position(1), Position(3)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn locate(&self, pattern: &[u8]) -> Vec<Position> {
        self.index.locate(&[self.index.rows(pattern)], position).remove(0)
    }

    /// What [`locate`](Self::locate) gives for each pattern. The searches are interleaved, so that
    /// their waits for memory overlap.
    pub fn locate_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<Vec<Position>> {
        self.index.locate(&self.index.rows_of_many(patterns), position)
    }

    /// The `length` symbols from position `at` on. It takes O((s + m) log n) time, for a sample
    /// rate of s and m symbols.
    ///
    /// ```
    /// use suffixlab_dynbwt::{FmIndex, Position};
    ///
    /// let index = FmIndex::new(b"banana")?;
    /// assert_eq!(index.extract(Position(2), 3)?, b"nan");
    /// assert!(index.extract(Position(2), 5).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn extract(&self, at: Position, length: usize) -> Result<Vec<u8>, IndexError> {
        Ok(self.index.extract([(0, check_range(at, length, self.len())?)].into_iter()))
    }

    /// The whole text, read back from the index in O(n) time.
    pub fn text(&self) -> Vec<u8> {
        self.index.extract([(0, 0..self.len())].into_iter())
    }

    /// The suffix array: the position of each of the n + 1 rows, the first being n. It takes O(n)
    /// time.
    pub fn suffix_array(&self) -> Vec<u32> {
        self.index.suffix_array()
    }

    /// The position of the suffix in `row`, or `None` past row n. It takes O(s log n) time.
    pub fn position_of(&self, row: Row) -> Option<Position> {
        let row = row.0 as usize;
        (row <= self.len())
            .then(|| position(self.index.points_of(std::slice::from_ref(&(row..row + 1)))[0]))
    }

    /// The row of the suffix at `position`, or `None` past position n. It takes O(s log n) time.
    pub fn row_of(&self, position: Position) -> Option<Row> {
        let position = position.0 as usize;
        (position <= self.len()).then(|| Row(self.index.row_of(0, position) as u32))
    }
}

fn position(point: Point) -> Position {
    Position(point.get() as u32)
}
