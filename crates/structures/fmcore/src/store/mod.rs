//! Saving and loading the rows of an index. The caller writes the header, with the texts' lengths.

pub(crate) mod chunks;
pub(crate) mod column;

use std::io::{self, Read, Write};
use std::num::{NonZeroU32, NonZeroUsize};

use self::chunks::{ChunkReader, ChunkWriter};
use crate::layout::packed::Packed;
use crate::{Bounds, FileError, Index, Spacing};

impl Index {
    /// Writes the rows, as `layout/packed/file.rs` describes.
    pub fn write(&self, out: &mut ChunkWriter<impl Write>) -> io::Result<()> {
        match self {
            Self::Packed(packed) => packed.write(out),
            Self::Patched(patched) => {
                patched.folded(NonZeroUsize::MIN).map_err(io::Error::other)?.write(out)
            }
            Self::Dynamic(dynamic) => Packed::new(dynamic.to_plain()).write(out),
        }
    }

    /// Reads what [`write`](Self::write) wrote. It tests the checksums, but does not walk along the
    /// texts, as [`check_invariants`](Self::check_invariants) does.
    pub fn read(
        source: &mut ChunkReader<impl Read>,
        bounds: Bounds,
        rate: NonZeroU32,
        threads: NonZeroUsize,
    ) -> Result<Self, FileError> {
        Packed::read(source, bounds, Spacing::new(rate), threads, usize::MAX).map(Self::Packed)
    }
}
