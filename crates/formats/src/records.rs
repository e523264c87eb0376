//! The parser of FASTA and FASTQ.
//!
//! The crates that we know for these formats hold a whole record before they give any of it, so a
//! chromosome could not be refused before it had taken its memory.

use std::fmt;
use std::io::{self, BufRead, ErrorKind};

use suffixlab_decode::Decoder;

use crate::error::too_large;
use crate::lookahead::Lookahead;
use crate::symbols::{SequenceLine, all};
use crate::{Header, Kind, Malformed};

/// A piece of a sequence ends once it has this many symbols. It has fewer than twice as many.
const PIECE: usize = 1 << 16;

/// The most bytes in a header, and in a stretch of comments and blank space. A small compressed
/// file could otherwise fill the memory, or be read for hours, without giving a symbol.
const MAX_WITHOUT_SYMBOLS: usize = 1 << 24;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A header and its sequence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The header.
    pub header: Header,
    /// The symbols, in upper case unless the parser [keeps their case](Records::keeping_case).
    /// There may be none.
    pub sequence: Vec<u8>,
}

/// The records of a FASTA or FASTQ file, read as they are asked for. The first header tells which
/// of the two it is.
///
/// The file may be saved in any way that [`Decoder`] reads, with lines of any width. Blank space,
/// position numbers, lines that start with `;` or `#`, and FASTQ's qualities are dropped. Anything
/// else that is not [a symbol](crate::is_symbol) is refused with its line, and so is a FASTQ
/// record that is cut short. After an error, nothing more is read.
///
/// The iterator allocates each record, [`read_record`](Self::read_record) reuses one, and this way
/// never holds a whole sequence:
///
/// ```
/// use suffixlab_formats::Records;
///
/// let mut records = Records::new(&b"@read1 lane 2\nacgt\n+\nIIII\n"[..]);
/// while let Some(header) = records.next_header()? {
///     assert_eq!(header.name(), b"read1");
///     while let Some(piece) = records.next_piece()? {
///         assert_eq!(piece, b"ACGT");
///     }
/// }
/// assert_eq!(records.symbols_read(), 4);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Records<R> {
    source: Lookahead<Decoder<R>>,
    place: Place,
    kind: Option<Kind>,
    header: Header,
    header_line: u64,
    line: u64,
    sequence_line: SequenceLine,
    piece: Vec<u8>,
    /// The symbols so far in this record, and in the whole file.
    record_symbols: u64,
    symbols: u64,
    limit: u64,
    bytes_without_symbols: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    BeforeHeader,
    BeforeSequenceLine,
    InSequenceLine,
    AfterError,
}

impl<R: BufRead> Records<R> {
    /// A parser of `source`. Nothing is read yet.
    pub fn new(source: R) -> Self {
        Self {
            source: Lookahead::new(Decoder::new(source)),
            place: Place::BeforeHeader,
            kind: None,
            header: Header::default(),
            header_line: 0,
            line: 1,
            sequence_line: SequenceLine::default(),
            piece: Vec::new(),
            record_symbols: 0,
            symbols: 0,
            limit: u64::MAX,
            bytes_without_symbols: 0,
        }
    }

    /// Refuses a file whose sequences have more than `symbols` in all, with an error of the kind
    /// [`FileTooLarge`](ErrorKind::FileTooLarge).
    #[must_use]
    pub fn with_limit(self, symbols: u64) -> Self {
        Self { limit: symbols, ..self }
    }

    /// Gives the symbols in the case that the file has, and not in upper case.
    #[must_use]
    pub fn keeping_case(mut self) -> Self {
        self.sequence_line.keeps_case = true;
        self
    }

    /// Moves to the next record, past whatever is left of this one.
    pub fn next_header(&mut self) -> io::Result<Option<&Header>> {
        while self.next_piece()?.is_some() {}
        let found = self.place == Place::BeforeHeader && self.guarded(Self::read_header)?;
        Ok(found.then_some(&self.header))
    }

    /// The next symbols of this record's sequence: at least one, and less than 128 KiB.
    pub fn next_piece(&mut self) -> io::Result<Option<&[u8]>> {
        if !self.is_in_sequence() {
            return Ok(None);
        }
        let mut piece = std::mem::take(&mut self.piece);
        piece.clear();
        self.guarded(|records| records.append_piece(&mut piece))?;
        self.piece = piece;
        Ok(Some(&self.piece[..]).filter(|piece| !piece.is_empty()))
    }

    /// Appends what is left of this record's sequence to `out`, and returns how long that is.
    pub fn read_sequence(&mut self, out: &mut Vec<u8>) -> io::Result<usize> {
        let before = out.len();
        while self.is_in_sequence() {
            self.guarded(|records| records.append_piece(out))?;
        }
        Ok(out.len() - before)
    }

    /// Overwrites `record` with the next one, in the memory that it has. Returns whether there was
    /// one.
    pub fn read_record(&mut self, record: &mut Record) -> io::Result<bool> {
        let Some(header) = self.next_header()? else { return Ok(false) };
        record.header.0.clone_from(&header.0);
        record.sequence.clear();
        self.read_sequence(&mut record.sequence).map(|_| true)
    }

    /// The header that was read last.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The number of that header's line, from 1.
    pub fn header_line(&self) -> u64 {
        self.header_line
    }

    /// The symbols that have been read, in all records.
    pub fn symbols_read(&self) -> u64 {
        self.symbols
    }

    /// [`Kind::Fasta`] or [`Kind::Fastq`], once there has been a header.
    pub fn kind(&self) -> Option<Kind> {
        self.kind
    }

    /// Whether what has been read so far was UTF-16.
    pub fn is_utf16(&self) -> bool {
        self.source.source.is_utf16()
    }

    fn is_in_sequence(&self) -> bool {
        matches!(self.place, Place::BeforeSequenceLine | Place::InSequenceLine)
    }

    fn is_fastq(&self) -> bool {
        self.kind == Some(Kind::Fastq)
    }

    /// Takes a `step`. If it fails, the reading ends, and a wrong encoding counts as a fault.
    fn guarded<T>(&mut self, step: impl FnOnce(&mut Self) -> io::Result<T>) -> io::Result<T> {
        step(self).map_err(|error| {
            self.place = Place::AfterError;
            if error.kind() == ErrorKind::InvalidData && Malformed::of(&error).is_none() {
                return self.refusal(error.to_string());
            }
            error
        })
    }

    fn read_header(&mut self) -> io::Result<bool> {
        let Some(first) = self.first_of_line()? else { return Ok(false) };
        self.kind = Some(match (self.kind, first) {
            (None | Some(Kind::Fasta), b'>') => Kind::Fasta,
            (None | Some(Kind::Fastq), b'@') => Kind::Fastq,
            (None, _) => return Err(self.fault("comes before any `>` header")),
            (Some(_), _) => return Err(self.fault("should be a header that starts with `@`")),
        });
        self.source.consume(1);
        self.header.0.clear();
        (self.header_line, self.record_symbols, self.bytes_without_symbols) = (self.line, 0, 0);
        self.skip_line(true)?;
        self.place = Place::BeforeSequenceLine;
        Ok(true)
    }

    /// Appends symbols until they make a piece, or the sequence ends.
    fn append_piece(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        let before = out.len();
        while out.len() - before < PIECE {
            if self.place == Place::BeforeSequenceLine && !self.begin_sequence_line()? {
                self.place = Place::BeforeHeader;
                break;
            }
            let (part, ends_line) = next_part(&mut self.source)?;
            let (len, held) = (part.len(), out.len());
            out.try_reserve(len)?;
            let mut checked = self.sequence_line.push(part, out);
            if ends_line {
                checked = checked.and_then(|()| self.sequence_line.end());
            }
            checked.map_err(|fault| self.fault(&fault))?;
            self.record_symbols += (out.len() - held) as u64;
            self.advance(len, ends_line, out.len() > held)?;
            self.place = if ends_line { Place::BeforeSequenceLine } else { Place::InSequenceLine };
        }
        self.symbols += (out.len() - before) as u64;
        if self.symbols > self.limit {
            return Err(too_large(format!("it has more than the limit of {} symbols", self.limit)));
        }
        Ok(())
    }

    /// Moves to the next line of this sequence. If there is none, it moves past the record.
    #[inline]
    fn begin_sequence_line(&mut self) -> io::Result<bool> {
        match (self.first_of_line()?, self.is_fastq()) {
            (None | Some(b'>'), false) => Ok(false),
            (Some(b'+'), true) => self.skip_qualities().map(|()| false),
            (None, true) => Err(self.record_fault("is cut short: it has no `+` line")),
            (Some(b'@'), true) => Err(self.record_fault("has no `+` line")),
            (Some(b'/'), _) if self.source.buffered().starts_with(b"//") => {
                Err(self.fault("starts with `//`, which ends a record only in GenBank and EMBL"))
            }
            (Some(_), _) => Ok(true),
        }
    }

    /// A line of qualities may start with `@` or `+`, so only their number shows where they end.
    fn skip_qualities(&mut self) -> io::Result<()> {
        self.skip_line(false)?;
        let (mut qualities, mut ends_line) = (0, true);
        while !ends_line || (qualities < self.record_symbols && !self.source.peek(1)?.is_empty()) {
            let part;
            (part, ends_line) = next_part(&mut self.source)?;
            let (len, mut found) = (part.len(), part.len());
            if !all(part, |byte| byte.is_ascii_graphic()) {
                found = part.iter().filter(|byte| byte.is_ascii_graphic()).count();
                if !all(part, |byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
                    return Err(self.fault("has a byte that is not a quality"));
                }
            }
            qualities += found as u64;
            if qualities > self.record_symbols {
                let symbols = self.record_symbols;
                let fault = format!("does not have one quality for each of its {symbols} symbols");
                return Err(self.record_fault(&fault));
            }
            self.advance(len, ends_line, found > 0)?;
        }
        if qualities < self.record_symbols {
            let symbols = self.record_symbols;
            let fault = format!("is cut short: it has {symbols} symbols and {qualities} qualities");
            return Err(self.record_fault(&fault));
        }
        Ok(())
    }

    /// From the start of a line, passes over blank space and comments. Returns the byte after them.
    #[inline]
    fn first_of_line(&mut self) -> io::Result<Option<u8>> {
        loop {
            let ahead = self.source.peek(BYTE_ORDER_MARK.len())?;
            match ahead.first().copied() {
                Some(b';' | b'#') => self.skip_line(false)?,
                Some(b'\n') => self.advance(0, true, false)?,
                Some(byte) if byte.is_ascii_whitespace() => self.advance(1, false, false)?,
                // Files that were joined may each have brought one.
                Some(0xef) if ahead.starts_with(BYTE_ORDER_MARK) => {
                    self.advance(BYTE_ORDER_MARK.len(), false, false)?;
                }
                first => return Ok(first),
            }
        }
    }

    fn skip_line(&mut self, is_header: bool) -> io::Result<()> {
        loop {
            let (part, ends_line) = next_part(&mut self.source)?;
            if is_header {
                self.header.0.extend_from_slice(part);
            }
            let len = part.len();
            self.advance(len, ends_line, false)?;
            if ends_line {
                return Ok(());
            }
        }
    }

    /// Moves past `len` bytes, and past the line's end if that follows them.
    #[inline]
    fn advance(&mut self, len: usize, ends_line: bool, has_symbols: bool) -> io::Result<()> {
        let len = len + usize::from(ends_line);
        self.source.consume(len);
        self.bytes_without_symbols = if has_symbols { 0 } else { self.bytes_without_symbols + len };
        if self.bytes_without_symbols > MAX_WITHOUT_SYMBOLS {
            return Err(self.fault(&format!(
                "passes the limit of {MAX_WITHOUT_SYMBOLS} bytes for a header, comments and blank space"
            )));
        }
        self.line += u64::from(ends_line);
        Ok(())
    }

    #[cold]
    fn fault(&self, fault: &str) -> io::Error {
        self.refusal(format!("line {} {fault}", self.line))
    }

    #[cold]
    fn record_fault(&self, fault: &str) -> io::Error {
        self.refusal(format!("the record on line {} {fault}", self.header_line))
    }

    fn refusal(&self, reason: String) -> io::Error {
        Malformed::error(self.kind.unwrap_or(Kind::Fasta).name(), reason)
    }
}

/// The buffered bytes up to the line's end, and whether they reach it. The file's end is one too.
#[inline]
fn next_part<R: BufRead>(source: &mut Lookahead<R>) -> io::Result<(&[u8], bool)> {
    let ahead = source.peek(1)?;
    Ok(match memchr::memchr(b'\n', ahead) {
        Some(end) => (&ahead[..end], true),
        None => (ahead, ahead.is_empty()),
    })
}

impl<R: BufRead> Iterator for Records<R> {
    type Item = io::Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut record = Record::default();
        self.read_record(&mut record).map(|found| found.then_some(record)).transpose()
    }
}

impl<R> fmt::Debug for Records<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").field("line", &self.line).finish_non_exhaustive()
    }
}
