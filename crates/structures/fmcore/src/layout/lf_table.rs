//! LF as a plain table, for reading a whole index back.

use std::num::NonZeroU32;

use prefetch_index::prefetch_index;

use crate::bounds::Bounds;
use crate::layout::Walkable;
use crate::layout::plain::{Plain, first_rows};
use crate::query::walk;
use crate::{Point, Sample, Spacing};

/// The entry of a row whose suffix is a whole text, and so has no LF.
const NO_ROW: u32 = u32::MAX;

/// An index with LF stored for every row. It takes five bytes a row, and a step is one look-up.
pub(crate) struct LfTable {
    /// The last column, and the samples sorted by point.
    plain: Plain,
    lf: Vec<u32>,
    /// The row of each text's empty suffix.
    end_rows: Vec<u32>,
}

impl LfTable {
    pub fn new(mut plain: Plain) -> Self {
        let mut next =
            first_rows(&plain.letter_counts(), plain.terminators.len()).map(|it| it as u32);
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

    /// The most bytes that the table takes for texts with these `bounds`, sampled at `rate`.
    pub fn bytes_for(bounds: &Bounds, rate: NonZeroU32) -> usize {
        let samples = bounds.texts() + bounds.rows() / Spacing::new(rate).narrowest;
        bounds.rows().saturating_mul(5).saturating_add(8 * samples + 20 * bounds.texts())
    }

    /// Corrects the table for an index in the middle of an edit, where the symbol of a row is
    /// stored at `place(row)`.
    pub fn redirect(&mut self, place: impl Fn(usize) -> usize) {
        let rows = self.lf.iter_mut().chain(&mut self.end_rows).filter(|row| **row != NO_ROW);
        rows.for_each(|row| *row = place(*row as usize) as u32);
    }

    pub fn check_invariants(&self) -> Result<(), String> {
        walk::check(self, &self.plain.samples)
    }

    pub fn into_plain(self) -> Plain {
        self.plain
    }
}

impl Walkable for LfTable {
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

    fn sample_from(&self, text: usize, point: Point) -> Sample {
        let end = Sample::new(self.bounds().end(text), self.end_rows[text] as usize);
        let samples = &self.plain.samples;
        let next = samples.get(samples.partition_point(|sample| sample.point < point.cast()));
        next.map(|next| next.cast()).filter(|next| next.point < end.point).unwrap_or(end)
    }
}
