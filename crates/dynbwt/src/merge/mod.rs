//! Changing a packed index by one pass over its rows.
//!
//! Most suffixes keep their order when texts are added, removed or edited. The others are taken
//! out, and new ones are put in:
//!
//! 1. [`windows`] finds how far before each edit the suffixes can change their order.
//! 2. Walks along those windows, or along the texts that go, mark the rows to take out.
//! 3. [`ranks`] finds each new suffix's place among the old rows, by backward search.
//! 4. [`order`] sorts the new suffixes by those places.
//! 5. [`pass`] copies the rows that stay, with the new ones between them.

mod order;
mod pass;
mod ranks;
mod shifts;
mod suffixes;
mod windows;

use self::shifts::Shifts;
use self::suffixes::NewSuffixes;
use self::windows::Windows;
use crate::IndexError;
use crate::batch::Batch;
use crate::bitmap::Bitmap;
use crate::bounds::Bounds;
use crate::expected::Expected;
use crate::layout::Walkable;
use crate::packed::Packed;
use crate::walk::{Stretch, walk};

/// A merge whose size is known, and which has not begun.
pub(crate) struct Merge<'a> {
    old: &'a Packed,
    batch: Batch<'a>,
    /// Those of an edit.
    windows: Option<Windows<'a>>,
}

impl<'a> Merge<'a> {
    pub fn plan(old: &'a Packed, batch: Batch<'a>) -> Self {
        let windows = match batch {
            Batch::Edit(splices) => Some(Windows::measure(old, splices)),
            _ => None,
        };
        Self { old, batch, windows }
    }

    /// About how many rows it takes out.
    pub fn rows_removed(&self) -> usize {
        match &self.windows {
            Some(windows) => windows.size().0,
            None => self.old.bounds().rows().saturating_sub(self.batch.new_rows(self.old.bounds())),
        }
    }

    /// The merged index; `None` if the old one does not have the `expected` letters.
    pub fn run(self, expected: &mut Expected) -> Result<Option<Packed>, IndexError> {
        let (old, bounds) = (self.old, Bounds::of(self.batch.new_lens(self.old.bounds())));
        let mut removed = Bitmap::new(old.bounds().rows());
        let mut new = match (self.batch, self.windows) {
            (_, Some(mut windows)) => {
                windows.widen();
                windows.new_suffixes(Some(&mut removed), expected)
            }
            (Batch::Add(texts), _) => NewSuffixes::of_texts(old, texts),
            (Batch::Remove(texts), _) => {
                let (start, end) = (|text| old.bounds().start(text), |text| old.bounds().end(text));
                let stretches =
                    texts.iter().map(|&text| Stretch::new(text, start(text), end(text)));
                walk(old, stretches, |_, row, step| removed.mark_walk(row, step));
                NewSuffixes::default()
            }
            (Batch::Edit(_), None) => NewSuffixes::default(),
        };
        if !expected.holds_in(old) {
            return Ok(None);
        } else if old.bounds().rows() + new.len() != bounds.rows() + removed.len() {
            return Err(IndexError::Damaged(
                "two suffixes of its records have the same row".into(),
            ));
        }
        let ranks = ranks::find(old, &mut new);
        let sorted = order::sort(&new, ranks, old.bounds().rows())?;
        let shifts = Shifts::of(self.batch, old.bounds());
        let merged = pass::merge(old, &removed, &shifts, &new, sorted, bounds);
        let mut merged = merged.map_err(|fault| IndexError::Damaged(fault.into()))?;
        drop((new, removed));
        if let Batch::Edit(splices) = self.batch {
            merged.mend_around(splices);
        }
        merged.is_trusted = old.is_trusted;
        Ok(Some(merged.with_best_letters()))
    }
}
