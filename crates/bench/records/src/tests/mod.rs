//! The tests of the crate's public items.

mod format;
mod rounds;
