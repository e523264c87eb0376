//! Planning to add whole texts, or letters before the start of a text. Neither changes the order of
//! the old suffixes, so there are no windows to find.

use std::num::NonZeroUsize;

use super::{most_suffixes, order, ranks};
use crate::update::delta::{Cell, Delta, NewSuffixes, RowSet, Shifts, Sorted};
use crate::{Bounds, Error, Point, Searchable, Spacing, Width};

/// New letters that go in just before text number `place`, or after the last text.
#[derive(Clone, Copy)]
pub(crate) struct Insertion<'a> {
    pub place: usize,
    /// The new whole texts.
    pub texts: &'a [&'a [u8]],
    /// The *head*: letters that follow the new texts, and become the start of the old text at
    /// `place`. Their number must be a multiple of the sample rate, and if there are any, the old
    /// text must be at least as long as the rate. So the samples stay evenly spaced.
    pub head: &'a [u8],
}

/// The suffixes of an [`Insertion`], and their order if that is known.
pub(crate) struct Prepared {
    new: NewSuffixes,
    order: Option<Vec<u32>>,
}

impl Insertion<'_> {
    /// The number of suffixes to insert. If there is a head, they include the old text itself,
    /// whose row gets a new symbol.
    pub fn suffixes(self) -> usize {
        self.points() + usize::from(!self.head.is_empty())
    }

    fn points(self) -> usize {
        self.texts.iter().map(|text| text.len() + 1).sum::<usize>() + self.head.len()
    }

    /// Plans the insertion.
    pub fn plan<W: Width>(
        self,
        old: &impl Searchable,
        threads: NonZeroUsize,
    ) -> Result<Delta<W>, Error> {
        let prepared = self.prepare(old.bounds().start(self.place), old.spacing(), None);
        self.plan_prepared(old, prepared, threads)
    }

    /// Does the work that needs no index yet. The new letters will go in at the point `start`.
    ///
    /// `order` lists the numbers of the [suffixes](Self::suffixes) in sorted order, if that is
    /// known.
    pub fn prepare(self, start: Point, spacing: Spacing, order: Option<Vec<u32>>) -> Prepared {
        let mut new = NewSuffixes::default();
        new.cells.reserve_exact(self.suffixes());
        for text in self.texts {
            new.push_letters(text, spacing.positions(text.len()));
            new.end_run(Cell::NEW_END, start + new.len() - 1, self.place);
        }
        if !self.head.is_empty() {
            new.push_letters(self.head, (0..=self.head.len()).step_by(spacing.step()));
        }
        Prepared { new, order }
    }

    /// Finishes the plan that [`prepare`](Self::prepare) began.
    pub fn plan_prepared<W: Width>(
        self,
        old: &impl Searchable,
        Prepared { mut new, order }: Prepared,
        threads: NonZeroUsize,
    ) -> Result<Delta<W>, Error> {
        if new.len() > most_suffixes::<W>() {
            return Err(Error::Sort(format!("{} suffixes are too many for one block", new.len())));
        }
        let (start, mut whole_row) = (old.bounds().start(self.place), None);
        if !self.head.is_empty() {
            let unsampled = || Error::Damaged("a record's start is not sampled".into());
            whole_row = Some(old.row_of_text(self.place).ok_or_else(unsampled)?);
            new.end_run(Cell::OLD_END, start + new.len() - 1, whole_row.unwrap_or(0));
        }

        let ranks = ranks::find(old, &mut new, threads);
        let sorted = match order {
            Some(suffixes) => Sorted::Numbers { suffixes, ranks },
            None => Sorted::Entries(order::sort(&new, ranks, old.bounds().rows(), threads)?),
        };
        let mut lens = Vec::from_iter(old.bounds().lens());
        lens.get_mut(self.place).into_iter().for_each(|len| *len += self.head.len());
        lens.splice(self.place..self.place, self.texts.iter().map(|text| text.len()));
        let shifts = Shifts::new([(start, self.points(), 0)], old.bounds());
        let removed = RowSet::Few(whole_row.into_iter().collect());
        let gone = Vec::from_iter(whole_row.map(|_| start..start + 1));
        Ok(Delta { removed, gone, new, sorted, shifts, bounds: Bounds::of(lens) })
    }
}
