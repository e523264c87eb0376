//! Exact search, which finds the rows of the suffixes that start with a pattern, and finding the
//! points of rows.

use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use super::walk::{every_suffix, interleave};
use crate::{Cursor, Point, Searchable, Step, Width};

/// One walk along all the texts can locate up to this many ranges, since it tests every row
/// against each of them.
const RANGES_IN_ONE_WALK: usize = 8;

/// The rows of the suffixes that start with `pattern`; an empty range if there are none.
pub(crate) fn rows(index: &impl Searchable, pattern: &[u8]) -> Range<usize> {
    with_best_instructions(
        #[inline(always)]
        || {
            let (mut rest, mut cursor) = Cursor::starting(index, pattern);
            while let Some(&letter) = rest.split_off_last()
                && cursor.count() > 0
            {
                cursor = cursor.extend(letter);
            }
            cursor.rows()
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
        let (rest, cursor) = Cursor::starting(index, pattern.as_ref());
        cursor.prefetch();
        (rest, cursor.rows(), found)
    });
    interleave(
        searches,
        #[inline(always)]
        |(rest, rows, found)| {
            let mut cursor = Cursor::at(index, rows.clone());
            if let Some(&letter) = rest.split_off_last() {
                cursor = cursor.extend(letter);
            }
            if rest.is_empty() || cursor.count() == 0 {
                **found = cursor.rows();
                return false;
            }
            cursor.prefetch();
            *rows = cursor.rows();
            true
        },
    );
    found
}

/// The steps of LF that it takes to locate this many `rows` one by one.
pub(crate) fn steps_to_locate(index: &impl Searchable, rows: usize) -> usize {
    rows.saturating_mul(index.bounds().rows().min(index.spacing().step()).div_ceil(2))
}

/// The point of each row of `ranges`, in that order. It takes no memory beside its result.
pub(crate) fn points_of<W: Width>(
    index: &impl Searchable,
    ranges: &[Range<usize>],
) -> Vec<Point<W>> {
    let count = ranges.iter().map(Range::len).sum();
    let is_dense = steps_to_locate(index, count) / 2 > index.bounds().rows();
    if is_dense && ranges.len() <= RANGES_IN_ONE_WALK {
        let mut points = vec![Point::default(); count];
        every_suffix(index, |point, row, _| {
            let mut before = 0;
            for rows in ranges {
                if rows.contains(&row) {
                    points[before + row - rows.start] = point.cast();
                }
                before += rows.len();
            }
        });
        return points;
    }
    let mut slots = Vec::with_capacity(count);
    ranges.iter().for_each(|rows| slots.extend(rows.clone().map(W::of)));
    walk_to_samples(index, &mut slots);
    slots.into_iter().map(|slot| Point::new(slot.get())).collect()
}

/// Replaces each row by the number of its point. A walk takes steps of LF from the row until it
/// reaches a sample, and adds their number to the sample's point. The walks are interleaved.
fn walk_to_samples<W: Width>(index: &impl Searchable, rows: &mut [W]) {
    // The bounds on steps and points matter only for an index that is malformed.
    let last_point = index.bounds().rows().saturating_sub(1);
    let most_steps = index.spacing().widest.min(last_point);
    interleave(
        rows.iter_mut().inspect(|row| index.prefetch(row.get())).map(|row| (row, 0)),
        #[inline(always)]
        |(slot, steps)| match index.step_to_sample(slot.get()) {
            Step::Row(row) => {
                index.prefetch(row);
                (**slot, *steps) = (W::of(row), *steps + 1);
                *steps <= most_steps
            }
            Step::Point(point) => {
                **slot = W::of(last_point.min(point.get() + *steps));
                false
            }
        },
    );
}
