//! Choosing how to change an index, and changing it.

use std::borrow::Cow;

use crate::batch::{Batch, Splice, by_text, spliced, without};
use crate::build::{BlockBuilder, build};
use crate::dynamic::Dynamic;
use crate::expected::Expected;
use crate::index::{Index, Layout};
use crate::merge::{self, MOST_NEW_SUFFIXES, Windows};
use crate::packed::Packed;
use crate::walk::{self, whole_texts};
use crate::{EditReport, IndexError, Options, Policy, UpdateReport, cost};

/// The outcome of an attempt to merge.
enum Merged {
    Done(Box<Packed>),
    /// A rebuild is expected to be faster.
    Declined,
    /// The texts do not have the expected letters.
    Refused,
}

impl Index {
    /// Makes a whole batch of changes, and leaves the index in `layout`. If the texts do not have
    /// the `expected` letters, it changes nothing and returns `None`.
    pub fn update(
        &mut self,
        batch: Batch,
        mut expected: Expected,
        options: Options,
        layout: Layout,
    ) -> Result<Option<UpdateReport>, IndexError> {
        let mut report = UpdateReport { method: options.policy, reordered: 0 };
        if options.policy == Policy::Pure {
            self.check_fits_dynamic(batch.most_growth())?;
            if !self.has_letters(&mut expected) {
                return Ok(None);
            }
            report.reordered = update_in_stages(self.make_dynamic()?, batch);
        } else {
            (report.method, *self) = match self.merged(batch, &mut expected, options)? {
                Merged::Done(merged) => {
                    (Policy::Merge, Self::Packed(merged.repacked_if_worthwhile()))
                }
                Merged::Refused => return Ok(None),
                Merged::Declined => match self.rebuilt(batch, expected, options, layout)? {
                    Some(rebuilt) => (Policy::Rebuild, rebuilt),
                    None => return Ok(None),
                },
            };
        }
        self.set_layout(layout)?;
        Ok(Some(report))
    }

    /// Merges, if the policy asks for that, or it is expected to be faster than a rebuild.
    fn merged(
        &mut self,
        batch: Batch,
        expected: &mut Expected,
        options: Options,
    ) -> Result<Merged, IndexError> {
        let (costs, is_forced) =
            (cost::Costs::of(self, batch, options), options.policy == Policy::Merge);
        if !is_forced && (options.policy == Policy::Rebuild || !costs.merge_may_pay()) {
            return Ok(Merged::Declined);
        }
        let old = self.make_packed();
        Ok(match batch {
            Batch::Add(texts) => {
                let mut builder = BlockBuilder::new(Some(old), options);
                texts.iter().try_for_each(|&text| builder.push(text.into()))?;
                Merged::Done(builder.finish()?.into())
            }
            Batch::Remove(texts) => {
                Merged::Done(merge::remove(old, texts, options.threads)?.into())
            }
            Batch::Edit(splices) => {
                let windows = Windows::measure(old, splices);
                let (removed, inserted) = windows.size();
                if inserted > MOST_NEW_SUFFIXES || !(is_forced || costs.merge_pays(removed)) {
                    return Ok(Merged::Declined);
                }
                merge::edit(windows, expected, options.threads)?
                    .map_or(Merged::Refused, |merged| Merged::Done(merged.into()))
            }
        })
    }

    /// Reads the texts back, changes them, and sorts them.
    fn rebuilt(
        &self,
        batch: Batch,
        mut expected: Expected,
        options: Options,
        layout: Layout,
    ) -> Result<Option<Self>, IndexError> {
        let mut kept = Vec::from_iter(self.bounds().lens().enumerate());
        if let Batch::Remove(removed) = batch {
            kept = without(kept, removed);
        }
        let letters = self.extract(kept.iter().map(|&(text, len)| (text, 0..len)));
        // This index and the letters stay until the new one is whole.
        let memory =
            options.memory.map(|bytes| bytes.saturating_sub(self.heap_bytes() + letters.len()));
        let options = Options { memory, ..options };
        let mut rest = letters.as_slice();
        let texts = kept.iter().map(|&(_, len)| rest.split_off(..len).expect("each was read"));
        let texts = Vec::from_iter(texts);
        if let Batch::Edit(_) = batch {
            expected.check_known(|it| Some(&texts[it.text][it.start..it.end] == it.factor));
        }
        self.has_letters(&mut expected)
            .then(|| sort_changed(texts, batch, options, layout))
            .transpose()
    }

    /// Makes one edit. The index ends in the dynamic layout if it fits there, ready for the next
    /// edit.
    pub fn splice(&mut self, splice: Splice, options: Options) -> Result<EditReport, IndexError> {
        if splice.size() == 0 {
            return Ok(EditReport::default());
        }
        let (splices, rows) = ([splice], self.bounds().rows());
        let budget = cost::changes_in_rebuild(rows.max(splice.new_len(rows)));
        let fits_dynamic = self.check_fits_dynamic(Batch::Edit(&splices).most_growth());
        let policy = match options.policy {
            Policy::Pure => {
                fits_dynamic?;
                return Ok(EditReport {
                    reordered: self.make_dynamic()?.edit(&splices),
                    rebuilt: false,
                });
            }
            Policy::Auto if fits_dynamic.is_ok() && splice.size() <= budget => {
                // The number of rows that will move is not known ahead, but it is at most the
                // edit's position. So the reordering gives up after 3/8 of a rebuild's cost, unless
                // reaching the start of the text from there would cost less than a rebuild.
                let rows_before_rebuild = budget / 8 * 3;
                let is_short = splice.start.saturating_sub(rows_before_rebuild) <= budget;
                let most = if is_short { usize::MAX } else { rows_before_rebuild };
                return self.splice_within(splice, most, Vec::new, options);
            }
            Policy::Auto if fits_dynamic.is_ok() => Policy::Rebuild,
            policy => policy,
        };
        let (batch, options) = (Batch::Edit(&splices), options.with_policy(policy));
        let report = self.update(batch, Expected::default(), options, Layout::Dynamic)?;
        Ok(EditReport {
            reordered: 0,
            rebuilt: report.is_some_and(|it| it.method == Policy::Rebuild),
        })
    }

    /// Makes one edit by the paper's stages. If it has moved `most` rows and is not done, it ends
    /// in a rebuild, which also makes the splices that `then` returns.
    pub fn splice_within<'a>(
        &mut self,
        splice: Splice,
        most: usize,
        then: impl FnOnce() -> Vec<Splice<'a>>,
        options: Options,
    ) -> Result<EditReport, IndexError> {
        let dynamic = self.make_dynamic()?;
        let displaced = dynamic.replace_rows(&splice, None);
        let (displaced, mut reordered) = dynamic.reorder(displaced, most);
        if !displaced.is_settled() {
            let table = dynamic.unfinished_lf_table(displaced);
            let letters = walk::letters(&table, &Vec::from_iter(whole_texts(&table)));
            drop(table);
            let bounds = dynamic.bounds();
            let text = |text| &letters[bounds.start(text) + 1..bounds.end(text) + 1];
            let texts = (0..bounds.texts()).map(text).collect();
            if let Ok(rebuilt) = sort_changed(texts, Batch::Edit(&then()), options, Layout::Dynamic)
            {
                *self = rebuilt;
                return Ok(EditReport { reordered, rebuilt: true });
            }
            // The rebuild failed for lack of memory, so the reordering is finished after all.
            reordered += dynamic.reorder(displaced, usize::MAX).1;
        }
        dynamic.respace_samples(&[splice]);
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

/// Applies the additions and edits of `batch` to `texts`, and indexes the result. Texts that the
/// batch removes must already be left out.
fn sort_changed(
    texts: Vec<&[u8]>,
    batch: Batch,
    options: Options,
    layout: Layout,
) -> Result<Index, IndexError> {
    let mut texts = Vec::from_iter(texts.into_iter().map(Cow::Borrowed));
    match batch {
        Batch::Add(added) => texts.extend(added.iter().map(|&text| text.into())),
        Batch::Remove(_) => {}
        Batch::Edit(splices) => by_text(splices).for_each(|splices| {
            texts[splices[0].text] = spliced(&texts[splices[0].text], splices).into()
        }),
    }
    build(texts, options, layout)
}
