//! The dynamic compressed suffix array.

mod column;

use std::fmt;
use std::ops::Range;

use suffixlab_dynseq::Link;

use self::column::CHECKED;
pub(crate) use self::column::Column;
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

/// A text, and where it lies when the texts and their terminators are put end to end.
#[derive(Clone, Copy, Debug)]
struct Entry {
    id: TextId,
    start: u32,
    len: u32,
}

/// Hears of each suffix that a collection is about to gain or lose, while that is still the whole
/// of a valid collection. So a suffix tree can follow it.
pub(crate) trait Follower {
    /// The suffix of a new terminator, which gets `row`.
    fn starts(&mut self, _row: usize) {}
    /// `letter` and then the suffix in `row`.
    fn gains(&mut self, _: &Column, _row: usize, _letter: u8) {}
    /// The suffix in `row`, which is what is left of its text.
    fn loses(&mut self, _: &Column, _row: usize) {}
}

impl Follower for () {}

/// A compressed suffix array of texts that come and go: an FM-index with a row for each letter and
/// each terminator.
///
/// LF and ψ take O(log n) time. A text of m letters is inserted in O(m log n), and removed in that
/// and O(p), for p texts.
#[derive(Clone, Debug)]
pub struct Collection {
    pub(crate) column: Column,
    /// In the order in which they came, which is that of their terminators' rows.
    texts: Vec<Entry>,
    next_id: u64,
    rate: usize,
}

impl Default for Collection {
    fn default() -> Self {
        let rate = Options::default().sample_rate.get() as usize;
        Self { column: Column::default(), texts: Vec::new(), next_id: 0, rate }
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
        let rate = options.sample_rate.get() as usize;
        let (mut texts, mut is_sampled) = (Vec::new(), vec![0u64; joined.sa().len() / 64 + 1]);
        for (id, range) in (0..).zip(joined.ranges()) {
            texts.push(Entry {
                id: TextId(id),
                start: range.start as u32,
                len: range.len() as u32,
            });
            for point in (range.start..=range.end).step_by(rate) {
                is_sampled[point / 64] |= 1 << (point % 64);
            }
        }
        texts.shrink_to_fit();
        let links =
            (0..).zip(joined.sa()).map(|(index, &point)| Link { index, point: point as usize });
        let samples = Vec::from_iter(
            links.filter(|link| is_sampled[link.point / 64] >> (link.point % 64) & 1 == 1),
        );
        Self {
            column: Column::new(joined.last_column(), &samples),
            next_id: texts.len() as u64,
            texts,
            rate,
        }
    }

    /// The number of rows: all the letters, and a terminator for each text.
    pub fn row_count(&self) -> usize {
        self.column.rows()
    }

    /// The texts' handles, in the order in which they came.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = TextId> + '_ {
        self.texts.iter().map(|entry| entry.id)
    }

    /// The length of a text, without its terminator.
    pub fn text_len(&self, text: TextId) -> Result<usize, TreeError> {
        Ok(self.texts[self.order_of(text)?].len as usize)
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
        let (id, start) = (TextId(self.next_id), self.row_count());
        check_len(start + text.len() + 1)?;
        self.next_id += 1;
        self.texts.push(Entry { id, start: start as u32, len: text.len() as u32 });
        self.column.symbols.insert_points(start, text.len() + 1).expect(CHECKED);
        let mut row = self.column.add_terminator();
        follower.starts(row);
        for (offset, &letter) in text.iter().enumerate().rev() {
            follower.gains(&self.column, row, letter);
            let new_row = self.column.push_front(row, letter);
            if (offset + 1).is_multiple_of(self.rate) {
                let index = row + usize::from(new_row <= row);
                self.column.symbols.link(Link { index, point: start + offset + 1 }).expect(CHECKED);
            }
            row = new_row;
        }
        self.column.symbols.link(Link { index: row, point: start }).expect(CHECKED);
        Ok(id)
    }

    /// Drops the suffixes of a text from the longest to the shortest.
    pub(crate) fn remove_followed(
        &mut self,
        text: TextId,
        follower: &mut impl Follower,
    ) -> Result<(), TreeError> {
        let order = self.order_of(text)?;
        let mut row = self.row_at(order, 0);
        let Entry { start, len, .. } = self.texts.remove(order);
        self.texts[order..].iter_mut().for_each(|entry| entry.start -= len + 1);
        if self.texts.len() <= self.texts.capacity() / 4 {
            self.texts.shrink_to_fit();
        }
        self.column
            .symbols
            .remove_points(start as usize..(start + len + 1) as usize)
            .expect(CHECKED);
        loop {
            follower.loses(&self.column, row);
            let Some(rest) = self.column.pop_front(row) else { break };
            row = rest;
        }
        self.column.remove(row);
        if self.texts.is_empty() {
            self.column = Column::default();
        }
        Ok(())
    }

    /// The letter before the suffix in `row`, and the row of the two together. `None` for a whole
    /// text, or past the last row.
    pub fn lf(&self, row: Row) -> Option<(u8, Row)> {
        self.column.lf(row.0 as usize).map(|(letter, row)| (letter, Row(row as u32)))
    }

    /// ψ: the first letter of the suffix in `row`, and the row of the rest. `None` for a
    /// terminator, or past the last row.
    pub fn psi(&self, row: Row) -> Option<(u8, Row)> {
        self.column.psi(row.0 as usize).map(|(letter, row)| (letter, Row(row as u32)))
    }

    /// The rows of the suffixes that start with `pattern`; an empty range if there are none.
    pub fn rows(&self, pattern: &[u8]) -> Range<Row> {
        let rows = pattern.iter().try_rfold(0..self.row_count(), |rows, &letter| {
            Some(self.column.extend(letter, rows)).filter(|rows| !rows.is_empty())
        });
        rows.map_or(Row(0)..Row(0), |rows| Row(rows.start as u32)..Row(rows.end as u32))
    }

    /// Where the suffix in `row` starts; `None` past the last row.
    pub fn locate(&self, row: Row) -> Option<Location> {
        let (order, offset) =
            ((row.0 as usize) < self.row_count()).then(|| self.place_of(row.0 as usize))?;
        Some(Location { text: self.texts[order].id, position: Position(offset as u32) })
    }

    /// The row of the suffix that starts at a location.
    pub fn row_of(&self, Location { text, position }: Location) -> Result<Row, TreeError> {
        let (order, end) = self.check_range(text, position, 0)?;
        Ok(Row(self.row_at(order, end) as u32))
    }

    /// The `length` letters of a text from position `at` on.
    pub fn extract(&self, text: TextId, at: Position, length: usize) -> Result<Vec<u8>, TreeError> {
        let (order, end) = self.check_range(text, at, length)?;
        let (mut letters, mut row) = (vec![0; length], self.row_at(order, end));
        for letter in letters.iter_mut().rev() {
            (*letter, row) = self.column.lf(row).expect(CHECKED);
        }
        Ok(letters)
    }

    /// The BWT: the letter before each row's suffix, or `None` for a whole text.
    pub fn last_column(&self) -> Vec<Option<u8>> {
        self.column.to_vec()
    }

    /// The bytes that it holds from the allocator.
    pub fn heap_bytes(&self) -> usize {
        self.column.heap_bytes() + self.texts.capacity() * size_of::<Entry>()
    }

    /// Walks each text, checks that its samples are right, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.column.check_invariants()?;
        let mut rows = 0;
        for (order, entry) in self.texts.iter().enumerate() {
            let mut row = Some(order);
            for offset in (0..=entry.len as usize).rev() {
                let at = row.ok_or("a text is shorter than it should be")?;
                if self.column.symbols.point_of(at)
                    != offset.is_multiple_of(self.rate).then_some(rows + offset)
                {
                    return Err("a sample is wrong".into());
                }
                row = self.column.lf(at).map(|(_, row)| row);
            }
            if row.is_some() || entry.start as usize != rows {
                return Err("a text is longer than it should be, or out of place".into());
            }
            rows += entry.len as usize + 1;
        }
        if rows == self.row_count() { Ok(()) } else { Err("some rows are of no text".into()) }
    }

    /// The row of the suffix in `row` less its first `count` letters, which it must have.
    pub(crate) fn skip(&self, row: usize, count: usize) -> usize {
        // Locating and then finding the row take three quarters of the rate in steps, on average.
        if count <= self.rate {
            return (0..count).fold(row, |row, _| self.column.psi(row).expect(CHECKED).1);
        }
        let (order, offset) = self.place_of(row);
        self.row_at(order, offset + count)
    }

    /// The letters of the suffix in `row`.
    pub(crate) fn suffix_len(&self, row: usize) -> usize {
        let (order, offset) = self.place_of(row);
        self.texts[order].len as usize - offset
    }

    /// The text whose terminator's own suffix is in `row`.
    pub(crate) fn terminated_at(&self, row: usize) -> TextId {
        self.texts[row].id
    }

    fn order_of(&self, text: TextId) -> Result<usize, TreeError> {
        self.texts
            .binary_search_by_key(&text, |entry| entry.id)
            .map_err(|_| TreeError::UnknownText(text))
    }

    /// The text's place in the order, and the range's end.
    fn check_range(
        &self,
        text: TextId,
        at: Position,
        length: usize,
    ) -> Result<(usize, usize), TreeError> {
        let order = self.order_of(text)?;
        let (end, len) = (length.saturating_add(at.0 as usize), self.texts[order].len as usize);
        if end <= len { Ok((order, end)) } else { Err(TreeError::Range { at, length, len }) }
    }

    /// The place in the order of the text that the suffix in `row` is of, and its offset.
    fn place_of(&self, mut row: usize) -> (usize, usize) {
        let mut steps = 0;
        let point = loop {
            match self.column.symbols.get_linked(row).expect(CHECKED) {
                (_, Some(point)) => break point,
                (ranked, None) => {
                    row = self.column.lf_of(ranked).expect("a text's start is sampled").1
                }
            }
            steps += 1;
        };
        let order = self.texts.partition_point(|entry| entry.start as usize <= point) - 1;
        (order, point - self.texts[order].start as usize + steps)
    }

    /// The row of a suffix, from the nearer sample.
    fn row_at(&self, order: usize, offset: usize) -> usize {
        let (start, len) = (self.texts[order].start as usize, self.texts[order].len as usize);
        let row_of = |sampled| match sampled == len {
            true => order,
            false => self.column.symbols.index_of(start + sampled).expect(CHECKED),
        };
        let before = offset - offset % self.rate;
        let after = len.min(before + self.rate);
        if offset - before <= after - offset {
            self.skip(row_of(before), offset - before)
        } else {
            (offset..after).fold(row_of(after), |row, _| self.column.lf(row).expect(CHECKED).1)
        }
    }
}
