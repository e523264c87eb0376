//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use same_file::Handle;

/// A new file, which takes its name only when it is [committed](Self::commit). If it replaces a
/// file, it gets that file's group, mode and access control list.
#[derive(Debug)]
pub struct WholeFile {
    file: AtomicWriteFile,
    path: PathBuf,
}

impl WholeFile {
    /// Starts the file that will be at `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        let file = AtomicWriteFile::open(path)?;
        #[cfg(unix)]
        super::access::copy(path, file.as_file())?;
        Ok(Self { file, path: path.into() })
    }

    /// Writes `bytes` as the file at `path`.
    pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut file = Self::create(path)?;
        file.write_all(bytes)?;
        file.commit()
    }

    /// Finds out before any work whether a file can be committed at `path`. One that is there must
    /// not be write-protected.
    pub fn check(path: &Path) -> io::Result<()> {
        let trial = Self::create(path)?;
        if path.is_file() {
            File::options().write(true).open(path)?;
            #[cfg(unix)]
            super::access::check_folder(path, trial.file.as_file())?;
        }
        trial.file.discard()?;

        // Just before it is renamed, the new file has a name that is this much longer.
        let mut longer = std::ffi::OsString::from(".");
        longer.extend([path.file_name().unwrap_or_default(), ".XXXXXX".as_ref()]);
        match fs::symlink_metadata(path.with_file_name(longer)) {
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename => Err(io::Error::new(
                error.kind(),
                "its name is too long, because a temporary file needs 8 bytes more",
            )),
            _ => Ok(()),
        }
    }

    /// Gets every byte to the disk. A network file system reports a full one only then.
    pub fn sync(&self) -> io::Result<()> {
        self.file.sync_all()
    }

    /// This file, by which a caller can later tell whether it has been replaced. Windows gives none,
    /// since a descriptor that can write would count as a lock there.
    #[cfg(feature = "commands")]
    pub(crate) fn version(&self) -> Option<crate::Version> {
        self.file.try_clone().and_then(crate::Version::of).ok().filter(|_| !cfg!(windows))
    }

    /// Gives the file its name. It fails only if the file does not have that name afterwards.
    pub fn commit(self) -> io::Result<()> {
        let written = self.file.try_clone().and_then(Handle::from_file).ok();
        let has_its_name = || written.is_some() && Handle::from_path(&self.path).ok() == written;
        // Syncing the folder comes after renaming, and some file systems refuse it.
        self.file.commit().or_else(|error| if has_its_name() { Ok(()) } else { Err(error) })
    }
}

impl Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
