//! Reading a user's file as a text.

use std::io::{self, Read};
use std::path::Path;

use suffixlab_esa::MAX_LEN;
use suffixlab_formats::{Kind, Malformed, Packing, Unpacked};

use crate::joined::Joined;
use crate::reading::{PackedFile, Sequences};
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
    /// By the name, in any letter case. A file whose name shows a [`Packing`] is unpacked, one
    /// that [`Kind::of_name`] takes for FASTA or FASTQ is read as that, and all else is raw.
    #[default]
    Auto,
    /// The bytes as they are.
    Raw,
    /// The sequences in upper case, joined by one newline, without headers. A compressed file is
    /// unpacked, and FASTQ is read too.
    Fasta,
    /// The same as [`Fasta`](Self::Fasta): the first header tells the two apart.
    Fastq,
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

    let mut expected =
        source.size.filter(|_| !layers.is_packed && !layers.has_records).unwrap_or(0);
    if expected > limit as u64 {
        return over(expected, true);
    }
    let counted = (limit as u64).saturating_add(COUNTED_PAST_LIMIT);
    let header_limit = limit.saturating_mul(2).max(KEPT_UNCOUNTED);
    let mut is_trial = source.can_repeat() && expected == 0;
    loop {
        let room = if is_trial { KEPT_UNCOUNTED.min(limit) } else { limit };
        let header_room = if is_trial { KEPT_UNCOUNTED } else { header_limit };
        let mut sink = Sink::new(expected as usize, room, counted).map_err(failed)?;
        let reading = layers.read(&mut source, &mut sink, header_room, header_limit);
        let reading = reading.map_err(failed)?;
        let has_layout = reading.layout.is_some() || !layers.has_records;
        if sink.symbols > limit as u64 {
            return over(sink.symbols.min(counted), sink.symbols <= counted);
        } else if sink.symbols == sink.bytes.len() as u64 && has_layout {
            sink.bytes.shrink_to_fit();
            return Ok(Reading {
                bytes: sink.bytes,
                is_by_name: format == Format::Auto,
                ..reading
            });
        }
        (expected, is_trial) = (sink.symbols, false);
    }
}

/// What lies between a file's bytes and its text.
#[derive(Clone, Copy)]
struct Layers {
    is_packed: bool,
    /// To `gzip`, BGZF without its last block is a whole file. Only its own names require one.
    needs_bgzf_end: bool,
    has_records: bool,
}

impl Layers {
    fn of(path: &Path, format: Format, start: &[u8]) -> io::Result<Self> {
        let (named, has_records) = match format {
            Format::Auto => (Packing::of_name(path), Kind::of_name(path).has_records()),
            Format::Raw => (None, false),
            Format::Fasta | Format::Fastq => (Packing::of_name(path), true),
        };
        let is_packed = Packing::of_start(start).is_some() && (named.is_some() || has_records);
        if let Some(family) = named.map(Packing::family).filter(|_| !is_packed) {
            let refusal = |reason: String| Err(Malformed::error(family.name(), reason));
            if family.is_cut_signature(start) {
                return refusal("it is empty or cut short".into());
            } else if format == Format::Auto {
                let end = path.extension().unwrap_or_default().display();
                return refusal(match Kind::of_start(start) {
                    Kind::Foreign(name) => format!("it looks like {name}"),
                    _ => format!(
                        "it has no {family} header; if it is unpacked, take .{end} off its name"
                    ),
                });
            }
        }
        Ok(Self { is_packed, needs_bgzf_end: named == Some(Packing::Bgzf), has_records })
    }

    /// Gives the text to `sink`, and returns the rest of what there is to know. The last two
    /// arguments are those of [`Joined::with_layout`].
    fn read(
        self,
        source: &mut Source,
        sink: &mut Sink,
        header_room: usize,
        header_limit: usize,
    ) -> io::Result<Reading> {
        let mut reading = Reading::default();
        if !self.is_packed && !self.has_records {
            return sink.take_from(source.reader()?).map(|()| reading);
        }
        let mut file = Unpacked::new(source.reader()?)?;
        if !self.needs_bgzf_end {
            file = file.allowing_unended_bgzf();
        }
        if self.has_records {
            let seen = Kind::of_start(file.start()?);
            let mut joined = Joined::with_layout(&mut file, header_room, header_limit);
            if let Err(error) = sink.take_from(&mut joined) {
                let is_other_kind = joined.count == 0 && seen != Kind::Raw && !seen.has_records();
                let other_kind =
                    || Malformed::error("FASTA", format!("it looks like {}", seen.name()));
                return Err(file.blame(if is_other_kind { other_kind() } else { error }));
            }
            let Joined { records, count, layout, .. } = joined;
            let (kind, is_utf16) = (records.kind().unwrap_or(Kind::Fasta), records.is_utf16());
            (reading.sequences, reading.layout) =
                (Some(Sequences { kind, count, is_utf16 }), layout);
        } else {
            sink.take_from(&mut file)?;
        }
        let (members, lacks_bgzf_end) = (file.members(), file.lacks_bgzf_end());
        reading.packed =
            file.packing().map(|packing| PackedFile { packing, members, lacks_bgzf_end });
        Ok(reading)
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
