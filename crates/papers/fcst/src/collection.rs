//! The FM-index under the tree, with a handle for each text.

use std::ops::Range;

use suffixlab_fmcore::{Dynamic, Follower, PackedIndex};

use crate::error::{check_len, sort_error};
use crate::handles::Handles;
use crate::{Options, Position, Row, TextId, TreeError};

/// Where a suffix starts. The position of a text's terminator is its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The text.
    pub text: TextId,
    /// The position in it.
    pub position: Position,
}

/// A compressed suffix array of texts that can be inserted and removed. It is an FM-index with a
/// row for each letter and each terminator.
///
/// The [crate's front page](crate) defines the terms, and the n and s in which costs are given.
///
/// ```
/// use suffixlab_fcst::{Collection, Location, Position};
///
/// let mut collection = Collection::new();
/// let text = collection.insert(b"GATTACA")?;
/// assert_eq!(collection.count(b"A"), 3);
/// let row = collection.rows(b"TAC").start;
/// assert_eq!(collection.location_of(row), Some(Location { text, position: Position(3) }));
/// assert_eq!(collection.extract(text, Position(1), 3)?, b"ATT");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Collection {
    pub(crate) index: Dynamic,
    pub(crate) handles: Handles,
}

impl Default for Collection {
    fn default() -> Self {
        let index = Dynamic::empty(Options::default().sample_rate);
        Self { index, handles: Handles::default() }
    }
}

impl Collection {
    /// An empty collection.
    pub fn new() -> Self {
        Self::default()
    }

    /// Indexes `texts` in O(n) time, by sorting their suffixes with libsais. [`texts`](Self::texts)
    /// gives their handles. The sample rate is the only option that a collection uses.
    pub fn from_texts(texts: &[impl AsRef<[u8]>], options: Options) -> Result<Self, TreeError> {
        let index = sort(texts, options)?.to_dynamic();
        Ok(Self { index, handles: Handles::first(texts.len()) })
    }

    /// The number of rows: all the letters, and a terminator for each text.
    pub fn row_count(&self) -> usize {
        self.index.rows()
    }

    /// The texts' handles, in the order of insertion.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = TextId> + '_ {
        self.handles.in_order().iter().copied()
    }

    /// The length of a text, without its terminator.
    pub fn text_len(&self, text: TextId) -> Result<usize, TreeError> {
        Ok(self.index.bounds().len(self.handles.order_of(text)?))
    }

    /// Inserts `text`, and returns its handle. Takes O(m log n) time for m letters.
    pub fn insert(&mut self, text: &[u8]) -> Result<TextId, TreeError> {
        self.insert_followed(text, &mut ())
    }

    /// Removes a text. Takes O(m log n + p) time for a text of m letters among p texts.
    pub fn remove(&mut self, text: TextId) -> Result<(), TreeError> {
        self.remove_followed(text, &mut ())
    }

    /// Inserts the suffixes of `text` from the shortest to the longest, and tells `follower` of
    /// each.
    pub(crate) fn insert_followed(
        &mut self,
        text: &[u8],
        follower: &mut impl Follower,
    ) -> Result<TextId, TreeError> {
        check_len(self.row_count() + text.len() + 1)?;
        self.index.push_text(text, follower);
        Ok(self.handles.issue())
    }

    /// Removes the suffixes of a text from the longest to the shortest, and tells `follower` of
    /// each.
    pub(crate) fn remove_followed(
        &mut self,
        text: TextId,
        follower: &mut impl Follower,
    ) -> Result<(), TreeError> {
        let order = self.handles.order_of(text)?;
        self.handles.remove(&[order]);
        self.index.remove_text(order, follower);
        Ok(())
    }

    /// The LF mapping: the letter before the suffix in `row`, and the row of the suffix that starts
    /// at that letter. Takes O(log n) time.
    ///
    /// Returns `None` if the suffix is a whole text, or if there is no such row.
    pub fn lf(&self, row: Row) -> Option<(u8, Row)> {
        self.index.lf(row.0 as usize).map(|(letter, row)| (letter, Row(row as u32)))
    }

    /// ψ, the inverse of [`lf`](Self::lf): the first letter of the suffix in `row`, and the row of
    /// the suffix that follows that letter. Takes O(log n) time.
    ///
    /// Returns `None` if the suffix is only a terminator, or if there is no such row.
    pub fn psi(&self, row: Row) -> Option<(u8, Row)> {
        self.index.psi(row.0 as usize).map(|(letter, row)| (letter, Row(row as u32)))
    }

    /// The rows of the suffixes that start with `pattern`. The range is empty if there are none.
    /// Takes O(m log n) time for a pattern of m letters.
    pub fn rows(&self, pattern: &[u8]) -> Range<Row> {
        let rows = Some(self.index.search(pattern)).filter(|rows| !rows.is_empty());
        rows.map_or(Row(0)..Row(0), |rows| Row(rows.start as u32)..Row(rows.end as u32))
    }

    /// The number of occurrences of `pattern` in all texts, overlapping ones included. Takes
    /// O(m log n) time for a pattern of m letters.
    pub fn count(&self, pattern: &[u8]) -> usize {
        self.index.search(pattern).len()
    }

    /// Where the suffix in `row` starts, or `None` if there is no such row. Takes O(s log n) time.
    pub fn location_of(&self, row: Row) -> Option<Location> {
        let (order, offset) =
            ((row.0 as usize) < self.row_count()).then(|| self.index.place_of(row.0 as usize))?;
        Some(Location { text: self.handles.in_order()[order], position: Position(offset as u32) })
    }

    /// The former name of [`location_of`](Self::location_of).
    #[deprecated(
        note = "use `location_of`; `locate` finds a pattern, as `SuffixTree::locate` does"
    )]
    pub fn locate(&self, row: Row) -> Option<Location> {
        self.location_of(row)
    }

    /// The row of the suffix that starts at a location. Takes O(s log n) time.
    pub fn row_of(&self, Location { text, position }: Location) -> Result<Row, TreeError> {
        let (order, end) = self.check_range(text, position, 0)?;
        Ok(Row(self.index.row_of(order, end) as u32))
    }

    /// The `length` letters of a text that start at position `at`. Takes O((length + s) log n)
    /// time.
    pub fn extract(&self, text: TextId, at: Position, length: usize) -> Result<Vec<u8>, TreeError> {
        let (order, end) = self.check_range(text, at, length)?;
        Ok(self.index.extract(order, end - length..end))
    }

    /// The BWT: for each row, the letter before its suffix, or `None` if the suffix is a whole
    /// text. Takes O(n) time.
    pub fn last_column(&self) -> Vec<Option<u8>> {
        self.index.to_plain().last_column()
    }

    /// The bytes of heap memory that the collection holds.
    pub fn heap_bytes(&self) -> usize {
        self.index.heap_bytes() + self.handles.heap_bytes()
    }

    /// Walks along each text and checks the stored positions. The error names the first fault. This
    /// takes O(n log n) time, and is meant for tests.
    pub fn check_invariants(&self) -> Result<(), String> {
        let is_listed = self.texts().len() == self.index.terminators();
        is_listed.then_some(()).ok_or("a text has no handle")?;
        self.index.check_invariants()
    }

    /// The number of letters in the suffix in `row`, without its terminator.
    pub(crate) fn suffix_len(&self, row: usize) -> usize {
        let (order, offset) = self.index.place_of(row);
        self.index.bounds().len(order) - offset
    }

    /// The text whose terminator is the whole suffix in `row`.
    pub(crate) fn terminated_at(&self, row: usize) -> TextId {
        self.handles.in_order()[row]
    }

    /// Checks that a piece lies within its text. Returns the number of texts before that text, and
    /// the position at which the piece ends.
    fn check_range(
        &self,
        text: TextId,
        at: Position,
        length: usize,
    ) -> Result<(usize, usize), TreeError> {
        let order = self.handles.order_of(text)?;
        let (end, len) = (length.saturating_add(at.0 as usize), self.index.bounds().len(order));
        if end <= len { Ok((order, end)) } else { Err(TreeError::Range { at, length, len }) }
    }
}

/// Builds the packed FM-index of `texts` with libsais.
pub(crate) fn sort(texts: &[impl AsRef<[u8]>], options: Options) -> Result<PackedIndex, TreeError> {
    check_len(rows_of(texts))?;
    PackedIndex::sort(texts, options.sample_rate).map_err(sort_error)
}

/// The number of rows that `texts` take: one for each letter, and one for each text's terminator.
pub(crate) fn rows_of(texts: &[impl AsRef<[u8]>]) -> usize {
    texts.iter().fold(texts.len(), |sum, text| sum.saturating_add(text.as_ref().len()))
}
