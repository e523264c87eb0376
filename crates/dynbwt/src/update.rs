//! Choosing how to change an index, and changing it.

use std::num::NonZeroU32;

use crate::batch::{Batch, Splice, by_text, spliced, without};
use crate::dynamic::Dynamic;
use crate::expected::Expected;
use crate::index::{Index, Layout};
use crate::merge::Merge;
use crate::plain::Plain;
use crate::walk::{self, whole_texts};
use crate::{EditReport, IndexError, Policy, UpdateReport, cost};

impl Index {
    /// Makes a whole batch of changes, and leaves the index in `layout`. If the texts do not have
    /// the `expected` letters, it changes nothing and returns `None`.
    pub fn update(
        &mut self,
        batch: Batch,
        mut expected: Expected,
        policy: Policy,
        layout: Layout,
    ) -> Result<Option<UpdateReport>, IndexError> {
        let mut report = UpdateReport { method: policy, reordered: 0 };
        if policy == Policy::Pure {
            if !self.has(&mut expected) {
                return Ok(None);
            }
            report.reordered = update_in_stages(self.make_dynamic()?, batch);
        } else {
            let changed;
            (report.method, changed) = match self.plan_merge(batch, policy) {
                Some(merge) => (Policy::Merge, merge.run(&mut expected)?.map(Self::Packed)),
                None => (
                    Policy::Rebuild,
                    self.rebuilt(batch, expected)?.map(|it| Self::new(it, layout)),
                ),
            };
            let Some(changed) = changed else { return Ok(None) };
            *self = changed;
        }
        match layout {
            Layout::Dynamic => drop(self.make_dynamic()?),
            Layout::Packed => drop(self.make_packed()),
        }
        Ok(Some(report))
    }

    /// The merge, if `policy` asks for one, or it is expected to be faster than a rebuild.
    fn plan_merge<'a>(&'a mut self, batch: Batch<'a>, policy: Policy) -> Option<Merge<'a>> {
        let (costs, is_forced) = (cost::Costs::of(self, batch), policy == Policy::Merge);
        let may_merge = is_forced || (policy == Policy::Auto && costs.merge_may_pay());
        let merge = may_merge.then(|| Merge::plan(self.make_packed(), batch));
        merge.filter(|merge| is_forced || costs.merge_pays(merge.rows_removed()))
    }

    /// Reads the texts back, changes them, and sorts them.
    fn rebuilt(&self, batch: Batch, mut expected: Expected) -> Result<Option<Plain>, IndexError> {
        let mut kept = Vec::from_iter(self.bounds().lens().enumerate());
        if let Batch::Remove(removed) = batch {
            kept = without(kept, removed);
        }
        let letters = self.extract(kept.iter().map(|&(text, len)| (text, 0..len)));
        let mut rest = letters.as_slice();
        let texts = kept.iter().map(|&(_, len)| rest.split_off(..len).expect("each was read"));
        let texts = Vec::from_iter(texts);
        if let Batch::Edit(_) = batch {
            expected.check_known(|it| Some(&texts[it.text][it.start..it.end] == it.factor));
        }
        self.has(&mut expected).then(|| sort_changed(texts, batch, self.sample_rate())).transpose()
    }

    /// Makes one edit, and leaves the index in the layout that takes the next.
    pub fn splice(&mut self, splice: Splice, policy: Policy) -> Result<EditReport, IndexError> {
        if splice.size() == 0 {
            return Ok(EditReport::default());
        }
        let splices = [splice];
        let budget = cost::changes_in_rebuild(
            self.bounds().rows().max(splice.new_len(self.bounds().rows())),
        );
        let mut report = EditReport::default();
        match policy {
            Policy::Pure => report.reordered = self.make_dynamic()?.edit(&splices),
            Policy::Auto if splice.size() <= budget => {
                // How many rows will move is not known, only that they are at most the positions.
                let patience = budget / 8 * 3;
                let is_short = splice.start.saturating_sub(patience) <= budget;
                report = self.splice_within(
                    splice,
                    if is_short { usize::MAX } else { patience },
                    Vec::new,
                )?;
            }
            _ => {
                let policy = if policy == Policy::Auto { Policy::Rebuild } else { policy };
                self.update(Batch::Edit(&splices), Expected::default(), policy, Layout::Dynamic)?;
                report.rebuilt = policy == Policy::Rebuild;
            }
        }
        Ok(report)
    }

    /// Makes one edit by the paper's stages. If it moves `most` rows and is not done, it ends in a
    /// rebuild, which makes the splices that `then` gives as well.
    pub fn splice_within<'a>(
        &mut self,
        splice: Splice,
        most: usize,
        then: impl FnOnce() -> Vec<Splice<'a>>,
    ) -> Result<EditReport, IndexError> {
        let (rate, dynamic) = (self.sample_rate(), self.make_dynamic()?);
        let displaced = dynamic.replace_rows(&splice, None);
        let (displaced, mut reordered) = dynamic.reorder(displaced, most);
        if !displaced.is_settled() {
            let unwound = dynamic.unwind_unfinished(displaced);
            let letters = walk::letters(&unwound, &Vec::from_iter(whole_texts(&unwound)));
            drop(unwound);
            let bounds = dynamic.bounds();
            let text = |text| &letters[bounds.start(text) + 1..bounds.end(text) + 1];
            let texts = (0..bounds.texts()).map(text).collect();
            if let Ok(rebuilt) = sort_changed(texts, Batch::Edit(&then()), rate) {
                *dynamic = Dynamic::new(rebuilt);
                return Ok(EditReport { reordered, rebuilt: true });
            }
            // If there is no memory for a rebuild, the moves still get there.
            reordered += dynamic.reorder(displaced, usize::MAX).1;
        }
        dynamic.mend_around(&[splice]);
        Ok(EditReport { reordered, rebuilt: false })
    }
}

fn update_in_stages(index: &mut Dynamic, batch: Batch) -> usize {
    match batch {
        Batch::Add(texts) => texts.iter().for_each(|text| index.push_text(text, &mut ())),
        Batch::Remove(texts) => {
            texts.iter().rev().for_each(|&text| index.remove_text(text, &mut ()))
        }
        Batch::Edit(splices) => return by_text(splices).map(|splices| index.edit(splices)).sum(),
    }
    0
}

/// Indexes `texts`, from which the removed ones are gone, with what `batch` adds and edits.
fn sort_changed(texts: Vec<&[u8]>, batch: Batch, rate: NonZeroU32) -> Result<Plain, IndexError> {
    let mut texts = Vec::from_iter(texts.into_iter().map(std::borrow::Cow::Borrowed));
    match batch {
        Batch::Add(added) => texts.extend(added.iter().map(|&text| text.into())),
        Batch::Remove(_) => {}
        Batch::Edit(splices) => by_text(splices).for_each(|splices| {
            texts[splices[0].text] = spliced(&texts[splices[0].text], splices).into()
        }),
    }
    Plain::sort(&texts, rate)
}
