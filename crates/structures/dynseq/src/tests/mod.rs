//! The tests of the crate's public items.

mod space;
mod vectors;
