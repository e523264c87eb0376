//! Saving and loading a collection.
//!
//! The module `store` of `suffixlab-fmcore` describes format 2. Its note on each record is nine bytes, and
//! then the record's header in UTF-8:
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 1 | 1 if the record is raw, 2 if it is nucleotides, 3 for another sequence, and 0 for a sequence whose letters have not been counted |
//! | 4 | The length of `GENOME#` in its header, little-endian |
//! | 4 | Its *slack*: the number of letters that edits may remove and insert before the first field can change |

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;

use suffixlab_fmcore::{ChunkReader, Header, Index, Stamp};

use super::labels::Labels;
use super::makeup::{KnownMakeup, Makeup};
use super::records::{GENOME_MARK, Label};
use super::{Collection, check_len, format_1};
use crate::{LoadError, Options};

impl Collection {
    /// The version of the files that this release writes.
    pub const FORMAT: u32 = crate::versions::COLLECTION_FORMAT;

    /// Writes the collection, compressed and with checksums, in O(n) time. The policy is not saved.
    /// The compression runs on the collection's [threads](Self::set_threads), and the file is put
    /// together in memory.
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
        self.save_stamped(out).map(drop)
    }

    /// Does what [`save`](Self::save) does, and returns what tells that file from others.
    #[doc(hidden)]
    pub fn save_stamped(&self, mut out: impl Write) -> io::Result<Stamp> {
        self.learn_makeups();
        let threads = self.options.settings().for_work_of(2 * self.heap_bytes()).threads;
        let stamp =
            self.index.save(&|text, note| self.labels.write_note(text, note), threads, &mut out)?;
        out.flush().map(|()| stamp)
    }

    /// Reads all of `source` as a collection that [`save`](Self::save) wrote, in O(n) time. The
    /// collection has the default policy. A patch that the file has is merged in.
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
        let (format, mut source) = with_format(source)?;
        let mut labels = Vec::new();
        let index = match format {
            1 => format_1::load(source, &mut labels, threads)?,
            _ => Index::load(&mut source, &mut |note| read_note(note, &mut labels), threads)?,
        };
        Self::of_file(index, labels, threads)
    }

    /// The number of letters in a saved collection, read from its first 32 bytes. With it a caller
    /// can tell whether there is enough memory to [`load`](Self::load) the rest.
    pub fn saved_len(source: impl Read) -> Result<usize, LoadError> {
        match with_format(source)? {
            (1, source) => format_1::saved_len(source),
            (_, source) => usize::try_from(Header::letters_in(source)?).map_err(damaged),
        }
    }

    pub(super) fn of_file(
        index: Index,
        labels: Vec<Label>,
        threads: NonZeroUsize,
    ) -> Result<Self, LoadError> {
        check_len(index.bounds().lens()).map_err(damaged)?;
        let options =
            Options::default().with_sample_rate(index.sample_rate()).with_threads(threads);
        Ok(Self { index, labels: Labels::new(labels).map_err(damaged)?, options })
    }
}

pub(super) fn damaged(cause: impl ToString) -> LoadError {
    LoadError::Damaged(cause.to_string())
}

/// The format of a file, if this release reads it, and the whole file again.
fn with_format(mut source: impl Read) -> Result<(u32, impl Read), LoadError> {
    let mut start = ChunkReader::new(&mut source);
    if start.read_some(Header::MAGIC.len())? != Header::MAGIC {
        return Err(LoadError::NotACollection);
    }
    match start.read_number()? as u32 {
        found @ (1 | Collection::FORMAT) => {
            Ok((found, Header::MAGIC.chain(io::Cursor::new(found.to_le_bytes())).chain(source)))
        }
        found => Err(LoadError::CollectionFormat { found }),
    }
}

impl Labels {
    /// Appends the note on the record at `place`.
    pub(super) fn write_note(&self, place: usize, note: &mut Vec<u8>) {
        let label = &self.list()[place];
        let (kind, slack) = match label.makeup.0.get() {
            None => (label.is_raw.into(), 0),
            Some(makeup) => (if makeup.is_nucleotide { 2 } else { 3 }, makeup.slack),
        };
        note.push(kind);
        note.extend([label.own_start, slack].map(u32::to_le_bytes).as_flattened());
        note.extend(label.header.as_bytes());
    }
}

/// Adds the label that `note` describes to `labels`, and says whether there is one.
pub(super) fn read_note(note: &[u8], labels: &mut Vec<Label>) -> bool {
    let read = || {
        let (&[kind, ref numbers @ ..], header) = note.split_first_chunk::<9>()?;
        let [own_start, slack] =
            [*numbers.first_chunk()?, *numbers.last_chunk()?].map(u32::from_le_bytes);
        let mut label =
            Label { own_start, ..Label::new(String::from_utf8(header.into()).ok()?, kind == 1) };
        if kind >= 2 {
            label.makeup = KnownMakeup(Makeup { is_nucleotide: kind == 2, slack }.into());
        }
        let is_marked =
            own_start == 0 || label.header.get(..own_start as usize)?.ends_with(GENOME_MARK);
        (kind <= 3 && is_marked).then_some(label)
    };
    read().map(|label| labels.push(label)).is_some()
}
