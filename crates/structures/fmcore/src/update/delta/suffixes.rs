//! The suffixes that a merge inserts.
//!
//! They come in *runs* of consecutive positions: one run for a new text, or for a group of edits.
//! Each suffix has a number, and a *cell* that holds the symbol before it.

use crate::Point;

/// What is known of one new suffix: the symbol before it, and some flags.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell(u16);

impl Cell {
    /// The suffix is a whole text, so there is no letter before it.
    const WHOLE: u16 = 1 << 8;
    /// The suffix will be sampled.
    pub const SAMPLED: u16 = 1 << 9;
    /// The suffix ends its run, and is the empty suffix of a new text.
    pub const NEW_END: u16 = 1 << 10;
    /// The suffix ends its run, and is an old suffix that keeps its order but may get another
    /// symbol before it.
    pub const OLD_END: u16 = 1 << 11;
    /// The backward search has only a range of rows for this suffix, and not yet its rank.
    pub const UNSETTLED: u16 = 1 << 12;
    /// The range of the backward search became narrower at this suffix.
    pub const NARROWED: u16 = 1 << 13;

    #[inline(always)]
    pub fn after(symbol: Option<u8>) -> Self {
        Self(symbol.map_or(Self::WHOLE, u16::from))
    }

    #[inline(always)]
    pub fn symbol(self) -> Option<u8> {
        (!self.has(Self::WHOLE)).then_some(self.letter())
    }

    /// The letter before the suffix, which is not a whole text.
    #[inline(always)]
    pub fn letter(self) -> u8 {
        self.0 as u8
    }

    /// Whether it has any of `flags`.
    #[inline(always)]
    pub fn has(self, flags: u16) -> bool {
        self.0 & flags != 0
    }

    #[inline(always)]
    #[must_use]
    pub fn with(self, flags: u16, is_set: bool) -> Self {
        Self(self.0 | if is_set { flags } else { 0 })
    }
}

/// New suffixes at consecutive points. The place of the last one among the old rows is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    /// The number of the suffix after its last.
    pub end: usize,
    /// The point of its last suffix, after the merge.
    pub last_point: Point,
    /// The number of old rows that sort before its last suffix.
    pub last_rank: usize,
}

/// Runs of suffixes, end to end. A suffix's first letter is in the cell after its own.
#[derive(Debug, Default)]
pub(crate) struct NewSuffixes {
    pub cells: Vec<Cell>,
    pub runs: Vec<Run>,
}

impl NewSuffixes {
    /// Starts a run for a text that begins with `letters`. It adds the suffix at each letter and
    /// the one after the last, and flags those at the `sampled` positions.
    pub fn push_letters(&mut self, letters: &[u8], sampled: impl Iterator<Item = usize>) {
        let start = self.len();
        self.cells.push(Cell::after(None));
        self.cells.extend(letters.iter().map(|&letter| Cell::after(Some(letter))));
        sampled.for_each(|position| self.flag(start + position, Cell::SAMPLED));
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    pub fn flag(&mut self, suffix: usize, flag: u16) {
        self.cells[suffix] = self.cells[suffix].with(flag, true);
    }

    /// Makes the last cell the end of a run, of the `kind` that the flag names.
    pub fn end_run(&mut self, kind: u16, last_point: Point, last_rank: usize) {
        self.flag(self.len() - 1, kind);
        self.runs.push(Run { end: self.len(), last_point, last_rank });
    }

    /// The point of a suffix, after the merge.
    #[inline(always)]
    pub fn point(&self, suffix: usize) -> Point {
        let run = self.runs[self.runs.partition_point(|run| run.end <= suffix)];
        run.last_point - (run.end - 1 - suffix)
    }
}
