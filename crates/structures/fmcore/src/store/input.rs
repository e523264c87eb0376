//! Reading a file at any place, or in order.

use std::fmt::Debug;
use std::io::{self, Read};
use std::panic::RefUnwindSafe;

use crate::FileError;

/// A false length in a file claims at most this much memory more than the file has bytes.
const BYTES_AT_ONCE: usize = 1 << 20;

/// A file that can be read at any place.
pub trait Source: Debug + Send + Sync + RefUnwindSafe {
    /// Reads into `bytes` from `offset` on, as [`Read::read`] does.
    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<usize>;

    /// The number of bytes that the file has now.
    fn size(&self) -> io::Result<u64>;

    /// Does `work`, which reads and unpacks pages. A caller that times its queries can leave it out.
    fn unpacking(&self, work: &mut dyn FnMut()) {
        work();
    }
}

/// The result of `work`, which is done as [`Source::unpacking`].
pub(crate) fn unpacking<T>(source: &dyn Source, work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    source.unpacking(&mut || result = work.take().map(|work| work()));
    result.expect("the source does the work")
}

/// The bytes of a file from `start` on, in memory.
#[derive(Debug)]
pub(crate) struct InMemory {
    pub start: u64,
    pub bytes: Vec<u8>,
}

impl Source for InMemory {
    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<usize> {
        let at = offset.checked_sub(self.start).and_then(|at| usize::try_from(at).ok());
        at.and_then(|at| self.bytes.get(at..)).unwrap_or_default().read(bytes)
    }

    fn size(&self) -> io::Result<u64> {
        Ok(self.start + self.bytes.len() as u64)
    }
}

/// A file that is read in order, and the place that it has reached.
pub(crate) struct Input<'a> {
    from: From<'a>,
    pub offset: u64,
}

enum From<'a> {
    Stream(&'a mut dyn Read),
    Source(&'a dyn Source),
}

impl<'a> Input<'a> {
    pub fn of_stream(stream: &'a mut dyn Read) -> Self {
        Self { from: From::Stream(stream), offset: 0 }
    }

    pub fn at(source: &'a dyn Source, offset: u64) -> Self {
        Self { from: From::Source(source), offset }
    }

    /// The next `len` bytes.
    pub fn take(&mut self, len: u64) -> Result<Vec<u8>, FileError> {
        let (mut bytes, mut filled, expected) = (Vec::new(), 0, self.offset.saturating_add(len));
        while self.offset < expected {
            if filled == bytes.len() {
                bytes.resize(
                    filled + (expected - self.offset).min(BYTES_AT_ONCE as u64) as usize,
                    0,
                );
            }
            let read = match &mut self.from {
                From::Stream(stream) => stream.read(&mut bytes[filled..]),
                From::Source(source) => source.read_at(self.offset, &mut bytes[filled..]),
            };
            match (read, &self.from) {
                (Ok(0), From::Stream(_)) => {
                    return Err(FileError::Cut { found: self.offset, expected });
                }
                (Ok(0), From::Source(it)) => {
                    return Err(FileError::Cut { found: it.size()?, expected });
                }
                (Ok(read), _) => (filled, self.offset) = (filled + read, self.offset + read as u64),
                (Err(error), _) if error.kind() == io::ErrorKind::Interrupted => {}
                (Err(error), _) => return Err(error.into()),
            }
        }
        Ok(bytes)
    }
}

/// The little-endian number at `offset` of `bytes`, in `N` bytes.
pub(super) fn number_at<const N: usize>(bytes: &[u8], offset: usize) -> u64 {
    let mut number = [0; 8];
    number[..N].copy_from_slice(&bytes[offset..offset + N]);
    u64::from_le_bytes(number)
}
