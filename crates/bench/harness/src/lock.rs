//! One writer at a time in an output folder.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use crate::HarnessError;

/// Keeps other runs out of an output folder, until it is dropped or the process ends in any way.
#[derive(Debug)]
pub struct FolderLock {
    _file: File,
}

impl FolderLock {
    /// Makes `out/results` and locks it, or fails with [`HarnessError::Busy`].
    pub(crate) fn take(out: &Path) -> Result<Self, HarnessError> {
        let results = out.join("results");
        let path = results.join(".lock");
        fs::create_dir_all(&results).map_err(HarnessError::at(&results))?;
        let file = File::create(&path).map_err(HarnessError::at(&path))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(HarnessError::Busy(results)),
            // A file system without locks is no reason to refuse a run.
            _ => Ok(Self { _file: file }),
        }
    }
}
