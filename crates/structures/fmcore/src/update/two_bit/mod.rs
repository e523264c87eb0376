//! Building and changing the two-bit layout within a bound on memory, by the plan and the fold.

mod build;
mod replace;
#[cfg(test)]
mod tests;

pub use self::replace::Replacement;
use super::build::SORTING_BYTES;
use super::plan::most_suffixes;

/// The most suffixes in one merge, however wide the ranks are.
const MOST_SUFFIXES: usize = most_suffixes::<usize>();

/// The bytes of a new suffix while a merge sorts it, with its letter and its wide rank.
const SORTED_ROW_BYTES: usize = SORTING_BYTES + 1;
/// Its bytes while the merge copies the index.
const FOLDED_ROW_BYTES: usize = 13;

/// The bytes of the tables and buffers that every merge has.
const FIXED_BYTES: usize = 2 << 20;
