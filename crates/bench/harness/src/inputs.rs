//! Which texts a run measures.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use suffixlab_corpus::{Entry, Group, Input, Store};
use suffixlab_formats::{Layout, SEPARATOR};

use crate::experiments::human_like_input;
use crate::genomes::Genomes;
use crate::source::{DefaultInput, Panel, Source};
use crate::vcf::Vcf;
use crate::{Experiment, HarnessError, Profile};

/// The texts that a run measures.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// Catalogue files.
    pub entries: Vec<&'static Entry>,
    /// The user's own texts, with distinct names.
    ///
    /// If this or `entries` has any, every experiment measures just those. Otherwise each takes
    /// its own files from the catalogue.
    pub own: Vec<Input>,
    /// The records of those of `own` that were read as FASTA or FASTQ, by the text's name. Any
    /// other text is one record, of its own name.
    pub layouts: BTreeMap<String, Layout>,
    /// VCF files. Each is applied, in place of random variants, to those of `own` that have all of
    /// its records.
    pub variants: Vec<PathBuf>,
    /// A folder that may hold real variants of the catalogue's strains: `A--B.vcf.gz` is for
    /// strain A.
    pub strain_variants: Option<PathBuf>,
}

impl Inputs {
    /// Obtains the inputs of `experiments`, and their texts.
    pub(crate) fn obtain(
        self,
        experiments: &[&Experiment],
        profile: Profile,
        mut store: Store,
        notes: &mut dyn FnMut(String),
    ) -> Result<(Vec<Source>, Vec<Vec<u8>>), HarnessError> {
        let by_default = self.entries.is_empty() && self.own.is_empty();
        let describe = |Input { name, origin, bytes, .. }| {
            let genomes = match self.layouts.get(&name) {
                Some(layout) if layout.text_len() == bytes.len() => Genomes::of_layout(layout),
                _ => Genomes::single(&name, bytes.len()),
            };
            (Source::new(name, origin, &bytes, genomes), bytes)
        };
        let mut own = Vec::from_iter(self.own.into_iter().map(describe));
        give_variants(&self.variants, &mut own, experiments)?;

        let is_wanted = |entry: &&Entry| match by_default {
            true => experiments.iter().any(|experiment| (experiment.takes)(entry, profile)),
            false => self.entries.iter().any(|named| named.name() == entry.name()),
        };
        let mut obtained = Vec::new();
        for entry in Entry::all().iter().filter(is_wanted) {
            let Input { name, origin, bytes, .. } = store.obtain(entry, notes)?;
            let genomes = match entry.group() {
                Group::Strains => {
                    Genomes::unnamed(bytes.split(|&byte| byte == SEPARATOR).map(<[u8]>::len))
                }
                _ => Genomes::single(&name, bytes.len()),
            };
            let default = by_default.then_some(DefaultInput::Entry(entry));
            obtained
                .push((Source { default, ..Source::new(name, origin, &bytes, genomes) }, bytes));
        }
        if by_default {
            let panels = experiments.iter().flat_map(|experiment| (experiment.panels)(profile));
            let panels = Vec::from_iter(BTreeSet::from_iter(panels.copied()));
            let folder = self.strain_variants.as_deref();
            obtained.extend(Panel::obtain(&panels, profile, folder, &mut store, notes)?);
            if experiments.iter().any(|experiment| experiment.takes_human_like) {
                obtained.extend(human_like_input(profile));
            }
        }
        Ok(obtained.into_iter().chain(own).unzip())
    }
}

/// Attaches each VCF file at `paths` to the `inputs` that have its records. The tables call it by
/// its file name, with a number added if two files have that name.
fn give_variants(
    paths: &[PathBuf],
    inputs: &mut [(Source, Vec<u8>)],
    experiments: &[&Experiment],
) -> Result<(), HarnessError> {
    let mut copies = BTreeMap::<String, usize>::new();
    for path in paths {
        let mut vcf = Vcf::read(path)?;
        if !experiments.iter().any(|experiment| experiment.applies_variants) {
            return Err(
                vcf.refusal("only the experiment `variant-speedup` applies variants".into())
            );
        }
        let copy = copies.entry(vcf.name.clone()).and_modify(|copy| *copy += 1).or_insert(1);
        if *copy > 1 {
            vcf.name += &format!(" ({copy})");
        }
        let (vcf, mut lacks) = (Rc::new(vcf), Vec::new());
        for (input, _) in inputs.iter_mut() {
            let first = &input.genomes.records()[0].name;
            match vcf.unknown_chrom(&input.genomes) {
                None => input.vcfs.push(vcf.clone()),
                Some(chrom) => lacks.push(format!(
                    "; {} has no record `{chrom}` (its first is `{first}`)",
                    input.name
                )),
            }
        }
        if lacks.len() == inputs.len() {
            return Err(vcf.refusal(format!("no `--input` has their records{}", lacks.concat())));
        }
    }
    Ok(())
}
