//! Choosing how to make a batch of changes, and making it.
//!
//! A *merge* has two steps. [`plan`] reads the old index and works out a [`delta`], and [`fold`]
//! writes the new index from the two. A [`patch`] keeps the delta beside the old index instead.

pub(crate) mod batch;
pub(crate) mod build;
mod compose;
mod cost;
pub(crate) mod delta;
pub(crate) mod expected;
pub(crate) mod fold;
mod patch;
pub(crate) mod plan;
mod single;
pub(crate) mod two_bit;

use std::borrow::Cow;
use std::num::NonZeroUsize;

use self::build::build;
use self::cost::Costs;
use self::fold::fold;
use self::plan::{Attempt, Windows};
use crate::layout::packed::Packed;
use crate::layout::patched::{Base, Patch, Patched};
use crate::point::in_width;
use crate::{
    Batch, BlockBuilder, Dynamic, Error, Expected, Index, Layout, Policy, Settings, Walkable,
    by_text, edited, without,
};

/// What a change did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The method by which it ended.
    pub method: Policy,
    /// The number of rows that the paper's stage IIb moved.
    pub reordered: usize,
}

impl Index {
    /// Makes a whole batch of changes, and leaves the index in `layout`. If the texts do not have
    /// the `expected` letters, it changes nothing and returns `None`.
    pub fn update(
        &mut self,
        batch: Batch,
        mut expected: Expected,
        mut settings: Settings,
        layout: Layout,
    ) -> Result<Option<Outcome>, Error> {
        match self.patched(batch, &mut expected, settings, layout)? {
            Attempt::Done(patch) => return self.keep(patch, batch, settings).map(Some),
            Attempt::Refused => return Ok(None),
            Attempt::Declined if settings.policy == Policy::Patch => {
                settings.policy = Policy::Merge
            }
            Attempt::Declined => {}
        }
        let costs = Costs::of(self, batch, settings);
        if let Self::Stored(_) = self {
            check_limit(costs.merge_bytes((0, 0)).min(costs.rebuild_bytes()), settings)?;
            self.make_packed()?;
        }
        let mut outcome = Outcome { method: settings.policy, reordered: 0 };
        if settings.policy == Policy::Pure {
            self.check_fits_dynamic(batch.most_growth())?;
            check_limit(costs.pure_bytes(), settings)?;
            if !self.has_letters(&mut expected) {
                return Ok(None);
            }
            outcome.reordered = update_in_stages(self.make_dynamic()?, batch);
        } else {
            (outcome.method, *self) = match self.merged(batch, &mut expected, &costs, settings)? {
                Attempt::Done(merged) => {
                    (Policy::Merge, Self::Packed(merged.repacked_if_worthwhile()))
                }
                Attempt::Refused => return Ok(None),
                Attempt::Declined => {
                    check_limit(costs.rebuild_bytes(), settings)?;
                    match self.rebuilt(batch, expected, settings, layout)? {
                        Some(rebuilt) => (Policy::Rebuild, rebuilt),
                        None => return Ok(None),
                    }
                }
            };
        }
        self.set_layout(layout)?;
        Ok(Some(outcome))
    }

    /// Tries to make `batch` as a patch of the present base, if the policy asks for that. Under `Auto`
    /// only an index in a file is patched.
    fn patched(
        &mut self,
        batch: Batch,
        expected: &mut Expected,
        settings: Settings,
        layout: Layout,
    ) -> Result<Attempt<Patch>, Error> {
        match (&*self, settings.policy, layout) {
            (_, _, Layout::Dynamic) => Ok(Attempt::Declined),
            (Self::Stored(stored), Policy::Auto | Policy::Patch, _) => {
                let (paged, memory) = (stored.paged(), settings.memory_limit.unwrap_or(usize::MAX));
                let attempt =
                    stored.within(memory, || paged.with(&paged, batch, expected, settings));
                stored.check().and(attempt)
            }
            (Self::Patched(base, patch), Policy::Patch, _) => {
                let patched = Patched { base, patch };
                patched.with(&patched, batch, expected, settings)
            }
            (_, Policy::Patch, _) => {
                let base = self.make_packed()?;
                let patch = &Patch::empty(base.alphabet(), base.bounds());
                Patched { base, patch }.with(base, batch, expected, settings)
            }
            _ => Ok(Attempt::Declined),
        }
    }

    /// Takes the `patch` that `batch` has given, or folds it into the base if it is over its cap.
    fn keep(&mut self, patch: Patch, batch: Batch, settings: Settings) -> Result<Outcome, Error> {
        let (rows, is_worn) = match self {
            Self::Stored(stored) => (stored.paged().base.bounds().rows(), stored.is_worn()),
            Self::Packed(base) | Self::Patched(base, _) => (base.bounds().rows(), false),
            Self::Dynamic(_) => unreachable!("the patch was made on a base"),
        };
        if is_worn || patch.bytes() > patch::cap(rows, settings.policy) {
            let bytes = Costs::of(self, batch, settings).merge_bytes((0, patch.marks.len()));
            check_limit(bytes, settings)?;
            let threads = settings.for_work_of(bytes).threads;
            *self = Self::Packed(match self {
                Self::Stored(stored) => {
                    stored.forget_pages();
                    stored.folded_with(&patch)?
                }
                Self::Packed(base) | Self::Patched(base, _) => {
                    Patched { base, patch: &patch }.folded(threads)?
                }
                Self::Dynamic(_) => unreachable!("the patch was made on a base"),
            });
            return Ok(Outcome { method: Policy::Merge, reordered: 0 });
        }
        let placeholder = Self::Dynamic(Dynamic::empty(settings.sample_rate));
        *self = match std::mem::replace(self, placeholder) {
            Self::Stored(stored) if !batch.is_empty() => Self::Stored(stored.with_patch(patch)),
            Self::Packed(base) | Self::Patched(base, _) => Self::Patched(base, patch),
            unchanged => unchanged,
        };
        Ok(Outcome { method: Policy::Patch, reordered: 0 })
    }

    /// Merges, if the policy asks for that. Under `Auto` it merges if that is expected to be faster
    /// than a rebuild, and both fit in memory. If either does not fit, the leaner one is taken.
    fn merged(
        &mut self,
        batch: Batch,
        expected: &mut Expected,
        costs: &Costs,
        settings: Settings,
    ) -> Result<Attempt<Packed>, Error> {
        let (memory, rebuild) = (settings.memory.unwrap_or(usize::MAX), costs.rebuild_bytes());
        let is_chosen = |bytes: usize, is_faster: bool| match settings.policy {
            Policy::Auto if bytes.max(rebuild) <= memory => is_faster,
            Policy::Auto => bytes <= rebuild,
            policy => policy == Policy::Merge,
        };
        let least = costs.merge_bytes((0, 0));
        if !is_chosen(least, costs.merge_may_pay()) {
            return Ok(Attempt::Declined);
        }
        check_limit(least, settings)?;
        let old = self.make_packed()?;
        let rows = old.bounds().rows() + batch.most_growth();
        match batch {
            Batch::Add(texts) => {
                let mut builder = BlockBuilder::after(Some(old), settings);
                texts.iter().try_for_each(|&text| builder.push(text.into()))?;
                builder.finish().map(Attempt::Done)
            }
            Batch::Remove(texts) => {
                let threads = settings.for_work_of(least).threads;
                let merged =
                    in_width!(rows, W => fold(old, plan::removal::<W>(old, texts)?, threads));
                Ok(Attempt::Done(merged?.with_anchors()))
            }
            Batch::Edit(edits) => {
                let (windows, mut within_limit) =
                    (Windows::measure(old, edits, NonZeroUsize::MIN), Ok(()));
                let threads = settings.for_work_of(costs.merge_bytes(windows.size())).threads;
                let goes_on = |size: (usize, usize)| {
                    let bytes = costs.merge_bytes(size);
                    is_chosen(bytes, costs.merge_pays(size.0)) && {
                        within_limit = check_limit(bytes, settings);
                        within_limit.is_ok()
                    }
                };
                let merged = in_width!(rows, W => {
                    let planned = plan::edits::<W>(windows.on(threads), expected, goes_on)?;
                    planned.then(|delta| fold(old, delta, threads))?
                });
                within_limit?;
                merged.then(|merged| {
                    let mut merged = merged.with_anchors();
                    merged.respace_samples(edits);
                    Ok(merged)
                })
            }
        }
    }

    /// Reads the texts back, changes them, and sorts them.
    fn rebuilt(
        &self,
        batch: Batch,
        mut expected: Expected,
        settings: Settings,
        layout: Layout,
    ) -> Result<Option<Self>, Error> {
        let mut kept = Vec::from_iter(self.bounds().lens().enumerate());
        if let Batch::Remove(removed) = batch {
            kept = without(kept, removed);
        }
        let held = self.heap_bytes() + self.bounds().rows();
        let spare = settings.memory.map_or(usize::MAX, |bytes| bytes.saturating_sub(held));
        let letters = self.extract_within(kept.iter().map(|&(text, len)| (text, 0..len)), spare);
        // This index and the letters stay until the new one is whole.
        let memory =
            settings.memory.map(|bytes| bytes.saturating_sub(self.heap_bytes() + letters.len()));
        let settings = Settings { memory, ..settings };
        let mut rest = letters.as_slice();
        let texts = kept.iter().map(|&(_, len)| rest.split_off(..len).expect("each was read"));
        let texts = Vec::from_iter(texts);
        if let Batch::Edit(_) = batch {
            expected.check_known(|it| Some(&texts[it.text][it.start..it.end] == it.factor));
        }
        self.has_letters(&mut expected)
            .then(|| sort_changed(texts, batch, settings, layout))
            .transpose()
    }
}

/// Refuses work that needs more memory than the limit of the `settings`.
fn check_limit(needed: usize, settings: Settings) -> Result<(), Error> {
    match settings.memory_limit {
        Some(allowed) if needed > allowed => Err(Error::Memory { needed, allowed }),
        _ => Ok(()),
    }
}

fn update_in_stages(index: &mut Dynamic, batch: Batch) -> usize {
    match batch {
        Batch::Add(texts) => texts.iter().for_each(|text| index.push_text(text, &mut ())),
        Batch::Remove(texts) => {
            texts.iter().rev().for_each(|&text| index.remove_text(text, &mut ()))
        }
        Batch::Edit(edits) => return by_text(edits).map(|edits| index.edit(edits)).sum(),
    }
    0
}

/// Applies the additions and edits of `batch` to `texts`, and indexes the result. Texts that the
/// batch removes must already be left out.
fn sort_changed(
    texts: Vec<&[u8]>,
    batch: Batch,
    settings: Settings,
    layout: Layout,
) -> Result<Index, Error> {
    let (added, edits) = match batch {
        Batch::Add(added) => (added, &[][..]),
        Batch::Remove(_) => (&[][..], &[][..]),
        Batch::Edit(edits) => (&[][..], edits),
    };
    // A text is copied only when the builder asks for it, so that the copies do not pile up.
    let mut edits = by_text(edits).peekable();
    let changed = texts.into_iter().enumerate().map(|(number, text)| {
        let own = edits.next_if(|own| own[0].text == number);
        own.map_or(Cow::Borrowed(text), |own| edited(text, own).into())
    });
    build(changed.chain(added.iter().map(|&text| text.into())), settings, layout)
}
