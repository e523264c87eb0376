//! Where the records lie in the one text that joins them.

use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::ops::Range;

use crate::{FastaWriter, Header, Malformed};

/// The byte between two records' sequences in a joined text.
pub const SEPARATOR: u8 = b'\n';

/// The first line of a stored layout.
const SIGNATURE: &[u8] = b"records 1\n";

/// The headers and lengths of the records in a text that joins their sequences by [`SEPARATOR`].
///
/// A layout can follow edits to that text. With r records, an edit takes O(log r) time for each
/// record that it touches.
///
/// ```
/// let mut layout = suffixlab_formats::Layout::default();
/// layout.push(b"chr1", 4);
/// layout.push(b"chr2", 4);
/// assert!(layout.replace(1..2, b"").is_empty());
/// let joins = layout.replace(2..4, b"");
/// assert_eq!((joins[0].left.name(), joins[0].right.name()), (&b"chr1"[..], &b"chr2"[..]));
/// assert_eq!(Vec::from_iter(layout.records()), [(&b"chr1"[..], 0..6)]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// All headers, concatenated. The header of a record that an edit removed stays here.
    headers: Vec<u8>,
    header_ends: Vec<usize>,
    /// Each record's *span*: its length plus one for a separator, or 0 if an edit removed the
    /// record.
    spans: Vec<usize>,
    /// A Fenwick tree over `spans`: entry i is the sum of the `lowest_bit(i + 1)` spans up to span
    /// i.
    sums: Vec<usize>,
}

/// Two records that an edit joined into one, by removing the separator between them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Join {
    /// The header of the record before the separator.
    pub left: Header,
    /// The header of the record after it.
    pub right: Header,
    /// The header that the joined record keeps. It is `left`, unless the edit deleted all of the
    /// left record's symbols.
    pub kept: Header,
}

impl Layout {
    /// Adds a record of `len` symbols at the end. `header` has no line end.
    pub fn push(&mut self, header: &[u8], len: usize) {
        let record = self.spans.len();
        let first_summed = record + 1 - lowest_bit(record + 1);
        self.sums.push(self.start(record) - self.start(first_summed) + len + 1);
        self.spans.push(len + 1);
        self.headers.extend_from_slice(header);
        self.header_ends.push(self.headers.len());
    }

    /// Each record's header, and the range of its positions in the text.
    pub fn records(&self) -> impl Iterator<Item = (&[u8], Range<usize>)> {
        let present = self.spans.iter().enumerate().filter(|&(_, &span)| span > 0);
        present.scan(0, |start, (record, span)| {
            let place = *start..*start + span - 1;
            *start += span;
            Some((self.header(record), place))
        })
    }

    /// The length of the text.
    pub fn text_len(&self) -> usize {
        self.start(self.spans.len()).saturating_sub(1)
    }

    /// Updates the layout for an edit that replaces the symbols at `old` by `new`, and returns the
    /// joins that the edit makes. Overwriting a separator with a separator joins nothing.
    ///
    /// A layout with no records gets one record, named `sequence`, at its first edit.
    ///
    /// # Panics
    ///
    /// If `old` does not lie within the text.
    pub fn replace(&mut self, old: Range<usize>, new: &[u8]) -> Vec<Join> {
        assert!(old.start <= old.end && old.end <= self.text_len(), "the edit is outside the text");
        if self.spans.is_empty() {
            self.push(b"sequence", 0);
        }
        let (mut joins, mut record) = (Vec::new(), self.record_at(old.start));
        loop {
            let start = self.start(record);
            let separator = start + self.spans[record] - 1;
            if separator >= old.end {
                break;
            }
            let next = self.record_at(separator + 1);
            if old.len() == new.len() && new[separator - old.start] == SEPARATOR {
                record = next;
                continue;
            }
            let is_all_deleted = new.is_empty() && old.start == start;
            let (kept, gone) = if is_all_deleted { (next, record) } else { (record, next) };
            let [left, right, kept_header] = [record, next, kept].map(|at| self.header(at).into());
            joins.push(Join { left, right, kept: kept_header });
            self.set_span(kept, self.spans[record] + self.spans[next]);
            self.set_span(gone, 0);
            record = kept;
        }
        self.set_span(
            record,
            self.spans[record] - old.len().saturating_sub(new.len())
                + new.len().saturating_sub(old.len()),
        );
        joins
    }

    /// Writes `text`, which this layout describes, as FASTA that reads back as the same text.
    ///
    /// If an edit has put separators into the record `x`, the parts after them are named `x_2`,
    /// `x_3` and so on. A text is refused if its length is wrong, or if it lacks a separator
    /// between two records.
    pub fn write_fasta(&self, mut text: impl BufRead, out: impl Write) -> io::Result<()> {
        let mismatch = || {
            io::Error::new(
                ErrorKind::InvalidInput,
                "the text does not have the lengths and separators that its table of records lists",
            )
        };
        let mut fasta = FastaWriter::new(out);
        for (header, place) in self.records() {
            if place.start > 0 && text.by_ref().bytes().next().transpose()? != Some(SEPARATOR) {
                return Err(mismatch());
            }
            let mut sequence = text.by_ref().take(place.len() as u64);
            write_parts(&mut fasta, &header.into(), &mut sequence)?;
            if sequence.limit() > 0 {
                return Err(mismatch());
            }
        }
        if text.fill_buf()?.is_empty() { fasta.finish().map(drop) } else { Err(mismatch()) }
    }

    /// The layout as bytes to store: the line `records 1`, then `length<TAB>header` for each record.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = SIGNATURE.to_vec();
        for (header, place) in self.records() {
            bytes.extend([place.len().to_string().as_bytes(), b"\t", header, b"\n"].concat());
        }
        bytes
    }

    /// Reads a layout that [`to_bytes`](Self::to_bytes) wrote, and checks that it describes a text
    /// of `text_len` symbols.
    pub fn from_bytes(bytes: &[u8], text_len: usize) -> io::Result<Self> {
        let parse = || {
            let (mut layout, mut left) = (Self::default(), text_len.checked_add(1)?);
            for line in bytes.strip_prefix(SIGNATURE)?.split_inclusive(|&byte| byte == b'\n') {
                let (len, header) = line.split_at(memchr::memchr(b'\t', line)?);
                let len: usize = str::from_utf8(len).ok()?.parse().ok()?;
                left = left.checked_sub(len)?.checked_sub(1)?;
                layout.push(header[1..].strip_suffix(b"\n")?, len);
            }
            Some(layout).filter(|layout| layout.text_len() == text_len)
        };
        let reason = || format!("it does not list the records of a text of {text_len} symbols");
        parse().ok_or_else(|| Malformed::error("a table of records", reason()))
    }

    fn header(&self, record: usize) -> &[u8] {
        let start = record.checked_sub(1).map_or(0, |before| self.header_ends[before]);
        &self.headers[start..self.header_ends[record]]
    }

    /// The position at which `record` starts, which is the sum of the spans before it.
    fn start(&self, mut record: usize) -> usize {
        let mut sum = 0;
        while record > 0 {
            sum += self.sums[record - 1];
            record -= lowest_bit(record);
        }
        sum
    }

    /// The record that contains `position`. A separator counts as part of the record before it.
    fn record_at(&self, mut position: usize) -> usize {
        let mut record = 0;
        for step in (0..=self.spans.len().ilog2()).rev().map(|bit| 1 << bit) {
            if let Some(&sum) = self.sums.get(record + step - 1).filter(|&&sum| sum <= position) {
                (record, position) = (record + step, position - sum);
            }
        }
        record
    }

    fn set_span(&mut self, record: usize, span: usize) {
        let (old, mut entry) = (std::mem::replace(&mut self.spans[record], span), record);
        while let Some(sum) = self.sums.get_mut(entry) {
            *sum = *sum - old + span;
            entry += lowest_bit(entry + 1);
        }
    }
}

/// Writes a record, and begins another at each separator in its `sequence`.
fn write_parts(
    fasta: &mut FastaWriter<impl Write>,
    header: &Header,
    sequence: &mut impl BufRead,
) -> io::Result<()> {
    fasta.write_header(header.as_bytes())?;
    let mut part = 1;
    while let ahead @ [_, ..] = sequence.fill_buf()? {
        let separator = memchr::memchr(SEPARATOR, ahead);
        fasta.write_sequence(&ahead[..separator.unwrap_or(ahead.len())])?;
        if separator.is_some() {
            part += 1;
            fasta.write_header(&[header.name(), format!("_{part}").as_bytes()].concat())?;
        }
        let len = separator.map_or(ahead.len(), |at| at + 1);
        sequence.consume(len);
    }
    Ok(())
}

fn lowest_bit(number: usize) -> usize {
    number & number.wrapping_neg()
}
