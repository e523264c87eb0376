//! The parser of FASTA and FASTQ.
//!
//! This parser is our own because the existing crates that we know read a whole record before they
//! return any of it. With them, a chromosome that is too large could not be refused until it had
//! already filled the memory.

use std::fmt;
use std::io::{self, BufRead, ErrorKind};

use suffixlab_decode::Decoder;

use crate::error::too_large;
use crate::lookahead::Lookahead;
use crate::symbols::{SequenceLine, all, not_a_letter};
use crate::{Header, Kind, Malformed};

/// A sequence is read in *pieces*. A piece ends once it has this many symbols, and always has fewer
/// than twice as many.
const PIECE: usize = 1 << 16;

/// The most consecutive bytes of header, comments and blank space. Without this limit, a small
/// compressed file could fill the memory, or be read for hours, without giving a symbol.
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

/// A parser of the records of a FASTA or FASTQ file, which reads them on demand. The first header
/// tells which of the two formats the file has.
///
/// The file may have any encoding and line ends that [`Decoder`] reads, and lines of any width.
/// Blank space, position numbers, lines that start with `;` or `#`, and FASTQ's qualities are
/// dropped. Any other byte that is not [a symbol](crate::is_symbol) is an error, which names the
/// line. A FASTQ record that is cut short is an error too. After an error, nothing more is read.
///
/// There are three ways to read. The iterator allocates each record, and
/// [`read_record`](Self::read_record) reuses one record's memory. Reading in pieces, as below,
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
    state: State,
    kind: Option<Kind>,
    header: Header,
    header_line: u64,
    line: u64,
    sequence_line: SequenceLine,
    piece: Vec<u8>,
    /// The number of symbols that have been read in the current record.
    record_symbols: u64,
    /// The number of symbols that have been read in the whole file.
    symbols: u64,
    limit: u64,
    bytes_without_symbols: usize,
}

/// Where in the file the parser stands.
#[derive(Clone, Copy, PartialEq)]
enum State {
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
            state: State::BeforeHeader,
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

    /// Keeps the case that the symbols have in the file. By default they are put in upper case.
    #[must_use]
    pub fn keeping_case(mut self) -> Self {
        self.sequence_line.keeps_case = true;
        self
    }

    /// Reads the file as aligners such as bwa do, for whom every byte in a sequence is a letter. So
    /// it keeps the case, and refuses what it would otherwise drop from a sequence, UTF-16, and lines
    /// that end in CR alone. A header keeps the CR of its CRLF. Call this before anything is read.
    #[must_use]
    pub fn verbatim(mut self) -> Self {
        self.source.source = self.source.source.keeping_line_ends();
        self.sequence_line.is_verbatim = true;
        self.keeping_case()
    }

    /// Skips the rest of the current record, and returns the next record's header, if there is one.
    pub fn next_header(&mut self) -> io::Result<Option<&Header>> {
        while self.next_piece()?.is_some() {}
        let found = self.state == State::BeforeHeader && self.run_or_stop(Self::read_header)?;
        Ok(found.then_some(&self.header))
    }

    /// The next piece of the current record's sequence, or `None` at its end. A piece has at least
    /// one symbol, and less than 128 KiB.
    pub fn next_piece(&mut self) -> io::Result<Option<&[u8]>> {
        if !self.is_in_sequence() {
            return Ok(None);
        }
        let mut piece = std::mem::take(&mut self.piece);
        piece.clear();
        self.run_or_stop(|records| records.append_piece(&mut piece))?;
        self.piece = piece;
        Ok(Some(&self.piece[..]).filter(|piece| !piece.is_empty()))
    }

    /// Appends the rest of the current record's sequence to `out`, and returns how many symbols
    /// that was.
    pub fn read_sequence(&mut self, out: &mut Vec<u8>) -> io::Result<usize> {
        let before = out.len();
        while self.is_in_sequence() {
            self.run_or_stop(|records| records.append_piece(out))?;
        }
        Ok(out.len() - before)
    }

    /// Reads the next record into `record`, reusing its memory. Returns false at the end of the
    /// file.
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

    /// The line number of the header that was read last, counted from 1.
    pub fn header_line(&self) -> u64 {
        self.header_line
    }

    /// The number of symbols that have been read, in all records.
    pub fn symbols_read(&self) -> u64 {
        self.symbols
    }

    /// [`Kind::Fasta`] or [`Kind::Fastq`], or `None` if no header has been read yet.
    pub fn kind(&self) -> Option<Kind> {
        self.kind
    }

    /// Whether what has been read so far was UTF-16.
    pub fn is_utf16(&self) -> bool {
        self.source.source.is_utf16()
    }

    fn is_in_sequence(&self) -> bool {
        matches!(self.state, State::BeforeSequenceLine | State::InSequenceLine)
    }

    fn is_fastq(&self) -> bool {
        self.kind == Some(Kind::Fastq)
    }

    /// Runs `step`, and stops the parser for good if it fails. An error from the [`Decoder`] is
    /// turned into a [`Malformed`].
    fn run_or_stop<T>(&mut self, step: impl FnOnce(&mut Self) -> io::Result<T>) -> io::Result<T> {
        step(self).map_err(|error| {
            self.state = State::AfterError;
            if error.kind() == ErrorKind::InvalidData && Malformed::of(&error).is_none() {
                return self.malformed(error.to_string());
            }
            error
        })
    }

    fn read_header(&mut self) -> io::Result<bool> {
        let Some(first) = self.first_significant_byte()? else { return Ok(false) };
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
        if self.sequence_line.is_verbatim {
            self.check_verbatim_header()?;
        }
        self.state = State::BeforeSequenceLine;
        Ok(true)
    }

    fn check_verbatim_header(&self) -> io::Result<()> {
        let header = self.header.0.strip_suffix(b"\r").unwrap_or(&self.header.0);
        match memchr::memchr2(b'\r', 0, header).map(|at| header[at]) {
            _ if self.is_utf16() => {
                Err(self.record_error("is UTF-16, which an aligner cannot read"))
            }
            Some(0) => Err(self.record_error("has a zero byte in its header")),
            Some(_) => {
                Err(self.record_error("ends a line with CR alone, which an aligner cannot read"))
            }
            None => Ok(()),
        }
    }

    /// Appends symbols until they make a piece, or the sequence ends.
    fn append_piece(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        let before = out.len();
        while out.len() - before < PIECE {
            if self.state == State::BeforeSequenceLine && !self.begin_sequence_line()? {
                self.state = State::BeforeHeader;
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
            self.state = if ends_line { State::BeforeSequenceLine } else { State::InSequenceLine };
        }
        self.symbols += (out.len() - before) as u64;
        if self.symbols > self.limit {
            return Err(too_large(format!("it has more than the limit of {} symbols", self.limit)));
        }
        Ok(())
    }

    /// Moves to the next line of the current sequence. If there is none, it moves past the end of
    /// the record, and returns false.
    #[inline]
    fn begin_sequence_line(&mut self) -> io::Result<bool> {
        match (self.first_significant_byte()?, self.is_fastq()) {
            (None | Some(b'>'), false) => Ok(false),
            (Some(b'+'), true) => self.skip_qualities().map(|()| false),
            (None, true) => Err(self.record_error("is cut short: it has no `+` line")),
            (Some(b'@'), true) => Err(self.record_error("has no `+` line")),
            (Some(b'/'), _) if self.source.buffered().starts_with(b"//") => {
                Err(self.fault("starts with `//`, which ends a record only in GenBank and EMBL"))
            }
            (Some(b'+'), false) if self.sequence_line.is_verbatim => {
                Err(self.fault("starts with `+`, which an aligner would take for FASTQ"))
            }
            (Some(_), _) => Ok(true),
        }
    }

    /// Skips a FASTQ record's `+` line and its qualities. A line of qualities may itself start with
    /// `@` or `+`, so only counting them shows where they end.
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
                return Err(self.record_error(&fault));
            }
            self.advance(len, ends_line, found > 0)?;
        }
        if qualities < self.record_symbols {
            let symbols = self.record_symbols;
            let fault = format!("is cut short: it has {symbols} symbols and {qualities} qualities");
            return Err(self.record_error(&fault));
        }
        Ok(())
    }

    /// Skips blank space and comment lines, from the start of a line. Returns the next byte without
    /// consuming it, or `None` at the end of the file.
    #[inline]
    fn first_significant_byte(&mut self) -> io::Result<Option<u8>> {
        let is_verbatim = self.sequence_line.is_verbatim;
        let drops_nothing = is_verbatim && self.is_in_sequence();
        loop {
            let ahead = self.source.peek(BYTE_ORDER_MARK.len())?;
            match ahead.first().copied() {
                Some(b'\n') => self.advance(0, true, false)?,
                // An aligner drops the CR of a blank line only once the record has letters.
                Some(b'\r')
                    if drops_nothing
                        && (self.record_symbols == 0 || !ahead.starts_with(b"\r\n")) =>
                {
                    return Err(self.fault(&not_a_letter(b'\r')));
                }
                first if drops_nothing && first != Some(b'\r') => return Ok(first),
                Some(b';' | b'#') if is_verbatim => self.skip_verbatim_comment()?,
                Some(b';' | b'#') => self.skip_line(false)?,
                Some(byte) if byte.is_ascii_whitespace() => self.advance(1, false, false)?,
                // In concatenated files, each part may start with a byte-order mark.
                Some(0xef) if ahead.starts_with(BYTE_ORDER_MARK) => {
                    self.advance(BYTE_ORDER_MARK.len(), false, false)?;
                }
                first => return Ok(first),
            }
        }
    }

    /// Skips a comment outside the sequences, where an aligner takes any `>` or `@` to begin a header.
    fn skip_verbatim_comment(&mut self) -> io::Result<()> {
        let (line, header) = (self.line, std::mem::take(&mut self.header));
        self.skip_line(true)?;
        match memchr::memchr2(b'>', b'@', &std::mem::replace(&mut self.header, header).0) {
            Some(_) => Err(self.malformed(format!(
                "line {line} is a comment with `>` or `@`, which an aligner would take for a header"
            ))),
            None => Ok(()),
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
        self.malformed(format!("line {} {fault}", self.line))
    }

    #[cold]
    fn record_error(&self, fault: &str) -> io::Error {
        self.malformed(format!("the record on line {} {fault}", self.header_line))
    }

    fn malformed(&self, reason: String) -> io::Error {
        Malformed::error(self.kind.unwrap_or(Kind::Fasta).name(), reason)
    }
}

/// The buffered bytes of the current line, and whether they reach the line's end. The end of the
/// file also ends a line.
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
