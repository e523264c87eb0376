//! The *two-bit* layout, for one text of the four letters 0 to 3. It may have more than 2³² rows, and
//! takes a third of a byte for each.
//!
//! A *word* is 64 rows. A *line* is three words, and fills one cache line with their letters and the
//! counts before them. A *section* is 256 lines, and has the full counts that the lines' short counts
//! are added to. The terminator is stored as the letter 0, and a step corrects for it.
//!
//! Its samples are only the places from which walks start, so they are few and need not be evenly
//! spread.

mod read_back;
mod samples;
mod text;
mod write;

use std::num::NonZeroU32;
use std::ops::Range;

use prefetch_index::prefetch_index;

pub use self::read_back::Mismatch;
use self::samples::Samples;
pub use self::text::TwoBitText;
pub(crate) use self::text::unpack;
use crate::bitmap::below;
use crate::sizes::{TWO_BIT_RATE, TWO_BIT_SECTION_LINES as SECTION_LINES};
use crate::{Bounds, Point, Sample, Searchable, Spacing, Step, Walkable};

const LINE_WORDS: usize = 3;

/// 64 letters, as their low bits and their high bits. The first letter is in the lowest bit of each.
pub type Planes = [u64; 2];

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
struct Line {
    words: [Planes; LINE_WORDS],
    /// For each letter, its occurrences in the section before this line in the high 16 bits. The lowest
    /// byte counts those in the first word, and the next byte those in the first two.
    counts: [u32; 4],
}

/// An FM-index of one text of the letters 0 to 3.
#[derive(Debug)]
pub struct TwoBit {
    /// The lines. They always include the row after the last, where a range of rows may end.
    lines: Vec<Line>,
    /// For each section and letter, the row that LF maps the letter's first occurrence in the section to.
    sections: Vec<[usize; 4]>,
    /// The first row of the suffixes that start with each letter, and then the number of rows.
    first_rows: [usize; 5],
    primary: usize,
    bounds: Bounds,
    samples: Samples,
}

impl TwoBit {
    /// The most letters that the text may have.
    pub const MAX_LEN: u64 = 1 << 36;

    pub(crate) const SAMPLE_RATE: NonZeroU32 = NonZeroU32::new(TWO_BIT_RATE as u32).unwrap();

    /// The row of the whole text, which has the terminator.
    pub fn primary(&self) -> usize {
        self.primary
    }

    /// The bytes of an index of `len` letters, with the usual samples.
    pub fn bytes_for(len: usize) -> usize {
        len / LINE_WORDS + len / 256 + Samples::BYTES * (len / TWO_BIT_RATE) + 1024
    }

    /// The bytes that this index takes, once it has been walked.
    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.lines) + size_of_val(&*self.sections) + self.samples.heap_bytes()
    }

    #[inline(always)]
    fn lines(&self) -> Lines<'_> {
        Lines { lines: &self.lines, sections: &self.sections, primary: self.primary }
    }
}

/// What a step reads. A loop that has its own copy of this keeps it in registers.
#[derive(Clone, Copy)]
struct Lines<'a> {
    lines: &'a [Line],
    sections: &'a [[usize; 4]],
    primary: usize,
}

impl Lines<'_> {
    /// The number of word `row / 64` within its line, and the number of that line.
    #[inline(always)]
    fn place(row: usize) -> (usize, usize) {
        // Words are numbered in 32 bits, which makes the division one short multiplication.
        let (word, words) = ((row / 64) as u32, LINE_WORDS as u32);
        ((word % words) as usize, (word / words) as usize)
    }

    #[inline(always)]
    fn prefetch_line(self, row: usize) {
        prefetch_index(self.lines, Self::place(row).1);
    }

    /// The letter in `row`, with 0 for the terminator.
    #[inline(always)]
    fn letter(self, row: usize) -> usize {
        let (word, line) = Self::place(row);
        let [low, high] = self.lines[line].words[word];
        (low >> (row % 64) & 1 | (high >> (row % 64) & 1) << 1) as usize
    }

    /// What [`step`](Searchable::step) gives for a letter below 4.
    #[inline(always)]
    fn step(self, letter: usize, row: usize) -> usize {
        self.stored_step(letter, row) - usize::from((letter == 0) & (row > self.primary))
    }

    /// The same, with the terminator counted as the letter 0.
    #[inline(always)]
    fn stored_step(self, letter: usize, row: usize) -> usize {
        let ((word, line), letter) = (Self::place(row), letter % 4);
        let ([low, high], counts) = (self.lines[line].words[word], self.lines[line].counts[letter]);
        let spread = |bit: usize| (bit as u64 & 1).wrapping_sub(1);
        let found = (low ^ spread(letter)) & (high ^ spread(letter >> 1)) & below(row);
        self.sections[line / SECTION_LINES][letter]
            + (counts >> 16) as usize
            + (counts << 8 >> (8 * word) & 0xff) as usize
            + found.count_ones() as usize
    }
}

impl Walkable for TwoBit {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing {
        Spacing { widest: usize::MAX, ..Spacing::new(Self::SAMPLE_RATE) }
    }

    #[inline(always)]
    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        let letter = self.lines().letter(row);
        (row != self.primary).then(|| (letter as u8, self.lines().step(letter, row)))
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        self.lines().prefetch_line(row);
        prefetch_index(&self.sections, Lines::place(row).1 / SECTION_LINES);
    }

    #[inline(always)]
    fn sample_from(&self, text: usize, point: Point) -> Sample {
        self.samples.from(point).unwrap_or(Sample::new(self.bounds.end(text), 0))
    }
}

impl Searchable for TwoBit {
    #[inline(always)]
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        self.step(letter, rows.start)..self.step(letter, rows.end)
    }

    #[inline(always)]
    fn step(&self, letter: u8, row: usize) -> usize {
        if letter < 4 { self.lines().step(letter.into(), row) } else { self.first_rows[4] }
    }

    fn step_to_sample(&self, row: usize) -> Step {
        match (self.samples.point_of(row), self.lf(row)) {
            (None, Some((_, row))) => Step::Row(row),
            (point, _) => Step::Point(point.unwrap_or_default()),
        }
    }

    #[inline(always)]
    fn is_sampled(&self, row: usize) -> bool {
        self.samples.point_of(row).is_some()
    }

    fn row_of_text(&self, _text: usize) -> Option<usize> {
        Some(self.primary)
    }

    fn look_up<'a>(&self, _pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        None
    }

    fn count(&self, letter: u8) -> usize {
        let firsts = self.first_rows.windows(2).nth(letter.into());
        firsts.map_or(0, |firsts| firsts[1] - firsts[0])
    }
}
