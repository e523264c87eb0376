//! Obtaining the strains' genomes.

use super::{Store, out_of_reach};
use crate::notes::Notes;
use crate::strains::Strain;
use crate::{CorpusError, Genome, Species};

impl Store {
    /// The genomes of these `species`, in the order of the catalogue. [`Species::ALL`] gives all
    /// sixteen, which have 48 million bases.
    ///
    /// A strain that is out of reach is generated, with records of the same lengths. It is about
    /// 99% like the other generated ones of its species, and like the first published one if
    /// there is any.
    ///
    /// ```
    /// use suffixlab_corpus::{Origin, Species, Store};
    ///
    /// # let cache = tempfile::tempdir()?;
    /// let mut store = Store::new(cache.path()); // `Store::from_env` finds the published files
    /// let genomes = store.genomes(&[Species::SAureus], &mut |note| eprintln!("{note}"))?;
    /// let strains = Vec::from_iter(genomes.iter().map(|genome| genome.strain));
    /// assert_eq!(strains, ["COL", "JKD6008", "N315", "RF122", "USA300_FPR3757"]);
    /// assert_eq!(genomes[0].origin, Origin::Generated);
    /// assert_eq!(genomes[0].records[0].header.name(), b"generated-strain-2809422.1");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn genomes(
        &mut self,
        species: &[Species],
        notes: Notes,
    ) -> Result<Vec<Genome>, CorpusError> {
        let mut genomes = Vec::new();
        for wanted in Species::ALL.iter().filter(|known| species.contains(known)) {
            genomes.extend(self.relatives(&Vec::from_iter(Strain::all_of(*wanted)), notes)?);
        }
        Ok(genomes)
    }

    /// The genomes of `strains`, which are of one species.
    pub(super) fn relatives(
        &mut self,
        strains: &[&Strain],
        notes: Notes,
    ) -> Result<Vec<Genome>, CorpusError> {
        let mut found = Vec::new();
        for strain in strains {
            let fasta = self.obtain_file(&strain.file, notes)?;
            found.push(fasta.map(|fasta| Genome::published(strain, &fasta)));
        }
        let relative = found.iter().flatten().next().cloned();
        let genomes = strains.iter().zip(found).map(|(strain, found)| {
            found.unwrap_or_else(|| generate(strain, relative.as_ref(), notes))
        });
        Ok(genomes.collect())
    }

    /// The genome of one strain. No other is downloaded just to generate it from.
    pub(super) fn genome(&mut self, strain: &Strain, notes: Notes) -> Result<Genome, CorpusError> {
        if let Some(fasta) = self.obtain_file(&strain.file, notes)? {
            return Ok(Genome::published(strain, &fasta));
        }
        for relative in Strain::all_of(strain.species) {
            if let Some(fasta) = self.read_local(&relative.file, &mut |_| ())? {
                return Ok(generate(strain, Some(&Genome::published(relative, &fasta)), notes));
            }
        }
        Ok(generate(strain, None, notes))
    }
}

fn generate(strain: &Strain, relative: Option<&Genome>, notes: Notes) -> Genome {
    let genome = Genome::generated(strain, relative);
    notes(out_of_reach(strain.name, &genome.name));
    genome
}
