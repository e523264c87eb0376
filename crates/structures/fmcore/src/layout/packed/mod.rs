//! The *packed* layout, which is fastest to search and to merge: the last column is one flat array.
//!
//! The four commonest letters are called *common*, and have *codes* of two bits. Any other symbol,
//! and its row, is *rare*: the row is flagged, and the symbol is kept in a separate sequence.
//!
//! A *word* is 64 rows. A *line* is two words, and fills one cache line with their codes, the flags
//! of their sampled rows, and the counts before them. So a step of LF reads one line. A *section* is
//! 512 lines, and has the full counts that the lines' short counts are added to.
//!
//! The samples' points are listed in the order of their rows. To go the other way, each block of
//! points has an *anchor*: the row of one sample in that block. Rows *above* a row are those with
//! lower numbers.

mod file;
mod pack;
mod rare;
mod read;
mod samples;

use std::ops::Range;

use prefetch_index::prefetch_index;

pub(crate) use self::pack::Packer;
use self::rare::RareSymbols;
use crate::bitmap::below;
use crate::bounds::Bounds;
use crate::layout::alphabet::{Alphabet, RARE};
use crate::layout::lookup::Lookup;
use crate::layout::numbers::Numbers;
use crate::layout::patched::Base;
use crate::layout::{Searchable, Step, Walkable};
use crate::point::in_width;
use crate::sizes::SECTION_ROWS;
use crate::update::fold::{Foldable, Word};
use crate::{Point, Sample, Spacing};

const LINE_ROWS: usize = 128;

/// What [`Line::rare`] holds if no row of the line is rare.
const NO_RARE_ROWS: u16 = u16::MAX;

/// A line of 128 rows. Its counts start from the beginning of its section.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
struct Line {
    /// Each code's occurrences before the line.
    counts: [u16; 4],
    /// Each code's occurrences in the first half.
    first_half: [u8; 4],
    /// The sampled rows before the line.
    samples: u16,
    /// The line's number among those lines of its section that have rare rows.
    rare: u16,
    halves: [Half; 2],
}

/// Half of a line: 64 rows, each with one bit in each field. A rare row has code 0.
#[derive(Clone, Copy, Debug, Default)]
struct Half {
    low: u64,
    high: u64,
    sampled: u64,
}

impl Half {
    /// A mask of the rows that have `code`.
    #[inline(always)]
    fn matches(&self, code: usize) -> u64 {
        let spread = |bit: usize| (bit as u64 & 1).wrapping_sub(1);
        (self.low ^ spread(code)) & (self.high ^ spread(code >> 1))
    }
}

/// The counts at the start of a section, which the counts of its lines are added to.
#[derive(Clone, Copy, Debug, Default)]
struct Section {
    /// For each code, the row that LF maps its first occurrence in the section to.
    rows: [usize; 4],
    samples: usize,
    rare_lines: usize,
}

/// The flags of one line's rare rows, and the number of rare rows before that line.
#[derive(Clone, Copy, Debug, Default)]
struct RareLine {
    rows: [u64; 2],
    before: usize,
}

/// An FM-index of any number of texts that cannot be changed in place.
#[derive(Clone, Debug)]
pub struct Packed {
    /// The lines. They always include the row after the last, where a range of rows may end.
    lines: Vec<Line>,
    sections: Vec<Section>,
    rare_lines: Vec<RareLine>,
    /// The symbols of the rare rows.
    rare: RareSymbols,
    alphabet: Box<Alphabet>,
    /// The points of the sampled rows, in the order of the rows.
    points: Numbers,
    /// For each block of points, one more than the row of a sample in it, or 0 if it has none.
    anchors: Numbers,
    lookup: Lookup,
    bounds: Bounds,
    spacing: Spacing,
    /// Whether this is known to be the index of some texts. An index from a file is not trusted
    /// until a walk has checked it. Until then, code may assume only that LF gives a row that
    /// exists.
    pub(crate) is_trusted: bool,
}

impl Packed {
    #[inline(always)]
    fn common_step(&self, code: usize, row: usize) -> usize {
        let (line, half, code) = (&self.lines[row / LINE_ROWS], row / 64 % 2, code % 4);
        let mut found = line.halves[half].matches(code) & below(row);
        if line.rare != NO_RARE_ROWS {
            found &= !self.rare_line(row).rows[half];
        }
        self.sections[row / SECTION_ROWS].rows[code]
            + usize::from(line.counts[code])
            + half * usize::from(line.first_half[code])
            + found.count_ones() as usize
    }

    /// What [`common_step`](Self::common_step) gives for each code.
    #[inline(always)]
    fn common_steps(&self, row: usize) -> [usize; 4] {
        let (line, half) = (&self.lines[row / LINE_ROWS], row / 64 % 2);
        let (Half { low, high, .. }, mut above) = (line.halves[half], below(row));
        if line.rare != NO_RARE_ROWS {
            above &= !self.rare_line(row).rows[half];
        }
        let (found, section) = (Word([low, high, 0, 0]).rows_by_code(), row / SECTION_ROWS);
        let (section, mut steps) = (&self.sections[section], [0; 4]);
        for code in 0..4 {
            steps[code] = section.rows[code]
                + usize::from(line.counts[code])
                + half * usize::from(line.first_half[code])
                + (found[code] & above).count_ones() as usize;
        }
        steps
    }

    fn rare_step(&self, letter: u8, row: usize) -> usize {
        self.first_row(letter) + self.rare.rank(letter, self.rare_rank(row))
    }

    /// The number of rare rows above `row`, in any line.
    pub(crate) fn rare_rank(&self, row: usize) -> usize {
        if self.lines[row / LINE_ROWS].rare != NO_RARE_ROWS {
            return self.rare_rows_above(row);
        }
        // Every row above that has no common letter is rare.
        let firsts: usize = self.alphabet.common.iter().map(|&letter| self.first_row(letter)).sum();
        row + firsts - self.common_steps(row).into_iter().sum::<usize>()
    }

    /// The part of [`extend_each`](Searchable::extend_each) that is for the rare letters.
    fn extend_rare(&self, rows: Range<usize>, visit: &mut dyn FnMut(u8, Range<usize>)) {
        let among_rare = self.rare_rank(rows.start)..self.rare_rank(rows.end);
        self.rare.ranks_of_each(among_rare, |letter, ranks| {
            if let Some(letter) = self.alphabet.rare_letter(letter) {
                let first = self.first_row(letter);
                visit(letter, first + ranks.start..first + ranks.end);
            }
        });
    }

    #[inline(always)]
    fn rare_line(&self, row: usize) -> &RareLine {
        let number = usize::from(self.lines[row / LINE_ROWS].rare);
        &self.rare_lines[self.sections[row / SECTION_ROWS].rare_lines + number]
    }

    #[inline(always)]
    fn first_row(&self, letter: u8) -> usize {
        self.alphabet.first_row(letter)
    }

    pub fn heap_bytes(&self) -> usize {
        fn bytes<T>(vec: &Vec<T>) -> usize {
            vec.capacity() * size_of::<T>()
        }
        let column = bytes(&self.lines) + bytes(&self.sections) + bytes(&self.rare_lines);
        let tables = size_of::<Alphabet>() + self.lookup.heap_bytes() + self.bounds.heap_bytes();
        column
            + self.rare.heap_bytes()
            + self.points.heap_bytes()
            + self.anchors.heap_bytes()
            + tables
    }

    /// Checks that this is the index of some texts, with every sample right and evenly spread.
    pub fn check_invariants(&self) -> Result<(), String> {
        in_width!(self.bounds.rows(), W => {
            let mut samples = self.samples::<W>();
            samples.sort_unstable_by_key(|sample| sample.point);
            crate::query::walk::check(self, &samples)
        })
    }
}

impl Base for Packed {
    #[inline(always)]
    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    #[inline(always)]
    fn point_of(&self, row: usize) -> Point {
        Point::new(self.points.get(self.samples_above(row)))
    }

    #[inline(always)]
    fn word_at(&self, row: usize) -> Word {
        self.word(row / 64)
    }
}

impl Walkable for Packed {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing {
        self.spacing
    }

    #[inline(always)]
    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        let (line, half, bit) = (&self.lines[row / LINE_ROWS], row / 64 % 2, row % 64);
        if line.rare != NO_RARE_ROWS && self.rare_line(row).rows[half] >> bit & 1 == 1 {
            let (letter, rank) = self.rare.get_ranked(self.rare_rows_above(row));
            return Some((self.alphabet.rare_letter(letter)?, self.first_row(letter) + rank));
        }
        let Half { low, high, .. } = line.halves[half];
        let code = (low >> bit & 1 | (high >> bit & 1) << 1) as usize;
        Some((self.alphabet.common[code], self.common_step(code, row)))
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        prefetch_index(&self.lines, row / LINE_ROWS);
    }

    #[inline(always)]
    fn sample_from(&self, text: usize, point: Point) -> Sample {
        self.anchor_from(text, point)
    }
}

impl Searchable for Packed {
    fn count(&self, letter: u8) -> usize {
        self.alphabet.count(letter)
    }

    #[inline(always)]
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        self.step(letter, rows.start)..self.step(letter, rows.end)
    }

    #[inline(always)]
    fn extend_each(&self, rows: Range<usize>, mut visit: impl FnMut(u8, Range<usize>)) {
        let (starts, ends) = (self.common_steps(rows.start), self.common_steps(rows.end));
        let mut rare_rows = rows.len();
        for code in 0..4 {
            if starts[code] < ends[code] {
                rare_rows -= ends[code] - starts[code];
                visit(self.alphabet.common[code], starts[code]..ends[code]);
            }
        }
        if rare_rows > 0 {
            self.extend_rare(rows, &mut visit);
        }
    }

    #[inline(always)]
    fn step(&self, letter: u8, row: usize) -> usize {
        match self.alphabet.codes[usize::from(letter)] {
            RARE => self.rare_step(letter, row),
            code => self.common_step(usize::from(code), row),
        }
    }

    #[inline(always)]
    fn is_sampled(&self, row: usize) -> bool {
        self.lines[row / LINE_ROWS].halves[row / 64 % 2].sampled >> (row % 64) & 1 == 1
    }

    fn row_of_text(&self, text: usize) -> Option<usize> {
        self.row_of_sample(self.bounds.start(text))
    }

    #[inline(always)]
    fn step_to_sample(&self, row: usize) -> Step {
        self.step_or_point(row)
    }

    #[inline(always)]
    fn look_up<'a>(&self, pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        self.lookup.find(pattern)
    }

    #[inline(always)]
    fn prefetch_look_up(&self, pattern: &[u8]) {
        self.lookup.prefetch(pattern);
    }
}
