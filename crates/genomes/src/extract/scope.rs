//! The records of an index that regions may name.

use std::collections::HashMap;

use anyhow::Error;
use suffixlab_dynbwt::{Collection, Position, RecordId, RecordInfo, Region};

use super::region::{Scope, Wanted};
use crate::events::Events;
use crate::names::{INFO, unknown, unknown_among};

/// The records that regions may name.
pub(super) struct IndexScope<'a> {
    collection: &'a Collection,
    events: &'a Events,
    /// The records of one genome, if the regions name those, without `GENOME#`.
    genome: Option<(Vec<RecordId>, HashMap<&'a str, RecordId>)>,
}

impl<'a> IndexScope<'a> {
    pub fn new(
        collection: &'a Collection,
        events: &'a Events,
        genome: Option<Vec<RecordId>>,
    ) -> Self {
        let scope = Self { collection, events, genome: None };
        let by_name = |records: &[RecordId]| {
            records.iter().map(|&it| (scope.info(it).own_name(), it)).collect()
        };
        let genome = genome.map(|records| (records.clone(), by_name(&records)));
        Self { genome, ..scope }
    }

    /// All the records, under their own headers.
    pub fn all(&self) -> Vec<Wanted> {
        match &self.genome {
            Some((records, _)) => records.iter().map(|&record| self.whole(record)).collect(),
            None => {
                (0..self.collection.records().len()).map(|it| self.whole(RecordId(it))).collect()
            }
        }
    }

    fn info(&self, record: RecordId) -> RecordInfo<'a> {
        self.collection.record(record).expect("the record is one of the collection's")
    }
}

impl Scope for IndexScope<'_> {
    fn events(&self) -> &Events {
        self.events
    }

    fn name_and_len(&self, record: RecordId) -> (&str, usize) {
        (self.info(record).name(), self.info(record).len())
    }

    fn whole(&self, record: RecordId) -> Wanted {
        let info = self.info(record);
        let header = if self.genome.is_some() { info.own_header() } else { info.header() }.into();
        Wanted {
            header,
            region: Region { record, at: Position(0), length: info.len() },
            is_reverse: false,
        }
    }

    fn named(&self, name: &str) -> Option<RecordId> {
        match &self.genome {
            Some((_, by_name)) => by_name.get(name).copied(),
            None => self.collection.record_named(name),
        }
    }

    fn unknown(&self, name: &str) -> Error {
        match &self.genome {
            Some((records, _)) => unknown_among(
                "record",
                records.iter().map(|&it| self.info(it).own_name()),
                name,
                INFO,
            ),
            None => unknown(self.collection, name),
        }
    }
}
