//! Applying the variants of a VCF file.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow, ensure};
use suffixlab_dynbwt::{Collection, RecordId, UpdateReport};
use suffixlab_formats::{Malformed, Unpacked};
use suffixlab_system::{OutputFile, WrongUsage, available_memory, input_name, refuse_overwriting};
use suffixlab_variants::{
    Consensus, ConsensusError, Note, Rules, Selection, UnknownChrom, Variants, VcfError,
};

use super::{Change, Update};
use crate::GenomeIndex;
use crate::error::public;
use crate::genomes::Genomes;
use crate::names::{check_genome, check_prefix, counted, with_hint};

/// Checking and applying a line takes at least twice the memory of reading it, on top of that.
const MEMORY_OVER_READING: u64 = 3;

/// The bytes that a variant takes while it is applied: its line, its change and its expected letters.
const BYTES_PER_VARIANT: usize = 300;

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
    path: PathBuf,
    selection: Selection,
    ignores_unknown: bool,
    prefix: Option<String>,
    genome: Option<String>,
    new_genome: Option<String>,
    is_pass_only: bool,
    skips_unsupported: bool,
    chain: Option<PathBuf>,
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

    fn check_usage(&self) -> Result<(), WrongUsage> {
        check_prefix(self.prefix.as_deref())?;
        let Some(new) = &self.new_genome else { return Ok(()) };
        if self.genome.is_none() || self.prefix.is_some() {
            return Err(WrongUsage("--as needs --genome, and cannot go with --prefix".into()));
        }
        check_genome(new)
    }

    fn read(&self) -> Result<Variants> {
        let limit =
            available_memory().map_or(u64::MAX, |memory| memory.bytes / MEMORY_OVER_READING);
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

impl GenomeIndex {
    /// Applies the variants of `vcf`, and saves the index. If any line does not fit the records,
    /// the whole file is refused.
    pub fn apply(&mut self, vcf: impl Into<Vcf>) -> crate::Result<Update> {
        let vcf = vcf.into();
        public(|| {
            vcf.check_usage()?;
            refuse_overwriting([&self.path], &vcf.chain)?;
            self.change(std::slice::from_ref(&vcf.path), |change| change.apply(&vcf))
        })
    }
}

impl Change<'_> {
    fn apply(&mut self, vcf: &Vcf) -> Result<()> {
        let rules = self.rules(vcf)?;
        if let Some(chain) = &vcf.chain {
            refuse_overwriting(self.inputs, [chain])?;
            OutputFile::refuse_same(chain, self.output)?;
            self.beside = Some(OutputFile::create(chain)?);
        }
        let (name, events) = (input_name(&vcf.path), self.events);
        let variants = events.during(format!("reading {name}"), || vcf.read());
        let variants = variants.with_context(|| format!("cannot read {name}"))?;
        events.info(format_args!("read {name} as VCF: {}", counted(variants.len(), "variant")));

        self.check_memory(self.collection.len())?;
        let held = BYTES_PER_VARIANT * variants.len();
        self.collection.set_memory(self.budget.fast_heap().saturating_sub(held));
        let lens = Vec::from_iter(self.collection.records().map(|record| record.len()));
        let mut consensus = Consensus::default();
        let made = self.make(format!("applying {name}"), |collection| {
            let report;
            (consensus, report) = make(vcf, &variants, collection, &rules)?;
            Ok(report)
        });
        made.with_context(|| format!("cannot apply {name}"))?;
        self.is_half_made = true;
        self.write_chains(vcf, &consensus, &rules, &lens)?;

        for remark in consensus.notes {
            let is_genotypes = matches!(remark, Note::GenotypesIgnored { .. });
            let hint = if is_genotypes { "; --sample or --haplotype lets them decide" } else { "" };
            events.note(format_args!("{remark}{hint}"));
        }
        if vcf.prefix.is_some() {
            let added = counted(self.collection.records().len() - lens.len(), "changed record");
            events.note(format_args!("added {added}; a record without variants is not copied"));
        }
        (self.update.applied, self.update.skipped) = (consensus.applied, consensus.skipped);
        Ok(())
    }

    fn rules(&self, vcf: &Vcf) -> Result<Rules> {
        let mut rules = Rules::from(if vcf.ignores_unknown {
            UnknownChrom::Skip
        } else {
            UnknownChrom::Refuse
        });
        rules.skips_unsupported = vcf.skips_unsupported;
        let Some(genome) = &vcf.genome else { return Ok(rules) };
        let genomes = Genomes::of(self.collection);
        rules.among = Some(genomes.records_of(genome)?);
        if let Some(new) = &vcf.new_genome {
            ensure!(genomes.records_of(new).is_err(), "there is already a genome named `{new}`");
        }
        Ok(rules)
    }

    /// Writes a chain for each old record that the variants could name. The old records had `lens`.
    fn write_chains(
        &mut self,
        vcf: &Vcf,
        consensus: &Consensus,
        rules: &Rules,
        lens: &[usize],
    ) -> Result<()> {
        let Some(chain) = &mut self.beside else { return Ok(()) };
        let records =
            rules.among.clone().unwrap_or_else(|| (0..lens.len()).map(RecordId).collect());
        chain.write(|out| {
            for (id, record) in (1..).zip(records) {
                let info = self.collection.record(record).expect("variants remove no record");
                let old = if vcf.genome.is_some() { info.own_name() } else { info.name() };
                let is_changed =
                    consensus.changes.binary_search_by_key(&record, |it| it.region.record).is_ok();
                let prefix = vcf.prefix.as_deref().filter(|_| is_changed && vcf.genome.is_none());
                let new = [prefix.unwrap_or_default(), old].concat();
                consensus.write_chain(&mut *out, id, record, lens[record.0], [old, &new])?;
            }
            Ok(())
        })
    }
}

/// Changes the records, or adds changed copies of them.
fn make(
    vcf: &Vcf,
    variants: &Variants,
    collection: &mut Collection,
    rules: &Rules,
) -> Result<(Consensus, UpdateReport)> {
    if vcf.prefix.is_none() && vcf.new_genome.is_none() {
        return Consensus::apply_by(variants, collection, rules).map_err(explained);
    }
    let consensus = Consensus::new_by(variants, collection, rules).map_err(explained)?;
    let report = match vcf.new_genome.as_ref().zip(rules.among.as_ref()) {
        Some((new, records)) => {
            let copies = collection.changed_copies(records, &consensus.changes)?;
            collection.add(copies.into_iter().map(|copy| copy.in_genome(new)).collect())?
        }
        None => {
            let added = collection
                .add_changed(&consensus.changes, vcf.prefix.as_deref().unwrap_or_default());
            added.map_err(|error| with_hint(error, "choose another --prefix"))?
        }
    };
    Ok((consensus, report))
}

/// Damage to a compressed file shows first as a bad line, and only later in a checksum.
fn blamed(file: &mut Unpacked, error: VcfError) -> Error {
    file.blame(Malformed::error("VCF", error.to_string())).into()
}

fn explained(error: ConsensusError) -> Error {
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
