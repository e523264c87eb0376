//! Reading a reference from FASTA as bwa does, and writing it with the index that samtools uses.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use suffixlab_formats::{FastaWriter, Kind, Records, Unpacked};
use suffixlab_genomes::internal::{Events, Stage, counted};
use suffixlab_system::{input_name, open_input};

use super::{MAX_LEN, Record, Reference};

/// The letters that are spelled out at a time.
const PIECE: usize = 1 << 16;

/// The size of a reference, which may have been too large to keep.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub bases: usize,
    pub bytes: usize,
}

/// A reference that files are added to. Once it outgrows its memory, their records are only counted,
/// so that a refusal can say how much memory would do.
pub(crate) struct Growing {
    reference: Reference,
    memory: usize,
    /// The size of what is not in `reference`, and the bytes of the records that are.
    dropped: Size,
    record_bytes: usize,
}

impl Growing {
    pub fn new(reference: Reference, memory: usize) -> Self {
        let record_bytes =
            reference.heap_bytes() - Reference::bytes_for(reference.len(), reference.holes.len());
        Self { reference, memory, dropped: Size::default(), record_bytes }
    }

    pub fn size(&self) -> Size {
        let (bases, holes) = (self.reference.len(), self.reference.holes.len());
        let bytes = self.record_bytes + Reference::bytes_for(bases, holes);
        Size { bases: self.dropped.bases + bases, bytes: self.dropped.bytes + bytes }
    }

    /// The reference. It is whole only if its [size](Self::size) is within the memory.
    pub fn finish(self) -> Reference {
        self.reference
    }

    /// Appends the records of the file at `path`.
    pub fn read(&mut self, path: &Path, events: &Events) -> Result<()> {
        let (name, before) = (input_name(path), self.size().bases);
        let mut file = open_input(path, Kind::Raw)?.ending_as_named(path);
        let stage = events.counting(format!("reading {name}"), "bases");
        let read = self.read_records(&mut file, &stage).map_err(|error| match error.downcast() {
            Ok(error) => file.blame(error).into(),
            Err(error) => error,
        });
        let records = read.with_context(|| format!("cannot read {name}"))?;
        let bases = counted(self.size().bases - before, "base");
        events.info(format_args!("read {name}: {}, {bases}", counted(records, "record")));
        if file.lacks_bgzf_end() {
            events.warn_of(path, Unpacked::UNENDED_BGZF);
        }
        Ok(())
    }

    fn read_records(&mut self, file: &mut Unpacked, stage: &Stage) -> Result<usize> {
        if let kind @ Kind::Foreign(_) = Kind::of_start(file.start()?) {
            anyhow::bail!("it is {}, not FASTA", kind.name());
        }
        let (mut records, mut count) = (Records::new(file).verbatim().with_limit(MAX_LEN), 0);
        while records.next_header()?.is_some() {
            let (name, comment) = split(records.header().as_bytes());
            let line = records.header_line();
            ensure!(
                !name.is_empty(),
                "the header on line {line} has no name just after its first letter"
            );
            self.keep_within_memory();
            self.reference.start_record(name, comment);
            self.record_bytes += Record::bytes_for(name.len() + comment.len());
            while let Some(piece) = records.next_piece()? {
                self.reference.push_letters(piece);
                self.keep_within_memory();
                stage.advance(piece.len());
            }
            self.reference.end_record()?;
            count += 1;
        }
        ensure!(count > 0, "it has no records");
        Ok(count)
    }

    fn keep_within_memory(&mut self) {
        let size = self.size();
        if size.bytes - self.dropped.bytes > self.memory {
            (self.dropped, self.record_bytes, self.reference) = (size, 0, Reference::default());
            self.reference.start_record(b"", b"");
        }
    }
}

/// Whether `byte` ends the name in a header.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The name and the comment in a `header`. bwa drops the CR of a CRLF, unless it is the whole comment.
fn split(header: &[u8]) -> (&[u8], &[u8]) {
    let mut parts = header.splitn(2, |&byte| is_space(byte));
    let (name, comment) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    (name, comment.strip_suffix(b"\r").filter(|rest| !rest.is_empty()).unwrap_or(comment))
}

fn header(Record { name, comment, .. }: &Record) -> Vec<u8> {
    if comment.is_empty() { name.clone() } else { [name, &b" "[..], comment].concat() }
}

impl Reference {
    /// The records whose name an earlier one has, with their numbers.
    pub fn repeated_names(&self) -> impl Iterator<Item = (usize, &Record)> {
        let mut names = HashSet::new();
        self.records.iter().enumerate().filter(move |(_, record)| !names.insert(&record.name))
    }

    pub fn write_fasta(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut fasta, mut letters) =
            (FastaWriter::new(io::BufWriter::with_capacity(4 * PIECE, out)), Vec::new());
        for record in &self.records {
            fasta.write_header(&header(record))?;
            for start in record.positions.clone().step_by(PIECE) {
                letters.clear();
                self.spell(start..record.positions.end.min(start + PIECE), &mut letters);
                fasta.write_sequence(&letters)?;
            }
        }
        fasta.finish()?.flush()
    }

    /// Writes what `samtools faidx` would for [that FASTA file](Self::write_fasta). It lists no empty
    /// record, and no name twice.
    pub fn write_fai(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut listed, mut offset) = (HashSet::new(), 0);
        for record in &self.records {
            let (len, width) = (record.positions.len(), FastaWriter::<()>::WIDTH);
            offset += header(record).len() + 2;
            if len > 0 && listed.insert(&record.name) {
                out.write_all(&record.name)?;
                writeln!(out, "\t{len}\t{offset}\t{}\t{}", len.min(width), len.min(width) + 1)?;
            }
            offset += len + len.div_ceil(width);
        }
        Ok(())
    }
}
