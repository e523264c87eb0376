//! The old records, as arguments, BED files and VCF files name them.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use anyhow::{Error, Result, anyhow};
use suffixlab_dynbwt::{Position, RecordId, Region};
use suffixlab_genomes::internal::{Events, Scope, Wanted, unknown_among};
use suffixlab_variants::{ConsensusError, Sequences};

use super::Old;
use crate::reference::Record;

pub(super) struct OldRecords<'a> {
    old: Old<'a>,
    events: &'a Events,
    names: Vec<String>,
    /// The record that has each name, or `None` if several have.
    by_name: HashMap<String, Option<RecordId>>,
    pub is_removed: Vec<bool>,
    /// The positions that are masked in the records that stay, in rising order. No two overlap.
    pub masked: Vec<Range<usize>>,
}

impl<'a> OldRecords<'a> {
    pub fn new(old: Old<'a>, events: &'a Events) -> Self {
        let (names, mut by_name) =
            (Vec::from_iter(old.reference.records.iter().map(Record::shown)), HashMap::new());
        for (number, name) in names.iter().enumerate() {
            by_name
                .entry(name.clone())
                .and_modify(|it| *it = None)
                .or_insert(Some(RecordId(number)));
        }
        Self {
            old,
            events,
            is_removed: vec![false; names.len()],
            names,
            by_name,
            masked: Vec::new(),
        }
    }

    /// The records that are not removed, with their numbers.
    pub fn kept(&self) -> impl Iterator<Item = (usize, &'a Record)> {
        self.old
            .reference
            .records
            .iter()
            .enumerate()
            .filter(|&(number, _)| !self.is_removed[number])
    }

    pub fn is_ambiguous(&self, name: &str) -> bool {
        self.by_name.get(name) == Some(&None)
    }

    /// Masks the regions in the file at `path`, which may overlap and be in any order.
    pub fn read_mask(&mut self, path: &Path) -> Result<()> {
        let mut masked = Vec::new();
        self.read_regions(path, |Wanted { region, .. }| {
            masked.extend(
                (region.length > 0 && !self.is_removed[region.record.0])
                    .then(|| self.positions(region)),
            );
            Ok(())
        })?;
        masked.sort_unstable_by_key(|positions| positions.start);
        masked.dedup_by(|later, earlier| {
            let overlaps = later.start <= earlier.end;
            earlier.end = earlier.end.max(if overlaps { later.end } else { 0 });
            overlaps
        });
        self.masked = masked;
        Ok(())
    }

    /// Where `region` lies among all the bases.
    fn positions(&self, region: Region) -> Range<usize> {
        let start =
            self.old.reference.records[region.record.0].positions.start + region.at.0 as usize;
        start..start + region.length
    }
}

impl Scope for OldRecords<'_> {
    fn events(&self) -> &Events {
        self.events
    }

    fn named(&self, name: &str) -> Option<RecordId> {
        *self.by_name.get(name)?
    }

    fn unknown(&self, name: &str) -> Error {
        let list = self.old.prefix.file("ann").display().to_string();
        match self.is_ambiguous(name) {
            true => anyhow!("several records of {list} are named `{name}`"),
            false => unknown_among("record", self.names.iter().map(String::as_str), name, &list),
        }
    }

    fn name_and_len(&self, record: RecordId) -> (&str, usize) {
        (&self.names[record.0], self.old.reference.records[record.0].positions.len())
    }

    fn whole(&self, record: RecordId) -> Wanted {
        let (name, length) = self.name_and_len(record);
        Wanted {
            header: name.into(),
            region: Region { record, at: Position(0), length },
            is_reverse: false,
        }
    }
}

impl Sequences for OldRecords<'_> {
    fn record_named(&self, chrom: &str) -> Option<(RecordId, usize)> {
        self.named(chrom).map(|record| (record, self.name_and_len(record).1))
    }

    fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    fn letters(&self, regions: &[Region]) -> Result<Vec<Vec<u8>>, ConsensusError> {
        let mut letters = Vec::new();
        let spell = |&region: &Region| {
            letters.clear();
            self.old.reference.spell(self.positions(region), &mut letters);
            letters.to_ascii_uppercase()
        };
        Ok(regions.iter().map(spell).collect())
    }

    fn is_masked(&self, region: Region) -> bool {
        let Range { start, end } = self.positions(region);
        let next = self.masked.get(self.masked.partition_point(|masked| masked.end <= start));
        self.is_removed[region.record.0] || next.is_some_and(|masked| masked.start < end)
    }
}
