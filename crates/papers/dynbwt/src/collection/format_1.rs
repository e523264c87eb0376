//! Loading a collection of format 1.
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

use std::io::Read;
use std::num::NonZeroUsize;

use suffixlab_fmcore::{Bounds, ChunkReader, Index};

use super::check_len;
use super::file::damaged;
use super::records::Label;
use crate::LoadError;

struct Header {
    sample_rate: usize,
    letters: usize,
    records: usize,
    header_bytes: usize,
}

/// Reads the index in `source`, and puts its records in `labels`.
pub(super) fn load(
    source: impl Read,
    labels: &mut Vec<Label>,
    threads: NonZeroUsize,
) -> Result<Index, LoadError> {
    let mut source = ChunkReader::new(source);
    let header = read_header(&mut source)?;
    let rate =
        (header.sample_rate as u32).try_into().map_err(|_| damaged("its sample rate is 0"))?;
    let bounds;
    (*labels, bounds) = read_records(&mut source, &header)?;
    let index = Index::load_chunks(&mut source, bounds, rate, threads)?;
    source.finish()?;
    Ok(index)
}

pub(super) fn saved_len(source: impl Read) -> Result<usize, LoadError> {
    Ok(read_header(&mut ChunkReader::new(source))?.letters)
}

fn read_header(source: &mut ChunkReader<impl Read>) -> Result<Header, LoadError> {
    source.read_plain(suffixlab_fmcore::Header::NAME_LEN)?;
    let header = Header {
        sample_rate: source.read_number()?,
        letters: source.read_number()?,
        records: source.read_number()?,
        header_bytes: source.read_number()?,
    };
    source.check()?;
    // This format holds no more than one record may now.
    check_len([(header.letters.saturating_add(header.records)).saturating_sub(1)])
        .map_err(damaged)?;
    Ok(header)
}

fn read_records(
    source: &mut ChunkReader<impl Read>,
    header: &Header,
) -> Result<(Vec<Label>, Bounds), LoadError> {
    let (mut table, mut headers) = (Vec::new(), Vec::new());
    source.read(header.records.saturating_mul(12), &mut table)?;
    source.read(header.header_bytes, &mut headers)?;
    let entries = table.as_chunks().0.as_chunks::<3>().0.iter();
    let entries = entries.map(|entry| entry.map(|number| u32::from_le_bytes(number) as usize));
    let mut rest = headers.as_slice();
    let label = |[_, header_len, kind]: [usize; 3]| {
        let header = String::from_utf8(rest.split_off(..header_len)?.into()).ok()?;
        (kind <= 1).then(|| Label::new(header, kind == 1))
    };
    let labels: Option<Vec<Label>> = entries.clone().map(label).collect();
    let letters = entries.clone().fold(0, |sum: usize, [len, ..]| sum.saturating_add(len));
    let labels = labels.filter(|_| rest.is_empty() && letters == header.letters);
    let labels = labels.ok_or_else(|| damaged("its list of records does not fit its header"))?;
    Ok((labels, Bounds::of(entries.map(|[len, ..]| len))))
}
