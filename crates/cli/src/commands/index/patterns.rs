//! The patterns of `find`, read a batch at a time.

use std::ffi::OsString;
use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, bail};
use suffixlab_decode::Decoder;
use suffixlab_dynbwt::Collection;
use suffixlab_formats::{Kind, Records, Unpacked};

use super::names::as_column;

/// A batch takes no more patterns once it has this many bytes.
const BATCH_BYTES: usize = 1 << 21;

/// Patterns and their names, in one buffer.
#[derive(Default)]
pub struct Batch {
    bytes: Vec<u8>,
    /// Where each pattern's name and letters lie in `bytes`.
    spans: Vec<[Range<usize>; 2]>,
}

impl Batch {
    /// The patterns that were typed as arguments, each named by itself.
    fn of_arguments(patterns: &[OsString]) -> Self {
        let mut batch = Self::default();
        patterns.iter().for_each(|pattern| batch.push_unnamed(pattern.as_encoded_bytes()));
        batch
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The name of pattern `k`, fit to be a column.
    pub fn name(&self, k: usize) -> &[u8] {
        &self.bytes[self.spans[k][0].clone()]
    }

    pub fn letters(&self, k: usize) -> &[u8] {
        &self.bytes[self.spans[k][1].clone()]
    }

    fn append(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }

    fn push_unnamed(&mut self, letters: &[u8]) {
        let spans = [self.append(&as_column(letters)), self.append(letters)];
        self.spans.push(spans);
    }
}

/// Deals out numbered batches: first the patterns that were typed, then those of a file.
pub struct Batches {
    typed: Option<Batch>,
    file: Option<PatternFile>,
    dealt: usize,
}

impl Batches {
    pub fn new(typed: &[OsString], file: Option<PatternFile>) -> Self {
        Self { typed: Some(Batch::of_arguments(typed)), file, dealt: 0 }
    }

    /// Overwrites `batch` with the next one, of up to `most` patterns of the file, and returns its
    /// number. There is none after an error.
    pub fn deal(&mut self, batch: &mut Batch, most: usize) -> io::Result<Option<usize>> {
        if let Some(typed) = self.typed.take() {
            *batch = typed;
        } else {
            let Some(mut file) = self.file.take() else { return Ok(None) };
            if !file.refill(batch, most)? {
                return Ok(None);
            }
            self.file = Some(file);
        }
        self.dealt += 1;
        Ok(Some(self.dealt - 1))
    }
}

/// A file of patterns.
pub enum PatternFile {
    Records(Box<Records<Unpacked>>),
    /// One pattern a line. Spaces round a pattern count only if the index has raw bytes.
    Lines {
        source: Box<Decoder<Unpacked>>,
        keeps_spaces: bool,
    },
}

impl PatternFile {
    pub fn open(path: &Path, keeps_spaces: bool) -> Result<Self> {
        let mut file = Unpacked::open(path)?;
        Ok(match Kind::of(path, file.start()?) {
            kind if kind.has_records() => {
                Self::Records(Box::new(Records::new(file).keeping_case()))
            }
            Kind::Raw => Self::Lines { source: Box::new(Decoder::new(file)), keeps_spaces },
            kind => bail!("it is {}, not FASTA, FASTQ or one pattern a line", kind.name()),
        })
    }

    /// Overwrites `batch` with up to `most` of the next patterns. Returns whether there were any.
    fn refill(&mut self, batch: &mut Batch, most: usize) -> io::Result<bool> {
        batch.bytes.clear();
        batch.spans.clear();
        let mut line = Vec::new();
        while batch.len() < most && batch.bytes.len() < BATCH_BYTES {
            let is_found = match self {
                Self::Records(records) => read_record(records, batch)?,
                Self::Lines { source, keeps_spaces } => {
                    let is_found = read_line(source, &mut line)?;
                    let pattern = if *keeps_spaces { &line } else { line.trim_ascii() };
                    if !pattern.is_empty() {
                        batch.push_unnamed(pattern);
                    }
                    is_found
                }
            };
            if !is_found {
                break;
            }
        }
        Ok(batch.len() > 0)
    }
}

fn read_record(records: &mut Records<Unpacked>, batch: &mut Batch) -> io::Result<bool> {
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
    match Collection::MAX_LEN {
        most if len > most => Err(io::Error::other(format!("a pattern has over {most} symbols"))),
        _ => Ok(()),
    }
}
