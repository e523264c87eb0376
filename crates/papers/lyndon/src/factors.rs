//! Splitting a text into its Lyndon factors, by Duval's algorithm.

use std::iter::FusedIterator;
use std::ops::Range;

/// The Lyndon factors of `text`, from left to right, in O(n) time in all and O(1) space.
///
/// A *Lyndon word* is a string that is smaller than each of its other rotations. Every text can be
/// cut in exactly one way into Lyndon words of which none is larger than the one before it. Those
/// words are its *Lyndon factors*.
///
/// ```
/// let text = "bananaanaa";
/// let words = suffixlab_lyndon::factors(text.as_bytes()).map(|factor| &text[factor]);
/// assert_eq!(Vec::from_iter(words), ["b", "an", "an", "aan", "a", "a"]);
/// ```
pub fn factors<T: Ord>(text: &[T]) -> Factors<'_, T> {
    Factors { text, start: 0, period: 0, repeats: 0 }
}

/// The iterator of [`factors`]. It gives each factor's positions.
#[derive(Clone, Debug)]
pub struct Factors<'a, T> {
    text: &'a [T],
    start: usize,
    /// The next `repeats` factors are known to be equal, each of length `period`.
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
    /// Finds the next factor. [`first_factor`] describes `skip`.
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

/// The [`factors`] of a text of bytes. This version is faster when the smallest symbol is common.
pub(crate) fn byte_factors(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut factors = factors(text);
    std::iter::from_fn(move || factors.next_by(first_words_above))
}

/// The number of consecutive suffixes, starting at `from`, whose first symbol is larger than the
/// text's first symbol.
fn first_symbols_above<T: Ord>(text: &[T], from: usize) -> usize {
    text[from..].iter().take_while(|&symbol| *symbol > text[0]).count()
}

/// Works as [`first_symbols_above`] does, but compares the first eight bytes. Far fewer suffixes
/// stop the loop, so the processor predicts its branch.
fn first_words_above(text: &[u8], from: usize) -> usize {
    let word = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&bytes| u64::from_be_bytes(bytes));
    let first = word(text);
    text[from..].windows(8).take_while(|&bytes| word(bytes) > first).count()
}

/// The length of the first factor, and the number of consecutive copies of it.
///
/// `skip(text, from)` returns a number of consecutive suffixes, starting at `from`, that are
/// certainly larger than `text`. It may return fewer than there are.
fn first_factor<T: Ord>(text: &[T], skip: impl Fn(&[T], usize) -> usize) -> Option<(usize, usize)> {
    text.first()?;
    // The factor ends where the first suffix starts that is smaller than the text. No such suffix
    // starts before `period`.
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
