//! The tests of the crate's public items.

mod genomes;
mod human_like;
mod read;
