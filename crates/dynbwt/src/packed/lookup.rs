//! The rows of every short word of common letters. A search starts from those of its last letters.

use std::ops::Range;

use super::{Packed, RARE};

/// There is at most one word for this many rows, so the table takes at most 1/4 bit a row.
const ROWS_PER_WORD: usize = 256;

/// A longer word's entry would be as far away in memory as the step that it saves.
const LONGEST: usize = 11;

#[derive(Clone, Debug, Default)]
pub(super) struct Lookup {
    word_len: usize,
    /// By a word's codes, as the digits of a number.
    rows: Vec<[u32; 2]>,
}

impl Lookup {
    #[inline(always)]
    pub fn of(index: &Packed) -> Self {
        let mut lookup = Self { word_len: 0, rows: vec![[0, index.bounds.rows() as u32]] };
        let most_words = (index.bounds.rows() - index.rare.len()) / ROWS_PER_WORD;
        while lookup.word_len < LONGEST && 4 * lookup.rows.len() <= most_words {
            let mut rows = Vec::with_capacity(4 * lookup.rows.len());
            for code in 0..4 {
                for &[start, end] in &lookup.rows {
                    let start = index.common_step(code, start as usize);
                    rows.push([start as u32, index.common_step(code, end as usize) as u32]);
                }
            }
            lookup = Self { word_len: lookup.word_len + 1, rows };
        }
        lookup
    }

    /// What is left of `pattern` before its last word, and that word's rows.
    #[inline(always)]
    pub fn find<'a>(
        &self,
        pattern: &'a [u8],
        codes: &[u8; 256],
    ) -> Option<(&'a [u8], Range<usize>)> {
        let (rest, word) = pattern.split_at(pattern.len().checked_sub(self.word_len)?);
        let (mut number, mut seen) = (0, 0);
        for &letter in word {
            let code = codes[usize::from(letter)];
            (number, seen) = (4 * number + usize::from(code), seen | code);
        }
        let [start, end] = *self.rows.get(number).filter(|_| seen & RARE == 0)?;
        Some((rest, start as usize..end as usize))
    }

    pub fn heap_bytes(&self) -> usize {
        self.rows.capacity() * size_of::<[u32; 2]>()
    }
}
