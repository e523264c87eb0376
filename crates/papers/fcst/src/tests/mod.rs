//! The tests of the crate's public items.

mod builder;
mod common;
mod files;
mod oracle;
