//! The *delta*, which says what a merge changes: the rows that go, the rows that come with their
//! samples, and how the points move. A plan makes it, and a fold or a patch uses it up.

mod rows;
mod shifts;
mod sorted;
mod suffixes;

use std::ops::Range;

pub(super) use self::rows::{Marker, RowSet};
pub(super) use self::shifts::Shifts;
pub(super) use self::sorted::{Entry, Sorted, SortedSlice};
pub(super) use self::suffixes::{Cell, NewSuffixes};
use crate::{Bounds, Point};

/// The difference between two indexes, in the rows and points of the older one. It does not depend
/// on their layout. `W` is the width of its ranks.
pub(crate) struct Delta<W> {
    pub(super) removed: RowSet,
    /// The points of those rows, in rising order. A fold does not need them.
    pub(super) gone: Vec<Range<Point>>,
    pub(super) new: NewSuffixes,
    /// The order of the new suffixes, and their places among the old rows.
    pub(super) sorted: Sorted<W>,
    pub(super) shifts: Shifts,
    /// Where the texts lie afterwards.
    pub(super) bounds: Bounds,
}
