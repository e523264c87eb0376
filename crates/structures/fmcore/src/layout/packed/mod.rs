//! The *packed* layout, which is fastest to search and to merge: the last column is one flat array.
//!
//! The four commonest letters are called *common*, and have *codes* of two bits. Any other symbol,
//! and its row, is *rare*: the row is flagged, and the symbol is kept in a separate sequence.
//!
//! A *word* is 64 rows. A *line* is two words, and fills one cache line with their codes, the flags
//! of their sampled rows, and the counts before them. So a step of LF reads one line. A *page* is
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

use self::pack::Packer;
use self::rare::RareSymbols;
use crate::bitmap::below;
use crate::bounds::Bounds;
use crate::layout::lookup::Lookup;
use crate::layout::{Searchable, Step, Walkable};
use crate::sizes::PAGE_ROWS;
use crate::update::fold::Foldable;
use crate::{Point, Sample, Spacing};

const LINE_ROWS: usize = 128;

/// The code of a letter that is not one of the common four.
const RARE: u8 = 4;

/// What [`Line::rare`] holds if no row of the line is rare.
const NO_RARE_ROWS: u16 = u16::MAX;

/// A line of 128 rows. Its counts start from the beginning of its page.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
struct Line {
    /// Each code's occurrences before the line.
    counts: [u16; 4],
    /// Each code's occurrences in the first half.
    first_half: [u8; 4],
    /// The sampled rows before the line.
    samples: u16,
    /// The line's number among those lines of its page that have rare rows.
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

/// The counts at the start of a page, which the counts of its lines are added to.
#[derive(Clone, Copy, Debug, Default)]
struct Page {
    /// For each code, the row that LF maps its first occurrence in the page to.
    rows: [u32; 4],
    samples: u32,
    rare_lines: u32,
}

/// The flags of one line's rare rows, and the number of rare rows before that line.
#[derive(Clone, Copy, Debug, Default)]
struct RareLine {
    rows: [u64; 2],
    before: u32,
}

/// Which letters are common, and where each letter's suffixes start.
#[derive(Clone, Debug)]
struct Alphabet {
    common: [u8; 4],
    codes: [u8; 256],
    first_rows: [u32; 257],
}

/// An FM-index of any number of texts that cannot be changed in place.
#[derive(Clone, Debug)]
pub struct Packed {
    /// The lines. They always include the row after the last, where a range of rows may end.
    lines: Vec<Line>,
    pages: Vec<Page>,
    rare_lines: Vec<RareLine>,
    /// The symbols of the rare rows. A terminator is written as the first common letter, which
    /// cannot be mistaken for a rare one.
    rare: RareSymbols,
    alphabet: Box<Alphabet>,
    /// The points of the sampled rows, in the order of the rows.
    points: Vec<Point<u32>>,
    /// For each block of points, the row of one sample in it.
    anchors: Vec<u32>,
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
        self.pages[row / PAGE_ROWS].rows[code] as usize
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
        let (found, page) =
            ([!(low | high), low & !high, !low & high, low & high], row / PAGE_ROWS);
        let (page, mut steps) = (&self.pages[page], [0; 4]);
        for code in 0..4 {
            steps[code] = page.rows[code] as usize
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
    fn rare_rank(&self, row: usize) -> usize {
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
            if letter != self.alphabet.common[0] {
                let first = self.first_row(letter);
                visit(letter, first + ranks.start..first + ranks.end);
            }
        });
    }

    #[inline(always)]
    fn rare_line(&self, row: usize) -> &RareLine {
        let number = usize::from(self.lines[row / LINE_ROWS].rare);
        &self.rare_lines[self.pages[row / PAGE_ROWS].rare_lines as usize + number]
    }

    #[inline(always)]
    fn first_row(&self, letter: u8) -> usize {
        self.alphabet.first_rows[usize::from(letter)] as usize
    }

    /// The code of `letter`, if it is common.
    #[inline(always)]
    pub(crate) fn code(&self, letter: u8) -> Option<usize> {
        Some(self.alphabet.codes[usize::from(letter)]).filter(|&code| code != RARE).map(usize::from)
    }

    /// The point of `row`, which is sampled.
    #[inline(always)]
    pub(crate) fn point_of(&self, row: usize) -> Point {
        self.points[self.samples_above(row)].cast()
    }

    pub fn heap_bytes(&self) -> usize {
        fn bytes<T>(vec: &Vec<T>) -> usize {
            vec.capacity() * size_of::<T>()
        }
        let column = bytes(&self.lines) + bytes(&self.pages) + bytes(&self.rare_lines);
        let tables = size_of::<Alphabet>() + self.lookup.heap_bytes() + self.bounds.heap_bytes();
        column + self.rare.heap_bytes() + bytes(&self.points) + bytes(&self.anchors) + tables
    }

    /// Checks that this is the index of some texts, with every sample right and evenly spread.
    pub fn check_invariants(&self) -> Result<(), String> {
        let mut samples = self.samples();
        samples.sort_unstable_by_key(|sample| sample.point);
        crate::query::walk::check(self, &samples)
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
            let is_letter = letter != self.alphabet.common[0];
            return is_letter.then_some((letter, self.first_row(letter) + rank));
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
        self.alphabet.first_rows[usize::from(letter) + 1] as usize - self.first_row(letter)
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
        if self.is_sampled(row) {
            return Step::Point(self.point_of(row));
        }
        match self.lf(row) {
            Some((_, row)) => Step::Row(row),
            None => Step::Point(Point::default()),
        }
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
