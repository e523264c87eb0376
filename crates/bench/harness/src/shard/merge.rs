//! Joining shards into the CSV files of one run.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use suffixlab_records::Status;

use super::folder::{Measured, setting};
use super::{Manifest, Shard, ShardFolder, some_of};
use crate::workspace::{Table, Workspace};
use crate::{Event, FolderLock, HarnessError};

/// A shard that has started, and may have finished.
struct Found {
    folder: ShardFolder,
    manifest: Manifest,
    is_finished: bool,
}

/// What [`merge_partial`] has written.
#[derive(Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The experiments whose CSV files it has replaced.
    pub experiments: Vec<String>,
    /// The shards that are missing or unfinished, with their cells. It is empty if the run is whole.
    pub gaps: Vec<String>,
    /// The lock on the output folder, under which the caller can draw the results.
    pub lock: FolderLock,
}

/// Joins the shards in `folders` into the CSV files that one run would write in `out/results`.
///
/// Each folder is the output folder of one or more shards, its `shards` folder, or one shard's own.
/// Unless they hold every cell of one run exactly once, it writes nothing and fails with
/// [`HarnessError::Merge`]. It returns the experiments that it wrote, and the lock on `out`, under
/// which the caller can draw them.
pub fn merge(
    folders: &[PathBuf],
    out: &Path,
    events: &mut dyn FnMut(Event),
) -> Result<(Vec<String>, FolderLock), HarnessError> {
    join(folders, out, false, events).map(|merged| (merged.experiments, merged.lock))
}

/// As [`merge`], but leaves out the shards that are missing or unfinished, if any other has cells.
///
/// The cells that an experiment's files lack are listed in `results/EXPERIMENT.missing.txt`. An
/// experiment with no finished cell keeps the files that it had.
pub fn merge_partial(
    folders: &[PathBuf],
    out: &Path,
    events: &mut dyn FnMut(Event),
) -> Result<Merged, HarnessError> {
    join(folders, out, true, events)
}

fn join(
    folders: &[PathBuf],
    out: &Path,
    allows_gaps: bool,
    events: &mut dyn FnMut(Event),
) -> Result<Merged, HarnessError> {
    let shards = find(folders)?;
    let Some(first) = shards.first() else {
        return Err(HarnessError::Merge(vec!["no shard has started".into()]));
    };
    refuse(mismatches(first, &shards))?;
    let Gathered { mut measured, gaps, faults } = gather(&first.manifest, &shards)?;
    if !faults.is_empty() || measured.is_empty() {
        refuse([&gaps[..], &faults].concat())?;
    } else if !allows_gaps && !gaps.is_empty() {
        let advice = "`suffixlab merge --partial` merges the finished shards".into();
        refuse([&gaps[..], &[advice]].concat())?;
    }

    let settings = BTreeSet::from_iter(measured.values().flatten().map(setting)).len();
    if settings > 1 {
        events(Event::Note(format!(
            "the shards come from {settings} kinds of machine or compiler; each ratio comes from \
             one kind, but a table or curve may mix their times"
        )));
    }
    if let faults @ 1.. = measured.values().flatten().filter(|r| r.status.is_fault()).count() {
        events(Event::Note(format!(
            "{faults} of the cells were wrong or failed; the tables say why"
        )));
    }
    let starved = measured.values().flatten().filter(|r| r.status == Status::OutOfMemory);
    if let cells @ [_, ..] = &Vec::from_iter(starved.map(|record| record.key()))[..] {
        events(Event::Note(format!(
            "these cells ran out of memory, and the same run with more memory will try them again: \
             {}",
            some_of(cells)
        )));
    }
    let mut samples = BTreeMap::new();
    for Found { folder, manifest, .. } in shards.iter().filter(|found| found.is_finished) {
        samples.insert(manifest.shard, folder.samples(manifest)?);
    }
    let mut tables = BTreeMap::<&str, Table>::new();
    for assigned in &first.manifest.cells {
        let table = tables.entry(&assigned.cell.experiment).or_default();
        let Some(summaries) = measured.remove(&assigned.cell) else {
            table.missing.push(assigned.cell.clone());
            continue;
        };
        for summary in summaries {
            table.samples.extend_from_slice(samples[&assigned.shard].of(&summary));
            table.summaries.push(summary);
        }
    }
    tables.retain(|_, table| !table.summaries.is_empty());
    let lock = FolderLock::take(out)?;
    Workspace::open(out, &lock)?.replace_results(&tables)?;
    Ok(Merged { experiments: tables.into_keys().map(String::from).collect(), gaps, lock })
}

fn refuse(faults: Vec<String>) -> Result<(), HarnessError> {
    if faults.is_empty() { Ok(()) } else { Err(HarnessError::Merge(faults)) }
}

/// The shards in `folders`, in the order of their numbers.
fn find(folders: &[PathBuf]) -> Result<Vec<Found>, HarnessError> {
    let mut shards = Vec::new();
    for given in folders {
        let parent = Some(Shard::parent_folder(given)).filter(|parent| parent.is_dir());
        let parent = parent.as_ref().unwrap_or(given);
        let mut paths = vec![given.clone()];
        for entry in fs::read_dir(parent).map_err(HarnessError::at(parent))? {
            paths.push(entry.map_err(HarnessError::at(parent))?.path());
        }
        paths.sort();
        let mut folders = Vec::from_iter(paths.into_iter().map(ShardFolder));
        // A shard that was stopped before it had its inputs leaves only a name. It is missing.
        if !folders.iter().any(|f| f.has_manifest() || Shard::of_folder(&f.0).is_some()) {
            let advice = "`suffixlab bench --shard K/N` writes them";
            refuse(vec![format!("there are no shards in {}; {advice}", given.display())])?;
        }
        folders.retain(ShardFolder::has_manifest);
        for folder in folders {
            let (manifest, is_finished) = folder.manifest()?;
            shards.push(Found { folder, manifest, is_finished });
        }
    }
    shards.sort_by_key(|found| found.manifest.shard);
    Ok(shards)
}

fn mismatches(first: &Found, shards: &[Found]) -> Vec<String> {
    let mut faults = Vec::new();
    for found in shards {
        let [ours, theirs] = [found, first].map(|shard| shard.folder.0.display());
        let differences = found.manifest.differences(&first.manifest).into_iter();
        faults.extend(differences.map(|how| format!("{ours} and {theirs} have mismatched {how}")));
    }
    faults
}

/// What the shards of a run hold.
#[derive(Default)]
struct Gathered {
    measured: Measured,
    /// The shards that are missing or unfinished.
    gaps: Vec<String>,
    /// The shards that are doubled or damaged.
    faults: Vec<String>,
}

fn gather(run: &Manifest, shards: &[Found]) -> Result<Gathered, HarnessError> {
    let with_cells = |wanted: &dyn Fn(Shard) -> bool| {
        let cells = run.cells.iter().filter(|assigned| wanted(assigned.shard));
        match some_of(cells.map(|assigned| &assigned.cell)) {
            names if names.is_empty() => "with no cells".into(),
            names => format!("with the cells {names}"),
        }
    };
    let Gathered { mut measured, mut gaps, mut faults } = Gathered::default();

    let present = BTreeSet::from_iter(shards.iter().map(|found| found.manifest.shard));
    let count = run.shard.count;
    if let absent @ 1.. = count.get() as usize - present.len() {
        let all = (1..=count.get()).map(|number| Shard { number, count });
        // The number of shards comes from a file, and may be too large to list them all.
        let named = all.filter(|shard| !present.contains(shard)).take(20);
        gaps.push(format!(
            "missing {absent} of {count} shards ({}), {}",
            Vec::from_iter(named.map(String::from)).join(", "),
            with_cells(&|shard| !present.contains(&shard))
        ));
    }
    for copies in shards.chunk_by(|a, b| a.manifest.shard == b.manifest.shard) {
        let Found { folder, manifest, is_finished } = &copies[0];
        let places = Vec::from_iter(copies.iter().map(|copy| copy.folder.0.display().to_string()));
        let name = format!("shard {} in {}", manifest.shard, places.join(" and "));
        let cells = || with_cells(&|shard| shard == manifest.shard);
        if copies.len() > 1 {
            faults.push(format!("{name} is doubled, {}", cells()));
        } else if !is_finished {
            gaps.push(format!("{name} is unfinished, {}", cells()));
        } else {
            let (records, found) = folder.records(manifest)?;
            faults.extend(found.iter().map(|fault| format!("{name} has {fault}")));
            measured.extend(records);
        }
    }
    Ok(Gathered { measured, gaps, faults })
}
