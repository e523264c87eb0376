//! Writing FASTA.

use std::io::{self, ErrorKind, Write};

use crate::symbols::all;
use crate::{Header, is_symbol};

/// Writes records as FASTA, in lines of 60 symbols. It makes many small writes, so give it a
/// buffered writer.
///
/// The writer refuses anything that could not be read back: a line end in a header, or a byte in a
/// sequence that is not [a symbol](is_symbol). The error is of the kind
/// [`InvalidInput`](ErrorKind::InvalidInput).
///
/// ```
/// let mut fasta = suffixlab_formats::FastaWriter::new(Vec::new());
/// fasta.write_record(b"one", b"ACGT")?;
/// fasta.write_header(b"two in pieces")?;
/// fasta.write_sequence(b"GAT")?;
/// fasta.write_sequence(b"TACA")?;
/// assert_eq!(fasta.finish()?, b">one\nACGT\n>two in pieces\nGATTACA\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct FastaWriter<W> {
    out: W,
    header: Option<Header>,
    /// The number of symbols in the current, unfinished line.
    column: usize,
}

impl<W> FastaWriter<W> {
    /// The number of symbols in a line. `samtools faidx` writes the same width.
    pub const WIDTH: usize = 60;
}

impl<W: Write> FastaWriter<W> {
    /// A writer to `out`.
    pub fn new(out: W) -> Self {
        Self { out, header: None, column: 0 }
    }

    /// Writes a whole record.
    pub fn write_record(&mut self, header: &[u8], sequence: &[u8]) -> io::Result<()> {
        self.write_header(header)?;
        self.write_sequence(sequence)
    }

    /// Begins a record. `header` must not include the `>`.
    pub fn write_header(&mut self, header: &[u8]) -> io::Result<()> {
        if memchr::memchr2(b'\n', b'\r', header).is_some() {
            return Err(invalid_input(format!(
                "the header `{}` has a line end",
                header.escape_ascii()
            )));
        }
        self.end_line()?;
        self.header = Some(header.into());
        [b">", header, b"\n"].into_iter().try_for_each(|part| self.out.write_all(part))
    }

    /// Adds `symbols` to the record that was begun last.
    pub fn write_sequence(&mut self, mut symbols: &[u8]) -> io::Result<()> {
        let header =
            self.header.as_ref().ok_or_else(|| invalid_input("a sequence has no header"))?;
        if !all(symbols, is_symbol)
            && let Some(byte) = symbols.iter().find(|&&byte| !is_symbol(byte))
        {
            let byte = byte.escape_ascii();
            return Err(invalid_input(format!("`{header}` has `{byte}`, which FASTA cannot hold")));
        }
        while !symbols.is_empty() {
            let line;
            (line, symbols) = symbols.split_at(symbols.len().min(Self::WIDTH - self.column));
            self.out.write_all(line)?;
            self.column += line.len();
            if self.column == Self::WIDTH {
                self.end_line()?;
            }
        }
        Ok(())
    }

    /// Ends the last line, and returns the underlying writer without flushing it.
    pub fn finish(mut self) -> io::Result<W> {
        self.end_line().map(|()| self.out)
    }

    fn end_line(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.column) > 0 { self.out.write_all(b"\n") } else { Ok(()) }
    }
}

fn invalid_input(reason: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, reason.into())
}
