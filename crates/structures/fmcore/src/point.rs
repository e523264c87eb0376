//! Points and samples, and the widths in which they are stored.

use std::fmt::Debug;
use std::ops::{Add, Sub};

/// The type in which a long list stores rows or points. A single one is always a `usize`, and a list
/// for an index of fewer than 2³² rows has `u32`s, so that it does not pay for the width.
pub trait Width: Copy + Debug + Default + Ord + Send + Sync {
    /// The bits that a row leaves free in a number of 64 bits.
    const SPARE_BITS: u32;

    /// Stores `number`, which must fit.
    fn of(number: usize) -> Self;

    /// The number that was stored.
    fn get(self) -> usize;
}

impl Width for u32 {
    const SPARE_BITS: u32 = 32;

    #[inline(always)]
    fn of(number: usize) -> Self {
        number as Self
    }

    #[inline(always)]
    fn get(self) -> usize {
        self as usize
    }
}

/// An index has fewer than 2³⁷ rows.
impl Width for usize {
    const SPARE_BITS: u32 = 27;

    #[inline(always)]
    fn of(number: usize) -> Self {
        number
    }

    #[inline(always)]
    fn get(self) -> usize {
        self
    }
}

/// Whether the rows or points of an index of that many `rows` need more than 32 bits. This crate's own
/// tests take every other length for wide.
pub(crate) fn is_wide(rows: usize) -> bool {
    u32::try_from(rows).is_err() || (cfg!(test) && rows % 2 == 1)
}

/// Evaluates an expression with the least [`Width`] that holds that many rows.
macro_rules! in_width {
    ($rows:expr, $width:ident => $expression:expr) => {
        if $crate::point::is_wide($rows) {
            type $width = usize;
            $expression
        } else {
            type $width = u32;
            $expression
        }
    };
}
pub(crate) use in_width;

/// A position in all the texts of an index, when they are joined end to end, each followed by its
/// terminator. Each suffix starts at one point, so there are as many points as rows.
///
/// Adding and subtracting wrap around, so a shift to the left can be added as a wrapped number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point<W = usize>(W);

impl<W: Width> Point<W> {
    /// The point that has `number` others before it.
    #[inline(always)]
    pub fn new(number: usize) -> Self {
        Self(W::of(number))
    }

    /// The number of points before this one.
    #[inline(always)]
    pub fn get(self) -> usize {
        self.0.get()
    }

    /// This point in another width.
    #[inline(always)]
    pub fn cast<V: Width>(self) -> Point<V> {
        Point::new(self.get())
    }
}

impl Add<usize> for Point {
    type Output = Self;

    #[inline(always)]
    fn add(self, distance: usize) -> Self {
        Self(self.0.wrapping_add(distance))
    }
}

impl Sub<usize> for Point {
    type Output = Self;

    #[inline(always)]
    fn sub(self, distance: usize) -> Self {
        Self(self.0.wrapping_sub(distance))
    }
}

impl Sub for Point {
    type Output = usize;

    #[inline(always)]
    fn sub(self, earlier: Self) -> usize {
        self.0.wrapping_sub(earlier.0)
    }
}

/// A suffix whose point and row are both known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample<W = usize> {
    /// Where the suffix starts.
    pub point: Point<W>,
    /// Its place among the sorted suffixes.
    pub row: W,
}

impl<W: Width> Sample<W> {
    /// The suffix at `point`, which is in `row`.
    #[inline(always)]
    pub fn new(point: Point<W>, row: usize) -> Self {
        Self { point, row: W::of(row) }
    }

    /// This sample in another width.
    #[inline(always)]
    pub fn cast<V: Width>(self) -> Sample<V> {
        Sample::new(self.point.cast(), self.row.get())
    }
}
