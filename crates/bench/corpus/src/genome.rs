//! A strain's genome as records: read from its file, or generated in its place.

use std::io;

use suffixlab_formats::{FastaWriter, Record, Records, SEPARATOR};

use crate::generate::Generator;
use crate::strains::Strain;
use crate::{Input, Origin, Species, apply_variants, random_variants};

/// A generated strain has a variant in this many bases of its model, so two differ in about 1%.
const BASES_PER_VARIANT: usize = 200;

/// The genome of one strain, or what is generated in its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Genome {
    /// The strain's name in the catalogue, such as `COL`, even if this only stands in for it.
    pub strain: &'static str,
    /// Its species.
    pub species: Species,
    /// The name in every table. A generated genome never has a strain's.
    pub name: String,
    /// Whether it is the published genome, or generated.
    pub origin: Origin,
    /// Its chromosomes. No two records in the catalogue have the same name.
    pub records: Vec<Record>,
}

impl Genome {
    /// The genome in the checked bytes of the strain's file.
    pub(crate) fn published(strain: &Strain, fasta: &[u8]) -> Self {
        Self::parse(strain, strain.name.into(), Origin::Published, fasta)
    }

    /// A genome with the record lengths of `strain`. It is a variant of `relative`, a published
    /// genome of the same species, or else of random bases that all of the species share.
    pub(crate) fn generated(strain: &Strain, relative: Option<&Self>) -> Self {
        let kind = relative.map_or("strain".into(), |relative| format!("from-{}", relative.name));
        let name = format!("generated-{kind}-{}", strain.symbols());
        let write = || {
            let mut fasta = FastaWriter::new(Vec::new());
            for (index, &len) in strain.lengths.iter().enumerate() {
                let sequence = match relative {
                    Some(relative) => descendant(&relative.records[index].sequence, len),
                    None => descendant(&ancestor(strain.species, index), len),
                };
                fasta.write_record(format!("{name}.{}", index + 1).as_bytes(), &sequence)?;
            }
            fasta.finish()
        };
        let fasta = write().expect("bases can be written to memory");
        Self::parse(strain, name, Origin::Generated, &fasta)
    }

    fn parse(strain: &Strain, name: String, origin: Origin, fasta: &[u8]) -> Self {
        let records = Records::new(fasta).collect::<io::Result<_>>();
        let records = records.expect("the file is a known one, or was written here");
        Self { strain: strain.name, species: strain.species, name, origin, records }
    }

    /// The records as one text, joined as those of a user's FASTA file are.
    pub(crate) fn into_input(self) -> Input {
        let sequences = Vec::from_iter(self.records.into_iter().map(|record| record.sequence));
        Input { name: self.name, origin: self.origin, bytes: sequences.join(&SEPARATOR) }
    }
}

/// Random bases, as many as the longest record number `index` of the species has.
fn ancestor(species: Species, index: usize) -> Vec<u8> {
    let lengths = Strain::all_of(species).map(|strain| strain.lengths[index]);
    Generator::Dna.generate(lengths.max().unwrap_or_default())
}

/// `model` with random variants, and then cut to `len` or filled up with bases of its own.
fn descendant(model: &[u8], len: usize) -> Vec<u8> {
    // No two records have the same length, so that serves as the seed.
    let mut sequence = random_variants(model, model.len() / BASES_PER_VARIANT, len as u64)
        .and_then(|variants| apply_variants(model, &variants))
        .expect("the variants are few, and drawn from the model");
    sequence.extend(Generator::Dna.generate(len.saturating_sub(sequence.len())));
    sequence.truncate(len);
    sequence
}
