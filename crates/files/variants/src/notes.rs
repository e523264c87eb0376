//! Warnings about a file that was accepted.

use std::fmt;

use crate::error::listed;

/// Something in a file that was skipped or ignored. `Display` gives a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each kind says what its fields are")]
pub enum Note {
    /// Each line's first `ALT` was taken, though the file has genotypes of these `samples`.
    GenotypesIgnored { samples: Vec<String> },
    /// This many `lines` have no `GT`, or a genotype too short for the haplotype.
    NoGenotype { lines: usize, first_line: u64 },
    /// The variant on `line`, at `chrom` and `pos`, overlaps the one on `taken_line`.
    Overlap { line: u64, chrom: String, pos: u64, taken_line: u64 },
    /// This many `lines` overlap too, and have no note of their own.
    MoreOverlaps { lines: usize },
    /// This many `lines` have one of these `chroms`, which name no record.
    UnknownChroms { lines: usize, chroms: Vec<String> },
    /// This many `lines` were left out, because they failed a filter.
    Filtered { lines: usize },
    /// This many `lines` have an allele that cannot be applied.
    Unsupported { lines: usize, first_line: u64 },
    /// This many `lines` cover bases that are masked or removed.
    Masked { lines: usize, first_line: u64 },
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count: &usize| if *count == 1 { "" } else { "s" };
        match self {
            Self::GenotypesIgnored { samples } => write!(
                f,
                "each line's first ALT is applied, whatever the genotypes of {}",
                listed(samples)
            ),
            Self::NoGenotype { lines, first_line } => write!(
                f,
                "ignored {lines} line{} with no GT or without the chosen haplotype; the first is \
                 line {first_line}",
                plural(lines)
            ),
            Self::Overlap { line, chrom, pos, taken_line } => write!(
                f,
                "skipped line {line}: {chrom}:{pos} overlaps the variant on line {taken_line}"
            ),
            Self::Filtered { lines } => {
                write!(f, "left out {lines} line{} whose FILTER is not PASS", plural(lines))
            }
            Self::Unsupported { lines, first_line } => write!(
                f,
                "skipped {lines} line{} whose allele cannot be applied; the first is line {first_line}",
                plural(lines)
            ),
            Self::Masked { lines, first_line } => write!(
                f,
                "skipped {lines} variant{} on masked or removed bases; the first is on line {first_line}",
                plural(lines)
            ),
            Self::MoreOverlaps { lines } => {
                write!(f, "skipped {lines} more overlapping variant{}", plural(lines))
            }
            Self::UnknownChroms { lines, chroms } => write!(
                f,
                "skipped {lines} line{} with an unknown CHROM: {}",
                plural(lines),
                listed(chroms)
            ),
        }
    }
}
