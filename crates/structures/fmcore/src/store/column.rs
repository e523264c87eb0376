//! The index of one text, as the file of such an index holds it.

use std::num::NonZeroU32;

use crate::bitmap::Bitmap;
use crate::layout::lf_table::LfTable;
use crate::layout::packed::Packed;
use crate::query::walk;
use crate::{Bounds, FileError, Index, Layout, Plain, Point, Sample, Spacing};

/// The last column of one text, and its samples.
#[derive(Debug)]
pub struct Column {
    /// The last column, without the terminator.
    pub letters: Vec<u8>,
    /// The row that has the terminator.
    pub primary: usize,
    /// The samples by rising point, without that of the text's start.
    pub samples: Vec<Sample<u32>>,
}

impl Column {
    /// The column of `index`, which must have one text.
    pub fn of(index: &Index) -> Self {
        let Plain { symbols: mut letters, mut samples, .. } = index.to_plain();
        samples.sort_unstable_by_key(|sample| sample.point);
        let primary = samples.remove(0).row as usize;
        letters.remove(primary);
        Self { letters, primary, samples }
    }

    /// Makes the index, unless this is not the column of any text.
    pub fn into_index(self, rate: NonZeroU32) -> Result<Index, FileError> {
        let Self { mut letters, primary, mut samples } = self;
        let (bounds, spacing) = (Bounds::of([letters.len()]), Spacing::new(rate));
        let damaged = |fault: &str| Err(FileError::Damaged(fault.into()));
        samples.insert(0, Sample::new(Point::new(0), primary));
        if primary > letters.len() {
            return damaged("a row is past the last one");
        } else if !samples.is_sorted_by_key(|sample| sample.point) {
            return damaged("the samples are not spread at the sample rate");
        }
        letters.insert(primary, 0);
        let terminators = vec![primary as u32];
        let plain = Plain { symbols: letters, terminators, samples, bounds, spacing };
        if Layout::Dynamic.for_rows(plain.symbols.len()) == Layout::Dynamic {
            let table = LfTable::new(plain);
            table.check_invariants().map_err(FileError::Damaged)?;
            return Ok(Index::new(table.into_plain(), Layout::Dynamic));
        }
        // A table for LF would take several times the memory of such a long index.
        walk::check_samples(&plain.samples, &plain.bounds, spacing).map_err(FileError::Damaged)?;
        let mut rows = Bitmap::new(plain.symbols.len());
        plain.samples.iter().for_each(|sample| rows.insert(sample.row as usize));
        if rows.len() != plain.samples.len() {
            return damaged("two samples have one row");
        }
        let packed = Packed::new(plain);
        packed.check_invariants().map_err(FileError::Damaged)?;
        Ok(Index::Packed(packed))
    }
}
