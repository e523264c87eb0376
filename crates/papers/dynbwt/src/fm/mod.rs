//! The index of one text.

mod edit;
mod file;
mod query;
mod series;

use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_fmcore::{Column, Dynamic, Index, Layout, build};

pub use self::edit::{Edit, EditReport};
pub use self::series::{SeriesError, SeriesReport};
use crate::{IndexError, MAX_LEN, Options, Policy, Position, Row};

/// An FM-index of a text of bytes, which stays current while the text is edited.
///
/// A text of n symbols has n + 1 rows, because a sentinel that sorts below every byte is taken to
/// follow it. An index of DNA takes 5 to 6 bits a base, and the [crate's front page](crate) lists
/// the times. Queries take `&self`, so threads can share the index between edits.
///
/// ```
/// use suffixlab_dynbwt::{FmIndex, Position};
///
/// let mut index = FmIndex::new(b"GATTACA")?;
/// assert_eq!(index.count(b"TAC"), 1);
/// index.insert(Position(7), b"TAC")?;
/// assert_eq!(index.locate(b"TAC"), [Position(3), Position(7)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FmIndex {
    index: Index,
    options: Options,
}

impl Default for FmIndex {
    /// The index of the empty text.
    fn default() -> Self {
        let options = Options::default();
        let mut empty = Dynamic::empty(options.sample_rate);
        empty.push_text(&[], &mut ());
        Self { index: Index::Dynamic(empty), options }
    }
}

impl FmIndex {
    /// Indexes `text` with the default options. It takes O(n) time, and O(log n) for each sample.
    ///
    /// ```
    /// use suffixlab_dynbwt::{FmIndex, Row};
    ///
    /// let index = FmIndex::new(b"banana")?;
    /// assert_eq!((index.len(), index.bwt(), index.primary()), (6, b"annbaa".to_vec(), Row(4)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(text: &[u8]) -> Result<Self, IndexError> {
        Self::with_options(text, Options::default())
    }

    /// Indexes `text` by sorting its suffixes with libsais. A text that is too long for libsais, or
    /// for the memory of the options, is sorted in blocks, each of which costs a pass over the
    /// index.
    pub fn with_options(text: &[u8], options: Options) -> Result<Self, IndexError> {
        check_len(text.len())?;
        Ok(Self { index: build([text.into()], options.settings(), Layout::Dynamic)?, options })
    }

    /// The length of the text.
    pub fn len(&self) -> usize {
        self.index.bounds().len(0)
    }

    /// Whether the text is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The options that are in force.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Sets how later edits are made.
    pub fn set_policy(&mut self, policy: Policy) {
        self.options.policy = policy;
    }

    /// Sets the bound on memory for later changes, as [`Options::memory`] describes.
    pub fn set_memory(&mut self, bytes: usize) {
        self.options.memory = Some(bytes);
    }

    /// Sets the threads that later merges and rebuilds may use.
    pub fn set_threads(&mut self, threads: NonZeroUsize) {
        self.options.threads = threads;
    }

    /// The BWT: the n symbols of the last column, without the sentinel. It takes O(n) time.
    pub fn bwt(&self) -> Vec<u8> {
        Column::of(&self.index).letters
    }

    /// The row that has the sentinel in the last column. libsais and divsufsort call it the primary
    /// index.
    pub fn primary(&self) -> Row {
        Row(self.index.row_of(0, 0) as u32)
    }

    /// The bytes of heap memory that the index holds, with its samples.
    pub fn heap_bytes(&self) -> usize {
        self.index.heap_bytes()
    }

    /// Checks that this is the index of some text, with every sample right and evenly spread.
    /// It takes O(n) time, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.index.check_invariants().map_err(crate::error::fault)
    }
}

fn check_len(len: usize) -> Result<(), IndexError> {
    if len <= MAX_LEN { Ok(()) } else { Err(IndexError::TooLong { len }) }
}

/// The positions of the `length` letters from `at` on, if a text of `len` letters has them.
pub(crate) fn check_range(
    at: Position,
    length: usize,
    len: usize,
) -> Result<Range<usize>, IndexError> {
    let start = at.0 as usize;
    match len.checked_sub(start) {
        None => Err(IndexError::Position { at, len }),
        Some(rest) if length > rest => Err(IndexError::Range { at, length, len }),
        Some(_) => Ok(start..start + length),
    }
}
