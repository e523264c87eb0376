//! Genomes: named groups of records.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use suffixlab_dynbwt::{Collection, RecordId, RecordInfo};

use crate::GenomeIndex;
use crate::error::public;
use crate::names::{INFO, as_column, unknown_among};

/// A named group of records, such as the contigs of one assembly. A record that is in no genome
/// counts as a genome of its own, under its own name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Genome<'a> {
    name: &'a str,
    records: usize,
    symbols: u64,
}

impl<'a> Genome<'a> {
    /// Its name.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The number of its records.
    pub fn records(&self) -> usize {
        self.records
    }

    /// The number of letters in its records.
    pub fn symbols(&self) -> u64 {
        self.symbols
    }
}

/// The genomes of a collection, in the order of their first records.
pub(crate) struct Genomes<'a> {
    pub list: Vec<Genome<'a>>,
    /// For each record, the place of its genome in the list.
    pub of_record: Vec<usize>,
}

impl<'a> Genomes<'a> {
    pub fn of(collection: &'a Collection) -> Self {
        let (mut list, mut places) = (Vec::<Genome>::new(), HashMap::new());
        let place = |record: RecordInfo<'a>| {
            let name = genome_of(record);
            let place = *places.entry(name).or_insert_with(|| {
                list.push(Genome { name, records: 0, symbols: 0 });
                list.len() - 1
            });
            list[place].records += 1;
            list[place].symbols += record.len() as u64;
            place
        };
        let of_record = collection.records().map(place).collect();
        Self { list, of_record }
    }

    /// The records of the genome with this `name`.
    pub fn records_of(&self, name: &str) -> Result<Vec<RecordId>> {
        let place = self.list.iter().position(|genome| genome.name == name);
        let place = place.ok_or_else(|| {
            unknown_among("genome", self.list.iter().map(Genome::name), name, INFO)
        })?;
        Ok((0..self.of_record.len())
            .filter(|&it| self.of_record[it] == place)
            .map(RecordId)
            .collect())
    }

    /// The first line of a table that has a column headed `first`, and then one for each genome.
    pub fn heading(&self, first: &str) -> Vec<u8> {
        let names = self.list.iter().map(|genome| as_column(genome.name.as_bytes()));
        let mut line =
            Vec::from_iter([first.as_bytes().into()].into_iter().chain(names)).join(&b'\t');
        line.push(b'\n');
        line
    }
}

/// The name of the genome that `record` counts to.
pub(crate) fn genome_of(record: RecordInfo<'_>) -> &str {
    record.genome().unwrap_or(record.name())
}

impl GenomeIndex {
    /// The genomes, in the order of their first records.
    pub fn genomes(&self) -> Vec<Genome<'_>> {
        Genomes::of(&self.collection).list
    }

    /// Writes a line `genome<TAB>records<TAB>length` for each genome to `path`.
    pub fn write_genomes(&self, path: impl AsRef<Path>) -> crate::Result<()> {
        public(|| {
            let mut output = self.output(path.as_ref(), [])?;
            output.write(|out| {
                self.genomes().into_iter().try_for_each(|Genome { name, records, symbols }| {
                    out.write_all(&as_column(name.as_bytes()))?;
                    writeln!(out, "\t{records}\t{symbols}")
                })
            })?;
            output.finish()
        })
    }
}
