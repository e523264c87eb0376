//! The first step of a merge, which reads an index of any layout and works out a [`Delta`].
//!
//! Most suffixes keep their order when texts are added, removed or edited. The others are taken
//! out, and new ones are put in. An edit's *window* is the suffixes just before it whose order may
//! change. A new suffix's *rank* is the number of old suffixes that are smaller.
//!
//! 1. [`windows`] finds how far before each edit the suffixes can change their order.
//! 2. Walks along those windows, or along the texts that go, mark the rows to take out.
//! 3. [`ranks`] finds each new suffix's place among the old rows, by backward search.
//! 4. [`order`] sorts the new suffixes by those places.
//!
//! The plan of a small change costs what its windows cost, whatever the length of the index.

mod insertion;
mod order;
mod radix;
mod ranks;
mod windows;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Mutex;

pub(crate) use self::insertion::{Insertion, Prepared};
pub(crate) use self::windows::Windows;
use super::delta::{Delta, Marker, NewSuffixes, RowSet, Shifts, Sorted};
use crate::query::walk::{Stretch, walk};
use crate::{Batch, Bounds, Edit, Error, Expected, Point, Searchable, Width};

/// The most suffixes that one merge puts in. libsais may have to sort them all.
pub(crate) const MOST_NEW_SUFFIXES: usize = 1 << 30;

/// Plans the removal of `texts`, whose numbers are in rising order.
pub(crate) fn removal<W: Width>(old: &impl Searchable, texts: &[usize]) -> Result<Delta<W>, Error> {
    let bounds = old.bounds();
    let rows = texts.iter().map(|&text| bounds.len(text) + 1).sum();
    let removed = Mutex::new(RowSet::with_room(rows, bounds.rows()));
    let stretches =
        texts.iter().map(|&text| Stretch::new(text, bounds.start(text), bounds.end(text)));
    let mut marker = Marker::new(&removed);
    let gone = Vec::from_iter(stretches.clone().map(Stretch::points));
    walk(old, stretches, move |_, row, _| marker.mark(row));
    let shifts =
        Shifts::new(texts.iter().map(|&text| (bounds.end(text), 0, bounds.len(text) + 1)), bounds);
    exchange(
        old,
        Batch::Remove(texts),
        (removed, gone),
        NewSuffixes::default(),
        shifts,
        NonZeroUsize::MIN,
    )
}

/// Plans the edits of `windows`. It is `None` if the old texts do not have the `expected` letters.
pub(crate) fn edits<W: Width>(
    mut windows: Windows<impl Searchable>,
    expected: &mut Expected,
) -> Result<Option<Delta<W>>, Error> {
    let (old, edits, threads) = (windows.old, windows.edits, windows.threads);
    windows.widen::<W>();
    let removed = Mutex::new(RowSet::with_room(windows.size().0, old.bounds().rows()));
    let new = windows.new_suffixes(Some(&removed), expected);
    if !expected.holds_in(old) {
        return Ok(None);
    }
    let shift =
        |it: &Edit| (old.bounds().start(it.text) + it.end, it.factor.len(), it.end - it.start);
    let shifts = Shifts::new(edits.iter().map(shift), old.bounds());
    exchange(old, Batch::Edit(edits), (removed, windows.points_to_remove()), new, shifts, threads)
        .map(Some)
}

/// The delta that takes out the rows `removed`, whose points are `gone`, and puts in the `new` suffixes.
fn exchange<W: Width>(
    old: &impl Searchable,
    batch: Batch,
    (removed, gone): (Mutex<RowSet>, Vec<Range<Point>>),
    mut new: NewSuffixes,
    shifts: Shifts,
    threads: NonZeroUsize,
) -> Result<Delta<W>, Error> {
    let bounds = Bounds::of(batch.new_lens(old.bounds()));
    let removed = RowSet::sealed(removed);
    if old.bounds().rows() + new.len() != bounds.rows() + removed.len() {
        return Err(Error::Damaged("two suffixes of its records have the same row".into()));
    }
    let ranks = ranks::find(old, &mut new, threads);
    let sorted = Sorted::Entries(order::sort(&new, ranks, old.bounds().rows(), threads)?);
    Ok(Delta { removed, gone, new, sorted, shifts, bounds })
}
