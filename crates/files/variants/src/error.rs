//! Why a VCF file is refused.

use std::io;

use suffixlab_dynbwt::CollectionError;

/// Why a file cannot be read as VCF.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum VcfError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is empty, and a VCF file has at least a header")]
    Empty,
    #[error("it is BCF; convert it with `bcftools view -Oz -o variants.vcf.gz variants.bcf`")]
    Bcf,
    #[error("line {line}: {reason}")]
    Malformed { line: u64, reason: String },
    #[error("line {line}: the file needs more than the limit of {limit} bytes of memory")]
    TooLarge { line: u64, limit: usize },
    #[error("it has no samples, so there is no genotype to select an allele")]
    NoSamples,
    #[error("it has no sample `{name}`; its samples are {}", listed(samples))]
    UnknownSample { name: String, samples: Vec<String> },
    #[error("it has {} samples ({}), and none was chosen", samples.len(), listed(samples))]
    SeveralSamples { samples: Vec<String> },
}

/// Why the variants of a file do not fit a collection. Positions are from 1, as in the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum ConsensusError {
    #[error("line {line}: CHROM `{chrom}` names no record; the records are {}", listed(records))]
    UnknownChrom { line: u64, chrom: String, records: Vec<String> },
    #[error("line {line}: POS is 0, and the first base of `{chrom}` is at 1")]
    BeforeStart { line: u64, chrom: String },
    #[error("line {line}: position {pos} is past the end of `{chrom}`, which has {len} bases")]
    PastEnd { line: u64, chrom: String, pos: u64, len: usize },
    #[error(
        "line {line}: the allele `{allele}` cannot be applied; an allele must be bases, <DEL>, \
         or one of *, ., <*> and <NON_REF>, which change nothing"
    )]
    UnsupportedAllele { line: u64, allele: String },
    #[error(
        "line {line}: REF is {expected}, but `{chrom}` has {found} at position {pos} (REF differs \
         on {differing} of the {lines} lines checked)"
    )]
    WrongRef {
        line: u64,
        chrom: String,
        pos: u64,
        expected: String,
        found: String,
        differing: usize,
        lines: usize,
    },
    #[error(transparent)]
    Collection(#[from] CollectionError),
}

/// Lists the first ten of `names` for a message, and says how many more there are.
pub(crate) fn listed(names: &[String]) -> String {
    const SHOWN: usize = 10;
    let shown = names.iter().take(SHOWN).map(|name| format!("`{name}`"));
    let shown = Vec::from_iter(shown).join(", ");
    match names.len() {
        0 => "none".into(),
        1..=SHOWN => shown,
        all => format!("{shown} and {} more", all - SHOWN),
    }
}

/// The start of a field, for a message.
pub(crate) fn excerpt(field: &[u8]) -> String {
    const SHOWN: usize = 40;
    let more = if field.len() > SHOWN { "..." } else { "" };
    format!("{}{more}", field[..field.len().min(SHOWN)].escape_ascii())
}
