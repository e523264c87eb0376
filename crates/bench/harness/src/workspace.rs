//! What a run keeps in its output folder until it has finished.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{self, Path, PathBuf};

use suffixlab_records::{CellKey, Record, csv_path, samples_path, summarize};
use suffixlab_system::WholeFile;

use crate::{FolderLock, HarnessError};

/// An experiment's result files.
#[derive(Default)]
pub(crate) struct Table {
    pub summaries: Vec<Record>,
    pub samples: Vec<Record>,
    /// The cells that a partial merge had to leave out.
    pub missing: Vec<CellKey>,
}

impl Table {
    pub fn of(samples: Vec<Record>) -> Self {
        Self { summaries: summarize(&samples), samples, missing: Vec::new() }
    }
}

/// `results/.unfinished`: the inputs, a runner's files, and each experiment's finished rounds.
pub(crate) struct Workspace<'a> {
    out: &'a Path,
    folder: PathBuf,
    _lock: &'a FolderLock,
}

impl<'a> Workspace<'a> {
    pub fn open(out: &'a Path, lock: &'a FolderLock) -> Result<Self, HarnessError> {
        // A runner starts in a folder of its own, so the paths that it gets are absolute.
        let folder = path::absolute(out.join("results").join(".unfinished"))
            .map_err(HarnessError::at(out))?;
        fs::create_dir_all(folder.join("scratch")).map_err(HarnessError::at(&folder))?;
        Ok(Self { out, folder, _lock: lock })
    }

    /// The place for an input.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.folder.join("scratch").join(name)
    }

    /// An empty folder for one process, in place of the last one.
    pub fn fresh_folder(&self) -> Result<PathBuf, HarnessError> {
        let folder = self.scratch("process");
        let cleared = if folder.exists() { fs::remove_dir_all(&folder) } else { Ok(()) };
        cleared.and_then(|()| fs::create_dir(&folder)).map_err(HarnessError::at(&folder))?;
        Ok(folder)
    }

    fn journal(&self, experiment: &str) -> PathBuf {
        self.folder.join(format!("{experiment}.csv"))
    }

    /// The rounds of `experiment` that an interrupted run finished.
    pub fn finished(&self, experiment: &str) -> Result<Vec<Record>, HarnessError> {
        let path = self.journal(experiment);
        Ok(if path.exists() { suffixlab_records::read(&path)? } else { Vec::new() })
    }

    pub fn keep(&self, experiment: &str, records: &[Record]) -> Result<(), HarnessError> {
        Ok(suffixlab_records::write(&self.journal(experiment), records)?)
    }

    /// Leaves an experiment with these finished rounds only: those of other, interrupted runs.
    pub fn leave(&self, experiment: &str, others: &[Record]) -> Result<(), HarnessError> {
        let path = self.journal(experiment);
        match others {
            [] => remove_if_there(&path),
            _ => self.keep(experiment, others),
        }
    }

    /// Replaces the CSV files of these experiments, or none of them if the disk has no room.
    pub fn replace_results(&self, tables: &BTreeMap<&str, Table>) -> Result<(), HarnessError> {
        let mut moves = Vec::new();
        for (experiment, Table { summaries, samples, missing }) in tables {
            let path = csv_path(self.out, experiment);
            let list = self.scratch(&format!("{experiment}.txt"));
            if !missing.is_empty() {
                let lines = String::from_iter(missing.iter().map(|cell| format!("{cell}\n")));
                write_whole(&list, lines.as_bytes())?;
            }
            moves.push(((!missing.is_empty()).then_some(list), path.with_extension("missing.txt")));
            for (records, path) in [(samples, samples_path(&path)), (summaries, path)] {
                let staged = self.scratch(&format!("{}.csv", moves.len()));
                suffixlab_records::write(&staged, records)?;
                moves.push((Some(staged).filter(|_| !records.is_empty()), path));
            }
        }
        // Shards of a release that had no rounds bring no samples.
        moves.into_iter().try_for_each(|(staged, path)| match staged {
            None => remove_if_there(&path),
            Some(staged) => fs::create_dir_all(path.with_file_name(""))
                .and_then(|()| fs::rename(staged, &path))
                .map_err(HarnessError::at(&path)),
        })
    }
}

/// The inputs and answers go after a failure too: they are large, and a run makes them anew.
impl Drop for Workspace<'_> {
    fn drop(&mut self) {
        fs::remove_dir_all(self.folder.join("scratch")).ok();
        // This fails, as it should, while an interrupted run's cells are in it.
        fs::remove_dir(&self.folder).ok();
    }
}

pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), HarnessError> {
    WholeFile::write(path, bytes).map_err(HarnessError::at(path))
}

pub(crate) fn remove_if_there(path: &Path) -> Result<(), HarnessError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed.map_err(HarnessError::at(path)),
    }
}
