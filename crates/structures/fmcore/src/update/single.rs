//! Edits that are made one by one, by the paper's stages, for as long as that is cheap.

use super::compose::compose;
use super::{cost, sort_changed};
use crate::query::walk::{self, whole_texts};
use crate::{Batch, Edit, Error, Expected, Index, Layout, Outcome, Policy, Settings};

/// The outcome of edits that moved this many rows, and needed neither a merge nor a rebuild.
fn in_stages(reordered: usize) -> Outcome {
    Outcome { method: Policy::Pure, reordered }
}

impl Index {
    /// Makes one edit. The index ends in the dynamic layout if it fits there, ready for the next
    /// edit.
    pub fn edit(&mut self, edit: Edit, settings: Settings) -> Result<Outcome, Error> {
        if edit.size() == 0 {
            return Ok(in_stages(0));
        }
        let (edits, rows) = ([edit], self.bounds().rows());
        let budget = cost::changes_in_rebuild(rows.max(edit.new_len(rows)));
        let fits_dynamic = self.check_fits_dynamic(Batch::Edit(&edits).most_growth());
        let policy = match settings.policy {
            Policy::Pure => {
                fits_dynamic?;
                return Ok(in_stages(self.make_dynamic()?.edit(&edits)));
            }
            Policy::Auto if fits_dynamic.is_ok() && edit.size() <= budget => {
                // The number of rows that will move is not known ahead, but it is at most the
                // edit's position. So the reordering gives up after 3/8 of a rebuild's cost, unless
                // reaching the start of the text from there would cost less than a rebuild.
                let rows_before_rebuild = budget / 8 * 3;
                let is_short = edit.start.saturating_sub(rows_before_rebuild) <= budget;
                let most = if is_short { usize::MAX } else { rows_before_rebuild };
                return self.edit_within(edit, most, Vec::new, settings);
            }
            Policy::Auto if fits_dynamic.is_ok() => Policy::Rebuild,
            policy => policy,
        };
        self.edit_together(&edits, Settings { policy, ..settings })
    }

    /// Makes one edit by the paper's stages. If it has moved `most` rows and is not done, it ends
    /// in a rebuild, which also makes the edits that `then` returns.
    fn edit_within<'a>(
        &mut self,
        edit: Edit,
        most: usize,
        then: impl FnOnce() -> Vec<Edit<'a>>,
        settings: Settings,
    ) -> Result<Outcome, Error> {
        let dynamic = self.make_dynamic()?;
        let displaced = dynamic.replace_rows(&edit, None);
        let (displaced, mut reordered) = dynamic.reorder(displaced, most);
        if !displaced.is_settled() {
            let table = dynamic.unfinished_lf_table(displaced);
            let letters = walk::letters(&table, &Vec::from_iter(whole_texts(&table)));
            drop(table);
            let bounds = dynamic.bounds();
            let text = |text| &letters[bounds.start(text).get() + 1..=bounds.end(text).get()];
            let texts = (0..bounds.texts()).map(text).collect();
            if let Ok(rebuilt) =
                sort_changed(texts, Batch::Edit(&then()), settings, Layout::Dynamic)
            {
                *self = rebuilt;
                return Ok(Outcome { method: Policy::Rebuild, reordered });
            }
            // The rebuild failed for lack of memory, so the reordering is finished after all.
            reordered += dynamic.reorder(displaced, usize::MAX).1;
        }
        dynamic.respace_samples(&[edit]);
        Ok(in_stages(reordered))
    }

    /// Makes a series of edits to the only text, in which each position refers to the text that the
    /// earlier edits left. It takes each edit off `rest` once it is made, so after an error `rest`
    /// starts with the edit that failed.
    pub fn edit_in_series(
        &mut self,
        rest: &mut &[Edit],
        settings: Settings,
    ) -> Result<Outcome, Error> {
        let fits_dynamic = self.check_fits_dynamic(Batch::Edit(rest).most_growth());
        if settings.policy == Policy::Pure && !rest.is_empty() {
            fits_dynamic.clone()?;
        }
        let (mut budget, mut outcome) = (cost::SeriesBudget::new(self, rest), in_stages(0));
        while let [edit, later @ ..] = *rest {
            let most = match settings.policy {
                Policy::Pure => usize::MAX,
                Policy::Auto if fits_dynamic.is_ok() && budget.allows_one_by_one() => {
                    budget.rows_to_move(edit)
                }
                _ => break,
            };
            let len = edit.new_len(self.bounds().len(0));
            let made = self.edit_within(*edit, most, || compose(later, len), settings)?;
            outcome = Outcome { reordered: outcome.reordered + made.reordered, ..made };
            budget.spend(edit, made.reordered);
            *rest = if made.method == Policy::Rebuild { &[] } else { later };
        }
        let edits = compose(rest, self.bounds().len(0));
        if !edits.is_empty() {
            outcome.method = self.edit_together(&edits, settings)?.method;
        }
        Ok(outcome)
    }

    fn edit_together(&mut self, edits: &[Edit], settings: Settings) -> Result<Outcome, Error> {
        let outcome =
            self.update(Batch::Edit(edits), Expected::default(), settings, Layout::Dynamic);
        Ok(outcome?.expect("no letters were expected"))
    }
}
