//! A short queue of rows, which regroups pieces of any length into words of 64 rows.

use super::Word;

/// A queue of fewer than 128 rows, as two words. The bits after the last row are zeros.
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

    /// Appends the first `rows` rows of a word, whose other bits must be zeros. The queue must have
    /// fewer than 64 rows before the call.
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

    /// Removes the first `count` rows, which are at most 64.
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
