//! The dynamic compressed suffix array.

use std::fmt;
use std::ops::Range;

use suffixlab_dynbwt::internal::{Dynamic, Follower};

use crate::bulk::Joined;
use crate::error::check_len;
use crate::{Options, Position, Row, TreeError};

/// A text's handle. It stays the same while other texts come and go, and is never given out again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(u64);

impl fmt::Display for TextId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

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
    /// In the order in which they came, which is that of their terminators' rows.
    texts: Vec<TextId>,
    next_id: u64,
}

impl Default for Collection {
    fn default() -> Self {
        let index = Dynamic::empty(Options::default().sample_rate);
        Self { index, texts: Vec::new(), next_id: 0 }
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
        Ok(Self::load(&Joined::sort(texts)?, options))
    }

    pub(crate) fn load(joined: &Joined, options: Options) -> Self {
        let index = Dynamic::new(joined.to_plain(options.sample_rate));
        let next_id = index.terminators() as u64;
        Self { index, texts: (0..next_id).map(TextId).collect(), next_id }
    }

    /// The number of rows: all the letters, and a terminator for each text.
    pub fn row_count(&self) -> usize {
        self.index.rows()
    }

    /// The texts' handles, in the order in which they came.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = TextId> + '_ {
        self.texts.iter().copied()
    }

    /// The length of a text, without its terminator.
    pub fn text_len(&self, text: TextId) -> Result<usize, TreeError> {
        Ok(self.index.bounds().len(self.order_of(text)?))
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
        let id = TextId(self.next_id);
        self.next_id += 1;
        self.texts.push(id);
        self.index.push_text(text, follower);
        Ok(id)
    }

    /// Drops the suffixes of a text from the longest to the shortest.
    pub(crate) fn remove_followed(
        &mut self,
        text: TextId,
        follower: &mut impl Follower,
    ) -> Result<(), TreeError> {
        let order = self.order_of(text)?;
        self.texts.remove(order);
        if self.texts.len() <= self.texts.capacity() / 4 {
            self.texts.shrink_to_fit();
        }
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
        Some(Location { text: self.texts[order], position: Position(offset as u32) })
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
        self.index.heap_bytes() + self.texts.capacity() * size_of::<TextId>()
    }

    /// Walks each text, checks that its samples are right, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        let is_listed = self.texts.len() == self.index.terminators();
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
        self.texts[row]
    }

    fn order_of(&self, text: TextId) -> Result<usize, TreeError> {
        self.texts.binary_search(&text).map_err(|_| TreeError::UnknownText(text))
    }

    /// The text's place in the order, and the range's end.
    fn check_range(
        &self,
        text: TextId,
        at: Position,
        length: usize,
    ) -> Result<(usize, usize), TreeError> {
        let order = self.order_of(text)?;
        let (end, len) = (length.saturating_add(at.0 as usize), self.index.bounds().len(order));
        if end <= len { Ok((order, end)) } else { Err(TreeError::Range { at, length, len }) }
    }
}
