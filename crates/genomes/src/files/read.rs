//! Reading the files of `build` and `add` as records.

use std::collections::HashMap;
use std::fs::File;
use std::hash::BuildHasher;
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use suffixlab_dynbwt::{Census, Collection, Record};
use suffixlab_formats::{Kind, Records, Unpacked};
use suffixlab_system::{Limit, available_memory, input_name, is_dash, is_stream, refuse_own_file};

use super::{Format, Sources};
use crate::events::{Events, Stage};
use crate::names::{as_text, counted};

/// The least memory that a record takes besides its header and its letters.
const RECORD_BYTES: usize = 100;

/// Takes records piece by piece, as they are read.
pub(crate) trait Sink {
    /// Starts a record, which has no letters yet.
    fn start(&mut self, record: Record) -> Result<()>;

    /// Appends letters to the record that was started last.
    fn push(&mut self, letters: &[u8]) -> Result<()>;
}

impl Sink for Census {
    fn start(&mut self, record: Record) -> Result<()> {
        self.add_record(record.header().len());
        Ok(())
    }

    fn push(&mut self, letters: &[u8]) -> Result<()> {
        self.add_letters(letters);
        Ok(())
    }
}

/// An error of a [`Sink`], which is no fault of the file that was being read.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct SinkError(anyhow::Error);

impl Sources {
    /// Gives `sink` the records of all the files, unless together they are over `limit`. The
    /// progress is shown after a `verb`, such as "reading".
    pub(crate) fn read(
        &self,
        verb: &str,
        limit: &Limit,
        events: &Events,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let mut reader = Reader::new(self, limit, sink);
        for (path, genome) in &self.files {
            let (records, symbols) = (reader.records, reader.symbols);
            let kind = reader.read_file(verb, path, genome.as_deref(), events)?;
            describe(path, kind, reader.records - records, reader.symbols - symbols, events);
            if std::mem::take(&mut reader.lacks_bgzf_end) {
                events.warn_of(path, Unpacked::UNENDED_BGZF);
            }
        }
        Ok(())
    }

    /// Counts the records of the files that can be read twice. Returns whether that is all of them.
    pub(crate) fn take_census(
        &self,
        limit: &Limit,
        events: &Events,
        census: &mut Census,
    ) -> Result<bool> {
        let mut reader = Reader::new(self, limit, census);
        for (path, genome) in self.files.iter().filter(|(path, _)| !is_stream(path)) {
            reader.read_file("counting", path, genome.as_deref(), events)?;
        }
        Ok(!self.files.iter().any(|(path, _)| is_stream(path)))
    }
}

/// Notes how the file at `path` was read, and warns if that may not be what the user meant.
fn describe(path: &Path, kind: Kind, records: usize, symbols: usize, events: &Events) {
    let read_as = if kind.has_records() { kind } else { Kind::Raw }.name();
    let sizes = format!("{}, {}", counted(records, "record"), counted(symbols, "symbol"));
    events.info(format_args!("read {} as {read_as}: {sizes}", input_name(path)));
    if symbols == 0 {
        events.warn_of(path, "it has nothing to index");
    } else if !kind.has_records() && kind != Kind::Raw {
        events.warn_of(path, format_args!("it looks like {}, not FASTA or FASTQ", kind.name()));
    }
}

struct Reader<'a> {
    files: &'a Sources,
    /// The genome of the file that is being read.
    genome: Option<&'a str>,
    limit: &'a Limit,
    sink: &'a mut dyn Sink,
    /// The bytes that are left for headers, which the limit does not count.
    header_bytes_left: u64,
    records: usize,
    symbols: usize,
    /// Whether the last file is BGZF without its last block.
    lacks_bgzf_end: bool,
}

impl<'a> Reader<'a> {
    fn new(files: &'a Sources, limit: &'a Limit, sink: &'a mut dyn Sink) -> Self {
        let header_bytes_left = available_memory().map_or(u64::MAX, |memory| memory.bytes);
        Self {
            files,
            genome: None,
            limit,
            sink,
            header_bytes_left,
            records: 0,
            symbols: 0,
            lacks_bgzf_end: false,
        }
    }

    fn read_file(
        &mut self,
        verb: &str,
        path: &Path,
        genome: Option<&'a str>,
        events: &Events,
    ) -> Result<Kind> {
        self.genome = genome;
        let name = input_name(path);
        let stage = events.counting(format!("{verb} {name}"), "symbols");
        let read = match self.files.format {
            Format::Raw => self.read_as_it_is(path, &stage).map(|()| Kind::Raw),
            _ => self.read_unpacked(path, &stage),
        };
        read.map_err(|error| match error.downcast() {
            Ok(SinkError(error)) => error,
            Err(error) => error.context(format!("cannot read {name}")),
        })
    }

    fn read_as_it_is(&mut self, path: &Path, stage: &Stage) -> Result<()> {
        let source: Box<dyn io::Read> =
            if is_dash(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        self.read_raw(path, BufReader::with_capacity(1 << 16, source), true, stage)
    }

    /// Reads the contents of a file that may be compressed, and returns their kind.
    fn read_unpacked(&mut self, path: &Path, stage: &Stage) -> Result<Kind> {
        let mut file = Unpacked::open(path)?.ending_as_named(path);
        let mut kind = Kind::of(path, file.start()?);
        refuse_own_file(path, kind)?;
        if self.files.format == Format::Auto && !kind.has_records() {
            ensure!(
                !(is_stream(path) && file.start()?.is_empty()),
                "it is empty, so the command that writes to it may have failed"
            );
            let is_plain = file.packing().is_none();
            self.read_raw(path, &mut file, is_plain, stage)?;
        } else {
            let read = self.read_sequences(path, Records::new(&mut file), stage);
            kind = read.map_err(|error| match error.downcast::<io::Error>() {
                Ok(error) => file.blame(error).into(),
                Err(error) => error,
            })?;
        }
        self.lacks_bgzf_end = file.lacks_bgzf_end();
        Ok(kind)
    }

    fn read_sequences(
        &mut self,
        path: &Path,
        mut records: Records<impl BufRead>,
        stage: &Stage,
    ) -> Result<Kind> {
        let is_first = self.records == 0;
        // The line of each name so far, by the name's hash, which takes less memory than a copy.
        let mut lines = HashMap::new();
        while let Some(header) = records.next_header()? {
            let header = as_text(header.as_bytes().trim_ascii_start());
            let line = records.header_line();
            ensure!(!header.is_empty(), "the header on line {line} has no name");
            let left = self.header_bytes_left.checked_sub((RECORD_BYTES + header.len()) as u64);
            self.header_bytes_left = left
                .with_context(|| format!("its records up to line {line} do not fit in memory"))?;
            let record = Record::sequence(header, Vec::new());
            if let Some(first) = lines.insert(lines.hasher().hash_one(record.name()), line) {
                bail!("line {line} repeats the name `{}` of line {first}", record.name());
            }
            self.start(record)?;
            while let Some(piece) = records.next_piece()? {
                self.push(piece, is_first.then_some(path), stage)?;
            }
        }
        Ok(records.kind().unwrap_or(Kind::Fasta))
    }

    /// Reads one record of raw bytes. A file that `is_plain` is refused by its size, unread.
    fn read_raw(
        &mut self,
        path: &Path,
        mut source: impl BufRead,
        is_plain: bool,
        stage: &Stage,
    ) -> Result<()> {
        let only_file = (self.records == 0).then_some(path);
        let found = path.metadata().ok().filter(|it| is_plain && it.is_file() && !is_dash(path));
        let (size, most) = (found.map_or(0, |it| it.len()), Collection::MAX_RECORD_LEN as u64 - 1);
        ensure!(
            size <= most,
            "{} has {size} symbols, and the limit for one record is {most}",
            input_name(path)
        );
        if size > self.symbols_left() as u64 {
            return Err(self.over_limit(only_file, Some(size)));
        }
        let name = path.file_name().filter(|_| !is_dash(path)).unwrap_or("stdin".as_ref());
        self.start(Record::raw(as_text(name.as_encoded_bytes()), Vec::new()))?;
        loop {
            let piece = match source.fill_buf() {
                Ok([]) => return Ok(()),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                piece => piece?,
            };
            let len = piece.len();
            self.push(piece, only_file, stage)?;
            source.consume(len);
        }
    }

    fn start(&mut self, mut record: Record) -> Result<()> {
        self.records += 1;
        if let Some(genome) = self.genome {
            record = record.in_genome(genome);
        }
        if let Some(prefix) = &self.files.prefix {
            record = record.with_prefix(prefix);
        }
        Ok(self.sink.start(record).map_err(SinkError)?)
    }

    fn push(&mut self, piece: &[u8], only_file: Option<&Path>, stage: &Stage) -> Result<()> {
        if piece.len() > self.symbols_left() {
            return Err(self.over_limit(only_file, None));
        }
        self.symbols += piece.len();
        stage.advance(piece.len());
        Ok(self.sink.push(piece).map_err(SinkError)?)
    }

    /// The symbols that may still be read.
    fn symbols_left(&self) -> usize {
        self.limit.symbols().saturating_sub(self.symbols)
    }

    /// The error for input that is too large. `symbols` is the length of the last file, if that is
    /// known. The error names the file if it is the `only_file`.
    fn over_limit(&self, only_file: Option<&Path>, symbols: Option<u64>) -> anyhow::Error {
        let all = symbols.map_or(self.limit.symbols() as u64, |own| own + self.symbols as u64);
        let subject = only_file.unwrap_or(Path::new("the input so far"));
        self.limit.refusal(subject, all, symbols.is_some())
    }
}
