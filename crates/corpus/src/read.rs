//! Reading a user's file as a text.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use suffixlab_decode::packing;
use suffixlab_esa::MAX_LEN;

use crate::error::Malformed;
use crate::fasta::Fasta;
use crate::gzip::{self, Gzip};
use crate::source::{Source, first};
use crate::{CorpusError, Reading};

/// The symbols that are kept before it is known that a text is within its limit. A longer text is
/// first counted, and then read again.
const KEPT_UNCOUNTED: usize = 1 << 25;

/// How far past its limit a text is counted, so that a refusal can give its size and yet be quick.
const COUNTED_PAST_LIMIT: u64 = 1 << 27;

/// How a file's bytes become a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// By the name, in any letter case: `.gz` is unpacked; `.fa`, `.fasta`, `.fna` and `.faa`,
    /// with or without `.gz`, are FASTA; all else is raw.
    #[default]
    Auto,
    /// The bytes as they are.
    Raw,
    /// The sequences in upper case, joined by one newline, without headers. Gzip is unpacked.
    Fasta,
}

/// Reads the text in the file at `path`; `-` is standard input.
pub fn read_text(path: &Path, format: Format) -> Result<Vec<u8>, CorpusError> {
    match read_text_within(path, format, MAX_LEN) {
        Err(CorpusError::OverLimit { path, limit, .. }) => {
            Err(CorpusError::TooLarge { path, limit })
        }
        read => Ok(read?.bytes),
    }
}

/// Reads a text of at most `limit` symbols, and says how; `-` is standard input.
///
/// A file that has or unpacks to more is refused with no more than 32 MiB of its text held. A long
/// stream cannot be read twice, so up to `limit` bytes of that are held.
pub fn read_text_within(path: &Path, format: Format, limit: usize) -> Result<Reading, CorpusError> {
    let failed = |error| CorpusError::of_reading(path, error);
    let over = |symbols, is_exact| {
        Err(CorpusError::OverLimit { path: path.into(), limit, symbols, is_exact })
    };
    let mut source = Source::open(path, limit).map_err(failed)?;
    let layers = Layers::of(path, format, source.start()).map_err(failed)?;

    let mut expected = source.size.filter(|_| !layers.is_gzip && !layers.is_fasta).unwrap_or(0);
    if expected > limit as u64 {
        return over(expected, true);
    }
    let counted = (limit as u64).saturating_add(COUNTED_PAST_LIMIT);
    loop {
        let is_trial = source.can_repeat() && expected == 0;
        let room = if is_trial { KEPT_UNCOUNTED.min(limit) } else { limit };
        let mut sink = Sink::new(expected as usize, room, counted).map_err(failed)?;
        let reading = layers.read(&mut source, &mut sink).map_err(failed)?;
        if sink.symbols > limit as u64 {
            return over(sink.symbols.min(counted), sink.symbols <= counted);
        } else if sink.symbols == sink.bytes.len() as u64 {
            sink.bytes.shrink_to_fit();
            return Ok(Reading {
                bytes: sink.bytes,
                is_by_name: format == Format::Auto,
                ..reading
            });
        }
        expected = sink.symbols;
    }
}

/// What lies between a file's bytes and its text.
#[derive(Clone, Copy)]
struct Layers {
    is_gzip: bool,
    is_fasta: bool,
}

impl Layers {
    fn of(path: &Path, format: Format, start: &[u8]) -> io::Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let unpacked_name = name.strip_suffix(".gz");
        let is_named_fasta = [".fa", ".fasta", ".fna", ".faa"]
            .iter()
            .any(|end| unpacked_name.unwrap_or(&name).ends_with(end));
        let is_fasta = format == Format::Fasta || (format == Format::Auto && is_named_fasta);
        let is_named_gzip = format == Format::Auto && unpacked_name.is_some();

        let starts_as_gzip = start.starts_with(gzip::MAGIC);
        if is_named_gzip && !starts_as_gzip {
            let reason = match packing(start) {
                Some(packing) => format!("it is packed by {packing}"),
                None if gzip::MAGIC.starts_with(start) => "it is empty or cut short".into(),
                None => "it has no gzip header; if it is unpacked, take .gz off its name".into(),
            };
            return Err(Malformed::error("gzip", reason));
        }
        Ok(Self { is_gzip: starts_as_gzip && (is_named_gzip || is_fasta), is_fasta })
    }

    /// Gives the text to `sink`, and returns the rest of what there is to know.
    fn read(self, source: &mut Source, sink: &mut Sink) -> io::Result<Reading> {
        if !self.is_gzip {
            return self.read_unpacked(source.reader()?, sink);
        }
        let mut gzip = Gzip::new(source.reader()?);
        let reading = self.read_unpacked(BufReader::with_capacity(1 << 16, &mut gzip), sink);
        // Damage shows first as nonsense in the contents, and only then in the member's checksum.
        if reading.as_ref().is_err_and(|error| Malformed::is_of("FASTA", error)) {
            io::copy(&mut gzip.by_ref().take(COUNTED_PAST_LIMIT), &mut io::sink())?;
        }
        Ok(Reading { members: Some(gzip.members()), ..reading? })
    }

    fn read_unpacked(self, source: impl BufRead, sink: &mut Sink) -> io::Result<Reading> {
        if !self.is_fasta {
            return sink.take_from(source).map(|()| Reading::default());
        }
        let mut fasta = Fasta::new(source);
        sink.take_from(&mut fasta)?;
        let (sequences, is_utf16) = (Some(fasta.sequences()), fasta.is_utf16());
        Ok(Reading { sequences, is_utf16, ..Reading::default() })
    }
}

/// Keeps a text if it fits in `room`, and counts its symbols until they pass `counted`.
struct Sink {
    bytes: Vec<u8>,
    symbols: u64,
    room: usize,
    counted: u64,
}

impl Sink {
    fn new(expected: usize, room: usize, counted: u64) -> io::Result<Self> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(expected.min(room))?;
        Ok(Self { bytes, symbols: 0, room, counted })
    }

    fn take_from(&mut self, mut text: impl Read) -> io::Result<()> {
        let mut buffer = vec![0; 1 << 16];
        while self.symbols <= self.counted {
            let len = match text.read(&mut buffer) {
                Ok(0) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read?,
            };
            self.symbols += len as u64;
            if self.symbols <= self.room as u64 {
                self.keep(&buffer[..len])?;
            } else {
                self.bytes = Vec::new();
            }
        }
        Ok(())
    }

    /// Grows as a vector does, but never past `room`, which may be all the memory that there is.
    fn keep(&mut self, more: &[u8]) -> io::Result<()> {
        let len = self.bytes.len();
        if self.bytes.capacity() - len < more.len() {
            self.bytes.try_reserve_exact(len.max(more.len()).min(self.room - len))?;
        }
        self.bytes.extend_from_slice(more);
        Ok(())
    }
}

/// All of `source`, or `None` if it has more than `limit` bytes.
pub(crate) fn read_at_most(source: impl Read, limit: usize) -> io::Result<Option<Vec<u8>>> {
    Ok(Some(first(source, limit + 1)?).filter(|bytes| bytes.len() <= limit))
}
