//! A Burrows-Wheeler transform, and the FM-index on it, that follow changes to their text.
//!
//! | Type | Indexes | Is made for |
//! | --- | --- | --- |
//! | [`FmIndex`] | One text | Single edits, with queries between them |
//! | [`Collection`] | Named records, such as genomes | New records and batches of variants, and fast queries |
//!
//! A single edit is made by the four-stage algorithm of Salson, Lecroq, Léonard and Mouchard, "A
//! four-stage algorithm for updating a Burrows-Wheeler transform" (Theoretical Computer Science,
//! 2009). A batch is merged in by one pass over the index. [`Policy`] lists the ways.
//!
//! ```
//! use suffixlab_dynbwt::{FmIndex, Position, Row};
//!
//! let mut index = FmIndex::new(b"CTCTGC")?;
//! let report = index.insert(Position(2), b"G")?;
//! assert_eq!(report.reordered, 2);
//! assert_eq!((index.bwt(), index.primary()), (b"CGGTTCC".to_vec(), Row(3)));
//! assert_eq!(index.locate(b"TGC"), [Position(1), Position(4)]);
//! assert_eq!(index.extract(Position(1), 3)?, b"TGC");
//! # Ok::<(), suffixlab_dynbwt::IndexError>(())
//! ```
//!
//! For a text of n bytes and a sample rate of s:
//!
//! | Operation | Time |
//! | --- | --- |
//! | An edit of m letters that reorders k rows | O((s + m + k) log n), and O(n) at most by default |
//! | A merge of m suffixes that are new or may move | O(n / s + n / 64 + m), and O(s) for each edit |
//! | Count a pattern of m letters | O(m log n) |
//! | Locate one occurrence | O(s log n) |
//! | Extract m letters | O((s + m) log n) |
//! | Build, save, load, the whole text or suffix array | O(n), and O(log n) for each sample |
//!
//! k is about the length of the longest repeat that ends at the edit: 10 in a megabyte of DNA. In a
//! [`Collection`] of DNA, the queries have no factor log n.
//!
//! The index keeps no copy of the text. At the default rate it takes 5 to 6 bits a base for DNA. The
//! operations that take O(n) time borrow up to 10 bytes a symbol while they run, unless
//! [`Options::memory`] bounds a build.

mod batch;
mod bitmap;
mod bounds;
mod build;
#[allow(missing_docs, reason = "it is public only through `internal`")]
mod chunks;
mod collection;
mod cost;
mod dynamic;
mod error;
mod expected;
mod file;
mod fm;
mod index;
#[doc(hidden)]
pub mod internal;
mod layout;
mod lookup;
mod merge;
mod options;
mod packed;
mod parallel;
mod plain;
mod search;
mod sort;
mod spacing;
mod unwind;
mod update;
mod walk;

pub use build::Census;
pub use collection::{
    Change, Collection, CollectionBuilder, CollectionError, Hit, Record, RecordId, RecordInfo,
    Region, UpdateReport,
};
pub use error::{IndexError, LoadError};
pub use file::FORMAT;
pub use fm::{Edit, EditReport, FmIndex, SeriesError, SeriesReport};
pub use options::{Options, Policy};
pub use suffixlab_esa::{Position, Row};

/// The most symbols that an index holds: 4.2 billion, so that a row's number fits in 32 bits.
pub const MAX_LEN: usize = if usize::BITS > 32 { 4_200_000_000 } else { 1 << 30 };

/// The most symbols that the B-trees for single edits hold. A longer index is changed by merges, and
/// refuses [`Policy::Pure`].
pub const MAX_PURE_LEN: usize = suffixlab_dynseq::MAX_LEN - 1;
