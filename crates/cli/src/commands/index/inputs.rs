//! Reading the files of `build` and `add` as records.

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use suffixlab_corpus::Format;
use suffixlab_dynbwt::Record;
use suffixlab_formats::{Kind, Records, Unpacked};
use suffixlab_harness::memory_room;

use super::activity::Activity;
use super::names::counted;
use crate::args::FormatArg;
use crate::input::refuse_own_file;
use crate::limit::Limit;
use crate::output::{input_name, is_dash, note, warn};

/// The least memory that a record takes besides its header and its letters.
const RECORD_BYTES: usize = 100;

#[derive(clap::Args)]
pub struct Inputs {
    /// FASTA or FASTQ, plain or compressed; any other file is one record of raw bytes; `-` is
    /// standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

impl Inputs {
    /// The records of all the files, unless together they are over `limit`.
    pub fn read(&self, limit: &Limit) -> Result<Vec<Record>> {
        let header_room = memory_room().map_or(u64::MAX, |room| room.bytes);
        let mut reader = Reader { limit, header_room, records: Vec::new(), symbols: 0 };
        for path in &self.files {
            reader.read_file(path, self.format.format)?;
        }
        Ok(reader.records)
    }
}

struct Reader<'a> {
    limit: &'a Limit,
    /// The bytes that are left for headers, which the limit does not count.
    header_room: u64,
    records: Vec<Record>,
    symbols: usize,
}

impl Reader<'_> {
    fn read_file(&mut self, path: &Path, format: Format) -> Result<()> {
        let name = input_name(path);
        let (records, symbols) = (self.records.len(), self.symbols);
        let activity = Activity::counting(format!("reading {name}"), "symbols");
        let read = match format {
            Format::Raw => self.read_as_it_is(path).map(|()| Kind::Raw),
            _ => self.read_unpacked(path, format, &activity),
        };
        drop(activity);
        let kind = read.with_context(|| format!("cannot read {name}"))?;

        let (records, symbols) = (self.records.len() - records, self.symbols - symbols);
        let read_as = if kind.has_records() { kind } else { Kind::Raw }.name();
        let is_empty = symbols == 0;
        let (records, symbols) = (counted(records, "record"), counted(symbols, "symbol"));
        note(format_args!("read {name} as {read_as}: {records}, {symbols}"));
        if is_empty {
            warn(path, "it has nothing to index");
        } else if !kind.has_records() && kind != Kind::Raw {
            warn(path, format_args!("it looks like {}, not FASTA or FASTQ", kind.name()));
        }
        Ok(())
    }

    fn read_as_it_is(&mut self, path: &Path) -> Result<()> {
        if is_dash(path) {
            return self.read_raw(path, io::stdin(), true);
        }
        self.read_raw(path, File::open(path)?, true)
    }

    /// Reads the contents of a file that may be compressed, and returns their kind.
    fn read_unpacked(&mut self, path: &Path, format: Format, activity: &Activity) -> Result<Kind> {
        let mut file = Unpacked::open(path)?;
        let kind = Kind::of(path, file.start()?);
        refuse_own_file(path, kind)?;
        if format == Format::Auto && !kind.has_records() {
            let is_plain = file.packing().is_none();
            return self.read_raw(path, file, is_plain).map(|()| kind);
        }
        let read = self.read_sequences(path, Records::new(&mut file), activity);
        read.map_err(|error| match error.downcast::<io::Error>() {
            Ok(error) => file.blame(error).into(),
            Err(error) => error,
        })
    }

    fn read_sequences(
        &mut self,
        path: &Path,
        records: Records<impl BufRead>,
        activity: &Activity,
    ) -> Result<Kind> {
        let mut records = records.with_limit(self.room() as u64);
        while let Some(header) = records.next_header()? {
            let header = as_text(header.as_bytes().trim_ascii_start());
            let line = records.header_line();
            ensure!(!header.is_empty(), "the header on line {line} has no name");
            let left = self.header_room.checked_sub((RECORD_BYTES + header.len()) as u64);
            self.header_room = left.with_context(|| {
                format!("its records up to line {line} are too many for the memory")
            })?;

            let mut letters = Vec::new();
            match records.read_sequence(&mut letters) {
                Err(error) if error.kind() == ErrorKind::FileTooLarge => {
                    return Err(self.over_limit(path, None));
                }
                read => activity.advance(read?),
            }
            letters.shrink_to_fit();
            self.push(Record::sequence(header, letters));
        }
        Ok(records.kind().unwrap_or(Kind::Fasta))
    }

    /// Reads one record of raw bytes. A file that `is_plain` is refused by its size, unread.
    fn read_raw(&mut self, path: &Path, source: impl Read, is_plain: bool) -> Result<()> {
        let found = path.metadata().ok().filter(|found| found.is_file());
        let size = found.filter(|_| is_plain && !is_dash(path)).map(|found| found.len());
        let room = self.room() as u64;
        if size.is_some_and(|size| size > room) {
            return Err(self.over_limit(path, size));
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size.unwrap_or(0) as usize)?;
        if source.take(room + 1).read_to_end(&mut bytes)? as u64 > room {
            return Err(self.over_limit(path, None));
        }
        let name = path.file_name().filter(|_| !is_dash(path)).unwrap_or("stdin".as_ref());
        self.push(Record::raw(as_text(name.as_encoded_bytes()), bytes));
        Ok(())
    }

    fn push(&mut self, record: Record) {
        self.symbols += record.letters().len();
        self.records.push(record);
    }

    /// The symbols that may still be read.
    fn room(&self) -> usize {
        self.limit.symbols().saturating_sub(self.symbols)
    }

    /// Why the file at `path` is too large, with the number of its `symbols` if that is known.
    fn over_limit(&self, path: &Path, symbols: Option<u64>) -> anyhow::Error {
        let all = symbols.map_or(self.limit.symbols() as u64, |own| own + self.symbols as u64);
        let subject = if self.records.is_empty() { path } else { Path::new("the input so far") };
        self.limit.refusal(subject, all, symbols.is_some())
    }
}

/// A header or a name as text. One that is not UTF-8 is taken as Latin-1, which loses no byte.
fn as_text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.into())
        .unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect())
}
