//! LF as a plain table, for reading a whole index back.

use prefetch_index::prefetch_index;

use crate::bounds::Bounds;
use crate::layout::Walkable;
use crate::plain::{Plain, first_rows};
use crate::spacing::{Sample, Spacing};
use crate::walk;

/// What the table holds for the row of a whole text.
const NO_ROW: u32 = u32::MAX;

/// An index that takes five bytes a symbol, and one look-up a step.
pub(crate) struct Unwound {
    /// Its samples are by rising point.
    plain: Plain,
    lf: Vec<u32>,
    /// The row of each text's empty suffix.
    end_rows: Vec<u32>,
}

impl Unwound {
    pub fn new(mut plain: Plain) -> Self {
        let mut next = first_rows(&plain.letter_counts(), plain.terminators.len());
        let mut row_for = |&letter: &u8| {
            next[usize::from(letter)] += 1;
            next[usize::from(letter)] - 1
        };
        let mut lf = Vec::with_capacity(plain.symbols.len());
        for &row in &plain.terminators {
            lf.extend(plain.symbols[lf.len()..row as usize].iter().map(&mut row_for));
            lf.push(NO_ROW);
        }
        lf.extend(plain.symbols[lf.len()..].iter().map(&mut row_for));
        plain.samples.sort_unstable_by_key(|sample| sample.point);
        Self { end_rows: (0..plain.bounds.texts() as u32).collect(), plain, lf }
    }

    /// Follows an index whose symbols are not all in their rows: that of a row is at `place(row)`.
    pub fn redirect(&mut self, place: impl Fn(usize) -> usize) {
        let rows = self.lf.iter_mut().chain(&mut self.end_rows).filter(|row| **row != NO_ROW);
        rows.for_each(|row| *row = place(*row as usize) as u32);
    }

    pub fn check(&self) -> Result<(), String> {
        walk::check(self, &self.plain.samples)
    }

    pub fn into_plain(self) -> Plain {
        self.plain
    }
}

impl Walkable for Unwound {
    fn bounds(&self) -> &Bounds {
        &self.plain.bounds
    }

    fn spacing(&self) -> Spacing {
        self.plain.spacing
    }

    #[inline(always)]
    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        (self.lf[row] != NO_ROW).then(|| (self.plain.symbols[row], self.lf[row] as usize))
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        prefetch_index(&self.lf, row);
        prefetch_index(&self.plain.symbols, row);
    }

    fn sample_from(&self, text: usize, point: usize) -> Sample {
        let end = Sample { point: self.bounds().end(text) as u32, row: self.end_rows[text] };
        let samples = &self.plain.samples;
        let next = samples.get(samples.partition_point(|sample| (sample.point as usize) < point));
        next.copied().filter(|next| next.point < end.point).unwrap_or(end)
    }
}
