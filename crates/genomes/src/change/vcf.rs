//! A VCF file, the way to apply it, and reading it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow};
use suffixlab_formats::{Malformed, Unpacked};
use suffixlab_system::{WrongUsage, available_memory, input_name};
use suffixlab_variants::{
    ConsensusError, Note, Rules, Selection, UnknownChrom, Variants, VcfError,
};

use crate::events::Events;
use crate::names::{check_genome, check_prefix, counted};

/// Checking and applying a line takes at least twice the memory of reading it, on top of that.
const MEMORY_OVER_READING: u64 = 3;

/// The bytes that a variant takes while it is applied: its line, its change and its expected letters.
pub const BYTES_PER_VARIANT: usize = 300;

/// A VCF file, and the way to apply it. A path converts to this.
///
/// ```
/// use suffixlab_genomes::Vcf;
///
/// let vcf = Vcf::new("calls.vcf.gz").sample("NA12878").genome("GRCh38").as_genome("NA12878");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Vcf {
    pub(super) path: PathBuf,
    selection: Selection,
    ignores_unknown: bool,
    pub(super) prefix: Option<String>,
    pub(super) genome: Option<String>,
    pub(super) new_genome: Option<String>,
    is_pass_only: bool,
    skips_unsupported: bool,
    pub(super) chain: Option<PathBuf>,
}

impl Vcf {
    /// The file at `path`, plain or compressed. By default each line's first `ALT` is applied.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().into(), ..Self::default() }
    }

    /// Applies the alleles in this sample's genotypes.
    pub fn sample(mut self, name: impl Into<String>) -> Self {
        self.selection.sample = Some(name.into());
        self
    }

    /// Applies this allele of each genotype, counted from 1, in place of the first that is not the
    /// reference.
    pub fn haplotype(mut self, number: NonZeroUsize) -> Self {
        self.selection.haplotype = Some(number);
        self
    }

    /// Skips the lines whose `CHROM` names no record, in place of refusing the file.
    pub fn ignore_unknown(self, ignores_unknown: bool) -> Self {
        Self { ignores_unknown, ..self }
    }

    /// Keeps the original records, and adds changed copies whose names start with `prefix`.
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: Some(prefix.into()), ..self }
    }

    /// Looks each `CHROM` up in this genome.
    pub fn genome(self, name: impl Into<String>) -> Self {
        Self { genome: Some(name.into()), ..self }
    }

    /// Keeps the [genome](Self::genome), and adds a whole changed copy of it under this name.
    pub fn as_genome(self, name: impl Into<String>) -> Self {
        Self { new_genome: Some(name.into()), ..self }
    }

    /// Takes only the lines whose `FILTER` is `PASS` or `.`.
    pub fn pass_only(self, is_pass_only: bool) -> Self {
        Self { is_pass_only, ..self }
    }

    /// Skips the lines whose allele cannot be applied, such as `<DUP>`, in place of refusing the file.
    pub fn skip_unsupported(self, skips_unsupported: bool) -> Self {
        Self { skips_unsupported, ..self }
    }

    /// Also writes a UCSC chain file from the old records to the new.
    pub fn chain(self, path: impl AsRef<Path>) -> Self {
        Self { chain: Some(path.as_ref().into()), ..self }
    }

    pub(super) fn check_usage(&self) -> Result<(), WrongUsage> {
        check_prefix(self.prefix.as_deref())?;
        let Some(new) = &self.new_genome else { return Ok(()) };
        if self.genome.is_none() || self.prefix.is_some() {
            return Err(WrongUsage("--as needs --genome, and cannot go with --prefix".into()));
        }
        check_genome(new)
    }

    fn read(&self, memory: usize) -> Result<Variants> {
        let free = available_memory().map_or(u64::MAX, |memory| memory.bytes);
        let limit = free.min(memory as u64) / MEMORY_OVER_READING;
        let mut file = Unpacked::open(&self.path)?;
        let (selection, limit) = (&self.selection, limit.try_into().unwrap_or(usize::MAX));
        let read = match self.is_pass_only {
            true => Variants::read_passed(&mut file, selection, limit),
            false => Variants::read(&mut file, selection, limit),
        };
        read.map_err(|error| match error {
            VcfError::SeveralSamples { .. } => anyhow!("{error}; name one with --sample"),
            VcfError::Malformed { .. } => blamed(&mut file, error),
            VcfError::Io(error) => error.into(),
            _ => error.into(),
        })
    }
}

impl<P: AsRef<Path>> From<P> for Vcf {
    fn from(path: P) -> Self {
        Self::new(path)
    }
}

/// Damage to a compressed file shows first as a bad line, and only later in a checksum.
fn blamed(file: &mut Unpacked, error: VcfError) -> Error {
    file.blame(Malformed::error("VCF", error.to_string())).into()
}

/// `error`, with the flag that would avoid it.
pub fn explained(error: ConsensusError) -> Error {
    match error {
        ConsensusError::UnknownChrom { ref chrom, ref records, .. }
            if records.iter().any(|name| name.ends_with(&format!("#{chrom}"))) =>
        {
            anyhow!("{error}; name its genome with --genome")
        }
        ConsensusError::UnknownChrom { .. } => {
            anyhow!("{error}; --ignore-unknown skips such lines")
        }
        ConsensusError::WrongRef { differing: 2.., .. } => {
            anyhow!("{error}; the file may be for another assembly, or have been applied already")
        }
        ConsensusError::UnsupportedAllele { .. } => {
            anyhow!("{error}; --skip-unsupported skips such lines")
        }
        ConsensusError::Collection(error) => error.into(),
        _ => error.into(),
    }
}

/// The path of `vcf`, for a job that has no genomes and makes no copies.
pub fn plain_path(vcf: &Vcf) -> Result<&Path, WrongUsage> {
    match (&vcf.prefix, &vcf.genome, &vcf.new_genome, &vcf.chain) {
        (None, None, None, None) => Ok(&vcf.path),
        _ => Err(WrongUsage(
            "this VCF file cannot have a prefix, a genome or a chain of its own".into(),
        )),
    }
}

/// Reads the lines of `vcf`, unless applying them would surely take more than `memory`, or more than is
/// free. Returns them, and the rules by which they are skipped.
pub fn read_variants(vcf: &Vcf, memory: usize, events: &Events) -> Result<(Variants, Rules)> {
    let name = input_name(&vcf.path);
    let variants = events.during(format!("reading {name}"), || vcf.read(memory));
    let variants = variants.with_context(|| format!("cannot read {name}"))?;
    events.info(format_args!("read {name} as VCF: {}", counted(variants.len(), "variant")));
    let unknown = if vcf.ignores_unknown { UnknownChrom::Skip } else { UnknownChrom::Refuse };
    let mut rules = Rules::from(unknown);
    rules.skips_unsupported = vcf.skips_unsupported;
    Ok((variants, rules))
}

/// Sends the `notes` about a file's lines to `events`.
pub fn send_notes(notes: &[Note], events: &Events) {
    for note in notes {
        let is_genotypes = matches!(note, Note::GenotypesIgnored { .. });
        let hint = if is_genotypes { "; --sample or --haplotype lets them decide" } else { "" };
        events.note(format_args!("{note}{hint}"));
    }
}
