//! A short queue of rows, which come and go in any numbers.

use crate::packed::Word;

/// Fewer than 128 rows. The bits after them are zeros.
#[derive(Default)]
pub(super) struct RowQueue {
    planes: [[u64; 4]; 2],
    len: usize,
}

impl RowQueue {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Appends the first `rows` of a word that has zeros after them. Fewer than 64 rows are waiting.
    #[inline(always)]
    pub fn push(&mut self, Word(planes): Word, rows: usize) {
        let (first, shift) = (self.planes[0], self.len % 64);
        self.planes = [
            std::array::from_fn(|plane| first[plane] | planes[plane] << shift),
            planes.map(|bits| bits >> 1 >> (63 - shift)),
        ];
        self.len += rows;
    }

    /// The first 64 rows.
    #[inline(always)]
    pub fn front(&self) -> Word {
        Word(self.planes[0])
    }

    /// Drops `count` of those.
    #[inline(always)]
    pub fn pop(&mut self, count: usize) {
        let [low, high] = self.planes;
        self.len -= count;
        self.planes = match count {
            64 => [high, [0; 4]],
            _ => [
                std::array::from_fn(|plane| low[plane] >> count | high[plane] << 1 << (63 - count)),
                high.map(|bits| bits >> count),
            ],
        };
    }
}
