//! Saving and loading a tree.
//!
//! Numbers are little-endian. The checksums, the compressed parts and the rows are as in a saved
//! collection of `suffixlab-dynbwt`.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 8 | `SLSUFTRE` |
//! | 6 × 4 | format version, sample rate, number of letters, number of texts, δ (0 if it is not fixed), number of leaves when δ was chosen |
//! | 8 | the handle that the next text will get |
//! | 4 | checksum |
//! | compressed | for each text: its length in 4 bytes, and its handle in 8 |
//! | compressed | the rows |
//!
//! The sampled nodes are not saved. Checking them would cost as much as finding them again.

use std::io::{self, Read, Write};
use std::num::NonZeroU32;

use suffixlab_dynbwt::LoadError as IndexLoadError;
use suffixlab_fmcore::{Bounds, ChunkReader, ChunkWriter, FileError, PackedIndex};

use crate::bulk::JoinedTexts;
use crate::error::check_len;
use crate::handles::Handles;
use crate::sampled::SampledTree;
use crate::sampled::survey::{self, Survey};
use crate::{Collection, Options, SuffixTree, TextId, TreeError};

const MAGIC: &[u8; 8] = b"SLSUFTRE";

/// The bytes of a text's entry in the list of texts.
const ENTRY_BYTES: usize = 12;

/// Why a saved tree was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The source could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file does not start with the signature of a saved tree.
    #[error("it is not a saved suffix tree")]
    NotATree,
    /// The file has a format version that this release does not know.
    #[error("its format is {found}, and this release reads format {}", SuffixTree::FORMAT)]
    Format {
        /// The version that the file states.
        found: u32,
    },
    /// The file ends early.
    #[error("it is cut short: it has {found} bytes, and needs at least {expected}")]
    Cut {
        /// The bytes that the file has.
        found: u64,
        /// The bytes that the file should have at least, to judge by the part that was read.
        expected: u64,
    },
    /// A checksum does not match, or the contents are not the tree of any texts.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// The file is undamaged, but building the tree from it failed.
    #[error(transparent)]
    Tree(#[from] TreeError),
}

#[doc(hidden)]
impl From<FileError> for LoadError {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Memory { needed, allowed } => TreeError::Memory { needed, allowed }.into(),
            other => IndexLoadError::from(other).into(),
        }
    }
}

impl From<IndexLoadError> for LoadError {
    fn from(error: IndexLoadError) -> Self {
        match error {
            IndexLoadError::Io(error) => Self::Io(error),
            IndexLoadError::Cut { found, expected } => Self::Cut { found, expected },
            IndexLoadError::Damaged(fault) => Self::Damaged(fault),
            other => Self::Damaged(other.to_string()),
        }
    }
}

struct Header {
    options: Options,
    letters: usize,
    texts: usize,
    leaves_for_delta: usize,
    next_handle: u64,
}

/// A tree without its sampled nodes, and with its FM-index in the packed layout. This is what a
/// file holds.
pub(crate) struct PackedTree {
    pub index: PackedIndex,
    pub handles: Handles,
    pub options: Options,
    pub leaves_for_delta: usize,
}

impl SuffixTree {
    /// The version of the files that this release writes.
    pub const FORMAT: u32 = 1;

    /// Writes the tree, compressed and with checksums. The file keeps the texts' handles and all
    /// options except the policy.
    ///
    /// Takes O(n) time, and two or three bytes of memory a symbol beside the tree.
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        let (handles, options) = (self.collection.handles.clone(), self.options);
        PackedTree {
            index: self.packed(),
            handles,
            options,
            leaves_for_delta: self.leaves_for_delta,
        }
        .write(out)
    }

    /// Reads all of `source` as a tree that [`save`](Self::save) wrote. It has the default policy.
    ///
    /// Checksums detect a damaged file. The index is then checked by a walk along every text, and
    /// the sampled nodes are found again, so a file that loads always gives a correct tree. Loading
    /// therefore costs as much as a build, except for sorting the suffixes.
    ///
    /// ```
    /// use suffixlab_fcst::{Options, SuffixTree};
    ///
    /// let mut file = Vec::new();
    /// SuffixTree::from_texts(&["GATTACA", "TACAT"], Options::default())?.save(&mut file)?;
    /// assert_eq!(SuffixTree::load(&file[..])?.find(b"TACA").unwrap().leaf_count(), 2);
    /// assert!(SuffixTree::load(&file[..50]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(source: impl Read) -> Result<Self, LoadError> {
        let PackedTree { index, handles, options, leaves_for_delta } =
            PackedTree::read(source, usize::MAX)?;
        let half_delta = options.delta_for(leaves_for_delta) / 2;
        if survey::is_faster_than_lcp(std::array::from_fn(|letter| index.count(letter as u8))) {
            let survey = Survey::take(&index, half_delta);
            return Ok(Self::assemble(index, survey, handles, options, leaves_for_delta));
        }
        let sampled =
            SampledTree::new(JoinedTexts::unwind(&index)?.sampled_nodes(half_delta).into_iter());
        let collection = Collection { index: index.to_dynamic(), handles };
        Ok(Self { collection, sampled, options, leaves_for_delta })
    }

    /// The number of letters and terminators in a saved tree, read from its first 44 bytes. A
    /// caller can use it to decide whether there is enough memory to [`load`](Self::load) the tree.
    pub fn saved_len(source: impl Read) -> Result<usize, LoadError> {
        Header::read(&mut ChunkReader::new(source)).map(|header| header.letters + header.texts)
    }

    /// The options of a saved tree, read from its first 44 bytes.
    pub fn saved_options(source: impl Read) -> Result<Options, LoadError> {
        Ok(Header::read(&mut ChunkReader::new(source))?.options)
    }
}

impl PackedTree {
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let (bounds, handles) = (self.index.bounds(), &self.handles);
        let numbers = [
            SuffixTree::FORMAT,
            self.options.sample_rate.get(),
            (bounds.rows() - bounds.texts()) as u32,
            bounds.texts() as u32,
            self.options.delta.unwrap_or(0),
            self.leaves_for_delta as u32,
        ];
        let mut entries = Vec::with_capacity(ENTRY_BYTES * bounds.texts());
        for (len, handle) in bounds.lens().zip(handles.in_order()) {
            entries.extend((len as u32).to_le_bytes().into_iter().chain(handle.0.to_le_bytes()));
        }

        let (mut out, numbers) = (ChunkWriter::new(out), numbers.map(u32::to_le_bytes));
        out.write_plain(&[MAGIC, numbers.as_flattened(), &handles.next().to_le_bytes()])?;
        out.write(&entries)?;
        self.index.write(&mut out)?;
        out.finish()
    }

    /// Reads and checks a file. The index is checked by the faster of two methods if that method
    /// fits in `memory` bytes.
    pub fn read(source: impl Read, memory: usize) -> Result<Self, LoadError> {
        let mut source = ChunkReader::new(source);
        let Header { options, letters, texts, leaves_for_delta, next_handle } =
            Header::read(&mut source)?;
        let mut entries = Vec::new();
        source.read(ENTRY_BYTES * texts, &mut entries)?;
        let entry = |&[a, b, c, d, handle @ ..]: &[u8; ENTRY_BYTES]| {
            (u32::from_le_bytes([a, b, c, d]) as usize, TextId(u64::from_le_bytes(handle)))
        };
        let (lens, handles): (Vec<_>, _) = entries.as_chunks().0.iter().map(entry).unzip();
        if lens.iter().fold(0, |sum: usize, &len| sum.saturating_add(len)) != letters {
            return Err(damaged(
                "the lengths of its texts do not add up to the total in its header",
            ));
        }
        let handles = Handles::restore(handles, next_handle)
            .ok_or_else(|| damaged("its texts' handles are out of order"))?;
        let index = PackedIndex::read(&mut source, Bounds::of(lens), options.sample_rate, memory)?;
        source.finish()?;
        Ok(Self { index, handles, options, leaves_for_delta })
    }
}

impl Header {
    fn read(source: &mut ChunkReader<impl Read>) -> Result<Self, LoadError> {
        if source.read_some(MAGIC.len())? != MAGIC {
            return Err(LoadError::NotATree);
        }
        // A later format may have another header, so its number is read before the checksum.
        let found = source.read_number()? as u32;
        if found != SuffixTree::FORMAT {
            return Err(LoadError::Format { found });
        }
        let mut numbers = [0; 7];
        for number in &mut numbers {
            *number = source.read_number()?;
        }
        source.check()?;
        let [rate, letters, texts, delta, leaves_for_delta, next_low, next_high] = numbers;
        let rate = NonZeroU32::new(rate as u32).ok_or_else(|| damaged("its sample rate is 0"))?;
        let mut options = Options::default().with_sample_rate(rate);
        options.delta = (delta > 0).then_some(delta as u32);
        options.check().map_err(damaged)?;
        check_len(letters.saturating_add(texts).max(leaves_for_delta)).map_err(damaged)?;
        let next_handle = (next_high as u64) << 32 | next_low as u64;
        Ok(Self { options, letters, texts, leaves_for_delta, next_handle })
    }
}

fn damaged(cause: impl ToString) -> LoadError {
    LoadError::Damaged(cause.to_string())
}
