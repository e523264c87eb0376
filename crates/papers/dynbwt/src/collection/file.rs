//! Saving and loading a collection.
//!
//! Numbers are 32 bits, little-endian. `store/chunks.rs` in `suffixlab-fmcore` describes the
//! checksums and the compressed parts.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 8 | `SLGENIDX` |
//! | 20 | format, sample rate, letters, records, bytes of all the headers |
//! | 4 | checksum |
//! | compressed | for each record: its length, its header's length, its kind, the length of `GENOME#` in its header, and its slack |
//! | compressed | the headers, in UTF-8 |
//! | 4, and a checksum | the four common letters |
//! | compressed | the rows, as `layout/packed/file.rs` in that crate describes |
//!
//! A record's *kind* is 1 if it is raw, 2 if it is nucleotides, and 3 for another sequence. It is 0
//! for a sequence whose letters have not been counted. Its *slack* is the number of letters that
//! edits may remove and insert before its kind can change.
//!
//! That is format 2. In format 1, a record has only its first three numbers, and a kind of 0 or 1.

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;

use suffixlab_fmcore::{Bounds, ChunkReader, ChunkWriter, Index};

use super::labels::Labels;
use super::makeup::{KnownMakeup, Makeup};
use super::records::{GENOME_MARK, Label};
use super::{Collection, check_len};
use crate::{LoadError, Options};

const MAGIC: &[u8; 8] = b"SLGENIDX";

struct Header {
    /// The numbers that each record has in the table.
    fields: usize,
    sample_rate: usize,
    letters: usize,
    records: usize,
    header_bytes: usize,
}

impl Collection {
    /// The version of the files that this release writes.
    pub const FORMAT: u32 = crate::versions::COLLECTION_FORMAT;

    /// Writes the collection, compressed and with checksums, in O(n) time. The policy is not saved.
    /// The compression runs on the collection's [threads](Self::set_threads).
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Record};
    ///
    /// let mut file = Vec::new();
    /// Collection::new(vec![Record::sequence("chr1", "GATTACA")])?.save(&mut file)?;
    /// assert_eq!(Collection::saved_len(&file[..])?, 7);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        let headers = || self.records().map(|record| record.header());
        let header_bytes: usize = headers().map(str::len).sum();
        if u32::try_from(header_bytes).is_err() {
            return Err(io::Error::other("the records' headers take more than 4 GiB"));
        }
        let (format, rate) = (Self::FORMAT as usize, self.index.sample_rate().get() as usize);
        let header = numbers([format, rate, self.len(), self.records().len(), header_bytes]);
        self.learn_makeups();
        let entries = self.records().map(|it| numbers(entry(it.label, it.len())));

        let threads = self.options.settings().for_work_of(self.heap_bytes()).threads;
        let mut out = ChunkWriter::new(out, threads);
        out.write_plain(&[MAGIC, &header])?;
        out.write_pieces(entries)?;
        out.write_pieces(headers())?;
        self.index.write(&mut out)?;
        out.finish()
    }

    /// Reads all of `source` as a collection that [`save`](Self::save) wrote, in O(n) time. The
    /// collection has the default policy.
    ///
    /// The checksums find a damaged file. A file that was forged to pass them never causes a panic
    /// or an endless loop, but it may give wrong answers.
    /// [`check_invariants`](Self::check_invariants) finds such a file.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Record};
    ///
    /// let mut file = Vec::new();
    /// Collection::new(vec![Record::sequence("chr1", "GATTACA")])?.save(&mut file)?;
    /// assert_eq!(Collection::load(&file[..])?.count(b"TTA"), 1);
    /// assert!(Collection::load(&file[..50]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(source: impl Read) -> Result<Self, LoadError> {
        Self::load_with_threads(source, NonZeroUsize::MIN)
    }

    /// Does what [`load`](Self::load) does on up to two of the `threads`. The collection then uses
    /// all of them, as after [`set_threads`](Self::set_threads).
    pub fn load_with_threads(source: impl Read, threads: NonZeroUsize) -> Result<Self, LoadError> {
        let mut source = ChunkReader::new(source);
        let header = read_header(&mut source)?;
        let rate =
            (header.sample_rate as u32).try_into().map_err(|_| damaged("its sample rate is 0"))?;
        let (labels, bounds) = read_records(&mut source, &header)?;
        let index = Index::read(&mut source, bounds, rate, threads)?;
        source.finish()?;
        Ok(Self {
            index,
            labels,
            options: Options::default().with_sample_rate(rate).with_threads(threads),
        })
    }

    /// The number of letters in a saved collection, read from its first 32 bytes. With it a caller
    /// can tell whether there is enough memory to [`load`](Self::load) the rest.
    pub fn saved_len(source: impl Read) -> Result<usize, LoadError> {
        Ok(read_header(&mut ChunkReader::new(source))?.letters)
    }
}

fn damaged(cause: impl ToString) -> LoadError {
    LoadError::Damaged(cause.to_string())
}

fn numbers(numbers: impl IntoIterator<Item = usize>) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()).collect()
}

fn read_header(source: &mut ChunkReader<impl Read>) -> Result<Header, LoadError> {
    if source.read_some(MAGIC.len())? != MAGIC {
        return Err(LoadError::NotACollection);
    }
    // A later format may have another header, so its number is read before the checksum.
    let found = source.read_number()? as u32;
    let header = Header {
        fields: match found {
            1 => 3,
            Collection::FORMAT => 5,
            _ => return Err(LoadError::CollectionFormat { found }),
        },
        sample_rate: source.read_number()?,
        letters: source.read_number()?,
        records: source.read_number()?,
        header_bytes: source.read_number()?,
    };
    source.check()?;
    check_len([(header.letters.saturating_add(header.records)).saturating_sub(1)])
        .map_err(damaged)?;
    Ok(header)
}

/// The numbers of a record in the table.
fn entry(label: &Label, len: usize) -> [usize; 5] {
    let (kind, slack) = match label.makeup.0.get() {
        None => (label.is_raw.into(), 0),
        Some(makeup) => (if makeup.is_nucleotide { 2 } else { 3 }, makeup.slack),
    };
    [len, label.header.len(), kind, label.own_start as usize, slack as usize]
}

/// The label that an [`entry`] describes, if that fits its `header`.
fn label_of([_, _, kind, own_start, slack]: [usize; 5], header: &[u8]) -> Option<Label> {
    let mut label = Label::new(String::from_utf8(header.into()).ok()?, kind == 1);
    if kind >= 2 {
        label.makeup = KnownMakeup(Makeup { is_nucleotide: kind == 2, slack: slack as u32 }.into());
    }
    label.own_start = own_start as u32;
    let is_genome_marked = own_start == 0 || label.header.get(..own_start)?.ends_with(GENOME_MARK);
    (kind <= 3 && is_genome_marked).then_some(label)
}

fn read_records(
    source: &mut ChunkReader<impl Read>,
    header: &Header,
) -> Result<(Labels, Bounds), LoadError> {
    let (mut table, mut headers) = (Vec::new(), Vec::new());
    source.read(header.records.saturating_mul(4 * header.fields), &mut table)?;
    source.read(header.header_bytes, &mut headers)?;
    let fields = table.as_chunks::<4>().0.chunks(header.fields).map(|numbers| {
        std::array::from_fn(|at| numbers.get(at).map_or(0, |&it| u32::from_le_bytes(it) as usize))
    });
    let mut rest = headers.as_slice();
    let label = |entry: [usize; 5]| label_of(entry, rest.split_off(..entry[1])?);
    let labels: Option<Vec<Label>> = fields.clone().map(label).collect();
    let letters = fields.clone().fold(0, |sum: usize, [len, ..]| sum.saturating_add(len));
    let labels = labels.filter(|_| rest.is_empty() && letters == header.letters);
    let labels = labels.ok_or_else(|| damaged("its list of records does not fit its header"))?;
    Ok((Labels::new(labels).map_err(damaged)?, Bounds::of(fields.map(|[len, ..]| len))))
}
