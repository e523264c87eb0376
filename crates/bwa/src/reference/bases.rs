//! Bases at two bits each, and the text of both their strands.

use std::ops::Range;

use suffixlab_fmcore::TwoBitText;

/// The bases in a word.
pub(crate) const WORD: usize = 32;

/// A sequence of the codes 0 to 3, which stand for `A`, `C`, `G` and `T`.
#[derive(Debug, Default)]
pub(crate) struct Bases {
    /// The first base of each word is in its top bits. The bits past the last base are zeros.
    words: Vec<u64>,
    len: usize,
}

impl Bases {
    /// The first `len` bases of `words`, unless those have a bit set past them.
    pub fn of_words(words: Vec<u64>, len: usize) -> Option<Self> {
        let is_padded = words.get(len / WORD).is_none_or(|last| last << (2 * (len % WORD)) == 0);
        (words.len() == len.div_ceil(WORD) && is_padded).then_some(Self { words, len })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The 32 bases from `start` on, with zeros for those past the end.
    #[inline(always)]
    pub fn word(&self, start: usize) -> u64 {
        let word = |number: usize| self.words.get(number).copied().unwrap_or(0);
        let shift = 2 * (start % WORD);
        word(start / WORD) << shift | word(start / WORD + 1) >> 1 >> (63 - shift)
    }

    /// Appends the first `count` bases of `word`, which are 1 to 32.
    #[inline(always)]
    pub fn push(&mut self, word: u64, count: usize) {
        let (word, used) = (first(word, count), self.len % WORD);
        match self.words.last_mut().filter(|_| used > 0) {
            None => self.words.push(word),
            Some(last) => {
                *last |= word >> (2 * used);
                self.words.extend((used + count > WORD).then(|| word << (2 * (WORD - used))));
            }
        }
        self.len += count;
    }

    /// Appends the bases of `other` at these `positions`.
    pub fn push_from(&mut self, other: &Self, positions: Range<usize>) {
        in_words(positions).for_each(|(start, count)| self.push(other.word(start), count));
    }

    /// Appends the letters of the bases at these `positions` to `out`.
    pub fn spell(&self, positions: Range<usize>, out: &mut Vec<u8>) {
        const LETTERS: [[u8; 4]; 256] = {
            let (mut table, mut byte, of) = ([[0; 4]; 256], 0, b"ACGT");
            while byte < 256 {
                table[byte] = [of[byte >> 6], of[byte >> 4 & 3], of[byte >> 2 & 3], of[byte & 3]];
                byte += 1;
            }
            table
        };
        let end = out.len() + positions.len();
        for start in positions.step_by(WORD) {
            let letters = self.word(start).to_be_bytes().map(|byte| LETTERS[usize::from(byte)]);
            out.extend_from_slice(letters.as_flattened());
        }
        out.truncate(end);
    }
}

/// The first `count` bases of `word`, which are 1 to 32, and then zeros.
#[inline(always)]
pub(crate) fn first(word: u64, count: usize) -> u64 {
    word & u64::MAX << (2 * (WORD - count))
}

/// Divides `positions` into words: the start of each, and its number of bases.
pub(crate) fn in_words(positions: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    positions.clone().step_by(WORD).map(move |start| (start, WORD.min(positions.end - start)))
}

/// The text that bwa indexes: the bases, and then their reverse complement.
impl TwoBitText for Bases {
    fn letters(&self) -> usize {
        2 * self.len
    }

    #[inline(always)]
    fn word(&self, start: usize) -> u64 {
        // The 32 letters of the reverse strand that begin with the complement of base `end - 1`.
        let reversed = |end: usize| {
            let word = self.word(end.saturating_sub(WORD)) >> (2 * WORD.saturating_sub(end));
            let bits = (!word).reverse_bits();
            (bits >> 1 & 0x5555_5555_5555_5555) | (bits & 0x5555_5555_5555_5555) << 1
        };
        match self.len.checked_sub(start) {
            Some(WORD..) => self.word(start),
            Some(left @ 1..) => self.word(start) | reversed(self.len) >> (2 * left),
            _ => reversed(2 * self.len - start),
        }
    }
}
