//! The changes that an update makes, and the new reference that they give.

mod names;
mod splice;

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use suffixlab_dynbwt::RecordId;
use suffixlab_fmcore::Replacement;
use suffixlab_formats::is_symbol;
use suffixlab_genomes::internal::{
    BYTES_PER_VARIANT, Events, Scope, explained, plain_path, read_variants, send_notes,
};
use suffixlab_system::{WrongUsage, input_name};
use suffixlab_variants::Consensus;

use self::names::OldRecords;
use self::splice::Splice;
use crate::Vcf;
use crate::files::Prefix;
use crate::files::output::NewIndex;
use crate::reference::Reference;
use crate::reference::fasta::{Growing, Size};

/// What [`update`](crate::update) changes. Positions and names refer to the old records, whatever else
/// is changed.
///
/// ```
/// use suffixlab_bwa::{Changes, Vcf};
///
/// let vcf = Vcf::new("calls.vcf.gz").sample("NA12878").pass_only(true);
/// let changes = Changes::default().variants(vcf).mask("par.bed").remove("chrEBV").add("phix.fa");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Changes {
    variants: Option<Vcf>,
    mask: Option<PathBuf>,
    removed: Vec<String>,
    added: Vec<PathBuf>,
    pub(crate) chain: Option<PathBuf>,
}

impl Changes {
    /// Applies the variants of a VCF file. One that covers a masked or removed base is skipped and
    /// counted. Of the file's settings, only those that choose lines and alleles may be used.
    pub fn variants(self, vcf: impl Into<Vcf>) -> Self {
        Self { variants: Some(vcf.into()), ..self }
    }

    /// Turns the bases in the regions of a BED file into `N`.
    pub fn mask(self, bed: impl AsRef<Path>) -> Self {
        Self { mask: Some(bed.as_ref().into()), ..self }
    }

    /// Also removes the record with this `name`.
    pub fn remove(mut self, name: impl Into<String>) -> Self {
        self.removed.push(name.into());
        self
    }

    /// Also adds the records of a FASTA file, after all others. Their names must be new.
    #[allow(clippy::should_implement_trait, reason = "it has the name of its flag")]
    pub fn add(mut self, fasta: impl AsRef<Path>) -> Self {
        self.added.push(fasta.as_ref().into());
        self
    }

    /// Also writes a UCSC chain file from the old records that stay to the new.
    pub fn chain(self, path: impl AsRef<Path>) -> Self {
        Self { chain: Some(path.as_ref().into()), ..self }
    }

    /// The files that these changes read.
    pub(crate) fn inputs(&self) -> Result<Vec<&Path>, WrongUsage> {
        let vcf = self.variants.as_ref().map(plain_path).transpose()?;
        Ok(vcf
            .into_iter()
            .chain(self.mask.iter().chain(&self.added).map(PathBuf::as_path))
            .collect())
    }

    /// Makes these changes to the reference of the `old` index, within `memory`, and writes the chain
    /// file.
    pub(crate) fn make(
        &self,
        old: Old,
        memory: usize,
        events: &Events,
        files: &mut NewIndex,
    ) -> Result<Changed> {
        let mut records = OldRecords::new(old, events);
        for name in &self.removed {
            let record = records.named(name).ok_or_else(|| records.unknown(name))?;
            records.is_removed[record.0] = true;
        }
        if let Some(bed) = &self.mask {
            records.read_mask(bed)?;
        }
        let (consensus, variant_bytes) = self.consensus(&records, memory, events)?;
        if let Some(chain) = &self.chain {
            files.write(chain, |out| {
                (1..).zip(records.kept()).try_for_each(|(id, (number, record))| {
                    let (len, name) = (record.positions.len(), record.shown());
                    consensus.write_chain(&mut *out, id, RecordId(number), len, [&name, &name])
                })
            })?;
        }

        let mut splice = Splice::new(old.reference, &records.masked);
        for (number, record) in records.kept() {
            let first = consensus.changes.partition_point(|it| it.region.record.0 < number);
            let own =
                consensus.changes[first..].iter().take_while(|it| it.region.record.0 == number);
            splice.push_record(record, own)?;
        }
        let (reference, unchanged) = splice.finish();
        let kept = reference.records.len();
        let mut reference = Growing::new(reference, memory.saturating_sub(variant_bytes));
        self.added.iter().try_for_each(|fasta| reference.read(fasta, events))?;
        let size = reference.size();
        let replacements = unchanged.replacements(old.reference.len(), size.bases);
        let masked = records.masked.iter().map(Range::len).sum();
        let (applied, skipped) = (consensus.applied, consensus.skipped);
        let (mut reference, peak) = (reference.finish(), variant_bytes + size.bytes);
        // bwa takes the CR after `>name ` for a comment, and the new FASTA file has no CRs.
        reference
            .records
            .iter_mut()
            .filter(|it| it.comment == b"\r")
            .for_each(|it| it.comment.clear());
        if peak <= memory {
            check(&reference, kept)?;
        }
        Ok(Changed { reference, size, peak, replacements, applied, skipped, masked })
    }

    /// The changes that the variants make, and the bytes that working them out takes.
    fn consensus(
        &self,
        records: &OldRecords,
        memory: usize,
        events: &Events,
    ) -> Result<(Consensus, usize)> {
        let Some(vcf) = &self.variants else { return Ok(Default::default()) };
        let (variants, rules) = read_variants(vcf, memory, events)?;
        let consensus = match variants.chroms().iter().find(|chrom| records.is_ambiguous(chrom)) {
            Some(chrom) => Err(records.unknown(chrom)),
            None => Consensus::of(&variants, records, &rules).map_err(explained),
        };
        let name = input_name(plain_path(vcf)?);
        let consensus = consensus.with_context(|| format!("cannot apply {name}"))?;
        send_notes(&consensus.notes, events);
        Ok((consensus, BYTES_PER_VARIANT * variants.len()))
    }
}

/// The index that is being updated.
#[derive(Clone, Copy)]
pub(crate) struct Old<'a> {
    pub prefix: &'a Prefix,
    pub reference: &'a Reference,
}

/// The outcome of some [`Changes`].
pub(crate) struct Changed {
    /// The new reference. It is whole only if `peak` is within the memory.
    pub reference: Reference,
    pub size: Size,
    /// The most bytes that making the changes took.
    pub peak: usize,
    /// What differs between the old text and the new, on both strands.
    pub replacements: Vec<Replacement>,
    pub applied: usize,
    pub skipped: usize,
    pub masked: usize,
}

/// Refuses a new reference that would be of no use. Its first `kept` records are old ones.
fn check(reference: &Reference, kept: usize) -> Result<()> {
    ensure!(reference.len() > 0, "the new index would have no bases");
    if let Some((_, record)) = reference.repeated_names().find(|&(number, _)| number >= kept) {
        let name = record.shown();
        bail!(
            "there is already a record named `{name}`; rename the new one, or replace the old with --remove {name}"
        );
    }
    // At the start of a line, bwa would take `+` for FASTQ, and our own reader `//` for GenBank.
    let is_writable = |letter: u8| is_symbol(letter) && !matches!(letter, b'+' | b'/');
    if let Some(hole) = reference.holes.iter().find(|hole| !is_writable(hole.letter)) {
        let start = hole.positions.start;
        let record =
            &reference.records[reference.records.partition_point(|it| it.positions.end <= start)];
        bail!(
            "the new `{}` would have `{}` at position {}, which cannot be written in a sequence",
            record.shown(),
            hole.letter.escape_ascii(),
            start - record.positions.start + 1
        );
    }
    Ok(())
}
