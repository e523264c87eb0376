//! A file as a series of compressed chunks, each with a checksum.
//!
//! A chunk has three fields: the length of its compressed data in 32 bits, that data as a Zstandard
//! frame, and a checksum. The checksum is the CRC-32 of all the file's bytes up to there, without
//! the earlier checksums. Numbers are little-endian. A chunk's unpacked length is not stored,
//! because the reader knows it from the earlier contents of the file.

use std::io::{self, Read, Write};

use zstd::bulk::{Compressor, Decompressor};

use crate::FileError;
use crate::sizes::CHUNK;

/// The most bytes that a frame has beside its data.
const FRAME_HEADER: usize = 32;

/// Writes chunks.
pub struct ChunkWriter<W> {
    out: W,
    checksum: crc32fast::Hasher,
}

impl<W: Write> ChunkWriter<W> {
    /// A writer at the start of a file.
    pub fn new(out: W) -> Self {
        Self { out, checksum: crc32fast::Hasher::new() }
    }

    /// Writes `parts` as they are, and then the checksum.
    pub fn write_plain(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        for part in parts {
            self.checksum.update(part);
            self.out.write_all(part)?;
        }
        self.out.write_all(&self.checksum.clone().finalize().to_le_bytes())
    }

    /// Writes `bytes` as compressed chunks.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        bytes.chunks(CHUNK).try_for_each(|chunk| {
            let frame = compressor()?.compress(chunk)?;
            self.write_plain(&[&(frame.len() as u32).to_le_bytes(), &frame])
        })
    }

    /// Does what [`write`](Self::write) does for all of `pieces` joined, but holds only one chunk.
    pub fn write_pieces(&mut self, pieces: impl Iterator<Item: AsRef<[u8]>>) -> io::Result<()> {
        let mut chunk = Vec::new();
        for piece in pieces {
            let mut rest = piece.as_ref();
            while let Some(end_of_chunk) = rest.split_off(..CHUNK - chunk.len()) {
                chunk.extend_from_slice(end_of_chunk);
                self.write(&chunk)?;
                chunk.clear();
            }
            chunk.extend_from_slice(rest);
        }
        self.write(&chunk)
    }

    /// Flushes the file.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A compressor for the parts of an index.
pub(super) fn compressor() -> io::Result<Compressor<'static>> {
    let mut compressor = Compressor::new(1)?;
    // Entropy coding gives nearly all the saving. Short matches in an index occur by chance, and
    // cost more bits than they save.
    compressor.set_parameter(zstd::zstd_safe::CParameter::MinMatch(7))?;
    compressor.set_parameter(zstd::zstd_safe::CParameter::HashLog(6))?;
    Ok(compressor)
}

/// Chunks that have passed their checksums, and are not yet unpacked.
pub(crate) struct Frames {
    frames: Vec<Vec<u8>>,
    unpacked_len: usize,
}

impl Frames {
    /// The number of compressed bytes.
    pub fn stored_len(&self) -> usize {
        self.frames.iter().map(Vec::len).sum()
    }

    /// Unpacks the chunks into `bytes`, in place of its contents. The vector grows one chunk at a
    /// time, so a false length in a file cannot claim much memory.
    pub fn unpack(&self, bytes: &mut Vec<u8>) -> Result<(), FileError> {
        bytes.truncate(self.unpacked_len);
        for (frame, start) in self.frames.iter().zip((0..).step_by(CHUNK)) {
            let end = self.unpacked_len.min(start + CHUNK);
            bytes.resize(end.max(bytes.len()), 0);
            let unpacked = Decompressor::new()?.decompress_to_buffer(frame, &mut bytes[start..end]);
            unpacked.ok().filter(|&len| start + len == end).ok_or_else(wrong_length)?;
        }
        Ok(())
    }
}

fn wrong_length() -> FileError {
    FileError::Damaged("a compressed part has the wrong length".into())
}

/// Reads chunks, and checks them.
pub struct ChunkReader<R> {
    source: R,
    read: u64,
    checksum: crc32fast::Hasher,
    stored: Vec<u8>,
}

impl<R: Read> ChunkReader<R> {
    /// A reader at the start of a file.
    pub fn new(source: R) -> Self {
        Self { source, read: 0, checksum: crc32fast::Hasher::new(), stored: Vec::new() }
    }

    /// Reads the next `len` bytes without unpacking them, or fewer if the file ends first.
    pub fn read_some(&mut self, len: usize) -> io::Result<&[u8]> {
        self.stored.clear();
        self.read += self.source.by_ref().take(len as u64).read_to_end(&mut self.stored)? as u64;
        self.checksum.update(&self.stored);
        Ok(&self.stored)
    }

    /// Reads the next `len` bytes without unpacking them. A file that ends first is an error.
    pub fn read_plain(&mut self, len: usize) -> Result<&[u8], FileError> {
        let expected = self.read + len as u64;
        self.read_some(len)?;
        match self.read == expected {
            true => Ok(&self.stored),
            false => Err(FileError::Cut { found: self.read, expected }),
        }
    }

    /// Reads a number of 32 bits.
    pub fn read_number(&mut self) -> Result<usize, FileError> {
        Ok(u32::from_le_bytes(*self.read_plain(4)?.first_chunk().expect("four bytes")) as usize)
    }

    /// Reads a checksum, and compares it with that of the bytes so far.
    pub fn check(&mut self) -> Result<(), FileError> {
        let (checksum, stored) = (self.checksum.clone(), std::mem::take(&mut self.stored));
        let matches = self.read_number()? as u32 == checksum.clone().finalize();
        (self.checksum, self.stored) = (checksum, stored);
        let fault =
            || FileError::Damaged(format!("the checksum at byte {} does not match", self.read - 4));
        matches.then_some(()).ok_or_else(fault)
    }

    /// Replaces the contents of `bytes` by the next `len` unpacked bytes.
    pub fn read(&mut self, len: usize, bytes: &mut Vec<u8>) -> Result<(), FileError> {
        self.read_frames(len)?.unpack(bytes)
    }

    /// Reads and checks the chunks that hold the next `unpacked_len` bytes, and leaves them
    /// compressed.
    pub(crate) fn read_frames(&mut self, unpacked_len: usize) -> Result<Frames, FileError> {
        let mut frames = Vec::new();
        for _ in 0..unpacked_len.div_ceil(CHUNK) {
            let stored_len = self.read_number()?;
            if stored_len > 2 * CHUNK + FRAME_HEADER {
                return Err(wrong_length());
            }
            self.stored.reserve(stored_len);
            self.read_plain(stored_len)?;
            self.check()?;
            frames.push(std::mem::take(&mut self.stored));
        }
        Ok(Frames { frames, unpacked_len })
    }

    /// Checks that the file ends here.
    pub fn finish(mut self) -> Result<(), FileError> {
        let end = self.read;
        match self.read_some(1)?.is_empty() {
            true => Ok(()),
            false => Err(FileError::Damaged(format!("it goes on after its end, at {end} bytes"))),
        }
    }
}
