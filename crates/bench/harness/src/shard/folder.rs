//! A shard's files: `started.json` while it runs, and then `shard.json` and `results/*.csv`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use suffixlab_records::{CellKey, Record, Samples, Status, csv_path, samples_path};

use super::{Manifest, some_of};
use crate::allowance::Allowance;
use crate::plan::Plan;
use crate::workspace::{Table, Workspace, remove_if_there};
use crate::{Experiment, HarnessError};

/// The records of each cell.
pub(super) type Measured = BTreeMap<CellKey, Vec<Record>>;

pub(crate) struct ShardFolder(pub PathBuf);

impl ShardFolder {
    fn started(&self) -> PathBuf {
        self.0.join("started.json")
    }

    fn finished(&self) -> PathBuf {
        self.0.join("shard.json")
    }

    pub(super) fn has_manifest(&self) -> bool {
        self.started().exists() || self.finished().exists()
    }

    /// The manifest of the last shard that was started here, and whether that has finished.
    pub(super) fn manifest(&self) -> Result<(Manifest, bool), HarnessError> {
        let is_finished = !self.started().exists();
        let path = if is_finished { self.finished() } else { self.started() };
        Ok((Manifest::read(&path)?, is_finished))
    }

    /// Marks the shard as unfinished, and returns the rounds that can be kept from an earlier time
    /// that it finished. Returns `None` if all of it is here already, with no cell to try again.
    ///
    /// What is here stays whole until this run has finished.
    pub fn start(
        &self,
        manifest: &Manifest,
        allowance: Allowance,
    ) -> Result<Option<Vec<Record>>, HarnessError> {
        // Other jobs may have taken the memory, so the cell is tried again even with the same
        // allowance.
        let is_settled = |record: &&Record| {
            !(record.status.is_fault()
                || record.status == Status::OutOfMemory
                || allowance.may_succeed_now(record))
        };
        let mut kept = Vec::new();
        if let Some(summaries) = self.whole_records(manifest) {
            if summaries.iter().all(|summary| is_settled(&summary)) {
                return remove_if_there(&self.started()).map(|()| None);
            }
            let samples = self.samples(manifest).unwrap_or_default();
            let settled = summaries.iter().filter(is_settled);
            kept.extend(settled.flat_map(|summary| samples.of(summary)).cloned());
        }
        manifest.write(&self.started())?;
        Ok(Some(kept))
    }

    /// The records of the shard of `manifest`, if it has finished here and they are undamaged.
    fn whole_records(&self, manifest: &Manifest) -> Option<Vec<Record>> {
        let earlier = Manifest::read(&self.finished()).ok().filter(|earlier| {
            earlier.shard == manifest.shard && earlier.differences(manifest).is_empty()
        })?;
        let (measured, faults) = self.records(&earlier).ok()?;
        faults.is_empty().then(|| measured.into_values().flatten().collect())
    }

    /// Puts the records of `plans` in place of whatever was here.
    pub fn finish(
        &self,
        mut manifest: Manifest,
        plans: &[Plan],
        workspace: &Workspace,
    ) -> Result<(), HarnessError> {
        let tables = BTreeMap::from_iter(
            plans.iter().map(|p| (p.experiment.name(), Table::of(p.samples()))),
        );
        let measured = by_cell(tables.values().flat_map(|table| table.summaries.clone()));
        for assigned in &mut manifest.cells {
            assigned.records = measured.get(&assigned.cell).map(Vec::len);
        }
        workspace.replace_results(&tables)?;
        for other in Experiment::all().iter().filter(|e| !tables.contains_key(e.name())) {
            let path = csv_path(&self.0, other.name());
            remove_if_there(&samples_path(&path))?;
            remove_if_there(&path)?;
        }
        manifest.write(&self.finished())?;
        remove_if_there(&self.started())
    }

    /// The rounds behind the records of a finished shard.
    pub(super) fn samples(&self, manifest: &Manifest) -> Result<Samples, HarnessError> {
        Ok(Samples::read(manifest.experiments.iter().map(|name| csv_path(&self.0, name)))?)
    }

    /// The results of a finished shard, and the ways in which they differ from what `manifest`
    /// lists.
    pub(super) fn records(
        &self,
        manifest: &Manifest,
    ) -> Result<(Measured, Vec<String>), HarnessError> {
        let mut records = Vec::new();
        for path in manifest.experiments.iter().map(|name| csv_path(&self.0, name)) {
            if path.exists() {
                records.extend(suffixlab_records::read(&path)?);
            }
        }
        let measured = by_cell(records);
        let faults = faults(manifest, &measured);
        Ok((measured, faults))
    }
}

fn by_cell(records: impl IntoIterator<Item = Record>) -> Measured {
    let mut measured = Measured::new();
    for record in records {
        measured.entry(record.key()).or_default().push(record);
    }
    measured
}

fn faults(manifest: &Manifest, measured: &Measured) -> Vec<String> {
    let own = manifest.cells_of(manifest.shard);
    let promised = BTreeMap::from_iter(own.map(|a| (&a.cell, a.records.unwrap_or(1).max(1))));
    let first = measured.values().flatten().next();
    let fault = |cell: &CellKey| {
        let records = measured.get(cell).map_or(&[][..], Vec::as_slice);
        let operations = BTreeSet::from_iter(records.iter().map(|record| &record.operation));
        let Some(&count) = promised.get(cell) else {
            return Some("mismatched cells, of another shard or input");
        };
        if records.len() > count || operations.len() < records.len() {
            Some("doubled cells")
        } else if records.len() < count {
            Some("missing cells")
        } else if records.iter().any(|r| r.profile != manifest.profile) {
            Some("mismatched cells, of another profile")
        } else if records.iter().any(|r| r.commit != manifest.commit) {
            Some("mismatched cells, of another commit")
        } else if records.iter().any(|r| Some(setting(r)) != first.map(setting)) {
            Some("mismatched cells, of another machine or compiler than the rest of the shard")
        } else {
            None
        }
    };
    let mut faulty = BTreeMap::<_, Vec<_>>::new();
    for cell in BTreeSet::from_iter(promised.keys().copied().chain(measured.keys())) {
        if let Some(fault) = fault(cell) {
            faulty.entry(fault).or_default().push(cell);
        }
    }
    faulty.into_iter().map(|(fault, cells)| format!("{fault}: {}", some_of(cells))).collect()
}

/// The columns that may differ between shards, but not within one shard.
pub(super) fn setting(record: &Record) -> [&String; 3] {
    [&record.cpu, &record.machine, &record.compiler]
}
