//! FASTA, reduced to one text.
//!
//! The FASTA crates that we know hold a whole record before they give any of it, so a text could
//! not be refused before it had taken its memory.

use std::io::{self, BufRead, Read};

use suffixlab_decode::Decoder;

use crate::error::Malformed;

/// The most of a line that is held at once. A chromosome may be one line.
const PIECE: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// Blank so far.
    Unknown,
    Skipped,
    Sequence,
}

/// Reads as the sequences in upper case, joined by one newline.
pub(crate) struct Fasta<R> {
    source: Decoder<R>,
    line: Line,
    number: u64,
    sequences: usize,
    piece: Vec<u8>,
    given: usize,
}

impl<R: BufRead> Fasta<R> {
    pub fn new(source: R) -> Self {
        let source = Decoder::new(source);
        Self { source, line: Line::Unknown, number: 1, sequences: 0, piece: Vec::new(), given: 0 }
    }

    /// The headers that have been read.
    pub fn sequences(&self) -> usize {
        self.sequences
    }

    pub fn is_utf16(&self) -> bool {
        self.source.is_utf16()
    }

    /// Puts the next line's symbols, if any, in `piece`. Returns whether there was a line.
    fn advance(&mut self) -> io::Result<bool> {
        self.piece.clear();
        self.given = 0;
        let read = self.source.by_ref().take(PIECE).read_until(b'\n', &mut self.piece);
        if read.map_err(|error| Malformed::claim("FASTA", error))? == 0 {
            return Ok(false);
        }
        let ends_line = self.piece.ends_with(b"\n");
        self.keep_symbols().map_err(|reason| Malformed::error("FASTA", reason))?;
        if ends_line {
            (self.line, self.number) = (Line::Unknown, self.number + 1);
        }
        Ok(true)
    }

    fn keep_symbols(&mut self) -> Result<(), String> {
        let (number, mut needs_separator) = (self.number, false);
        if self.line == Line::Unknown {
            // Files that were joined may each have brought a byte-order mark.
            if self.piece.starts_with(b"\xef\xbb\xbf") {
                self.piece.drain(..3);
            }
            self.line = match self.piece.trim_ascii_start().first() {
                None => Line::Unknown,
                Some(b';') => Line::Skipped,
                Some(b'>') => {
                    needs_separator = self.sequences > 0;
                    self.sequences += 1;
                    Line::Skipped
                }
                Some(_) if self.sequences > 0 => Line::Sequence,
                Some(b'@') => {
                    return Err(format!(
                        "line {number} starts with `@`, as FASTQ does; `seqtk seq -a` converts that"
                    ));
                }
                Some(_) => return Err(format!("line {number} comes before any `>` header")),
            };
        }
        if self.line != Line::Sequence {
            self.piece.clear();
            self.piece.extend(needs_separator.then_some(b'\n'));
            return Ok(());
        }
        self.piece.truncate(self.piece.trim_ascii_end().len());
        // With no early exit this is a vector loop, and nearly every line passes it.
        if !self.piece.iter().fold(true, |all, byte| all & is_symbol(byte)) {
            self.piece.retain(|byte| !byte.is_ascii_whitespace());
            if let Some(byte) = self.piece.iter().find(|byte| !is_symbol(byte)) {
                let byte = byte.escape_ascii();
                return Err(format!("line {number} has `{byte}` inside a sequence"));
            }
        }
        self.piece.make_ascii_uppercase();
        Ok(())
    }
}

fn is_symbol(byte: &u8) -> bool {
    byte.is_ascii_graphic() && *byte != b'>'
}

impl<R: BufRead> Read for Fasta<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.piece.len() && self.advance()? {}
        let len = (&self.piece[self.given..]).read(buffer)?;
        self.given += len;
        Ok(len)
    }
}
