//! Changing a packed index by one pass over its rows.
//!
//! Most suffixes keep their order when texts are added, removed or edited. The others are taken
//! out, and new ones are put in. An edit's *window* is the suffixes just before it whose order may
//! change. A new suffix's *rank* is the number of old suffixes that are smaller.
//!
//! 1. [`windows`] finds how far before each edit the suffixes can change their order.
//! 2. Walks along those windows, or along the texts that go, mark the rows to take out.
//! 3. [`ranks`] finds each new suffix's place among the old rows, by backward search.
//! 4. [`order`] sorts the new suffixes by those places.
//! 5. [`pass`] copies the rows that stay, with the new ones between them.

mod insertion;
mod order;
mod pass;
mod queue;
mod radix;
mod ranks;
mod shifts;
mod sorted;
mod suffixes;
mod windows;

use std::num::NonZeroUsize;

pub(crate) use self::insertion::{Insertion, Prepared};
use self::pass::Pass;
use self::shifts::Shifts;
use self::sorted::Sorted;
use self::suffixes::NewSuffixes;
pub(crate) use self::windows::Windows;
use crate::IndexError;
use crate::batch::{Batch, Splice};
use crate::bitmap::Bitmap;
use crate::bounds::Bounds;
use crate::expected::Expected;
use crate::layout::Walkable;
use crate::packed::Packed;
use crate::walk::{Stretch, walk};

/// The most suffixes that one merge puts in. libsais may have to sort them all.
pub(crate) const MOST_NEW_SUFFIXES: usize = 1 << 30;

/// The old rows that a merge removes.
enum Removed {
    Many(Bitmap),
    AtMostOne(Option<usize>),
}

impl Removed {
    /// The removed rows among the 64 from row `64 * number` on, as bits.
    #[inline(always)]
    fn word(&self, number: usize) -> u64 {
        match self {
            Self::Many(rows) => rows.word(number),
            Self::AtMostOne(row) => {
                row.map_or(0, |row| u64::from(row / 64 == number) << (row % 64))
            }
        }
    }
}

/// Returns `old` without the `texts`, whose numbers are in rising order.
pub(crate) fn remove(
    old: &Packed,
    texts: &[usize],
    threads: NonZeroUsize,
) -> Result<Packed, IndexError> {
    let (bounds, mut removed) = (old.bounds(), Bitmap::new(old.bounds().rows()));
    let stretches =
        texts.iter().map(|&text| Stretch::new(text, bounds.start(text), bounds.end(text)));
    walk(old, stretches, |_, row, step| removed.mark_walk(row, step));
    let shifts =
        Shifts::new(texts.iter().map(|&text| (bounds.end(text), 0, bounds.len(text) + 1)), bounds);
    exchange(old, Batch::Remove(texts), removed, NewSuffixes::default(), &shifts, threads)
}

/// Returns the index with the edits of `windows` made, or `None` if the old texts do not have the
/// `expected` letters.
pub(crate) fn edit(
    mut windows: Windows,
    expected: &mut Expected,
    threads: NonZeroUsize,
) -> Result<Option<Packed>, IndexError> {
    let (old, splices) = (windows.old, windows.splices);
    let mut removed = Bitmap::new(old.bounds().rows());
    windows.widen(threads);
    let new = windows.new_suffixes(Some(&mut removed), expected);
    if !expected.holds_in(old) {
        return Ok(None);
    }
    let shift =
        |it: &Splice| (old.bounds().start(it.text) + it.end, it.factor.len(), it.end - it.start);
    let shifts = Shifts::new(splices.iter().map(shift), old.bounds());
    let mut merged = exchange(old, Batch::Edit(splices), removed, new, &shifts, threads)?;
    merged.respace_samples(splices);
    Ok(Some(merged))
}

/// Takes out the rows `removed`, and puts in the `new` suffixes.
fn exchange(
    old: &Packed,
    batch: Batch,
    removed: Bitmap,
    mut new: NewSuffixes,
    shifts: &Shifts,
    threads: NonZeroUsize,
) -> Result<Packed, IndexError> {
    let bounds = Bounds::of(batch.new_lens(old.bounds()));
    if old.bounds().rows() + new.len() != bounds.rows() + removed.len() {
        return finish(old, Err("two suffixes of its records have the same row"));
    }
    let ranks = ranks::find(old, &mut new, threads);
    let sorted = order::sort(&new, ranks, old.bounds().rows(), threads)?;
    let pass = Pass { old, removed: &Removed::Many(removed), new: &new, shifts };
    finish(old, pass.run(Sorted::Entries(sorted), bounds, threads)).map(Packed::with_anchors)
}

/// Turns a fault that a merge found into an error. Only an index from an unchecked file can have
/// one, and the merged index is trusted only if the old one was.
fn finish(old: &Packed, merged: Result<Packed, &str>) -> Result<Packed, IndexError> {
    let mut merged = merged.map_err(|fault| IndexError::Damaged(fault.into()))?;
    merged.is_trusted = old.is_trusted;
    Ok(merged)
}
