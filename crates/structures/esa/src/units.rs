//! Distinct types for the three kinds of number that are easy to mix up.

use std::fmt;

/// An element of a text: a byte, a caller's `u32`, or a symbol that a [`Step`](crate::Step) made.
///
/// It is 64 bits wide so that there is room for new symbols above `u32::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u64);

/// An offset into a text, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub u32);

/// An index into a suffix array, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub u32);

impl From<u8> for Symbol {
    fn from(byte: u8) -> Self {
        Self(byte.into())
    }
}

impl From<u32> for Symbol {
    fn from(value: u32) -> Self {
        Self(value.into())
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
