//! Applying the variants of a VCF file.

use anyhow::{Context, Result, ensure};
use suffixlab_dynbwt::{Collection, RecordId, UpdateReport};
use suffixlab_system::{OutputFile, input_name, refuse_overwriting};
use suffixlab_variants::{Consensus, Rules, Variants};

use super::vcf::{BYTES_PER_VARIANT, Vcf, explained, read_variants, send_notes};
use super::{Change, Update};
use crate::GenomeIndex;
use crate::error::public;
use crate::genomes::Genomes;
use crate::names::{counted, with_hint};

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
        let among = self.records_for(vcf)?;
        if let Some(chain) = &vcf.chain {
            refuse_overwriting(self.inputs, [chain])?;
            OutputFile::refuse_same(chain, self.output)?;
            self.beside = Some(OutputFile::create(chain)?);
        }
        let (name, events) = (input_name(&vcf.path), self.events);
        let (variants, mut rules) = read_variants(vcf, usize::MAX, events)?;
        rules.among = among;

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

        send_notes(&consensus.notes, events);
        if vcf.prefix.is_some() {
            let added = counted(self.collection.records().len() - lens.len(), "changed record");
            events.note(format_args!("added {added}; a record without variants is not copied"));
        }
        (self.update.applied, self.update.skipped) = (consensus.applied, consensus.skipped);
        Ok(())
    }

    /// The records that the variants may name, if that is not all.
    fn records_for(&self, vcf: &Vcf) -> Result<Option<Vec<RecordId>>> {
        let Some(genome) = &vcf.genome else { return Ok(None) };
        let genomes = Genomes::of(self.collection);
        let records = genomes.records_of(genome)?;
        if let Some(new) = &vcf.new_genome {
            ensure!(genomes.records_of(new).is_err(), "there is already a genome named `{new}`");
        }
        Ok(Some(records))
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
