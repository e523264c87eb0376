//! Telling whether a path still leads to the same file.

use std::fs::File;
use std::io;
use std::path::Path;

use same_file::Handle;

use crate::is_stream;

/// A file that was at some path. It is kept open, so that no later file can pass for it.
#[derive(Debug)]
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
}
