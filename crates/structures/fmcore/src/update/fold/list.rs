//! Changes to a list of values that belong to some of the rows, such as the points of samples.

use std::ops::Range;

use crate::Width;

/// The removals from a list and the insertions into it, in the order of their rows. `W` is the width
/// of their places.
#[derive(Default)]
pub(crate) struct ListEdits<T, W> {
    /// The places in the old list of the values that go, in rising order.
    pub gone: Vec<W>,
    /// The values that come, each with its place in the new list, in rising order.
    pub added: Vec<(W, T)>,
}

/// A part of the new list.
pub(crate) enum Part<'a, P, T> {
    /// The values at these places in a piece of the old list.
    Kept(&'a P, Range<usize>),
    Added(T),
}

impl<T: Copy, W: Width> ListEdits<T, W> {
    /// Adds the changes to later rows, whose places in the new list count from `start`.
    pub fn append(&mut self, later: Self, start: usize) {
        self.gone.extend(later.gone);
        self.added
            .extend(later.added.into_iter().map(|(at, value)| (W::of(start + at.get()), value)));
    }

    /// Calls `each` on the parts of the new list, in order. The `old` list comes in pieces, each after
    /// its length.
    #[inline(always)]
    pub fn apply<P>(
        &self,
        old: impl IntoIterator<Item = (usize, P)>,
        mut each: impl FnMut(Part<P, T>),
    ) {
        let (mut gone, mut added) = (self.gone.as_slice(), self.added.as_slice());
        let (mut read, mut written) = (0, 0);
        for (len, piece) in old {
            let first = read;
            while read < first + len {
                let to_gone = gone.first().map_or(usize::MAX, |place| place.get() - read);
                let to_added = added.first().map_or(usize::MAX, |it| it.0.get() - written);
                if to_added == 0 {
                    each(Part::Added(added[0].1));
                    (added, written) = (&added[1..], written + 1);
                } else if to_gone == 0 {
                    (gone, read) = (&gone[1..], read + 1);
                } else {
                    let count = (first + len - read).min(to_gone).min(to_added);
                    each(Part::Kept(&piece, read - first..read - first + count));
                    (read, written) = (read + count, written + count);
                }
            }
        }
        added.iter().for_each(|&(_, value)| each(Part::Added(value)));
    }
}
