//! The records that variants are checked against.

use std::cell::OnceCell;
use std::collections::HashMap;

use suffixlab_dynbwt::{Collection, RecordId, Region};

use crate::{ConsensusError, Rules};

/// Records that variants can be checked against, for [`Consensus::of`](crate::Consensus::of).
pub trait Sequences {
    /// The record that a `CHROM` names, and its length.
    fn record_named(&self, chrom: &str) -> Option<(RecordId, usize)>;

    /// The names that a `CHROM` may be, for a message.
    fn names(&self) -> Vec<String>;

    /// The letters of each of `regions`. Where they are in lower case, so are the new ones.
    fn letters(&self, regions: &[Region]) -> Result<Vec<Vec<u8>>, ConsensusError>;

    /// Whether a variant that covers `region` is to be skipped. By default none is.
    fn is_masked(&self, _region: Region) -> bool {
        false
    }

    /// Whether `record` is nucleotides, as each is by default.
    fn is_nucleotide(&self, _record: RecordId) -> bool {
        true
    }

    /// Whether an allele may have `letter`, which is no IUPAC code. By default it may not.
    fn has_letter(&self, _letter: u8) -> bool {
        false
    }
}

/// The records of a collection that the [`Rules`] let a `CHROM` name.
pub(crate) struct InCollection<'a> {
    collection: &'a Collection,
    /// The records of [`Rules::among`], in their order and by their names without `GENOME#`.
    among: Option<(&'a [RecordId], HashMap<&'a str, RecordId>)>,
    /// For each record, whether it is nucleotides. Most files never need to know.
    nucleotides: OnceCell<Vec<bool>>,
}

impl<'a> InCollection<'a> {
    pub fn new(collection: &'a Collection, rules: &'a Rules) -> Self {
        let own_name = |&record: &RecordId| Some((collection.record(record)?.own_name(), record));
        let among = rules.among.as_deref().map(|it| (it, it.iter().filter_map(own_name).collect()));
        Self { collection, among, nucleotides: OnceCell::new() }
    }
}

impl Sequences for InCollection<'_> {
    fn record_named(&self, chrom: &str) -> Option<(RecordId, usize)> {
        let record = match &self.among {
            Some((_, by_name)) => *by_name.get(chrom)?,
            None => self.collection.record_named(chrom)?,
        };
        Some((record, self.collection.record(record)?.len()))
    }

    fn names(&self) -> Vec<String> {
        let own_name = |&record: &RecordId| Some(self.collection.record(record)?.own_name().into());
        match &self.among {
            Some((records, _)) => records.iter().filter_map(own_name).collect(),
            None => self.collection.records().map(|record| record.name().into()).collect(),
        }
    }

    fn letters(&self, regions: &[Region]) -> Result<Vec<Vec<u8>>, ConsensusError> {
        Ok(self.collection.extract_many(regions)?)
    }

    fn is_nucleotide(&self, record: RecordId) -> bool {
        self.nucleotides.get_or_init(|| self.collection.nucleotide_records())[record.0]
    }

    fn has_letter(&self, letter: u8) -> bool {
        self.collection.count(&[letter]) > 0
    }
}
