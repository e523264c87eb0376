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
        if self.repeats == 0 {
            (self.period, self.repeats) = first_factor(&self.text[self.start..])?;
        }
        self.repeats -= 1;
        self.start += self.period;
        Some(self.start - self.period..self.start)
    }
}

impl<T: Ord> FusedIterator for Factors<'_, T> {}

/// The length of the first factor, and how many times it stands in a row.
fn first_factor<T: Ord>(text: &[T]) -> Option<(usize, usize)> {
    let first = text.first()?;
    // The first `period` symbols are a Lyndon word, which the symbols after them may extend.
    let mut period = 1;
    loop {
        period += text[period..].iter().take_while(|&symbol| symbol > first).count();
        let shared = text.iter().zip(&text[period..]).take_while(|(a, b)| a == b).count();
        match text.get(period + shared) {
            Some(symbol) if *symbol > text[shared] => period += shared + 1,
            _ => return Some((period, 1 + shared / period)),
        }
    }
}
