//! The first step of a merge, which reads an index of any layout and works out a [`Delta`].
//!
//! Most suffixes keep their order when texts are added, removed or edited. The others are taken
//! out, and new ones are put in. An edit's *window* is the suffixes just before it whose order may
//! change. A new suffix's *rank* is the number of old suffixes that are smaller.
//!
//! 1. [`windows`] and [`widen`] find how far before each edit the suffixes can change their order.
//! 2. [Walks](read) along those windows, or along the texts that go, mark the rows to take out.
//! 3. [`ranks`] finds each new suffix's place among the old rows, by backward search.
//! 4. [`order`] sorts the new suffixes by those places.
//!
//! The plan of a small change costs what its windows cost, whatever the length of the index.

mod insertion;
mod order;
mod radix;
mod ranks;
mod read;
mod widen;
mod windows;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Mutex;

pub(crate) use self::insertion::{Insertion, Prepared};
pub(crate) use self::windows::Windows;
use super::delta::{Delta, Marker, NewSuffixes, RowSet, Shifts, Sorted};
use crate::query::walk::{Stretch, walk};
use crate::{Batch, Bounds, Edit, Error, Expected, Point, Searchable, Width};

/// The most suffixes that one merge puts in. libsais may have to sort them all, and their numbers must
/// fit beside their ranks.
pub(super) const fn most_suffixes<W: Width>() -> usize {
    (1 << if W::SPARE_BITS < 31 { W::SPARE_BITS } else { 31 }) - 1
}

/// How an attempt to plan or to make some edits has ended.
pub(crate) enum Attempt<T> {
    Done(T),
    /// Another method is expected to be faster, or to need less memory.
    Declined,
    /// The texts do not have the expected letters.
    Refused,
}

impl<T> Attempt<T> {
    pub fn done(self) -> Option<T> {
        if let Self::Done(result) = self { Some(result) } else { None }
    }

    /// Goes on with the result, if there is one.
    pub fn then<U>(self, next: impl FnOnce(T) -> Result<U, Error>) -> Result<Attempt<U>, Error> {
        Ok(match self {
            Self::Done(result) => Attempt::Done(next(result)?),
            Self::Declined => Attempt::Declined,
            Self::Refused => Attempt::Refused,
        })
    }
}

/// The rows that a change takes out, and the suffixes that it puts in with their ranks.
struct Ranked<W> {
    removed: Mutex<RowSet>,
    new: NewSuffixes,
    ranks: Vec<W>,
}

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
    let ranked = Ranked { removed, new: NewSuffixes::default(), ranks: Vec::new() };
    exchange(bounds, Batch::Remove(texts), ranked, gone, shifts, NonZeroUsize::MIN)
}

/// Plans the edits of `windows`, if the old texts have the `expected` letters. `goes_on` is asked
/// whether their [size](Windows::size) is acceptable, before they are widened and after.
pub(crate) fn edits<W: Width>(
    mut windows: Windows<impl Searchable>,
    expected: &mut Expected,
    mut goes_on: impl FnMut((usize, usize)) -> bool,
) -> Result<Attempt<Delta<W>>, Error> {
    let (old, edits, threads) = (windows.old, windows.edits, windows.threads);
    let mut fits =
        |size: (usize, usize)| goes_on(size) && size.1 <= most_suffixes::<W>().min(1 << 30);
    if !fits(windows.size()) {
        return Ok(Attempt::Declined);
    }
    let ranked = windows.widen(expected);
    if !fits(windows.size()) {
        return Ok(Attempt::Declined);
    }
    let ranked = ranked.unwrap_or_else(|| windows.ranked(true, expected));
    if !expected.holds_in(old) {
        return Ok(Attempt::Refused);
    }
    let bounds = old.bounds();
    let shift = |it: &Edit| (bounds.start(it.text) + it.end, it.factor.len(), it.end - it.start);
    let (gone, shifts) = (windows.points_to_remove(), Shifts::new(edits.iter().map(shift), bounds));
    exchange(bounds, Batch::Edit(edits), ranked, gone, shifts, threads).map(Attempt::Done)
}

/// The delta of `batch`, whose removed rows have the points `gone`.
fn exchange<W: Width>(
    old: &Bounds,
    batch: Batch,
    Ranked { removed, new, ranks }: Ranked<W>,
    gone: Vec<Range<Point>>,
    shifts: Shifts,
    threads: NonZeroUsize,
) -> Result<Delta<W>, Error> {
    let (bounds, removed) = (Bounds::of(batch.new_lens(old)), RowSet::sealed(removed));
    if old.rows() + new.len() != bounds.rows() + removed.len() {
        return Err(Error::Damaged("two suffixes of its records have the same row".into()));
    }
    let sorted = Sorted::Entries(order::sort(&new, ranks, old.rows(), threads)?);
    Ok(Delta { removed, gone, new, sorted, shifts, bounds })
}
