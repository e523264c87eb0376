//! Which letters are common, and where each letter's suffixes start.

use crate::layout::plain::first_rows;

/// The code of a letter that is not one of the common four.
pub(crate) const RARE: u8 = 4;

/// The four *common* letters have *codes* of two bits. Any other symbol is *rare*.
#[derive(Clone, Debug)]
pub struct Alphabet {
    pub(crate) common: [u8; 4],
    pub(crate) codes: [u8; 256],
    first_rows: [usize; 257],
}

impl Alphabet {
    /// The alphabet of that many `texts`, which have each letter as often as `counts` says. The
    /// `common` letters must differ.
    pub(crate) fn new(common: [u8; 4], counts: &[usize; 256], texts: usize) -> Self {
        let mut codes = [RARE; 256];
        (0..4).for_each(|code| codes[usize::from(common[usize::from(code)])] = code);
        Self { common, codes, first_rows: first_rows(counts, texts) }
    }

    /// The code of `letter`, if it is common.
    #[inline(always)]
    pub(crate) fn code(&self, letter: u8) -> Option<usize> {
        Some(self.codes[usize::from(letter)]).filter(|&code| code != RARE).map(usize::from)
    }

    /// The first row whose suffix starts with `letter`.
    #[inline(always)]
    pub(crate) fn first_row(&self, letter: u8) -> usize {
        self.first_rows[usize::from(letter)]
    }

    /// How often `letter` occurs.
    pub(crate) fn count(&self, letter: u8) -> usize {
        self.first_rows[usize::from(letter) + 1] - self.first_row(letter)
    }

    /// The common letters, and then the others that `occur`.
    pub(crate) fn letters(&self, occur: impl Fn(u8) -> bool) -> Vec<u8> {
        let rare = (0..=u8::MAX).filter(|&letter| self.code(letter).is_none() && occur(letter));
        self.common.into_iter().chain(rare).collect()
    }

    /// The letter that the `byte` of a rare row stands for. A terminator is written as the first
    /// common letter, which cannot be mistaken for a rare one.
    #[inline(always)]
    pub(crate) fn rare_letter(&self, byte: u8) -> Option<u8> {
        (byte != self.common[0]).then_some(byte)
    }
}
