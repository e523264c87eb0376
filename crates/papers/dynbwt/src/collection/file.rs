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
//! | compressed | for each record: its length, its header's length, and 1 if it is raw or else 0 |
//! | compressed | the headers, in UTF-8 |
//! | 4, and a checksum | the four common letters |
//! | compressed | the rows, as `layout/packed/file.rs` in that crate describes |

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;

use suffixlab_fmcore::{Bounds, ChunkReader, ChunkWriter, Index};

use super::labels::Labels;
use super::records::Label;
use super::{Collection, check_len};
use crate::{LoadError, Options};

const MAGIC: &[u8; 8] = b"SLGENIDX";

struct Header {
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
        let fields =
            self.records().flat_map(|it| [it.len(), it.header().len(), it.is_raw().into()]);

        let threads = self.options.settings().for_work_of(self.heap_bytes()).threads;
        let mut out = ChunkWriter::new(out, threads);
        out.write_plain(&[MAGIC, &header])?;
        out.write(&numbers(fields))?;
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
    if found != Collection::FORMAT {
        return Err(LoadError::CollectionFormat { found });
    }
    let header = Header {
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

fn read_records(
    source: &mut ChunkReader<impl Read>,
    header: &Header,
) -> Result<(Labels, Bounds), LoadError> {
    let (mut table, mut headers) = (Vec::new(), Vec::new());
    source.read(header.records.saturating_mul(12), &mut table)?;
    source.read(header.header_bytes, &mut headers)?;
    let fields = table.as_chunks::<4>().0.as_chunks::<3>().0.iter();
    let fields = fields.map(|record| record.map(|bytes| u32::from_le_bytes(bytes) as usize));
    let mut rest = headers.as_slice();
    let label = |[_, header_len, kind]: [usize; 3]| {
        let header = String::from_utf8(rest.split_off(..header_len)?.into()).ok()?;
        (kind <= 1).then_some(Label { header, is_raw: kind == 1 })
    };
    let labels: Option<Vec<Label>> = fields.clone().map(label).collect();
    let letters = fields.clone().fold(0, |sum: usize, [len, ..]| sum.saturating_add(len));
    let labels = labels.filter(|_| rest.is_empty() && letters == header.letters);
    let labels = labels.ok_or_else(|| damaged("its list of records does not fit its header"))?;
    Ok((Labels::new(labels).map_err(damaged)?, Bounds::of(fields.map(|[len, ..]| len))))
}
