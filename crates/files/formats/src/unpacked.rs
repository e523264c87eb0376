//! Reading a file that may be compressed.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use crate::error::too_large;
use crate::lookahead::Lookahead;
use crate::members::Members;
use crate::{Kind, Malformed, Packing};

/// The most bytes that [`Unpacked::blame`] reads in search of a wrong checksum.
const SEARCHED_FOR_DAMAGE: u64 = 1 << 27;

/// A reader of a file's contents. It decompresses them if the file's first bytes show a
/// [`Packing`], and otherwise passes them on unchanged.
///
/// A compressed file may consist of several complete streams, called *members*, with zeros between
/// and after them. If the file is cut short or damaged, or has other data at its end, the reader
/// returns a [`Malformed`] error when it reaches that point.
///
/// ```
/// use std::io::{Write, read_to_string};
/// use suffixlab_formats::{Packed, Packing, Unpacked};
///
/// let mut packed = Packed::new(Vec::new(), Some(Packing::Xz))?;
/// packed.write_all(b"GATTACA")?;
/// let file = packed.finish()?;
/// assert_eq!(read_to_string(Unpacked::new(&file[..])?)?, "GATTACA");
/// assert!(read_to_string(Unpacked::new(&file[..file.len() - 1])?).is_err());
/// assert!(read_to_string(Unpacked::new(&file[..])?.with_limit(6)).is_err());
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Unpacked<R: Read = Box<dyn Read + Send>> {
    contents: Lookahead<Members<R>>,
    limit: u64,
    bytes_given: u64,
}

impl Unpacked {
    /// The warning about a file that [lacks the end of BGZF](Self::lacks_bgzf_end).
    pub const UNENDED_BGZF: &str =
        "it lacks the block that ends a BGZF file, so it may be cut short";

    /// Opens the file at `path`; `-` is standard input.
    ///
    /// The name matters in one case: an empty `x.gz`, or one that ends within its signature, is
    /// refused as cut short.
    pub fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Self::new(Box::new(io::stdin()));
        }
        let mut file = Self::new(Box::new(File::open(path)?))?;
        if let Some(named) = Packing::of_name(path).filter(|_| file.packing().is_none())
            && named.is_cut_signature(file.start()?)
        {
            return Err(Malformed::error(named.family().name(), "it is empty or cut short"));
        }
        Ok(file)
    }
}

impl<R: Read> Unpacked<R> {
    /// Reads the first bytes of `source`, to learn its format. `source` need not be buffered.
    pub fn new(source: R) -> io::Result<Self> {
        let contents = Lookahead::new(Members::new(Lookahead::new(source))?);
        Ok(Self { contents, limit: u64::MAX, bytes_given: 0 })
    }

    /// Limits the contents to `bytes`. If there are more, reading past the limit is an error of the
    /// kind [`FileTooLarge`](io::ErrorKind::FileTooLarge).
    #[must_use]
    pub fn with_limit(self, bytes: u64) -> Self {
        Self { limit: bytes, ..self }
    }

    /// Accepts a BGZF file that lacks its final, empty block, as early programs wrote them. Such a
    /// file looks the same as one that was cut between two blocks, so by default it is refused.
    #[must_use]
    pub fn allowing_unended_bgzf(mut self) -> Self {
        self.contents.source.needs_bgzf_end = false;
        self
    }

    /// [Allows that](Self::allowing_unended_bgzf), unless the name of the file at `path` says that it is
    /// BGZF. To `gzip`, BGZF without its last block is a whole file.
    #[must_use]
    pub fn ending_as_named(self, path: &Path) -> Self {
        match Packing::of_name(path) {
            Some(Packing::Bgzf) => self,
            _ => self.allowing_unended_bgzf(),
        }
    }

    /// Returns the next [`Kind::START`] bytes, or all that are left, without consuming them.
    pub fn start(&mut self) -> io::Result<&[u8]> {
        let ahead = self.contents.peek(Kind::START)?;
        Ok(&ahead[..ahead.len().min(Kind::START)])
    }

    /// The file's format, if it is compressed.
    pub fn packing(&self) -> Option<Packing> {
        self.contents.source.packing
    }

    /// The number of members that have been started so far.
    pub fn members(&self) -> u64 {
        self.contents.source.count
    }

    /// Whether the file has been read to its end, and is BGZF without its last block.
    pub fn lacks_bgzf_end(&self) -> bool {
        self.contents.source.lacks_bgzf_end()
    }

    /// The cause to report for an `error` that a parser found in the contents.
    ///
    /// Damage to a compressed file shows first as nonsense in its contents, and only later as a
    /// wrong checksum. So this reads up to 128 MiB further. If it finds damage, it returns that
    /// instead of `error`.
    pub fn blame(&mut self, error: io::Error) -> io::Error {
        if self.packing().is_none() || Malformed::of(&error).is_none() {
            return error;
        }
        let mut rest = (&mut self.contents).take(SEARCHED_FOR_DAMAGE);
        io::copy(&mut rest, &mut io::sink()).err().unwrap_or(error)
    }
}

impl<R: Read> BufRead for Unpacked<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let verb = if self.packing().is_some() { "unpacks to" } else { "has" };
        let (bytes, left) =
            (self.contents.fill_buf()?, self.limit.saturating_sub(self.bytes_given));
        if left == 0 && !bytes.is_empty() {
            return Err(too_large(format!(
                "it {verb} more than the limit of {} bytes",
                self.limit
            )));
        }
        Ok(&bytes[..left.min(bytes.len() as u64) as usize])
    }

    fn consume(&mut self, amount: usize) {
        self.bytes_given += amount as u64;
        self.contents.consume(amount);
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> fmt::Debug for Unpacked<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unpacked").field("packing", &self.packing()).finish_non_exhaustive()
    }
}
