//! Loading a linked sequence at once, with little memory beside the result.

use super::ends::Ends;
use super::marks::Marks;
use super::points::{Name, Point, Points};
use super::{Link, LinkedSequence};
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_len};
use crate::sequence::Sequence;
use crate::tree::{Child, Tree};

impl LinkedSequence {
    /// Loads `bytes`, a line of `points`, and `links` in any order.
    ///
    /// Takes O(n) time, and O(log n) for each link. It is quickest if the links come by rising index.
    pub fn from_parts(bytes: &[u8], points: usize, links: &[Link]) -> Result<Self, SequenceError> {
        check_len(bytes.len().max(points))?;
        let mut links = std::borrow::Cow::Borrowed(links);
        if !links.is_sorted_by_key(|link| link.index) {
            links.to_mut().sort_by_key(|link| link.index);
        }
        link_in_order(Sequence::from_bytes(bytes)?, points, links.iter().copied())
    }
}

/// Puts a line of `points` beside `sequence`, and ties them by `links`, which come by rising index.
pub fn link_in_order(
    sequence: Sequence,
    points: usize,
    links: impl Iterator<Item = Link>,
) -> Result<LinkedSequence, SequenceError> {
    check_len(points)?;
    let (tree, mut links) = (&sequence.codes.tree, links.peekable());
    let lens = Vec::from_iter(tree.shape.leaf_lens(points));
    let child = |(leaf, &len)| Child::new(leaf, len, Vec::new());
    let line = Tree::new(tree.shape, lens.iter().enumerate().map(child));

    // Until each leaf of the line has memory for just its links, a name holds its point's offset
    // in place of a slot.
    let order = tree.leaves_in_order();
    let (mut marks, mut sizes) = (vec![Marks::default(); order.len()], vec![0; lens.len()]);
    let (mut found, mut start, mut free) = (Vec::new(), 0, 0);
    for leaf in order {
        let end = start + tree.len_of(leaf);
        found.clear();
        with_best_instructions(
            #[inline(always)]
            || {
                while let Some(Link { index, point }) = links.next_if(|link| link.index < end) {
                    if point >= points {
                        return Err(SequenceError::OffTheLine { point, points });
                    } else if index < free {
                        return Err(SequenceError::Linked { index, point });
                    }
                    let spot = line.find(point);
                    found.push((index - start, Name::new(spot.leaf, spot.offset)));
                    sizes[spot.leaf] += 1;
                    free = index + 1;
                }
                Ok(())
            },
        )?;
        (marks[leaf], start) = (Marks::new(&found), end);
    }
    links.try_for_each(|link| check_index(link.index, sequence.len()))?;

    let mut ends = Vec::from_iter(sizes.into_iter().map(|size| Points(Vec::with_capacity(size))));
    for (home, marks) in marks.iter_mut().enumerate() {
        marks.rename_all(|name| {
            Name::new(name.leaf(), ends[name.leaf()].add(Point::new(name.slot(), home)))
        });
    }
    let linked = LinkedSequence { sequence, line, ends: Ends::new(marks, ends) };
    linked.check_points_differ()?;
    Ok(linked)
}

impl LinkedSequence {
    fn check_points_differ(&self) -> Result<(), SequenceError> {
        let mut is_linked = Vec::new();
        for (leaf, points) in self.ends.points.iter().enumerate() {
            is_linked.clear();
            is_linked.resize(self.line.len_of(leaf), false);
            for (slot, end) in points.0.iter().enumerate() {
                if std::mem::replace(&mut is_linked[end.offset()], true) {
                    let name = Name::new(leaf, slot);
                    let (index, point) = (self.index_named(name), self.point_named(name));
                    return Err(SequenceError::Linked { index, point });
                }
            }
        }
        Ok(())
    }
}
