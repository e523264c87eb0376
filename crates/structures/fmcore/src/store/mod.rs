//! The files of an index.
//!
//! A collection's file of format 2 has a *base*, which never changes, and at most one *patch*. Fixed
//! numbers are little-endian. Other numbers have seven bits in each byte, the lowest first, and the top
//! bit says that more follow.
//!
//! | Part | Holds | Module |
//! | --- | --- | --- |
//! | Two copies of the header | Where the last link is | [`header`] |
//! | The first link | The texts' lengths, the caller's notes on them, and the letters' counts | [`front`] |
//! | The directory | Where each page is, and its checksum | [`base`] |
//! | The pages | 8,192 rows each, and then 1,024 anchors each | [`page`] |
//! | Later links | The texts' lengths and notes, and the patch | [`chain`], [`patch`] |
//!
//! [`commit`] appends a link, and [`stored`] is the index in such a file. [`chunks`] and [`column`] are
//! for the other formats, which are read whole.

pub(crate) mod base;
pub(crate) mod bits;
mod chain;
pub(crate) mod chunks;
pub(crate) mod column;
pub(crate) mod commit;
pub(crate) mod front;
pub(crate) mod header;
pub(crate) mod input;
pub(crate) mod page;
mod patch;
pub(crate) mod stored;
#[cfg(test)]
mod tests;
mod whole;
