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
//!
//! [`Store::genomes`] gives bacterial genomes as records, and [`random_variants`] changes to them.
//! [`HumanLike`] generates a genome of any size, up to a human's and beyond.
//!
//! A user's file is read by its name, up to a limit:
//!
//! ```
//! use suffixlab_corpus::{Format, read_text_within};
//!
//! # let folder = tempfile::tempdir()?;
//! let path = folder.path().join("genes.fa");
//! std::fs::write(&path, ">one\r\ngatt\r\naca\r\n>two\r\nCAT")?;
//! let reading = read_text_within(&path, Format::Auto, 100)?;
//! assert_eq!(reading.bytes, b"GATTACA\nCAT");
//! assert_eq!(reading.to_string(), "FASTA (2 sequences)");
//! assert!(read_text_within(&path, Format::Auto, 10).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod address;
mod catalogue;
mod checksum;
mod error;
mod file;
mod full_size;
mod generate;
mod genome;
mod human_like;
mod input;
mod joined;
mod notes;
mod package;
mod proxy;
mod read;
mod reading;
mod source;
mod species;
mod store;
mod strains;
#[cfg(test)]
mod tests;
mod variants;
mod web;

pub use catalogue::{Entry, Group};
pub use checksum::sha256;
pub use error::CorpusError;
pub use genome::Genome;
pub use human_like::HumanLike;
pub use input::{Input, Origin};
pub use read::{Format, read_text, read_text_within};
pub use reading::Reading;
pub use species::Species;
pub use store::{LocalCopy, Store};
pub use suffixlab_decode::Decoder;
pub use suffixlab_formats::Record;
pub use variants::{Variant, VariantError, apply_variants, random_variants};
pub use web::Transfer;
