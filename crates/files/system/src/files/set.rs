//! Files that make sense only together.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::output::cannot_write;
use super::paths::resolved;
use crate::WholeFile;

/// An output whose bytes are all on the disk, and which does not have its name yet.
pub struct Stored {
    /// The file, unless the output is a stream.
    pub(super) file: Option<WholeFile>,
    pub(super) path: PathBuf,
}

impl Stored {
    /// Names a set of files, which a reader takes to be there only if this one, its *key*, is. The old
    /// key goes first and the new one comes last, so however the process ends, the key is never found
    /// among files of another set. The `leftovers` are files of an old set that the new one lacks.
    pub fn commit_as_one(self, others: Vec<Self>, leftovers: &[PathBuf]) -> Result<()> {
        let key = resolved(&self.path);
        // Not every system can open a folder, lock it or sync it.
        let folder = key.parent().and_then(|folder| File::open(folder).ok());
        folder.as_ref().map(File::lock);
        remove(&key)?;
        folder.as_ref().map(File::sync_all);
        leftovers.iter().try_for_each(|path| remove(path))?;
        for Self { file, path } in others.into_iter().chain([self]) {
            file.map_or(Ok(()), WholeFile::commit).with_context(|| cannot_write(&path))?;
        }
        Ok(())
    }
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed.with_context(|| format!("cannot replace {}", path.display())),
    }
}
