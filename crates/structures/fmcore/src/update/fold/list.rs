//! Changes to a list of values that belong to some of the rows, such as the points of samples.

/// The removals from a list and the insertions into it, in the order of their rows.
#[derive(Default)]
pub(crate) struct ListEdits<T> {
    /// The places in the old list of the values that go, in rising order.
    pub gone: Vec<u32>,
    /// The values that come, each with its place in the new list, in rising order.
    pub added: Vec<(u32, T)>,
}

/// A part of the new list.
pub(crate) enum Part<'a, T> {
    Kept(&'a [T]),
    Added(T),
}

impl<T: Copy> ListEdits<T> {
    /// Adds the changes to later rows, whose places in the new list count from `start`.
    pub fn append(&mut self, later: Self, start: u32) {
        self.gone.extend(later.gone);
        self.added.extend(later.added.into_iter().map(|(place, value)| (start + place, value)));
    }

    /// Calls `each` on the parts of the new list, in order. The `old` list may come in pieces of
    /// any length.
    #[inline(always)]
    pub fn apply(&self, old: impl Iterator<Item: AsRef<[T]>>, mut each: impl FnMut(Part<T>)) {
        let (mut gone, mut added) = (self.gone.as_slice(), self.added.as_slice());
        let (mut read, mut written) = (0, 0);
        for piece in old {
            let mut rest = piece.as_ref();
            while !rest.is_empty() {
                let to_gone = gone.first().map_or(usize::MAX, |&place| place as usize - read);
                let to_added = added.first().map_or(usize::MAX, |it| it.0 as usize - written);
                if to_added == 0 {
                    each(Part::Added(added[0].1));
                    (added, written) = (&added[1..], written + 1);
                } else if to_gone == 0 {
                    (gone, rest, read) = (&gone[1..], &rest[1..], read + 1);
                } else {
                    let count = rest.len().min(to_gone).min(to_added);
                    each(Part::Kept(&rest[..count]));
                    (rest, read, written) = (&rest[count..], read + count, written + count);
                }
            }
        }
        added.iter().for_each(|&(_, value)| each(Part::Added(value)));
    }
}
