//! The core of suffixlab's FM-indexes. It knows rows, points, symbols and samples, and no names or
//! paths.
//!
//! **This crate may change in any release.** The crates that stand on it pin its exact version. A
//! program should use `suffixlab-dynbwt` or `suffixlab-genomes`, whose front pages define the terms.
//!
//! | Folder | Holds |
//! | --- | --- |
//! | `layout` | The forms that an index has in memory, and the traits that stand for all of them |
//! | `query` | The [`Cursor`], the searches that are written on it, and walks along a text |
//! | `update` | Choosing a method, building in blocks, and the two steps of a merge: plan and fold |
//! | `store` | The files, and how a change is committed to one |
//! | `checked` | The flat index under the suffix tree, which is always known to be sound |
//!
//! ```
//! use suffixlab_fmcore::{Cursor, Dynamic, Point};
//!
//! let mut index = Dynamic::empty(32.try_into()?);
//! index.push_text(b"banana", &mut ());
//! let an = Cursor::new(&index).extend(b'n').extend(b'a');
//! assert_eq!((an.count(), an.extend(b'b').locate()), (2, vec![Point::new(0)]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bitmap;
mod bounds;
mod checked;
mod directory;
mod error;
mod index;
mod layout;
mod point;
mod query;
mod settings;
mod sizes;
mod store;
#[cfg(test)]
mod tests;
mod update;

pub use bounds::Bounds;
pub use checked::{Blocks, LastColumn, PackedIndex, unwind};
pub use error::{Error, FileError};
pub use index::{Index, Layout};
pub use layout::dynamic::{Dynamic, Follower};
pub use layout::plain::Plain;
pub use layout::spacing::Spacing;
pub use layout::two_bit::{Mismatch, Planes, TwoBit, TwoBitText};
pub use layout::{Searchable, Step, Walkable};
pub use point::{Point, Sample, Width};
pub use query::cursor::Cursor;
pub use query::inexact::{Letters, Matching, Places, Probe};
pub use settings::{Policy, Settings};
pub use store::chunks::{ChunkReader, ChunkWriter};
pub use store::column::Column;
pub use store::commit::Disk;
pub use store::header::{Header, Stamp};
pub use store::input::Source;
pub use store::stored::Stored;
pub use update::Outcome;
pub use update::batch::{Batch, Edit, by_text, edited, without};
pub use update::build::{BlockBuilder, Census, build};
pub use update::expected::Expected;
pub use update::two_bit::Replacement;

/// The most rows of an index.
pub const MAX_ROWS: usize = if usize::BITS > 32 { (1u64 << 36) as usize } else { 1 << 30 };
