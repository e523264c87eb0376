//! A sequence whose elements can be tied to points on a line.

mod ends;
mod load;
mod marks;
mod points;
#[cfg(test)]
mod tests;

use std::ops::{Deref, Range};

use self::ends::Ends;
pub use self::load::link_in_order;
use self::marks::Marks;
use self::points::Name;
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_len, require};
use crate::room;
use crate::sequence::{Moved, Ranked, Sequence};
use crate::tree::{Child, Shape, Spot, Tree};

/// An element and the point that it is tied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The element's index in the sequence.
    pub index: usize,
    /// The point's number on the line.
    pub point: usize,
}

/// A [`Sequence`] beside a line of points, with links between some elements and some points.
///
/// Elements and points come and go on their own, and each link keeps to its two ends. In a
/// compressed index the sequence is the BWT, the line is the text, and the links are the samples of
/// both the suffix array and its inverse. They lie beside the sequence's leaves, so a descent for
/// an element also finds its link.
///
/// It has all the queries of a [`Sequence`]. Operations take O(log n) time unless they say otherwise.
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
    line: Tree,
    ends: Ends,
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
        Self::load(Shape::DEFAULT, &[], 0)
    }
}

impl LinkedSequence {
    /// No elements and no points.
    pub fn new() -> Self {
        Self::default()
    }

    fn load(shape: Shape, bytes: &[u8], points: usize) -> Self {
        link_in_order(Sequence::load(shape, bytes), points, std::iter::empty()).expect("no links")
    }

    /// The number of points on the line.
    pub fn points(&self) -> usize {
        self.line.len()
    }

    /// As [`Sequence::insert`]. The new element has no link.
    pub fn insert(&mut self, index: usize, symbol: u8) -> Result<usize, SequenceError> {
        self.sequence.insert_followed(index, symbol, &mut self.ends)
    }

    /// As [`Sequence::remove`]. The element's link is cut, and its point stays.
    pub fn remove(&mut self, index: usize) -> Result<Ranked, SequenceError> {
        let removed = self.sequence.remove_followed(index, &mut self.ends)?;
        self.ends.drop_carried();
        Ok(removed)
    }

    /// As [`Sequence::relocate`]. The element keeps its link.
    pub fn relocate(&mut self, from: usize, to: usize) -> Result<Moved, SequenceError> {
        self.sequence.relocate_followed(from, to, &mut self.ends)
    }

    /// Makes a series of moves in which each follows from the one before, as in a BWT that is being
    /// reordered. It is faster than a [`relocate`](Self::relocate) for each, since a move's memory
    /// is fetched during the move before.
    ///
    /// The first is from `from` to `to`. For each, `next` is given the places that a stable sort
    /// would put the moved element at, before and after the move, and returns the next `from` and
    /// `to`, or `None` to stop. A move outside the sequence ends the series with an error, and
    /// those before it stay made.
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
        self.sequence.relocate_chain_followed(from, to, &mut self.ends, next)
    }

    /// Inserts `count` points without links before point `at`, which may be the line's length.
    ///
    /// Takes O(log n) time for each thousand points.
    pub fn insert_points(&mut self, at: usize, mut count: usize) -> Result<(), SequenceError> {
        self.check_point(at, at <= self.points())?;
        check_len(self.points().saturating_add(count))?;
        while count > 0 {
            let spot = self.find_point(at);
            let part = count.min(self.line.shape.leaf - self.line.len_of(spot.leaf));
            self.resize_line(spot, part as i32);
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
            let part = count.min(self.line.len_of(spot.leaf) - spot.offset);
            // Downwards, since a cut link's slot goes to the last one.
            for slot in (0..self.ends.points[spot.leaf].0.len()).rev() {
                let name = Name::new(spot.leaf, slot);
                if self.ends.point(name).offset().wrapping_sub(spot.offset) < part {
                    self.ends.unlink(name);
                }
            }
            self.resize_line(spot, -(part as i32));
            count -= part;
        }
        Ok(())
    }

    fn resize_line(&mut self, spot: Spot, change: i32) {
        with_best_instructions(
            #[inline(always)]
            || {
                self.ends.points[spot.leaf].shift(spot.offset, change);
                self.line.resize(spot.leaf, change);
            },
        );
        if self.line.is_unbalanced(self.line.len_of(spot.leaf)) {
            self.line.rebalance(spot.leaf, &mut self.ends);
        }
    }

    /// Ties an element to a point. Neither may have a link yet.
    pub fn link(&mut self, Link { index, point }: Link) -> Result<(), SequenceError> {
        check_index(index, self.len())?;
        self.check_point(point, point < self.points())?;
        with_best_instructions(
            #[inline(always)]
            || {
                let (element, spot) = (self.codes.tree.find(index), self.line.find(point));
                if self.ends.marks[element.leaf].name_at(element.offset).is_some()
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
        self.name_of(point).map(|name| self.ends.unlink(name)).is_some()
    }

    /// The point that element `index` is tied to.
    pub fn point_of(&self, index: usize) -> Option<usize> {
        self.get_linked(index)?.1
    }

    /// The element at `index`, its rank, and the point that it is tied to, in one descent.
    pub fn get_linked(&self, index: usize) -> Option<(Ranked, Option<usize>)> {
        (index < self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || {
                    let spot = self.codes.tree.find(index);
                    let name = self.ends.marks[spot.leaf].name_at(spot.offset);
                    (self.ranked_at(spot), name.map(|name| self.point_named(name)))
                },
            )
        })
    }

    /// The element that `point` is tied to.
    pub fn index_of(&self, point: usize) -> Option<usize> {
        Some(self.index_named(self.name_of(point)?))
    }

    fn index_named(&self, name: Name) -> usize {
        let home = self.ends.point(name).home();
        self.ends.marks[home].prefetch();
        self.ends.marks[home].prefetch_names();
        with_best_instructions(
            #[inline(always)]
            || self.codes.tree.start_of(home) + self.ends.marks[home].offset_of(name),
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
                    let Spot { leaf, offset } = self.line.find(point);
                    match self.ends.points[leaf].next(offset) {
                        Some(found) => return Some(point - offset + found),
                        None => point += self.line.len_of(leaf) - offset,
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
                    let Spot { leaf, offset } = self.line.find(end - 1);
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
        let starts = Vec::from_iter((0..self.ends.points.len()).map(|it| self.line.start_of(it)));
        self.codes.tree.leaves_in_order().into_iter().flat_map(move |leaf| {
            let start = self.codes.tree.start_of(leaf);
            let link = |(offset, name): (usize, Name)| Link {
                index: start + offset,
                point: starts[name.leaf()] + self.ends.point(name).offset(),
            };
            let mut links = Vec::from_iter(self.ends.marks[leaf].iter().map(link));
            links.sort_unstable_by_key(|link| link.index);
            links
        })
    }

    /// The bytes that it holds from the allocator.
    pub fn heap_bytes(&self) -> usize {
        self.sequence.heap_bytes()
            + self.line.heap_bytes()
            + room::heap_bytes(&self.ends.marks, Marks::heap_bytes)
            + room::heap_bytes(&self.ends.points, |points| room::heap_bytes(&points.0, |_| 0))
    }

    /// Checks the sequence, the line and both ends of each link, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.sequence.check_invariants()?;
        self.line.check_invariants(|leaf| Child::new(leaf, self.line.len_of(leaf), Vec::new()))?;
        let links = self.links();
        let points: usize = self.ends.points.iter().map(|points| points.0.len()).sum();
        require(points == links.len(), "a link has one end")?;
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
            || self.line.find(point),
        )
    }

    fn name_of(&self, point: usize) -> Option<Name> {
        with_best_instructions(
            #[inline(always)]
            || {
                let Spot { leaf, offset } = self.line.find(point.min(self.points()));
                Some(Name::new(leaf, self.ends.points[leaf].slot_at(offset)?))
            },
        )
    }

    #[inline(always)]
    fn point_named(&self, name: Name) -> usize {
        self.line.start_of(name.leaf()) + self.ends.point(name).offset()
    }
}
