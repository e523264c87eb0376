//! Adding the records of more files.

use std::collections::HashSet;

use anyhow::{Result, bail};
use suffixlab_dynbwt::{Census, Collection, MAX_PURE_LEN, Record, RecordId};
use suffixlab_system::Limit;

use super::{Change, Update};
use crate::error::public;
use crate::files::{Sink, Sources};
use crate::genomes::genome_of;
use crate::names::{counted, with_hint};
use crate::{Files, GenomeIndex, Policy, floors};

impl GenomeIndex {
    /// Adds the records of `files` after those that the index has, and saves it.
    pub fn add(&mut self, files: impl Into<Files>) -> crate::Result<Update> {
        let files = files.into();
        public(|| {
            let sources = files.sources()?;
            self.change(&sources.inputs, |change| change.add(&sources, files.replaces))
        })
    }
}

impl Change<'_> {
    fn add(&mut self, files: &Sources, replaces: bool) -> Result<()> {
        let mut addition = Addition::default();
        files.read("reading", &self.addition_limit(), self.events, &mut addition)?;
        addition.end_record();
        let Addition { records, census, .. } = addition;
        self.check_addition(&census)?;
        let new = records.iter().map(|record| record.genome().unwrap_or(record.name()));
        let new = HashSet::<&str>::from_iter(new);
        let taken =
            self.collection.records().enumerate().filter(|&(_, old)| new.contains(genome_of(old)));
        let taken = Vec::from_iter(taken.map(|(number, _)| RecordId(number)));
        match taken.first().and_then(|&first| self.collection.record(first)) {
            None => {}
            Some(_) if replaces => {
                self.remove(taken)?;
                self.is_half_made = true;
            }
            Some(old)
                if old.genome().is_some() || records.iter().any(|it| it.genome().is_some()) =>
            {
                bail!(
                    "there is already a genome named `{}`; --replace puts the new one in its place",
                    genome_of(old)
                )
            }
            // The collection refuses a record's name that it has.
            Some(_) => {}
        }
        let stage = format!("adding {}", counted(records.len(), "record"));
        let hint = "give each file's records names of their own with --by-file or --prefix TEXT";
        self.make(stage, |collection| {
            collection.add(records).map_err(|error| with_hint(error, hint))
        })
    }

    /// The most that can be added to the index.
    fn addition_limit(&self) -> Limit {
        let (job, max_len, bytes_per_symbol) = match self.policy() {
            Policy::Pure => {
                ("an addition to this index by --policy pure", MAX_PURE_LEN, floors::PURE_ADDITION)
            }
            _ => ("an addition to this index", Collection::MAX_LEN, floors::BUILD_BESIDE_TEXT),
        };
        Limit::new(job, max_len.saturating_sub(self.collection.len()), bytes_per_symbol)
    }

    /// Refuses to add the records of `census`, if they cannot be indexed even in the smallest blocks.
    /// Otherwise it sets aside the memory that their letters take.
    fn check_addition(&mut self, census: &Census) -> Result<()> {
        // Beside their own letters and index, a merge holds the old index and a copy of it.
        let indexing = census.least_memory(self.collection.options());
        let copies = if self.may_patch() { 0 } else { 2 };
        let needed = census.len() + indexing + copies * self.collection.heap_bytes();
        if self.policy() != Policy::Pure && needed > self.budget.heap() {
            return Err(self.budget.refusal("this addition", needed, false));
        }
        self.collection.set_memory(self.budget.fast_heap().saturating_sub(census.len()));
        self.check_memory(self.collection.len() + census.len())
    }
}

/// The new records.
#[derive(Default)]
struct Addition {
    records: Vec<Record>,
    census: Census,
    /// The record that is being read, and its letters so far.
    record: Option<Record>,
    letters: Vec<u8>,
}

impl Addition {
    fn end_record(&mut self) {
        let Some(record) = self.record.take() else { return };
        let mut letters = std::mem::take(&mut self.letters);
        letters.shrink_to_fit();
        self.records.push(record.with_letters(letters));
    }
}

impl Sink for Addition {
    fn start(&mut self, record: Record) -> Result<()> {
        self.end_record();
        self.census.add_record(record.header().len());
        self.record = Some(record);
        Ok(())
    }

    fn push(&mut self, letters: &[u8]) -> Result<()> {
        self.census.add_letters(letters);
        self.letters.try_reserve(letters.len())?;
        self.letters.extend_from_slice(letters);
        Ok(())
    }
}
