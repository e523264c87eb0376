//! The file of an index, as the core reads it and appends to it.

use std::io;

use suffixlab_fmcore::{Disk, Source};
use suffixlab_system::{Version, set_aside};

/// A file that is open for reading.
#[derive(Debug)]
pub(crate) struct Opened(pub Version);

impl Source for Opened {
    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read_at(offset, bytes)
    }

    fn size(&self) -> io::Result<u64> {
        Ok(self.0.file().metadata()?.len())
    }

    fn unpacking(&self, work: &mut dyn FnMut()) {
        set_aside(work);
    }
}

/// A file that is open for writing, and locked.
pub(crate) struct Locked<'a>(pub &'a Version);

impl Disk for Locked<'_> {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.0.write_at(offset, bytes)
    }

    fn truncate(&self, len: u64) -> io::Result<()> {
        self.0.file().set_len(len)
    }

    fn sync(&self) -> io::Result<()> {
        self.0.file().sync_data()
    }
}
