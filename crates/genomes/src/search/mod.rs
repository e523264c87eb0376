//! Searching an index for patterns, and for what long queries share with it.

mod contents;
mod engine;
mod find;
mod hit;
mod matches;
mod ordered;
mod pipeline;
mod query;
mod reads;
mod remarks;

pub(crate) use self::contents::Contents;
pub use self::hit::{Count, Hit, Match, Place, Strand};
pub use self::pipeline::Totals;
pub use self::query::{Query, Report};
pub use self::reads::Reads;
