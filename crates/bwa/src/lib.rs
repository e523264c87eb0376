//! Builds the index of the aligner bwa, and updates it without building it again. The five files
//! are, byte for byte, those that `bwa index` writes for the same FASTA file.
//!
//! ```
//! use suffixlab_bwa::{Changes, Options, index, update};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//!
//! std::fs::write("ref.fa", ">chr1\nCCGATCACAGGTGTAACC\n")?;
//! std::fs::write("gfp.fa", ">gfp\nATGGTGAGCAAG\n")?;
//! std::fs::write("calls.vcf", "chr1\t6\t.\tC\tT\n")?;
//!
//! index("ref.fa", "ref.fa", &Options::default())?;
//! let changes = Changes::default().variants("calls.vcf").add("gfp.fa");
//! let summary = update("ref.fa", &changes, "new.fa", &Options::default())?;
//!
//! assert_eq!((summary.records, summary.bases, summary.applied), (2, 30, 1));
//! assert_eq!(std::fs::read_to_string("new.fa")?, ">chr1\nCCGATTACAGGTGTAACC\n>gfp\nATGGTGAGCAAG\n");
//! assert!(std::fs::exists("new.fa.bwt")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Both functions take time in proportion to the genome's length. A build needs at least 2 bytes a
//! base, and is fastest with 11. An update takes at most 4, unless [`Options::memory`] allows more.
//! The options have the names of the flags of `suffixlab bwa`, and messages call them by those names.
//! `docs/bwa.md` in the repository has the rules that both share.

mod build;
mod change;
mod files;
mod reference;
mod summary;
mod update;

pub use build::index;
pub use change::Changes;
pub use files::files;
pub use suffixlab_genomes::{Error, ErrorKind, Event, Options, Policy, Result, Vcf};
pub use summary::Summary;
pub use update::update;
