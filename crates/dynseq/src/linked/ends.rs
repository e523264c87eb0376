//! Both ends of all the links, kept in step while either side changes.

use super::marks::Marks;
use super::points::{Name, Point, Points};
use crate::codes::Follower;
use crate::room;
use crate::tree::{Leaves, Spot};

#[derive(Clone, Debug)]
pub(super) struct Ends {
    /// By the sequence's leaves.
    pub marks: Vec<Marks>,
    /// By the line's leaves.
    pub points: Vec<Points>,
    /// The link of the element that was just removed, until that is put back or the link is cut.
    carried: Option<Name>,
}

impl Ends {
    pub fn new(marks: Vec<Marks>, points: Vec<Points>) -> Self {
        Self { marks, points, carried: None }
    }

    #[inline(always)]
    pub fn point(&self, name: Name) -> Point {
        self.points[name.leaf()].0[name.slot()]
    }

    pub fn link(&mut self, element: Spot, point: Spot) {
        let slot = self.points[point.leaf].add(Point::new(point.offset, element.leaf));
        self.marks[element.leaf].add(element.offset, Name::new(point.leaf, slot));
    }

    pub fn unlink(&mut self, name: Name) {
        let home = self.point(name).home();
        self.marks[home].remove(name);
        self.drop_point(name);
    }

    /// Cuts the link of the element that was just removed, if it had one.
    #[inline]
    pub fn drop_carried(&mut self) {
        if let Some(name) = self.carried.take() {
            self.drop_point(name);
        }
    }

    fn drop_point(&mut self, name: Name) {
        let points = &mut self.points[name.leaf()].0;
        room::swap_remove(points, name.slot());
        if let Some(moved) = points.get(name.slot()) {
            self.marks[moved.home()].rename(Name::new(name.leaf(), points.len()), name);
        }
    }

    fn set_home(&mut self, name: Name, leaf: usize) {
        let point = &mut self.points[name.leaf()].0[name.slot()];
        *point = Point::new(point.offset(), leaf);
    }

    /// Makes `marks` those of the sequence's `leaf`.
    fn set_marks(&mut self, leaf: usize, marks: &[(usize, Name)]) {
        self.marks[leaf] = Marks::new(marks);
        marks.iter().for_each(|&(_, name)| self.set_home(name, leaf));
    }

    /// Takes the points out of the line's `leaf`, and appends each where `to` says for its offset.
    /// A point that stays gets no higher slot, so no two links ever have one name.
    fn move_points(&mut self, leaf: usize, to: impl Fn(usize) -> Spot) {
        for (slot, point) in std::mem::take(&mut self.points[leaf].0).into_iter().enumerate() {
            let spot = to(point.offset());
            let points = &mut self.points[spot.leaf].0;
            let new = Name::new(spot.leaf, points.len());
            points.push(Point::new(spot.offset, point.home()));
            self.marks[point.home()].rename(Name::new(leaf, slot), new);
        }
    }
}

/// The sequence changes.
impl Follower for Ends {
    #[inline(always)]
    fn prefetch_header(&self, leaf: usize) {
        prefetch_index::prefetch_index(&self.marks, leaf);
    }

    #[inline(always)]
    fn prefetch(&self, leaf: usize) {
        self.marks[leaf].prefetch();
    }

    #[inline(always)]
    fn inserted(&mut self, spot: Spot) {
        self.marks[spot.leaf].open(spot.offset);
        if let Some(name) = self.carried.take() {
            self.marks[spot.leaf].add(spot.offset, name);
            self.set_home(name, spot.leaf);
        }
    }

    #[inline(always)]
    fn removed(&mut self, spot: Spot) {
        self.carried = self.marks[spot.leaf].close(spot.offset);
    }

    #[inline(always)]
    fn moved(&mut self, spot: Spot, to: usize) {
        self.marks[spot.leaf].relocate(spot.offset, to);
    }

    fn split(&mut self, leaf: usize, at: usize) {
        let (head, mut tail): (Vec<_>, Vec<_>) =
            self.marks[leaf].iter().partition(|&(offset, _)| offset < at);
        tail.iter_mut().for_each(|(offset, _)| *offset -= at);
        self.marks[leaf] = Marks::new(&head);
        room::push(&mut self.marks, Marks::default());
        self.set_marks(self.marks.len() - 1, &tail);
    }

    fn merge(&mut self, left: usize, right: usize, left_len: usize) {
        let tail = self.marks[right].iter().map(|(offset, name)| (left_len + offset, name));
        let merged: Vec<_> = self.marks[left].iter().chain(tail).collect();
        self.set_marks(left, &merged);
        room::swap_remove(&mut self.marks, right);
        if let Some(renamed) = self.marks.get(right) {
            self.set_marks(right, &Vec::from_iter(renamed.iter()));
        }
    }
}

/// The line's leaves change.
impl Leaves for Ends {
    fn split(&mut self, leaf: usize, at: usize) -> Vec<u32> {
        let new = self.points.len();
        room::push(&mut self.points, Points::default());
        self.move_points(leaf, |offset| match offset.checked_sub(at) {
            None => Spot { leaf, offset },
            Some(offset) => Spot { leaf: new, offset },
        });
        for leaf in [leaf, new] {
            self.points[leaf].0.shrink_to_fit();
        }
        Vec::new()
    }

    fn merge(&mut self, left: usize, right: usize, left_len: usize) {
        let last = self.points.len() - 1;
        self.move_points(right, |offset| Spot { leaf: left, offset: left_len + offset });
        self.move_points(last, |offset| Spot { leaf: right, offset });
        for leaf in [left, right] {
            self.points[leaf].0.shrink_to_fit();
        }
        room::swap_remove(&mut self.points, last);
    }
}
