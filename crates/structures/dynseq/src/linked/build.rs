//! Building a linked sequence all at once, with little memory beside the result.

use super::elements::LinkedElements;
use super::ends::LinkEnds;
use super::points::{LinkId, LinkedPoint, LinkedPoints};
use super::{Link, LinkedSequence};
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_len};
use crate::sequence::Sequence;
use crate::tree::{Child, Tree};

impl LinkedSequence {
    /// Builds a sequence of `bytes` with that many `points`, and with `links`, which may come in
    /// any order.
    ///
    /// It takes O(n) time, and O(log n) for each link. Links that come by rising index are
    /// quickest.
    pub fn from_parts(bytes: &[u8], points: usize, links: &[Link]) -> Result<Self, SequenceError> {
        check_len(bytes.len().max(points))?;
        let mut links = std::borrow::Cow::Borrowed(links);
        if !links.is_sorted_by_key(|link| link.index) {
            links.to_mut().sort_by_key(|link| link.index);
        }
        link_in_order(Sequence::from_bytes(bytes)?, points, links.iter().copied())
    }
}

/// Gives `sequence` that many `points`, and the `links`, which must come by rising index.
pub fn link_in_order(
    sequence: Sequence,
    points: usize,
    links: impl Iterator<Item = Link>,
) -> Result<LinkedSequence, SequenceError> {
    check_len(points)?;
    let (tree, mut links) = (&sequence.codes.tree, links.peekable());
    let lens = Vec::from_iter(tree.shape.leaf_lens(points));
    let child = |(leaf, &len)| Child::new(leaf, len, Vec::new());
    let point_tree = Tree::new(tree.shape, lens.iter().enumerate().map(child));

    // The links are first counted, so that each leaf of points can take exactly the memory that it
    // needs. Until then, a link's id holds its point's offset in place of a slot.
    let order = tree.leaves_in_order();
    let (mut elements, mut sizes) =
        (vec![LinkedElements::default(); order.len()], vec![0; lens.len()]);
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
                    let spot = point_tree.find(point);
                    found.push((index - start, LinkId::new(spot.leaf, spot.offset)));
                    sizes[spot.leaf] += 1;
                    free = index + 1;
                }
                Ok(())
            },
        )?;
        (elements[leaf], start) = (LinkedElements::new(&found), end);
    }
    links.try_for_each(|link| check_index(link.index, sequence.len()))?;

    let mut ends =
        Vec::from_iter(sizes.into_iter().map(|size| LinkedPoints(Vec::with_capacity(size))));
    for (element_leaf, elements) in elements.iter_mut().enumerate() {
        elements.change_all_ids(|id| {
            LinkId::new(id.leaf(), ends[id.leaf()].add(LinkedPoint::new(id.slot(), element_leaf)))
        });
    }
    let linked = LinkedSequence { sequence, point_tree, ends: LinkEnds::new(elements, ends) };
    linked.check_points_differ()?;
    Ok(linked)
}

impl LinkedSequence {
    /// Refuses two links to the same point.
    fn check_points_differ(&self) -> Result<(), SequenceError> {
        let mut is_linked = Vec::new();
        for (leaf, points) in self.ends.points.iter().enumerate() {
            is_linked.clear();
            is_linked.resize(self.point_tree.len_of(leaf), false);
            for (slot, end) in points.0.iter().enumerate() {
                if std::mem::replace(&mut is_linked[end.offset()], true) {
                    let id = LinkId::new(leaf, slot);
                    let (index, point) = (self.index_of_link(id), self.point_of_link(id));
                    return Err(SequenceError::Linked { index, point });
                }
            }
        }
        Ok(())
    }
}
