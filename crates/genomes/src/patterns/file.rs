//! A file of patterns: FASTA, FASTQ, a list or a sheet.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use suffixlab_decode::Decoder;
use suffixlab_dynbwt::Collection;
use suffixlab_formats::{Kind, Records, Unpacked};
use suffixlab_system::input_name;

use super::Batch;
use super::clean::{Alphabet, cleaned};
use super::sheet::Sheet;
use crate::events::Events;

/// A file's form is told from its first lines: this many, or those that fill this many bytes.
const FIRST_LINES: usize = 500;
const FIRST_BYTES: usize = 1 << 18;

type Source = Box<dyn BufRead + Send>;

pub(super) enum PatternFile {
    Records(Box<Records<Source>>),
    Lines(Box<Lines>),
}

/// A list or a sheet.
pub(super) struct Lines {
    source: Source,
    alphabet: Alphabet,
    sheet: Option<Sheet>,
    /// The number of lines that have been read.
    read: usize,
    /// How many lines of a sheet had no sequence, and the first of them.
    skipped: Option<(usize, usize)>,
}

impl PatternFile {
    /// Opens a file of FASTA or FASTQ, whose sequences are taken as they are.
    pub fn open_reads(path: &Path) -> Result<Self> {
        let mut file = Unpacked::open(path)?;
        let (kind, is_empty) = (Kind::of(path, file.start()?), file.start()?.is_empty());
        ensure!(kind.has_records() || is_empty, "it is {}, not FASTA or FASTQ", kind.name());
        Ok(Self::records(Box::new(file)))
    }

    /// Opens a file of patterns in any form, for an index that has this `alphabet`.
    pub fn open(path: &Path, alphabet: &Alphabet, events: &Events) -> Result<Self> {
        let mut file = Unpacked::open(path)?;
        let (shown, kind) = (Kind::of_start(file.start()?), Kind::of(path, file.start()?));
        if kind == Kind::Fastq && shown != Kind::Fasta {
            return Ok(Self::records(Box::new(file)));
        }
        // A sheet whose first heading is `ID` starts as an EMBL file does.
        let is_text = matches!(kind, Kind::Raw | Kind::Fasta | Kind::Foreign("EMBL or UniProt"));
        ensure!(is_text, "it is {}, not FASTA, FASTQ or one pattern a line", kind.name());

        let (mut rest, mut lines, mut bytes) = (Decoder::new(file), Vec::new(), 0);
        while lines.len() < FIRST_LINES && bytes < FIRST_BYTES {
            let mut line = Vec::new();
            if !read_line(&mut rest, &mut line)? {
                break;
            }
            bytes += line.len();
            lines.push(line);
        }
        let is_header = |line: &Vec<u8>| {
            line.trim_ascii().starts_with(b">")
                && (kind == Kind::Fasta || alphabet.strangers(line) > 0)
        };
        let first_header = lines.iter().position(is_header);
        if let Some(header) = first_header {
            let is_sequence = |line: &Vec<u8>| {
                !line.trim_ascii().is_empty()
                    && cleaned(line)
                        .is_some_and(|it| super::clean::is_nucleotides(&it) && it.len() > 5)
            };
            if let Some(at) = lines[..header].iter().position(is_sequence) {
                bail!(
                    "line {} is a sequence without a header, but line {} is a FASTA header",
                    at + 1,
                    header + 1
                );
            }
            lines[..header].iter_mut().for_each(Vec::clear);
        }
        let start = Vec::from_iter(lines.iter().flat_map(|line| line.iter().chain(b"\n")).copied());
        let source: Source = Box::new(io::Cursor::new(start).chain(rest));
        if first_header.is_some() {
            let fasta =
                CleanFasta { source, alphabet: alphabet.clone(), line: Vec::new(), given: 0 };
            return Ok(Self::records(Box::new(BufReader::with_capacity(1 << 16, fasta))));
        }
        let sheet = Sheet::of(&Vec::from_iter(lines.iter().map(Vec::as_slice)), alphabet)?;
        if let Some(Sheet { sequences, name, headings, .. }) = &sheet {
            let columns = Vec::from_iter(sequences.iter().map(|column| (column + 1).to_string()))
                .join(" and ");
            let names = name
                .map(|column| format!(", and names in column {}", column + 1))
                .unwrap_or_default();
            let (name, first) = (input_name(path), headings + 1);
            events.info(format_args!("read {name} as a sheet from line {first}, with sequences in column {columns}{names}"));
        }
        Ok(Self::Lines(Box::new(Lines {
            source,
            alphabet: alphabet.clone(),
            sheet,
            read: 0,
            skipped: None,
        })))
    }

    fn records(source: Source) -> Self {
        Self::Records(Box::new(Records::new(source).keeping_case()))
    }

    /// Reads one more record or line into `batch`. Returns false at the end of the file.
    pub fn read(&mut self, batch: &mut Batch) -> io::Result<bool> {
        match self {
            Self::Records(records) => read_record(records, batch),
            Self::Lines(lines) => lines.read(batch),
        }
    }

    /// Notes what was passed over in the file at `path`, once it has been read.
    pub fn finish(self, path: &Path, events: &Events) {
        if let Self::Lines(lines) = self
            && let Some((count, first)) = lines.skipped
        {
            let count = crate::names::counted(count, "line");
            events.note(format_args!(
                "{} has {count} without a sequence; the first is line {first}",
                input_name(path)
            ));
        }
    }
}

impl Lines {
    fn read(&mut self, batch: &mut Batch) -> io::Result<bool> {
        let mut line = Vec::new();
        if !read_line(&mut self.source, &mut line)? {
            return Ok(false);
        }
        self.read += 1;
        let (alphabet, trimmed) = (&self.alphabet, self.alphabet.trimmed(&line));
        match &self.sheet {
            None if trimmed.is_empty() => {}
            None => push_typed(batch, trimmed, alphabet),
            Some(sheet) if self.read <= sheet.headings => {}
            Some(sheet) => {
                let push = |name: &[u8], cell: &[u8]| {
                    batch.push(name, &alphabet.pattern(cell).unwrap_or(cell.into()))
                };
                if !sheet.read(&line, push) && line.iter().any(u8::is_ascii_alphanumeric) {
                    match alphabet.pattern(trimmed) {
                        Some(pattern) => batch.push(&[], &pattern),
                        None => self.skipped.get_or_insert((0, self.read)).0 += 1,
                    }
                }
            }
        }
        Ok(true)
    }
}

/// Adds a pattern that stands alone: as it is typed, without its decoration, or as a sheet of one
/// line. If it is none of those, it is added as it is typed, and will have no hit.
pub(super) fn push_typed(batch: &mut Batch, text: &[u8], alphabet: &Alphabet) {
    if let Some(pattern) = alphabet.pattern(text) {
        return batch.push(&[], &pattern);
    }
    match Sheet::of(&[text], alphabet) {
        Ok(Some(sheet)) => {
            sheet.read(text, |name, cell| {
                batch.push(name, &alphabet.pattern(cell).unwrap_or(cell.into()))
            });
        }
        _ => batch.push(&[], text),
    }
}

/// FASTA whose lines of sequence have lost their decoration.
struct CleanFasta {
    source: Source,
    alphabet: Alphabet,
    line: Vec<u8>,
    /// The bytes of `line` that have been handed on.
    given: usize,
}

impl Read for CleanFasta {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given == self.line.len() {
            self.given = 0;
            if !read_line(&mut self.source, &mut self.line)? {
                return Ok(0);
            }
            if !self.line.starts_with(b">")
                && let Some(std::borrow::Cow::Owned(letters)) = self.alphabet.pattern(&self.line)
            {
                self.line = letters;
            }
            self.line.push(b'\n');
        }
        let len = (&self.line[self.given..]).read(buffer)?;
        self.given += len;
        Ok(len)
    }
}

fn read_record(records: &mut Records<Source>, batch: &mut Batch) -> io::Result<bool> {
    let Some(header) = records.next_header()? else { return Ok(false) };
    let name = batch.append(header.name());
    while let Some(piece) = records.next_piece()? {
        batch.bytes.try_reserve(piece.len())?;
        batch.append(piece);
        check_len(batch.bytes.len() - name.end)?;
    }
    let letters = name.end..batch.bytes.len();
    batch.spans.push([if name.is_empty() { letters.clone() } else { name }, letters]);
    Ok(true)
}

/// Overwrites `line` with the next one, without its end. Returns whether there was one.
fn read_line(source: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    const STEP: usize = 1 << 10;
    line.clear();
    loop {
        line.try_reserve(STEP)?;
        let len = source.take(STEP as u64).read_until(b'\n', line)?;
        if line.pop_if(|byte| *byte == b'\n').is_some() {
            return Ok(true);
        } else if len == 0 {
            return Ok(!line.is_empty());
        }
        check_len(line.len())?;
    }
}

fn check_len(len: usize) -> io::Result<()> {
    match Collection::MAX_RECORD_LEN {
        most if len > most => Err(io::Error::other(format!("a pattern has over {most} symbols"))),
        _ => Ok(()),
    }
}
