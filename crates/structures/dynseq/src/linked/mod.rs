//! A sequence whose elements can be linked to *points*: the entries of a second list, which hold no
//! data and are known only by their numbers. In an FM-index, the points are the text's positions.

mod build;
mod elements;
mod ends;
mod points;
#[cfg(test)]
mod tests;

use std::ops::{Deref, Range};

pub use self::build::link_in_order;
use self::elements::LinkedElements;
use self::ends::LinkEnds;
use self::points::LinkId;
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_len, require};
use crate::sequence::{Moved, Ranked, Sequence};
use crate::tight_vec;
use crate::tree::{Child, Shape, Spot, Tree};

/// A link between an element and a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The element's index in the sequence.
    pub index: usize,
    /// The point's number, from 0.
    pub point: usize,
}

/// A [`Sequence`] in which some elements are linked to positions in a second list, such as a text.
///
/// The entries of the second list are called *points*. They hold no data, and are numbered from 0.
/// Elements and points are inserted and removed independently, which renumbers those after them,
/// and each link stays with its own element and its own point.
///
/// In an FM-index, the sequence is the BWT and the points are the positions of the text. Each link
/// is a sample of the suffix array, and of its inverse too, because it can be followed from either
/// end. The links are stored by leaf, so the search for an element also finds its link.
///
/// A linked sequence has all the queries of a [`Sequence`]. Operations take O(log n) time unless
/// they say otherwise.
///
/// ```
/// use suffixlab_dynseq::{Link, LinkedSequence};
///
/// let mut linked = LinkedSequence::from_parts(b"abc", 10, &[Link { index: 2, point: 7 }])?;
/// linked.insert(0, b'x')?;
/// linked.remove_points(0..5)?;
/// assert_eq!((linked.point_of(3), linked.index_of(2)), (Some(2), Some(3)));
/// # Ok::<(), suffixlab_dynseq::SequenceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinkedSequence {
    sequence: Sequence,
    /// The tree of points. It holds only the lengths of its leaves.
    point_tree: Tree,
    ends: LinkEnds,
}

impl Deref for LinkedSequence {
    type Target = Sequence;

    #[inline]
    fn deref(&self) -> &Sequence {
        &self.sequence
    }
}

impl Default for LinkedSequence {
    fn default() -> Self {
        Self::build(Shape::DEFAULT, &[], 0)
    }
}

impl LinkedSequence {
    /// An empty sequence, without points.
    pub fn new() -> Self {
        Self::default()
    }

    fn build(shape: Shape, bytes: &[u8], points: usize) -> Self {
        link_in_order(Sequence::build(shape, bytes), points, std::iter::empty()).expect("no links")
    }

    /// The number of points. It takes O(1) time.
    pub fn points(&self) -> usize {
        self.point_tree.len()
    }

    /// Inserts an element as [`Sequence::insert`] does. The new element has no link.
    pub fn insert(&mut self, index: usize, symbol: u8) -> Result<usize, SequenceError> {
        self.sequence.insert_observed(index, symbol, &mut self.ends)
    }

    /// Removes an element as [`Sequence::remove`] does. Its link is cut, and the point stays.
    pub fn remove(&mut self, index: usize) -> Result<Ranked, SequenceError> {
        let removed = self.sequence.remove_observed(index, &mut self.ends)?;
        self.ends.drop_detached();
        Ok(removed)
    }

    /// Moves an element as [`Sequence::relocate`] does. The element keeps its link.
    pub fn relocate(&mut self, from: usize, to: usize) -> Result<Moved, SequenceError> {
        self.sequence.relocate_observed(from, to, &mut self.ends)
    }

    /// Makes a series of moves in which each follows from the one before, as in a BWT that is being
    /// reordered. It is faster than a [`relocate`](Self::relocate) for each, since a move's memory
    /// is fetched during the move before.
    ///
    /// The first move is from `from` to `to`. After each move, `next` is given two numbers: the
    /// index that a stable sort would give the moved element before the move, and the one after it.
    /// In a BWT these are its old and new LF values. `next` returns the next `from` and `to`, or
    /// `None` to stop. A move outside the sequence ends the series with an error, and the earlier
    /// moves are not undone.
    ///
    /// ```
    /// use suffixlab_dynseq::LinkedSequence;
    ///
    /// let mut linked = LinkedSequence::from_parts(b"baab", 0, &[])?;
    /// let mut places = Vec::new();
    /// linked.relocate_chain(0, 3, |old, new| {
    ///     places.push((old, new));
    ///     (places.len() < 2).then_some((0, 2))
    /// })?;
    /// assert_eq!((linked.to_vec(), places), (b"abab".to_vec(), vec![(2, 3), (0, 1)]));
    /// # Ok::<(), suffixlab_dynseq::SequenceError>(())
    /// ```
    pub fn relocate_chain(
        &mut self,
        from: usize,
        to: usize,
        next: impl FnMut(usize, usize) -> Option<(usize, usize)>,
    ) -> Result<(), SequenceError> {
        self.sequence.relocate_chain_observed(from, to, &mut self.ends, next)
    }

    /// Inserts `count` points without links before point `at`, which may be the number of points.
    ///
    /// Takes O(log n) time for each thousand points.
    pub fn insert_points(&mut self, at: usize, mut count: usize) -> Result<(), SequenceError> {
        self.check_point(at, at <= self.points())?;
        check_len(self.points().saturating_add(count))?;
        while count > 0 {
            let spot = self.find_point(at);
            let part = count.min(self.point_tree.shape.leaf - self.point_tree.len_of(spot.leaf));
            self.resize_points(spot, part as i32);
            count -= part;
        }
        Ok(())
    }

    /// Removes the points in `range`, and cuts their links.
    ///
    /// Takes O(log n) time for each link and each thousand points.
    pub fn remove_points(&mut self, range: Range<usize>) -> Result<(), SequenceError> {
        let last = range.start.max(range.end);
        self.check_point(last, last <= self.points())?;
        let mut count = range.len();
        while count > 0 {
            let spot = self.find_point(range.start);
            let part = count.min(self.point_tree.len_of(spot.leaf) - spot.offset);
            // The slots are visited from the last, because cutting a link moves the last one into
            // its slot.
            for slot in (0..self.ends.points[spot.leaf].0.len()).rev() {
                let id = LinkId::new(spot.leaf, slot);
                if self.ends.point(id).offset().wrapping_sub(spot.offset) < part {
                    self.ends.unlink(id);
                }
            }
            self.resize_points(spot, -(part as i32));
            count -= part;
        }
        Ok(())
    }

    fn resize_points(&mut self, spot: Spot, change: i32) {
        with_best_instructions(
            #[inline(always)]
            || {
                self.ends.points[spot.leaf].shift(spot.offset, change);
                self.point_tree.resize(spot.leaf, change);
            },
        );
        if self.point_tree.is_unbalanced(self.point_tree.len_of(spot.leaf)) {
            self.point_tree.rebalance(spot.leaf, &mut self.ends);
        }
    }

    /// Links an element to a point, in O(log n) time. Neither may have a link yet.
    ///
    /// ```
    /// use suffixlab_dynseq::{Link, LinkedSequence};
    ///
    /// let mut linked = LinkedSequence::from_parts(b"abc", 10, &[])?;
    /// linked.link(Link { index: 1, point: 4 })?;
    /// linked.insert_points(0, 2)?;
    /// assert_eq!(linked.point_of(1), Some(6));
    /// assert!(linked.link(Link { index: 0, point: 6 }).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn link(&mut self, Link { index, point }: Link) -> Result<(), SequenceError> {
        check_index(index, self.len())?;
        self.check_point(point, point < self.points())?;
        with_best_instructions(
            #[inline(always)]
            || {
                let (element, spot) = (self.codes.tree.find(index), self.point_tree.find(point));
                if self.ends.elements[element.leaf].id_at(element.offset).is_some()
                    || self.ends.points[spot.leaf].slot_at(spot.offset).is_some()
                {
                    return Err(SequenceError::Linked { index, point });
                }
                self.ends.link(element, spot);
                Ok(())
            },
        )
    }

    /// Cuts the link of `point`, and says whether it had one.
    pub fn unlink(&mut self, point: usize) -> bool {
        self.id_of(point).map(|id| self.ends.unlink(id)).is_some()
    }

    /// The point that the element at `index` is linked to, if it has a link.
    pub fn point_of(&self, index: usize) -> Option<usize> {
        self.get_linked(index)?.1
    }

    /// The symbol at `index`, its rank, and the point that it is linked to, if any. All three come
    /// from one search of the tree.
    pub fn get_linked(&self, index: usize) -> Option<(Ranked, Option<usize>)> {
        (index < self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || {
                    let spot = self.codes.tree.find(index);
                    let id = self.ends.elements[spot.leaf].id_at(spot.offset);
                    (self.ranked_at(spot), id.map(|id| self.point_of_link(id)))
                },
            )
        })
    }

    /// The index of the element that `point` is linked to, if it has a link.
    pub fn index_of(&self, point: usize) -> Option<usize> {
        Some(self.index_of_link(self.id_of(point)?))
    }

    fn index_of_link(&self, id: LinkId) -> usize {
        let element_leaf = self.ends.point(id).element_leaf();
        self.ends.elements[element_leaf].prefetch();
        self.ends.elements[element_leaf].prefetch_ids();
        with_best_instructions(
            #[inline(always)]
            || {
                self.codes.tree.start_of(element_leaf)
                    + self.ends.elements[element_leaf].offset_of(id)
            },
        )
    }

    /// The first point with a link, from `point` on.
    ///
    /// Takes O(log n) time for each thousand points that it passes.
    pub fn next_linked(&self, mut point: usize) -> Option<usize> {
        with_best_instructions(
            #[inline(always)]
            || {
                while point < self.points() {
                    let Spot { leaf, offset } = self.point_tree.find(point);
                    match self.ends.points[leaf].next(offset) {
                        Some(found) => return Some(point - offset + found),
                        None => point += self.point_tree.len_of(leaf) - offset,
                    }
                }
                None
            },
        )
    }

    /// The last point with a link, before `point`.
    ///
    /// Takes O(log n) time for each thousand points that it passes.
    pub fn previous_linked(&self, point: usize) -> Option<usize> {
        let mut end = point.min(self.points());
        with_best_instructions(
            #[inline(always)]
            || {
                while end > 0 {
                    let Spot { leaf, offset } = self.point_tree.find(end - 1);
                    end -= offset + 1;
                    if let Some(found) = self.ends.points[leaf].previous(offset) {
                        return Some(end + found);
                    }
                }
                None
            },
        )
    }

    /// All the links, by rising point.
    pub fn links(&self) -> Vec<Link> {
        let mut links = Vec::from_iter(self.links_by_index());
        links.sort_unstable_by_key(|link| link.point);
        links
    }

    /// All the links, by rising index. This is quicker than [`links`](Self::links), and does not
    /// hold them all at once.
    pub fn links_by_index(&self) -> impl Iterator<Item = Link> {
        let starts =
            Vec::from_iter((0..self.ends.points.len()).map(|it| self.point_tree.start_of(it)));
        self.codes.tree.leaves_in_order().into_iter().flat_map(move |leaf| {
            let start = self.codes.tree.start_of(leaf);
            let link = |(offset, id): (usize, LinkId)| Link {
                index: start + offset,
                point: starts[id.leaf()] + self.ends.point(id).offset(),
            };
            let mut links = Vec::from_iter(self.ends.elements[leaf].iter().map(link));
            links.sort_unstable_by_key(|link| link.index);
            links
        })
    }

    /// The bytes of heap memory that the sequence and its links hold.
    pub fn heap_bytes(&self) -> usize {
        self.sequence.heap_bytes()
            + self.point_tree.heap_bytes()
            + tight_vec::heap_bytes(&self.ends.elements, LinkedElements::heap_bytes)
            + tight_vec::heap_bytes(&self.ends.points, |points| {
                tight_vec::heap_bytes(&points.0, |_| 0)
            })
    }

    /// Checks the elements, the points and both ends of each link, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.sequence.check_invariants()?;
        self.point_tree
            .check_invariants(|leaf| Child::new(leaf, self.point_tree.len_of(leaf), Vec::new()))?;
        let links = self.links();
        let points: usize = self.ends.points.iter().map(|points| points.0.len()).sum();
        require(points == links.len(), "a link has only one end")?;
        let is_mutual = |&Link { index, point }: &Link| {
            (self.index_of(point), self.point_of(index)) == (Some(index), Some(point))
        };
        require(links.iter().all(is_mutual), "a link's ends disagree")?;
        require(links.is_sorted_by(|a, b| a.point < b.point), "a point has two links")
    }

    fn check_point(&self, point: usize, is_inside: bool) -> Result<(), SequenceError> {
        is_inside.then_some(()).ok_or(SequenceError::OffTheLine { point, points: self.points() })
    }

    fn find_point(&self, point: usize) -> Spot {
        with_best_instructions(
            #[inline(always)]
            || self.point_tree.find(point),
        )
    }

    fn id_of(&self, point: usize) -> Option<LinkId> {
        with_best_instructions(
            #[inline(always)]
            || {
                let Spot { leaf, offset } = self.point_tree.find(point.min(self.points()));
                Some(LinkId::new(leaf, self.ends.points[leaf].slot_at(offset)?))
            },
        )
    }

    #[inline(always)]
    fn point_of_link(&self, id: LinkId) -> usize {
        self.point_tree.start_of(id.leaf()) + self.ends.point(id).offset()
    }
}
