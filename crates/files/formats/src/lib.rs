//! Reading and writing FASTA and FASTQ files, plain or compressed.
//!
//! | To | Use |
//! | --- | --- |
//! | Read a file that may be compressed | [`Unpacked`] |
//! | Tell what it holds, by its name or its first bytes | [`Kind`] |
//! | Read its records, whole or in pieces | [`Records`] |
//! | Write FASTA | [`FastaWriter`] |
//! | Keep track of records that are joined in one text | [`Layout`] |
//! | Compress an output as its name says | [`Packed`], [`Packing::of_name`] |
//!
//! ```
//! use std::path::Path;
//! use suffixlab_formats::{FastaWriter, Kind, Packed, Packing, Records, Unpacked};
//!
//! let path = Path::new("genes.fa.gz");
//! let mut fasta = FastaWriter::new(Packed::new(Vec::new(), Packing::of_name(path))?);
//! fasta.write_record(b"chr1 first", b"gattaca")?;
//! let bytes = fasta.finish()?.finish()?;
//!
//! let mut file = Unpacked::new(&bytes[..])?; // or `Unpacked::open(path)`
//! assert_eq!(Kind::of(path, file.start()?), Kind::Fasta);
//! for record in Records::new(file) {
//!     let record = record?;
//!     assert_eq!((record.header.name(), &record.sequence[..]), (&b"chr1"[..], &b"GATTACA"[..]));
//! }
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Every reader streams its input. It holds only a few buffers of 64 KiB, one header, and a
//! decompressor's window. A fault in a file is reported as an [`std::io::Error`] that carries a
//! [`Malformed`].

mod error;
mod fasta;
mod header;
mod iupac;
mod kind;
mod layout;
mod lookahead;
mod members;
mod packed;
mod packing;
mod records;
mod symbols;
mod unpacked;

pub use error::Malformed;
pub use fasta::FastaWriter;
pub use header::Header;
pub use iupac::Bases;
pub use kind::Kind;
pub use layout::{Join, Layout, SEPARATOR};
pub use packed::Packed;
pub use packing::Packing;
pub use records::{Record, Records};
pub use symbols::is_symbol;
pub use unpacked::Unpacked;
