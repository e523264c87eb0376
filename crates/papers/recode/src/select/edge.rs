//! An edge of the suffix tree, and a bound on what its words can compress.

use std::cmp::Reverse;

use super::best::{Compression, Score};
use super::candidates::{Interval, SHORTEST, Summary};
use crate::index::{Id, Sequence};

/// A score, and the length and the leftmost occurrence that break its ties.
pub(super) type Key = (i64, u32, Reverse<Id>);

pub(super) const LEAST: Key = (1, SHORTEST, Reverse(Id::MAX));

/// The first and the last occurrence.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent(pub Id, pub Id);

impl Summary for Extent {
    fn of(_: &impl Sequence, id: Id) -> Self {
        Self(id, id)
    }

    fn merge(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }
}

/// The words that have just the rows of an interval.
#[derive(Clone, Copy)]
pub(super) struct Edge(pub Interval, pub Extent);

impl Edge {
    pub fn key(self, occurrences: u32) -> Key {
        (Compression::of(self.0.length, occurrences), self.0.length, Reverse(self.1.0))
    }

    pub fn bound(self) -> Key {
        self.key(self.0.rows)
    }
}
