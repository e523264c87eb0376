//! Writing a compressed file.

use std::fmt;
use std::io::{self, Write};

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use flate2::{Compression, GzBuilder};
use lzma_rust2::{XzOptions, XzWriter};

use crate::Packing;

/// The most uncompressed bytes in a BGZF block. Even if they do not compress, the block fits in 64
/// KiB.
const BGZF_BLOCK: usize = 0xff00;

/// The empty block that ends a BGZF file. Readers compare it byte for byte.
const BGZF_END: &[u8] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

/// The most uncompressed bytes in a zstd frame. They are buffered, and compressed in one call.
const ZSTD_FRAME: usize = 1 << 22;

/// A writer that compresses its input in a given format, or passes it on unchanged if there is
/// none.
///
/// The file is complete only after [`finish`](Self::finish).
pub struct Packed<W: Write>(Encoder<W>);

enum Encoder<W: Write> {
    Plain(W),
    Gzip(GzEncoder<W>),
    Bzip2(BzEncoder<W>),
    Xz(Box<XzWriter<W>>),
    Bgzf(Blocks<W>),
    Zstd(Blocks<W>),
}

impl<W: Write> Packed<W> {
    /// A writer to `out` in the format `packing`, which [`Packing::of_name`] finds for a path.
    pub fn new(out: W, packing: Option<Packing>) -> io::Result<Self> {
        Ok(Self(match packing {
            None => Encoder::Plain(out),
            Some(Packing::Gzip) => Encoder::Gzip(GzEncoder::new(out, Compression::default())),
            Some(Packing::Bzip2) => Encoder::Bzip2(BzEncoder::new(out, bzip2::Compression::best())),
            // The higher presets take a hundred megabytes of memory or more.
            Some(Packing::Xz) => {
                Encoder::Xz(Box::new(XzWriter::new(out, XzOptions::with_preset(1))?))
            }
            Some(Packing::Bgzf) => Encoder::Bgzf(Blocks::new(out, BGZF_BLOCK, bgzf_block)),
            Some(Packing::Zstd) => Encoder::Zstd(Blocks::new(out, ZSTD_FRAME, zstd_frame)),
        }))
    }

    /// Writes the end of the file, flushes it, and returns the underlying writer.
    pub fn finish(self) -> io::Result<W> {
        let mut out = match self.0 {
            Encoder::Plain(out) => out,
            Encoder::Gzip(encoder) => encoder.finish()?,
            Encoder::Bzip2(encoder) => encoder.finish()?,
            Encoder::Xz(encoder) => encoder.finish()?,
            Encoder::Bgzf(mut blocks) => {
                blocks.flush()?;
                blocks.out.write_all(BGZF_END)?;
                blocks.out
            }
            // An empty file needs a frame too.
            Encoder::Zstd(mut blocks) => blocks.write_block().map(|()| blocks.out)?,
        };
        out.flush()?;
        Ok(out)
    }

    fn encoder(&mut self) -> &mut dyn Write {
        match &mut self.0 {
            Encoder::Plain(out) => out,
            Encoder::Gzip(encoder) => encoder,
            Encoder::Bzip2(encoder) => encoder,
            Encoder::Xz(encoder) => encoder,
            Encoder::Bgzf(blocks) | Encoder::Zstd(blocks) => blocks,
        }
    }
}

impl<W: Write> Write for Packed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.encoder().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encoder().flush()
    }
}

impl<W: Write> fmt::Debug for Packed<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packed").finish_non_exhaustive()
    }
}

/// A writer that compresses every `size` bytes as a separate, complete stream.
struct Blocks<W> {
    out: W,
    block: Vec<u8>,
    size: usize,
    compress: fn(&[u8]) -> io::Result<Vec<u8>>,
}

impl<W: Write> Blocks<W> {
    fn new(out: W, size: usize, compress: fn(&[u8]) -> io::Result<Vec<u8>>) -> Self {
        Self { out, block: Vec::new(), size, compress }
    }

    fn write_block(&mut self) -> io::Result<()> {
        self.out.write_all(&(self.compress)(&self.block)?)?;
        self.block.clear();
        Ok(())
    }
}

impl<W: Write> Write for Blocks<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == self.size {
            self.write_block()?;
        }
        let len = bytes.len().min(self.size - self.block.len());
        self.block.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.block.is_empty() {
            self.write_block()?;
        }
        self.out.flush()
    }
}

/// Compresses one BGZF block. That is a gzip stream whose header holds the block's size, minus one,
/// in bytes 16 and 17.
fn bgzf_block(contents: &[u8]) -> io::Result<Vec<u8>> {
    let header = GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = header.write(Vec::new(), Compression::default());
    encoder.write_all(contents)?;
    let mut block = encoder.finish()?;
    let size = u16::try_from(block.len() - 1).map_err(io::Error::other)?;
    block[16..18].copy_from_slice(&size.to_le_bytes());
    Ok(block)
}

fn zstd_frame(contents: &[u8]) -> io::Result<Vec<u8>> {
    let mut compressor = zstd::bulk::Compressor::new(zstd::DEFAULT_COMPRESSION_LEVEL)?;
    compressor.include_checksum(true)?;
    compressor.compress(contents)
}
