//! Duval's algorithm.

use std::iter::FusedIterator;
use std::ops::Range;

/// The Lyndon factors of `text`, from left to right, in O(n) time in all and O(1) space.
///
/// A Lyndon word is smaller than each of its other rotations. Every text is, in just one way, a
/// series of them that never rises.
pub fn factors<T: Ord>(text: &[T]) -> Factors<'_, T> {
    Factors { text, start: 0, period: 0, repeats: 0 }
}

/// The iterator of [`factors`]. It gives each factor's positions.
#[derive(Clone, Debug)]
pub struct Factors<'a, T> {
    text: &'a [T],
    start: usize,
    /// The next `repeats` factors are known to be equal, and this long.
    period: usize,
    repeats: usize,
}

impl<T: Ord> Iterator for Factors<'_, T> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        self.next_by(first_symbols_above)
    }
}

impl<T: Ord> Factors<'_, T> {
    /// `skip` is as in [`first_factor`].
    #[inline(always)]
    fn next_by(&mut self, skip: impl Fn(&[T], usize) -> usize) -> Option<Range<usize>> {
        if self.repeats == 0 {
            (self.period, self.repeats) = first_factor(&self.text[self.start..], skip)?;
        }
        self.repeats -= 1;
        self.start += self.period;
        Some(self.start - self.period..self.start)
    }
}

impl<T: Ord> FusedIterator for Factors<'_, T> {}

/// [`factors`], faster where the least letter is common.
pub(crate) fn byte_factors(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut factors = factors(text);
    std::iter::from_fn(move || factors.next_by(first_words_above))
}

/// How many suffixes in a row, from `from` on, start with a larger symbol than the text.
fn first_symbols_above<T: Ord>(text: &[T], from: usize) -> usize {
    text[from..].iter().take_while(|&symbol| *symbol > text[0]).count()
}

/// [`first_symbols_above`] by eight bytes, so that few suffixes pass and the branch is predicted.
fn first_words_above(text: &[u8], from: usize) -> usize {
    let word = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&bytes| u64::from_be_bytes(bytes));
    let first = word(text);
    text[from..].windows(8).take_while(|&bytes| word(bytes) > first).count()
}

/// The length of the first factor, and how many times it stands in a row.
///
/// `skip` counts some suffixes in a row, from a position on, that are above the text.
fn first_factor<T: Ord>(text: &[T], skip: impl Fn(&[T], usize) -> usize) -> Option<(usize, usize)> {
    text.first()?;
    // The factor ends at the first suffix that is below the text. None before `period` is.
    let mut period = 1;
    loop {
        period += skip(text, period);
        let shared = text.iter().zip(&text[period..]).take_while(|(a, b)| a == b).count();
        match text.get(period + shared) {
            Some(symbol) if *symbol > text[shared] => period += shared + 1,
            _ => return Some((period, 1 + shared / period)),
        }
    }
}
