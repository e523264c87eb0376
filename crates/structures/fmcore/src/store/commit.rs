//! Appending a link to a file, so that the file has all of a change or none of it.
//!
//! The link is written after the last one, and synced. Then one copy of the header is written and
//! synced, which *commits* the change, and then the other. So a whole copy is on the disk at every
//! moment, and no header names bytes that are not. The only assumption is that a write which is cut off
//! harms no bytes but its own.

use std::io;

use super::chain::Link;
use super::header::{COPIES, Header};
use super::input::Source;

/// A file that this process alone may change.
pub trait Disk {
    /// Writes all of `bytes` at `offset`.
    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()>;

    /// Cuts the file to this many bytes.
    fn truncate(&self, len: u64) -> io::Result<()>;

    /// Returns once all that was written will outlast a power cut.
    fn sync(&self) -> io::Result<()>;
}

/// Cuts a file back to its length when this is dropped: after an error, or if the work is stopped.
struct Uncommitted<'a>(&'a dyn Disk, u64);

impl Drop for Uncommitted<'_> {
    fn drop(&mut self) {
        self.0.truncate(self.1).ok();
    }
}

/// Appends `link` to the file that `disk` writes and `source` reads, and commits `header`. `last_step`
/// is called just before that, and may still refuse. It succeeds if, and only if, the file has the change.
pub(super) fn commit(
    (disk, source): (&dyn Disk, &dyn Source),
    link: &Link,
    header: Header,
    last_step: &mut dyn FnMut() -> io::Result<()>,
) -> io::Result<()> {
    let (_, spare) = Header::of(source).map_err(io::Error::other)?;
    let write_copy = |copy: usize| {
        disk.write_at(COPIES[copy] + Header::NAME_LEN as u64, &header.bytes()[Header::NAME_LEN..])?;
        disk.sync()
    };
    // A change that was never committed may have left bytes there.
    if source.size()? > link.offset {
        disk.truncate(link.offset)?;
    }
    let uncommitted = Uncommitted(disk, link.offset);
    disk.write_at(link.offset, &link.bytes)?;
    disk.sync()?;
    last_step()?;
    std::mem::forget(uncommitted);
    match write_copy(spare) {
        // The other copy only guards against later damage.
        Ok(()) => write_copy(1 - spare).or(Ok(())),
        Err(_) if Header::of(source).is_ok_and(|(found, _)| found == header) => Ok(()),
        Err(error) => Err(error),
    }
}
