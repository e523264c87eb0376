//! The tests of the crate's public items.

mod text;
mod verify;
