//! A file as a series of compressed chunks, each with a checksum.
//!
//! A chunk is its stored length in 32 bits, a Zstandard frame of that length, and the CRC-32 of all
//! the file's bytes up to there, less the earlier checksums. Numbers are little-endian. The reader
//! knows from what came before how long each chunk is once it is unpacked.

use std::io::{self, Read, Write};

use zstd::bulk::{Compressor, Decompressor};

use crate::LoadError;

/// Longer data is cut into chunks of this many bytes.
const CHUNK: usize = 1 << 20;

pub struct ChunkWriter<W> {
    out: W,
    checksum: crc32fast::Hasher,
    compressor: Compressor<'static>,
}

impl<W: Write> ChunkWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut compressor = Compressor::new(1)?;
        // The entropy coder does the work. Short matches in such data are chance, and cost more.
        compressor.set_parameter(zstd::zstd_safe::CParameter::MinMatch(7))?;
        compressor.set_parameter(zstd::zstd_safe::CParameter::HashLog(6))?;
        Ok(Self { out, checksum: crc32fast::Hasher::new(), compressor })
    }

    /// Writes `parts` as they are, and then the checksum.
    pub fn write_plain(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        for part in parts {
            self.checksum.update(part);
            self.out.write_all(part)?;
        }
        self.out.write_all(&self.checksum.clone().finalize().to_le_bytes())
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        bytes.chunks(CHUNK).try_for_each(|chunk| {
            let stored = self.compressor.compress(chunk)?;
            self.write_plain(&[&(stored.len() as u32).to_le_bytes(), &stored])
        })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub struct ChunkReader<R> {
    source: R,
    read: u64,
    checksum: crc32fast::Hasher,
    stored: Vec<u8>,
}

impl<R: Read> ChunkReader<R> {
    pub fn new(source: R) -> Self {
        Self { source, read: 0, checksum: crc32fast::Hasher::new(), stored: Vec::new() }
    }

    /// The next `len` bytes as they are, or as many as there are.
    pub fn read_some(&mut self, len: usize) -> io::Result<&[u8]> {
        self.stored.clear();
        self.read += self.source.by_ref().take(len as u64).read_to_end(&mut self.stored)? as u64;
        self.checksum.update(&self.stored);
        Ok(&self.stored)
    }

    /// The next `len` bytes as they are.
    pub fn read_plain(&mut self, len: usize) -> Result<&[u8], LoadError> {
        let expected = self.read + len as u64;
        self.read_some(len)?;
        match self.read == expected {
            true => Ok(&self.stored),
            false => Err(LoadError::Cut { found: self.read, expected }),
        }
    }

    pub fn read_number(&mut self) -> Result<usize, LoadError> {
        Ok(u32::from_le_bytes(*self.read_plain(4)?.first_chunk().expect("four bytes")) as usize)
    }

    /// Reads a checksum, and compares it with that of the bytes so far.
    pub fn check(&mut self) -> Result<(), LoadError> {
        let (checksum, stored) = (self.checksum.clone(), std::mem::take(&mut self.stored));
        let matches = self.read_number()? as u32 == checksum.clone().finalize();
        (self.checksum, self.stored) = (checksum, stored);
        let fault =
            || LoadError::Damaged(format!("the checksum at byte {} does not match", self.read - 4));
        matches.then_some(()).ok_or_else(fault)
    }

    /// Unpacks the next `len` bytes into `bytes`. Memory is taken as the chunks come.
    pub fn read(&mut self, len: usize, bytes: &mut Vec<u8>) -> Result<(), LoadError> {
        bytes.clear();
        while bytes.len() < len {
            let stored_len = self.read_number()?;
            let fault = || LoadError::Damaged("a compressed part has the wrong length".into());
            if stored_len > 2 * CHUNK {
                return Err(fault());
            }
            self.read_plain(stored_len)?;
            self.check()?;
            let start = bytes.len();
            bytes.resize(len.min(start + CHUNK), 0);
            let unpacked =
                Decompressor::new()?.decompress_to_buffer(&self.stored, &mut bytes[start..]);
            unpacked.ok().filter(|&unpacked| start + unpacked == bytes.len()).ok_or_else(fault)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), LoadError> {
        let end = self.read;
        match self.read_some(1)?.is_empty() {
            true => Ok(()),
            false => Err(LoadError::Damaged(format!("it goes on after its end, at {end} bytes"))),
        }
    }
}
