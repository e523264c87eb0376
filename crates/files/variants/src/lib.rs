//! Reads a VCF file, and turns its variants into changes to a [`Collection`]. `docs/index.md` in
//! the repository has the rules, and says where they differ from those of `bcftools consensus`.
//!
//! ```
//! use suffixlab_dynbwt::{Collection, Record};
//! use suffixlab_variants::{Consensus, Selection, UnknownChrom, Variants};
//!
//! let mut collection = Collection::new(vec![Record::sequence("chr1", *b"GATTACA")])?;
//! let vcf = "chr1\t2\t.\tATT\tA\nchr1\t3\t.\tT\tC\nchr1\t7\t.\tA\tG\n";
//! let variants = Variants::read(vcf.as_bytes(), &Selection::default(), usize::MAX)?;
//! let consensus = Consensus::new(&variants, &collection, UnknownChrom::Refuse)?;
//! assert_eq!((consensus.applied, consensus.skipped), (2, 1));
//! collection.apply(&consensus.changes)?;
//! assert_eq!(collection.count(b"GAACG"), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The reader accepts VCF 4.1 to 4.5, and reads one line at a time. For each line it keeps 56
//! bytes, plus the bases of `REF` and of one `ALT`.
//!
//! The reader is our own because a consensus needs only four columns, one genotype and two `INFO`
//! keys, and should not fail because of anything else in the file. `noodles-vcf` refuses a header
//! that lacks `##fileformat`, repeats an ID or is not UTF-8, and `rust-htslib` compiles a C
//! library.
//!
//! [`Collection`]: suffixlab_dynbwt::Collection

mod allele;
mod chain;
mod consensus;
mod error;
mod notes;
mod read;
mod reference;
mod sequences;
mod variants;
mod write;

pub use consensus::{Consensus, Rules, UnknownChrom};
pub use error::{ConsensusError, VcfError};
pub use notes::Note;
pub use read::Selection;
pub use sequences::Sequences;
pub use variants::Variants;
pub use write::VcfWriter;
