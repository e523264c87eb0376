//! An FM-index that follows changes to its text, so that it need not be built again after each.
//!
//! An FM-index counts and locates the occurrences of a pattern, and gives back any piece of the
//! text, from the text's Burrows-Wheeler transform (BWT). It keeps no copy of the text.
//!
//! | Type | Indexes | Is made for |
//! | --- | --- | --- |
//! | [`FmIndex`] | One text | Single edits, with queries between them |
//! | [`Collection`] | Named texts, called records, such as genomes | New records, batches of variants, and fast queries |
//! | [`CollectionBuilder`] | Records that arrive in pieces | Building a collection within a bound on memory |
//!
//! ```
//! use suffixlab_dynbwt::{FmIndex, Position};
//!
//! let mut index = FmIndex::new(b"CTCTGC")?;
//! index.insert(Position(2), b"G")?; // The text is now CTGCTGC.
//! assert_eq!(index.count(b"TGC"), 2);
//! assert_eq!(index.locate(b"TGC"), [Position(1), Position(4)]);
//! assert_eq!(index.extract(Position(0), 4)?, b"CTGC");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A single edit is made by the algorithm of Salson, Lecroq, Léonard and Mouchard, "A four-stage
//! algorithm for updating a Burrows-Wheeler transform" (Theoretical Computer Science, 2009), which
//! these pages call *the paper*. A batch of changes is merged in by one pass over the index.
//! [`Policy`] chooses between those two methods and a rebuild. `docs/algorithms/fm-index.md` in the
//! repository explains each from an example.
//!
//! # Terms
//!
//! - A *position* counts the symbols of a text from 0. A *factor* is a run of consecutive symbols.
//! - A *sentinel* ends a single text, and a *terminator* ends each record. Both are implicit, and
//!   sort below every byte. A *letter* is any other symbol, that is, an ordinary byte.
//! - A *row* is the number of a suffix when all the suffixes are sorted. The BWT, or *last column*,
//!   has for each row the symbol before that suffix.
//! - *LF* maps the row of a suffix to the row of the suffix that starts one position earlier.
//! - A *sample* is a stored pair of a row and its position. About one position in s has one, where
//!   s is the [sample rate](Options::sample_rate).
//!
//! # Costs
//!
//! For n symbols and a sample rate of s:
//!
//! | Operation | Time |
//! | --- | --- |
//! | An edit of m symbols that reorders k rows | O((s + m + k) log n), and O(n) at most by default |
//! | A merge of m suffixes that are new or may move | O(n / s + n / 64 + m), and O(s) for each edit |
//! | Count a pattern of m symbols | O(m log n) |
//! | Locate one occurrence | O(s log n) |
//! | Extract m symbols | O((s + m) log n) |
//! | Build, save, load, or read the whole text or suffix array | O(n), and O(log n) for each sample |
//!
//! k is about the length of the longest repeat that ends at the edit: 10 in a megabyte of DNA. In a
//! [`Collection`] of DNA, the queries have no factor log n.
//!
//! At the default sample rate, an index of DNA takes 5 to 6 bits a base. The operations that take
//! O(n) time use up to 10 more bytes a symbol while they run, unless [`Options::memory`] bounds a
//! build.

mod census;
mod collection;
mod error;
mod fm;
mod options;
mod versions;

pub use census::Census;
pub use collection::{
    Change, Collection, CollectionBuilder, CollectionError, Hit, Record, RecordId, RecordInfo,
    Region, UpdateReport,
};
pub use error::{IndexError, LoadError};
pub use fm::{Edit, EditReport, FmIndex, SeriesError, SeriesReport};
pub use options::{Options, Policy};
pub use suffixlab_esa::{Position, Row};
pub use versions::FORMAT;

/// The most symbols that an [`FmIndex`] holds: 4.2 billion, so that a row's number fits in 32 bits.
pub const MAX_LEN: usize = if usize::BITS > 32 { 4_200_000_000 } else { 1 << 30 };

/// The most symbols that the B-trees for single edits hold. A longer index is changed by merges,
/// and refuses [`Policy::Pure`].
pub const MAX_PURE_LEN: usize = suffixlab_dynseq::MAX_LEN - 1;
