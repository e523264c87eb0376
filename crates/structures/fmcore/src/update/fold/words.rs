//! What a fold needs from a layout: its rows in order, 64 at a time, and a writer that takes them.
//!
//! Four *common* letters have *codes* of two bits. Any other symbol, and its row, is *rare*. Rows
//! *above* a row are those with lower numbers.

use std::ops::Range;

use crate::{Bounds, Point, Walkable};

/// 64 rows, as four *planes* of one bit a row: the low and the high bit of the code, whether the
/// row is rare, and whether it is sampled.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word(pub [u64; 4]);

impl Word {
    #[inline(always)]
    pub fn rare(self) -> u64 {
        self.0[2]
    }

    #[inline(always)]
    pub fn sampled(self) -> u64 {
        self.0[3]
    }

    /// For each code, a mask of the rows that have it.
    #[inline(always)]
    pub fn rows_by_code(self) -> [u64; 4] {
        let [low, high, rare, _] = self.0;
        [!(low | high | rare), low & !high, !low & high, low & high]
    }
}

/// A layout that a fold can read, and write anew.
pub trait Foldable: Walkable + Sized {
    type Writer: RowWriter<Layout = Self> + Send + Sync;

    /// The number of words, one of which has the row after the last.
    fn words(&self) -> usize;

    fn word(&self, number: usize) -> Word;

    /// The bytes of the rare rows, in order and in parts.
    fn rare_parts(&self) -> impl Iterator<Item = Vec<u8>>;

    /// The number of sampled rows.
    fn samples_len(&self) -> usize;

    /// The points of the `samples` with these numbers, which count in the order of the rows.
    fn points(&self, samples: Range<usize>) -> impl Iterator<Item = Point>;

    /// The number of rare rows above `row`, whose word must have a rare row.
    fn rare_rows_above(&self, row: usize) -> usize;

    /// The number of sampled rows above `row`.
    fn samples_above(&self, row: usize) -> usize;

    /// A writer of an index with these `bounds`, and with the same codes and spacing as this one.
    fn writer(&self, bounds: Bounds) -> Self::Writer;
}

/// Makes a layout. It takes the words in order, a byte for each rare row, and a point for each
/// sampled row.
pub trait RowWriter {
    type Layout;

    /// The bits that a row with this symbol has in the first three planes of a word.
    fn code(&self, symbol: Option<u8>) -> u8;

    /// The byte that stands for a rare symbol.
    fn rare_byte(&self, symbol: Option<u8>) -> u8;

    /// Appends a word. Its bits past the last row must be zeros, and so must the codes of its rare
    /// rows.
    fn push_word(&mut self, word: Word);

    fn push_rare(&mut self, bytes: &[u8]);

    fn reserve_points(&mut self, count: usize);

    fn push_points(&mut self, points: impl IntoIterator<Item = Point>);

    /// Returns the layout. If the parts do not fit together, the error says why.
    fn finish(self) -> Result<Self::Layout, &'static str>;
}
