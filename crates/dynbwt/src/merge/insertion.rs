//! Merging whole texts in, or letters before a text's start. No old suffix changes its order then.

use std::num::NonZeroUsize;

use super::pass::Pass;
use super::radix::Entry;
use super::shifts::Shifts;
use super::suffixes::{Cell, NewSuffixes};
use super::{Removed, order, ranks};
use crate::bounds::Bounds;
use crate::layout::Walkable;
use crate::packed::Packed;
use crate::{IndexError, parallel};

/// What goes in just before the text numbered `place`, or after the last text.
#[derive(Clone, Copy)]
pub(crate) struct Insertion<'a> {
    pub place: usize,
    pub texts: &'a [&'a [u8]],
    /// Letters that go after those, at the start of the text at that place. If there are any, they
    /// are a multiple of the sample rate, and that text is as long as the rate or longer. So the
    /// samples stay evenly spread.
    pub head: &'a [u8],
}

impl Insertion<'_> {
    /// The new suffixes, with the one after the head.
    pub fn suffixes(self) -> usize {
        self.points() + usize::from(!self.head.is_empty())
    }

    fn points(self) -> usize {
        self.texts.iter().map(|text| text.len() + 1).sum::<usize>() + self.head.len()
    }

    /// The merged index, without anchors, since another insertion often follows.
    ///
    /// `sorted` are the numbers of the [suffixes](Self::suffixes) in their order,
    /// if that is known.
    pub fn merge(
        self,
        old: &Packed,
        sorted: Option<Vec<u32>>,
        threads: NonZeroUsize,
    ) -> Result<Packed, IndexError> {
        let start = old.bounds().start(self.place);
        let (mut new, mut whole_row) = (NewSuffixes::default(), None);
        new.cells.reserve_exact(self.suffixes());
        for text in self.texts {
            new.push_letters(text, old.spacing().positions(text.len()));
            new.end_run(Cell::NEW_END, start + new.len() - 1, self.place);
        }
        if !self.head.is_empty() {
            let unsampled = || IndexError::Damaged("a record's start is not sampled".into());
            whole_row = Some(old.row_of_sample(start).ok_or_else(unsampled)?);
            new.push_letters(self.head, (0..=self.head.len()).step_by(old.spacing().step()));
            new.end_run(Cell::OLD_END, start + new.len() - 1, whole_row.unwrap_or(0));
        }

        let ranks = ranks::find(old, &mut new, threads);
        let entries = match sorted {
            Some(sorted) => in_known_order(ranks, sorted, threads),
            None => order::sort(&new, ranks, old.bounds().rows(), threads)?,
        };
        let mut lens = Vec::from_iter(old.bounds().lens());
        lens.get_mut(self.place).into_iter().for_each(|len| *len += self.head.len());
        lens.splice(self.place..self.place, self.texts.iter().map(|text| text.len()));
        let shifts = Shifts::new([(start, self.points(), 0)], old.bounds());
        let pass =
            Pass { old, removed: &Removed::AtMostOne(whole_row), new: &new, shifts: &shifts };
        super::finish(old, pass.run(entries, Bounds::of(lens), threads))
    }
}

fn in_known_order(ranks: Vec<u32>, sorted: Vec<u32>, threads: NonZeroUsize) -> Vec<Entry> {
    let (mut entries, share) =
        (Entry::zeroed(sorted.len()), parallel::share(sorted.len(), threads));
    parallel::map(
        threads,
        entries.chunks_mut(share).zip(sorted.chunks(share)),
        |(entries, sorted)| {
            for (number, (entry, &suffix)) in entries.iter_mut().zip(sorted).enumerate() {
                let later = sorted.get(number + 32).map_or(0, |&later| later as usize);
                prefetch_index::prefetch_index(&ranks, later);
                *entry = Entry::new(ranks[suffix as usize] as usize, suffix as usize);
            }
        },
    );
    entries
}
