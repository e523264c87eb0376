//! The dynamic compressed suffix array.

use std::ops::Range;

use suffixlab_dynbwt::internal::{Dynamic, Follower, PackedIndex};

use crate::error::{check_len, unsorted};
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

/// A compressed suffix array of texts that come and go: an FM-index with a row for each letter and
/// each terminator.
///
/// LF and ψ take O(log n) time. A text of m letters is inserted in O(m log n), and removed in that
/// and O(p), for p texts.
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
    /// No texts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Indexes `texts` at once, with libsais. [`texts`](Self::texts) gives their handles. Of the
    /// options, only the sample rate matters here.
    pub fn from_texts(texts: &[impl AsRef<[u8]>], options: Options) -> Result<Self, TreeError> {
        let index = sort(texts, options)?.to_dynamic();
        Ok(Self { index, handles: Handles::first(texts.len()) })
    }

    /// The number of rows: all the letters, and a terminator for each text.
    pub fn row_count(&self) -> usize {
        self.index.rows()
    }

    /// The texts' handles, in the order in which they came.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = TextId> + '_ {
        self.handles.in_order().iter().copied()
    }

    /// The length of a text, without its terminator.
    pub fn text_len(&self, text: TextId) -> Result<usize, TreeError> {
        Ok(self.index.bounds().len(self.handles.order_of(text)?))
    }

    /// Adds `text`, and returns its handle.
    pub fn insert(&mut self, text: &[u8]) -> Result<TextId, TreeError> {
        self.insert_followed(text, &mut ())
    }

    /// Drops a text.
    pub fn remove(&mut self, text: TextId) -> Result<(), TreeError> {
        self.remove_followed(text, &mut ())
    }

    /// Adds the suffixes of `text` from the shortest to the longest.
    pub(crate) fn insert_followed(
        &mut self,
        text: &[u8],
        follower: &mut impl Follower,
    ) -> Result<TextId, TreeError> {
        check_len(self.row_count() + text.len() + 1)?;
        self.index.push_text(text, follower);
        Ok(self.handles.issue())
    }

    /// Drops the suffixes of a text from the longest to the shortest.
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

    /// The letter before the suffix in `row`, and the row of the two together. `None` for a whole
    /// text, or past the last row.
    pub fn lf(&self, row: Row) -> Option<(u8, Row)> {
        self.index.lf(row.0 as usize).map(|(letter, row)| (letter, Row(row as u32)))
    }

    /// ψ: the first letter of the suffix in `row`, and the row of the rest. `None` for a
    /// terminator, or past the last row.
    pub fn psi(&self, row: Row) -> Option<(u8, Row)> {
        self.index.psi(row.0 as usize).map(|(letter, row)| (letter, Row(row as u32)))
    }

    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn rows(&self, pattern: &[u8]) -> Range<Row> {
        let rows = Some(self.index.search(pattern)).filter(|rows| !rows.is_empty());
        rows.map_or(Row(0)..Row(0), |rows| Row(rows.start as u32)..Row(rows.end as u32))
    }

    /// Where the suffix in `row` starts; `None` past the last row.
    pub fn locate(&self, row: Row) -> Option<Location> {
        let (order, offset) =
            ((row.0 as usize) < self.row_count()).then(|| self.index.place_of(row.0 as usize))?;
        Some(Location { text: self.handles.in_order()[order], position: Position(offset as u32) })
    }

    /// The row of the suffix that starts at a location.
    pub fn row_of(&self, Location { text, position }: Location) -> Result<Row, TreeError> {
        let (order, end) = self.check_range(text, position, 0)?;
        Ok(Row(self.index.row_of(order, end) as u32))
    }

    /// The `length` letters of a text from position `at` on.
    pub fn extract(&self, text: TextId, at: Position, length: usize) -> Result<Vec<u8>, TreeError> {
        let (order, end) = self.check_range(text, at, length)?;
        Ok(self.index.extract(order, end - length..end))
    }

    /// The BWT: the letter before each row's suffix, or `None` for a whole text.
    pub fn last_column(&self) -> Vec<Option<u8>> {
        self.index.to_plain().last_column()
    }

    /// The bytes that it holds from the allocator.
    pub fn heap_bytes(&self) -> usize {
        self.index.heap_bytes() + self.handles.heap_bytes()
    }

    /// Walks each text, checks that its samples are right, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        let is_listed = self.texts().len() == self.index.terminators();
        is_listed.then_some(()).ok_or("a text has no handle")?;
        self.index.check_invariants()
    }

    /// The letters of the suffix in `row`.
    pub(crate) fn suffix_len(&self, row: usize) -> usize {
        let (order, offset) = self.index.place_of(row);
        self.index.bounds().len(order) - offset
    }

    /// The text whose terminator's own suffix is in `row`.
    pub(crate) fn terminated_at(&self, row: usize) -> TextId {
        self.handles.in_order()[row]
    }

    /// The text's place in the order, and the range's end.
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

/// The index of `texts`, by libsais.
pub(crate) fn sort(texts: &[impl AsRef<[u8]>], options: Options) -> Result<PackedIndex, TreeError> {
    check_len(rows_of(texts))?;
    PackedIndex::sort(texts, options.sample_rate).map_err(unsorted)
}

/// The letters of `texts`, and a terminator for each.
pub(crate) fn rows_of(texts: &[impl AsRef<[u8]>]) -> usize {
    texts.iter().fold(texts.len(), |sum, text| sum.saturating_add(text.as_ref().len()))
}
