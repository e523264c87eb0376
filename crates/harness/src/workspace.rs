//! A run's hold on its output folder, and what it keeps there until it has finished.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use suffixlab_records::Record;

use crate::HarnessError;

/// `results/.unfinished`: the inputs, the traces, and each experiment's finished cells.
pub(crate) struct Workspace {
    folder: PathBuf,
    /// The system lets go of it when the process ends, however it ends.
    _lock: File,
}

impl Workspace {
    pub fn open(out: &Path) -> Result<Self, HarnessError> {
        let results = out.join("results");
        let (folder, lock_path) = (results.join(".unfinished"), results.join(".lock"));
        fs::create_dir_all(&results).map_err(HarnessError::at(&results))?;
        let lock = File::create(&lock_path).map_err(HarnessError::at(&lock_path))?;
        // A file system without locks is no reason to refuse a run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(HarnessError::Busy(results));
        }
        fs::create_dir_all(folder.join("scratch")).map_err(HarnessError::at(&folder))?;
        Ok(Self { folder, _lock: lock })
    }

    /// The place for an input or a trace.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.folder.join("scratch").join(name)
    }

    /// Stores a text for the cells' processes.
    pub fn store(&self, name: &str, bytes: &[u8]) -> Result<PathBuf, HarnessError> {
        let path = self.scratch(name);
        let write = || {
            let mut file = AtomicWriteFile::open(&path)?;
            file.write_all(bytes)?;
            file.commit()
        };
        write().map_err(HarnessError::at(&path))?;
        Ok(path)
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
            [] if path.exists() => fs::remove_file(&path).map_err(HarnessError::at(&path)),
            [] => Ok(()),
            _ => self.keep(experiment, others),
        }
    }

    pub fn close(self) -> Result<(), HarnessError> {
        let scratch = self.folder.join("scratch");
        fs::remove_dir_all(&scratch).map_err(HarnessError::at(&scratch))?;
        // This fails, as it should, while another run's cells are in it.
        fs::remove_dir(&self.folder).ok();
        Ok(())
    }
}
