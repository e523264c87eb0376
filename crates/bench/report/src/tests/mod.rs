//! The tests of the crate's public items.

mod committed;
mod common;
mod compare;
mod genomes;
mod names;
mod page;
mod report;
