//! Counting, locating and extracting.

use std::ops::Range;

use crate::unwind::Flat;
use crate::{FmIndex, IndexError, Position, Row};

/// A query of more than n over this many LF steps is faster by unwinding the whole index.
const SYMBOLS_PER_STEP: usize = 4;

/// Unwinding costs this many steps however short the text.
const UNWINDING_OVERHEAD: usize = 100;

impl FmIndex {
    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn rows(&self, pattern: &[u8]) -> Range<Row> {
        let mut rows = 0..self.len() + 1;
        for &symbol in pattern.iter().rev() {
            rows = self.column.extend(symbol, rows);
            if rows.is_empty() {
                break;
            }
        }
        Row(rows.start as u32)..Row(rows.end as u32)
    }

    /// The occurrences of `pattern`, overlapping ones included. The empty pattern has n + 1.
    pub fn count(&self, pattern: &[u8]) -> usize {
        let rows = self.rows(pattern);
        (rows.end.0 - rows.start.0) as usize
    }

    /// The positions of `pattern`, in rising order.
    ///
    /// If there are so many that it is faster, they are read from the whole suffix array.
    pub fn locate(&self, pattern: &[u8]) -> Vec<Position> {
        let rows = self.rows(pattern);
        let rows = rows.start.0 as usize..rows.end.0 as usize;
        let steps_each = self.len().min(self.options.sample_rate.get() as usize).div_ceil(2);
        let mut positions: Vec<Position> = if self.unwinds(rows.len().saturating_mul(steps_each)) {
            self.suffix_array()[rows].iter().copied().map(Position).collect()
        } else {
            rows.map(|row| Position(self.column.position_of(row) as u32)).collect()
        };
        positions.sort_unstable();
        positions
    }

    /// The `length` letters from position `at` on.
    pub fn extract(&self, at: Position, length: usize) -> Result<Vec<u8>, IndexError> {
        let range = self.check_range(at, length)?;
        if self.unwinds(length) {
            return Ok(self.text()[range].into());
        }
        let (mut letters, mut row) = (vec![0; length], self.column.row_of(range.end));
        for letter in letters.iter_mut().rev() {
            (*letter, row) = self.column.lf(row);
        }
        Ok(letters)
    }

    /// The whole text.
    pub fn text(&self) -> Vec<u8> {
        Flat::of(&self.column).text()
    }

    /// The suffix array: the position of each of the n + 1 rows, the first being n.
    pub fn suffix_array(&self) -> Vec<u32> {
        Flat::of(&self.column).suffix_array()
    }

    /// One entry of the suffix array; `None` past row n.
    pub fn position_of(&self, row: Row) -> Option<Position> {
        let row = row.0 as usize;
        (row <= self.len()).then(|| Position(self.column.position_of(row) as u32))
    }

    /// One entry of the inverse suffix array; `None` past position n.
    pub fn row_of(&self, position: Position) -> Option<Row> {
        let position = position.0 as usize;
        (position <= self.len()).then(|| Row(self.column.row_of(position) as u32))
    }

    fn unwinds(&self, steps: usize) -> bool {
        steps > self.len() / SYMBOLS_PER_STEP + UNWINDING_OVERHEAD
    }

    pub(crate) fn check_range(
        &self,
        at: Position,
        length: usize,
    ) -> Result<Range<usize>, IndexError> {
        let (start, len) = (at.0 as usize, self.len());
        match len.checked_sub(start) {
            None => Err(IndexError::Position { at, len }),
            Some(rest) if length > rest => Err(IndexError::Range { at, length, len }),
            Some(_) => Ok(start..start + length),
        }
    }
}
