//! The texts that suffixlab measures: a catalogue of public files, the ways to obtain them, and
//! the reading of a user's own files.
//!
//! ```
//! use suffixlab_corpus::{Entry, Origin, Store};
//!
//! # let cache = tempfile::tempdir()?;
//! let mut store = Store::new(cache.path());
//! let input = store.obtain(Entry::by_name("fibonacci").unwrap(), &mut |note| eprintln!("{note}"))?;
//! assert_eq!(input.origin, Origin::Generated);
//! assert!(input.bytes.starts_with(b"abaababa"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod catalogue;
mod error;
mod fasta;
mod full_size;
mod generate;
mod input;
mod package;
mod read;
mod store;
mod web;

pub use catalogue::{Entry, Group};
pub use error::CorpusError;
pub use input::{Input, Origin, sha256};
pub use read::{Format, read_text};
pub use store::{LocalCopy, Store};
