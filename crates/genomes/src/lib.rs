//! A searchable index of genomes in one file, which takes new strains and variants without being
//! built again. A program does with this crate whatever the command `suffixlab index` does.
//!
//! ```
//! use suffixlab_genomes::{GenomeIndex, Query, Strand};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//!
//! std::fs::write("reference.fa", ">chr1\nCCGATCACAGGTGTAACC\n")?;
//! std::fs::write("calls.vcf", "chr1\t6\t.\tC\tT\n")?;
//!
//! let mut index = GenomeIndex::build(["reference.fa"], "genomes.idx")?;
//! index.apply("calls.vcf")?;
//! let mut hits = Vec::new();
//! for hit in index.find(&Query::new("GATTACA").mismatches(1))? {
//!     let hit = hit?;
//!     hits.push((hit.record(), hit.start(), hit.strand(), hit.mismatches()));
//! }
//! assert_eq!(hits, [("chr1", 2, Strand::Forward, 0), ("chr1", 11, Strand::Reverse, 1)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Index FASTA or FASTQ files, plain or compressed | [`GenomeIndex::build`], with [`Files`] |
//! | Change the index | [`add`](GenomeIndex::add), [`remove`](GenomeIndex::remove), and [`apply`](GenomeIndex::apply) with a [`Vcf`] |
//! | Merge the small changes so far into the rest | [`compact`](GenomeIndex::compact) |
//! | Search it | [`find`](GenomeIndex::find) and [`count`](GenomeIndex::count), with a [`Query`] |
//! | Find what reads, genes or contigs share with it | [`matches`](GenomeIndex::matches), with [`Reads`] |
//! | Read sequences back | [`extract`](GenomeIndex::extract), [`write_fasta`](GenomeIndex::write_fasta) |
//! | Bound the memory, use threads, or get notes and progress | [`Options`] |
//!
//! A search reads only the parts of the file that it needs, and a small change is appended to it. Each change is
//! saved at once, whole or not at all. The path `-` stands for standard input or
//! output. Positions count from 0, and a range leaves out its end. The options have the names of the
//! command's flags, and messages call them by those names. `docs/index.md` in the repository has the
//! rules that both share.

mod build;
mod change;
mod disk;
mod error;
mod events;
mod extract;
mod file;
mod files;
mod floors;
mod genomes;
mod index;
mod names;
mod options;
mod patterns;
mod search;

pub use change::{Update, Vcf};
pub use error::{Error, ErrorKind, Result};
pub use events::Event;
pub use extract::Regions;
pub use files::{Files, Format};
pub use genomes::Genome;
pub use index::{GenomeIndex, Record};
pub use options::Options;
pub use search::{Count, Hit, Match, Place, Query, Reads, Report, Strand, Totals};
pub use suffixlab_dynbwt::Policy;

/// What `suffixlab-bwa` shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::change::vcf::{
        BYTES_PER_VARIANT, explained, plain_path, read_variants, send_notes,
    };
    pub use crate::error::public;
    pub use crate::events::{Events, Stage};
    pub use crate::extract::region::{Scope, Wanted};
    pub use crate::names::{as_text, counted, unknown_among};
    pub use crate::options::Choices;
}
