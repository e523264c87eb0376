//! An open file: whether a path still leads to it, and reading and writing at any place in it.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use same_file::Handle;

use crate::is_stream;

/// A file that was at some path. It is kept open, so that no later file can pass for it.
#[derive(Debug, PartialEq, Eq)]
pub struct Version(Handle);

impl Version {
    /// The regular file that is at `path` now, if there is one that can be read.
    pub fn at(path: &Path) -> Option<Self> {
        // Opening a named pipe would wait for its other end.
        (!is_stream(path)).then(|| Handle::from_path(path).ok().map(Self))?
    }

    pub(crate) fn of(file: File) -> io::Result<Self> {
        Handle::from_file(file).map(Self)
    }

    /// Whether `path` now leads to another file than this one.
    pub fn is_replaced(&self, path: &Path) -> bool {
        is_stream(path) || Handle::from_path(path).is_ok_and(|now| now != self.0)
    }

    /// The file itself.
    pub fn file(&self) -> &File {
        self.0.as_file()
    }

    /// Whether the file has one name. Where the system does not tell, it may have more.
    pub(crate) fn has_one_name(&self) -> bool {
        #[cfg(unix)]
        return self
            .file()
            .metadata()
            .is_ok_and(|it| std::os::unix::fs::MetadataExt::nlink(&it) == 1);
        #[cfg(not(unix))]
        false
    }

    /// Reads into `bytes` from `offset` on. Threads may do so at the same time.
    pub fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_at(self.file(), bytes, offset);
        #[cfg(windows)]
        std::os::windows::fs::FileExt::seek_read(self.file(), bytes, offset)
    }

    /// Writes all of `bytes` at `offset`.
    pub fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.file().seek(SeekFrom::Start(offset))?;
        self.file().write_all(bytes)
    }
}
