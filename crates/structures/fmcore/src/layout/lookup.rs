//! A table of the rows of every short string, or *k-mer*, of the text's frequent letters. A backward
//! search looks up the last letters of its pattern there, and so skips its first steps.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::layout::Searchable;
use crate::layout::numbers::Numbers;

/// There is at most one k-mer for this many rows, so the table takes at most 1/4 bit a row.
const ROWS_PER_KMER: usize = 256;

/// The table has at most this many k-mers. In a larger one, a look-up would miss the cache as badly
/// as the step that it saves.
const MOST_KMERS: usize = 1 << 22;

/// The digit of a letter that is in no k-mer.
const NO_DIGIT: u8 = u8::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lookup {
    kmer_len: usize,
    /// The number of letters that k-mers are made of.
    base: usize,
    /// Each byte's number among those letters.
    digits: Vec<u8>,
    /// The first row and the end of the rows of each k-mer, in turn. The k-mers are in the order of
    /// their letters, read as the digits of a number.
    rows: Numbers,
}

impl Lookup {
    #[inline(always)]
    pub fn of(index: &impl Searchable) -> Self {
        let (letters, all_rows) = (common_letters(index), index.bounds().rows());
        let most_kmers = MOST_KMERS.min(all_rows / ROWS_PER_KMER);
        let (mut rows, mut kmer_len) = (Numbers::zeros(2, all_rows), 0);
        rows.set(1, all_rows);
        while letters.len() > 1 && letters.len() * rows.len() / 2 <= most_kmers {
            let mut longer = Numbers::zeros(letters.len() * rows.len(), all_rows);
            for (&letter, first) in letters.iter().zip((0..).step_by(rows.len())) {
                for at in (0..rows.len()).step_by(2) {
                    let extended = index.extend(letter, rows.get(at)..rows.get(at + 1));
                    longer.set(first + at, extended.start);
                    longer.set(first + at + 1, extended.end);
                }
            }
            (rows, kmer_len) = (longer, kmer_len + 1);
        }
        let mut digits = vec![NO_DIGIT; 256];
        letters
            .iter()
            .zip(0..NO_DIGIT)
            .for_each(|(&letter, digit)| digits[usize::from(letter)] = digit);
        Self { kmer_len, base: letters.len(), digits, rows }
    }

    /// Splits the last k-mer off `pattern`, and returns the letters before it and the k-mer's rows.
    /// It is `None` if the pattern is too short, or if the k-mer has a letter that the table lacks.
    #[inline(always)]
    pub fn find<'a>(&self, pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        let at = 2 * self.number_of_last(pattern)?;
        Some((&pattern[..pattern.len() - self.kmer_len], self.rows.get(at)..self.rows.get(at + 1)))
    }

    /// Prefetches the memory that [`find`](Self::find) will read.
    #[inline(always)]
    pub fn prefetch(&self, pattern: &[u8]) {
        self.rows.prefetch(2 * self.number_of_last(pattern).unwrap_or(0));
    }

    #[inline(always)]
    fn number_of_last(&self, pattern: &[u8]) -> Option<usize> {
        let kmer = &pattern[pattern.len().checked_sub(self.kmer_len)?..];
        let (digits, mut number) = (self.digits.first_chunk::<256>()?, 0);
        for digit in kmer.iter().map(|&letter| digits[usize::from(letter)]) {
            number = self.base * number + usize::from((digit != NO_DIGIT).then_some(digit)?);
        }
        Some(number)
    }

    pub fn heap_bytes(&self) -> usize {
        self.rows.heap_bytes() + self.digits.capacity()
    }
}

/// The commonest letters: as few as make up nine tenths of the text, and at most 255.
fn common_letters(index: &impl Searchable) -> Vec<u8> {
    let mut letters = Vec::from_iter(0..=u8::MAX);
    letters.sort_by_key(|&letter| Reverse(index.count(letter)));
    let mut left = (index.bounds().rows() - index.bounds().texts()) / 10 * 9;
    let is_needed = |&letter: &u8| {
        let wanted = left;
        left = left.saturating_sub(index.count(letter));
        wanted > 0
    };
    letters.into_iter().take(NO_DIGIT.into()).take_while(is_needed).collect()
}

/// The table of an index that is edited. Any edit outdates it, so it is made only once the searches
/// since the last edit have taken about as long as making it does.
#[derive(Debug, Default)]
pub(crate) struct LazyLookup {
    table: OnceLock<Lookup>,
    searches: AtomicUsize,
}

impl Clone for LazyLookup {
    fn clone(&self) -> Self {
        Self { table: self.table.clone(), searches: AtomicUsize::new(0) }
    }
}

impl LazyLookup {
    /// Counts a search, and returns the table if there is one by now.
    #[inline(always)]
    pub fn get(&self, index: &impl Searchable) -> Option<&Lookup> {
        self.table.get().or_else(|| self.count_search(index))
    }

    fn count_search(&self, index: &impl Searchable) -> Option<&Lookup> {
        // Each k-mer of the table takes about one step to make, and a search takes about twenty.
        let worthwhile = 100 + MOST_KMERS.min(index.bounds().rows() / ROWS_PER_KMER) / 20;
        let searches = self.searches.fetch_add(1, Ordering::Relaxed);
        (searches >= worthwhile).then(|| self.table.get_or_init(|| Lookup::of(index)))
    }

    pub fn heap_bytes(&self) -> usize {
        self.table.get().map_or(0, Lookup::heap_bytes)
    }
}
