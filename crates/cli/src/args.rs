//! Arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use suffixlab_corpus::{CorpusError, Entry, Format, Reading, read_text_within};
use suffixlab_genomes::{Policy, Vcf};
use suffixlab_recode::Strategy;
use suffixlab_system::{Limit, Size, input_name, refuse_own_file};

use crate::output::{note, warn};

/// Parses one of `values` by its name, so that help and errors list them all.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let values: Vec<T> = values.into_iter().collect();
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).map(move |given| {
        values
            .iter()
            .copied()
            .find(|&value| name(value) == given)
            .expect("the name was one of these")
    })
}

pub fn catalogue_entry() -> impl TypedValueParser<Value = &'static Entry> {
    one_of(Entry::all(), Entry::name)
}

const FORMATS: [(&str, Format); 4] = [
    ("auto", Format::Auto),
    ("raw", Format::Raw),
    ("fasta", Format::Fasta),
    ("fastq", Format::Fastq),
];

#[derive(clap::Args)]
pub struct FormatArg {
    /// How to read a file: `auto` decides from its name, such as x.fa, x.fq or x.fa.gz
    #[arg(
        long,
        default_value = "auto",
        value_parser = one_of(FORMATS, |(name, _)| name).map(|(_, format)| format)
    )]
    pub format: Format,
}

impl FormatArg {
    /// Reads the text at `path` and the places of its records, unless it is over `limit`, and notes
    /// how it was read.
    pub fn reading(&self, path: &Path, limit: &Limit) -> anyhow::Result<Reading> {
        let reading = match read_text_within(path, self.format, limit.symbols()) {
            Err(CorpusError::OverLimit { symbols, is_exact, .. }) => {
                return Err(limit.refusal(path, symbols, is_exact));
            }
            read => read?,
        };
        refuse_own_file(path, reading.looks_like())?;
        let (name, symbols) = (input_name(path), reading.bytes.len());
        let plural = if symbols == 1 { "" } else { "s" };
        note(format_args!("read {name} as {reading}: {symbols} symbol{plural}"));
        if let Some(doubt) = reading.doubt() {
            warn(path, doubt);
        }
        Ok(reading)
    }

    /// As [`reading`](Self::reading), for an index whose matches do not stop at a record's end. It
    /// says so if there are several records.
    pub fn reading_joined(&self, path: &Path, limit: &Limit) -> anyhow::Result<Reading> {
        let reading = self.reading(path, limit)?;
        if let Some(records @ 2..) = reading.layout.as_ref().map(|layout| layout.records().count())
        {
            warn(
                path,
                format_args!(
                    "its {records} records are indexed as one joined text, with a newline as the \
                 separator between them, and matches can cross the separator"
                ),
            );
        }
        Ok(reading)
    }
}

#[derive(clap::Args)]
pub struct ThreadsArg {
    /// Use this many threads; the output does not depend on the number
    #[arg(long, value_name = "N", default_value = "1",
        value_parser = clap::value_parser!(u16).range(1..=1024)
            .try_map(|threads| NonZeroUsize::try_from(usize::from(threads))))]
    pub threads: NonZeroUsize,
}

#[derive(clap::Args)]
pub struct MemoryArg {
    /// The most memory that the process may take, such as 500M or 5G [default: the free memory]
    #[arg(long, value_name = "SIZE")]
    pub memory: Option<Size>,
}

#[derive(clap::Args)]
pub struct StrategyArgs {
    /// The strategy, which chooses the next repeat to replace
    #[arg(long, value_name = "S", default_value = "max-compression",
        value_parser = one_of(Strategy::ALL.iter().copied(), Strategy::name))]
    pub strategy: Strategy,
    /// The seed of the random strategy
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(clap::Args)]
pub struct TextArgs {
    /// The text; `-` is standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub format: FormatArg,
}

/// The flags that choose the lines and the alleles of a VCF file.
#[derive(clap::Args)]
pub struct VcfArgs {
    /// Apply the alleles in this sample's genotypes [default: each line's first ALT]
    #[arg(short, long, value_name = "S")]
    sample: Option<String>,
    /// Apply the N-th allele of each genotype, counted from 1 [default: the first that is not the
    /// reference]
    #[arg(short = 'H', long, value_name = "N")]
    haplotype: Option<NonZeroUsize>,
    /// Skip the lines whose CHROM names no record
    #[arg(long)]
    ignore_unknown: bool,
    /// Take only the lines whose FILTER is PASS or `.`
    #[arg(long)]
    pass_only: bool,
    /// Skip the lines whose allele cannot be applied, such as <DUP> or a breakend
    #[arg(long)]
    #[allow(rustdoc::invalid_html_tags, reason = "it is a line of help")]
    skip_unsupported: bool,
}

impl VcfArgs {
    /// The file at `path`, with these flags.
    pub fn vcf(&self, path: &Path) -> Vcf {
        let vcf = Vcf::new(path).ignore_unknown(self.ignore_unknown).pass_only(self.pass_only);
        let vcf =
            with(vcf.skip_unsupported(self.skip_unsupported), self.sample.as_ref(), Vcf::sample);
        with(vcf, self.haplotype, Vcf::haplotype)
    }
}

/// `value` with `setting` made by `set`, if it was given.
pub fn with<T, S>(value: T, setting: Option<S>, set: impl FnOnce(T, S) -> T) -> T {
    match setting {
        Some(setting) => set(value, setting),
        None => value,
    }
}

/// The policies of a structure that keeps no patch.
pub fn unpatched_policies() -> impl Iterator<Item = Policy> {
    Policy::ALL.iter().copied().filter(|&policy| policy != Policy::Patch)
}
