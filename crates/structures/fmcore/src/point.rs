//! Points and samples.

use std::ops::{Add, Sub};

/// A position in all the texts of an index, when they are joined end to end, each followed by its
/// terminator. Each suffix starts at one point, so there are as many points as rows.
///
/// Adding and subtracting wrap around, so a shift to the left can be added as a wrapped number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point(u32);

impl Point {
    /// The point that has `number` others before it.
    #[inline(always)]
    pub const fn new(number: usize) -> Self {
        Self(number as u32)
    }

    /// The number of points before this one.
    #[inline(always)]
    pub const fn get(self) -> usize {
        self.0 as usize
    }
}

impl Add<usize> for Point {
    type Output = Self;

    #[inline(always)]
    fn add(self, distance: usize) -> Self {
        Self(self.0.wrapping_add(distance as u32))
    }
}

impl Sub<usize> for Point {
    type Output = Self;

    #[inline(always)]
    fn sub(self, distance: usize) -> Self {
        Self(self.0.wrapping_sub(distance as u32))
    }
}

impl Sub for Point {
    type Output = usize;

    #[inline(always)]
    fn sub(self, earlier: Self) -> usize {
        self.0.wrapping_sub(earlier.0) as usize
    }
}

/// A suffix whose point and row are both known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// Where the suffix starts.
    pub point: Point,
    /// Its place among the sorted suffixes.
    pub row: u32,
}

impl Sample {
    /// The suffix at `point`, which is in `row`.
    #[inline(always)]
    pub fn new(point: Point, row: usize) -> Self {
        Self { point, row: row as u32 }
    }
}
