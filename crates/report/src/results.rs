//! The records of a folder, by experiment.

use std::path::Path;

use suffixlab_records::{Record, csv_path};

use crate::ReportError;
use crate::pages::{self, Page};
use crate::records::{Group, by_input};

/// Each experiment that has a CSV file, in the order of the pages.
pub(crate) struct Results(Vec<(&'static Page, Vec<Record>)>);

impl Results {
    pub fn read(out: &Path) -> Result<Self, ReportError> {
        let mut results = Vec::new();
        for page in pages::ALL {
            let path = csv_path(out, page.experiment);
            if path.exists() {
                results.push((page, suffixlab_records::read(&path)?));
            }
        }
        if results.is_empty() {
            return Err(ReportError::NoResults(out.join("results")));
        }
        Ok(Self(results))
    }

    pub fn pages(&self) -> impl Iterator<Item = (&'static Page, &[Record])> {
        self.0.iter().map(|(page, records)| (*page, &records[..]))
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.pages().flat_map(|(_, records)| records)
    }

    /// The records of an experiment; none if it was not run.
    pub fn of(&self, experiment: &str) -> &[Record] {
        debug_assert!(pages::ALL.iter().any(|page| page.experiment == experiment));
        let found = self.pages().find(|(page, _)| page.experiment == experiment);
        found.map_or(&[], |(_, records)| records)
    }

    /// Those records, for each input.
    pub fn inputs(&self, experiment: &str) -> Vec<Group<'_>> {
        by_input(self.of(experiment))
    }
}
