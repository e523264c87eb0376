//! What a run keeps in its output folder until it has finished.

use std::collections::BTreeMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use suffixlab_records::{Record, csv_path};

use crate::{FolderLock, HarnessError};

/// `results/.unfinished`: the inputs, the traces, and each experiment's finished cells.
pub(crate) struct Workspace<'a> {
    out: &'a Path,
    folder: PathBuf,
    _lock: &'a FolderLock,
}

impl<'a> Workspace<'a> {
    pub fn open(out: &'a Path, lock: &'a FolderLock) -> Result<Self, HarnessError> {
        let folder = out.join("results").join(".unfinished");
        fs::create_dir_all(folder.join("scratch")).map_err(HarnessError::at(&folder))?;
        Ok(Self { out, folder, _lock: lock })
    }

    /// The place for an input or a trace.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.folder.join("scratch").join(name)
    }

    fn journal(&self, experiment: &str) -> PathBuf {
        self.folder.join(format!("{experiment}.csv"))
    }

    /// The cells of `experiment` that an interrupted run finished.
    pub fn finished(&self, experiment: &str) -> Result<Vec<Record>, HarnessError> {
        let path = self.journal(experiment);
        Ok(if path.exists() { suffixlab_records::read(&path)? } else { Vec::new() })
    }

    pub fn keep(&self, experiment: &str, records: &[Record]) -> Result<(), HarnessError> {
        Ok(suffixlab_records::write(&self.journal(experiment), records)?)
    }

    /// Leaves an experiment with these finished cells only: those of other, interrupted runs.
    pub fn leave(&self, experiment: &str, others: &[Record]) -> Result<(), HarnessError> {
        let path = self.journal(experiment);
        match others {
            [] => remove_if_there(&path),
            _ => self.keep(experiment, others),
        }
    }

    /// Replaces the CSV files of these experiments, or none of them if the disk has no room.
    pub fn replace_results(
        &self,
        tables: &BTreeMap<&str, Vec<Record>>,
    ) -> Result<(), HarnessError> {
        let staged = |experiment| self.scratch(&format!("{experiment}.csv"));
        for (experiment, records) in tables {
            suffixlab_records::write(&staged(experiment), records)?;
        }
        tables.keys().try_for_each(|experiment| {
            let path = csv_path(self.out, experiment);
            fs::rename(staged(experiment), &path).map_err(HarnessError::at(&path))
        })
    }
}

/// The inputs and traces go after a failure too: they are large, and a run makes them anew.
impl Drop for Workspace<'_> {
    fn drop(&mut self) {
        fs::remove_dir_all(self.folder.join("scratch")).ok();
        // This fails, as it should, while an interrupted run's cells are in it.
        fs::remove_dir(&self.folder).ok();
    }
}

pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), HarnessError> {
    let write = || {
        let mut file = AtomicWriteFile::open(path)?;
        file.write_all(bytes)?;
        file.commit()
    };
    write().map_err(HarnessError::at(path))
}

pub(crate) fn remove_if_there(path: &Path) -> Result<(), HarnessError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed.map_err(HarnessError::at(path)),
    }
}
