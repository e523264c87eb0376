//! The tests of the crate's public items.

mod files;
mod inference;
mod optimizer;
