//! What to find.

use std::path::{Path, PathBuf};

use suffixlab_formats::Bases;
use suffixlab_system::WrongUsage;

/// Patterns, and the way to match them.
///
/// A record of nucleotides is searched on both strands, and T and U are one letter there. Letter
/// case matters only in raw records. A pattern that cannot match as it is typed loses its spaces,
/// quotes, ends such as `5'-`, and modifications such as `/5Phos/`.
///
/// ```
/// use suffixlab_genomes::Query;
///
/// let guide = Query::new("GAGTCCGAGCAGAAGAAGAA").mismatches(3).pam("NGG");
/// let primers = Query::default().patterns("primers.tsv").iupac(true);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Query {
    pub(super) typed: Vec<Vec<u8>>,
    pub(super) file: Option<PathBuf>,
    pub(super) is_forward_only: bool,
    pub(super) mismatches: u8,
    pub(super) is_iupac: bool,
    /// The letters that must come before the pattern, and after it.
    pub(super) pams: [Option<Vec<u8>>; 2],
    pub(super) max_hits: Option<u64>,
}

/// What is written for each pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// A line of BED for each hit. Its score is its number of mismatches.
    Hits,
    /// A line `name<TAB>count`.
    Counts,
    /// A line of a table, with the number of hits in each genome.
    ByGenome,
}

impl Query {
    /// The most mismatches that a query may allow.
    pub const MOST_MISMATCHES: u8 = 8;

    /// The query for one pattern, which must match exactly.
    pub fn new(pattern: impl AsRef<[u8]>) -> Self {
        Self::all([pattern])
    }

    /// The query for each of these patterns in turn.
    pub fn all(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        Self {
            typed: patterns.into_iter().map(|it| it.as_ref().into()).collect(),
            ..Self::default()
        }
    }

    /// Also finds the patterns in the file at `path`, plain or compressed. It is FASTA, FASTQ, a
    /// list with one pattern on each line, or a sheet with tabs, commas or semicolons.
    pub fn patterns(self, path: impl AsRef<Path>) -> Self {
        Self { file: Some(path.as_ref().into()), ..self }
    }

    /// Leaves out the reverse strand.
    pub fn forward_only(self, is_forward_only: bool) -> Self {
        Self { is_forward_only, ..self }
    }

    /// Finds every place where at most this many letters do not match. It must be less than the
    /// length of each pattern.
    pub fn mismatches(self, mismatches: u8) -> Self {
        Self { mismatches, ..self }
    }

    /// In nucleotides, lets a letter match each letter whose bases are all among its own. So R
    /// matches A, G and R, and an N in a record is matched only by N.
    pub fn iupac(self, is_iupac: bool) -> Self {
        Self { is_iupac, ..self }
    }

    /// Requires these IUPAC letters after the pattern on its strand, with no mismatch. A hit
    /// includes them.
    pub fn pam(mut self, letters: impl AsRef<[u8]>) -> Self {
        self.pams[1] = Some(letters.as_ref().into());
        self
    }

    /// Does what [`pam`](Self::pam) does, for letters before the pattern.
    pub fn pam_before(mut self, letters: impl AsRef<[u8]>) -> Self {
        self.pams[0] = Some(letters.as_ref().into());
        self
    }

    /// Gives at most this many hits of each pattern, chosen among those with the fewest mismatches.
    /// Counts are not limited.
    pub fn max_hits(self, most: u64) -> Self {
        Self { max_hits: Some(most), ..self }
    }

    pub(super) fn check(&self) -> Result<(), WrongUsage> {
        let is_no_pam =
            |pam: &&Vec<u8>| pam.is_empty() || pam.iter().any(|&it| Bases::of(it).is_none());
        Err(WrongUsage(if self.typed.iter().any(Vec::is_empty) {
            "a pattern cannot be empty".into()
        } else if self.mismatches > Self::MOST_MISMATCHES {
            format!("--mismatches is at most {}", Self::MOST_MISMATCHES)
        } else if let Some(pam) = self.pams.iter().flatten().find(is_no_pam) {
            format!("the PAM `{}` must be IUPAC letters, such as NGG", pam.escape_ascii())
        } else {
            return Ok(());
        }))
    }
}
