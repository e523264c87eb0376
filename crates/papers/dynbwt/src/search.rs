//! Backward search, which finds the rows of the suffixes that start with a pattern, and finding the
//! *points* of those rows: their positions in all the texts joined end to end.

use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use crate::layout::{Searchable, Step};
use crate::walk::interleave;

/// The rows of the suffixes that start with `pattern`; an empty range if there are none.
pub(crate) fn rows(index: &impl Searchable, pattern: &[u8]) -> Range<usize> {
    with_best_instructions(
        #[inline(always)]
        || {
            let (mut rest, mut rows) = index.start_search(pattern);
            while let Some(&letter) = rest.split_off_last()
                && !rows.is_empty()
            {
                rows = index.extend(letter, rows);
            }
            rows
        },
    )
}

/// The [`rows`] of each pattern. The searches are interleaved, so that their waits for memory
/// overlap.
pub(crate) fn rows_of_many(
    index: &impl Searchable,
    patterns: &[impl AsRef<[u8]>],
) -> Vec<Range<usize>> {
    let mut found = vec![0..0; patterns.len()];
    let searches = found.iter_mut().zip(patterns).map(|(found, pattern)| {
        let (rest, rows) = index.start_search(pattern.as_ref());
        index.prefetch_rows(&rows);
        (rest, rows, found)
    });
    interleave(
        searches,
        #[inline(always)]
        |(rest, rows, found)| {
            if let Some(&letter) = rest.split_off_last() {
                *rows = index.extend(letter, rows.clone());
            }
            if rest.is_empty() || rows.start >= rows.end {
                **found = rows.clone();
                return false;
            }
            index.prefetch_rows(rows);
            true
        },
    );
    found
}

/// Replaces each row by its point. A walk takes steps of LF from the row until it reaches a sample,
/// and adds their number to the sample's point. The walks are interleaved.
pub(crate) fn rows_to_points(index: &impl Searchable, rows: &mut [u32]) {
    // The bounds on steps and points matter only for an index that is malformed.
    let last_point = index.bounds().rows().saturating_sub(1);
    let most_steps = index.spacing().widest.min(last_point);
    interleave(
        rows.iter_mut().inspect(|row| index.prefetch(**row as usize)).map(|row| (row, 0)),
        #[inline(always)]
        |(slot, steps)| match index.step_to_sample(**slot as usize) {
            Step::Row(row) => {
                index.prefetch(row);
                (**slot, *steps) = (row as u32, *steps + 1);
                *steps <= most_steps
            }
            Step::Point(point) => {
                **slot = last_point.min(point + *steps) as u32;
                false
            }
        },
    );
}
