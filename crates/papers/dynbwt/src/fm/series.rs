//! A series of edits, made one by one while that is cheap, and otherwise together.

use super::compose::compose;
use super::edit::checked;
use super::{Edit, FmIndex};
use crate::batch::{Batch, Splice};
use crate::expected::Expected;
use crate::index::Layout;
use crate::{IndexError, Policy, cost};

/// What a series of edits did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SeriesReport {
    /// The sum of [`EditReport::reordered`](crate::EditReport::reordered) over the edits that were
    /// made one by one.
    pub reordered: usize,
    /// Whether the last edits were made together, by a merge.
    pub merged: bool,
    /// Whether the last edits were made together, by a rebuild.
    pub rebuilt: bool,
}

/// Why a series of edits was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("edit {} of the series: {cause}", number + 1)]
#[non_exhaustive]
pub struct SeriesError {
    /// The edit's place in the series, from 0.
    pub number: usize,
    /// What is wrong with it.
    pub cause: IndexError,
}

impl FmIndex {
    /// Makes `edits` in order. The position of each refers to the text that the earlier edits
    /// leave. If any edit lies outside its text, none is made.
    ///
    /// Under [`Policy::Auto`] the edits are made one by one while the rest look cheaper that way,
    /// and then together. So a series of any length costs less than two builds of the index.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Edit, FmIndex, Position};
    ///
    /// let mut index = FmIndex::new(b"banana")?;
    /// index.apply_all(&[
    ///     Edit::Insert { at: Position(3), factor: b"d".into() },
    ///     Edit::Delete { at: Position(4), length: 3 },
    /// ])?;
    /// assert_eq!(index.text(), b"band");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply_all(&mut self, edits: &[Edit]) -> Result<SeriesReport, SeriesError> {
        let (mut len, mut splices) = (self.len(), Vec::with_capacity(edits.len()));
        for (number, edit) in edits.iter().enumerate() {
            let splice =
                checked(len, edit.parts()).map_err(|cause| SeriesError { number, cause })?;
            len = splice.new_len(len);
            splices.push(splice);
        }
        let (mut rest, mut report) = (splices.as_slice(), SeriesReport::default());
        let outcome = self.apply_checked(&mut rest, &mut report);
        outcome.map_err(|cause| SeriesError { number: edits.len() - rest.len(), cause })?;
        Ok(report)
    }

    /// Makes the splices in `rest`, and takes each off once it is made. So after an error, `rest`
    /// starts with the splice that failed.
    fn apply_checked(
        &mut self,
        rest: &mut &[Splice],
        report: &mut SeriesReport,
    ) -> Result<(), IndexError> {
        let fits_dynamic = self.index.check_fits_dynamic(Batch::Edit(rest).most_growth());
        if self.options.policy == Policy::Pure && !rest.is_empty() {
            fits_dynamic.clone()?;
        }
        let fits_dynamic = fits_dynamic.is_ok();
        let mut budget = cost::SeriesBudget::new(&self.index, rest);
        while let [splice, later @ ..] = *rest {
            let most = match self.options.policy {
                Policy::Pure => usize::MAX,
                Policy::Auto if fits_dynamic && budget.allows_one_by_one() => {
                    budget.rows_to_move(splice)
                }
                _ => break,
            };
            let len = splice.new_len(self.len());
            let made =
                self.index.splice_within(*splice, most, || compose(later, len), self.options)?;
            report.reordered += made.reordered;
            report.rebuilt = made.rebuilt;
            budget.spend(splice, made.reordered);
            *rest = if made.rebuilt { &[] } else { later };
        }
        let splices = compose(rest, self.len());
        if !splices.is_empty() {
            let (batch, nothing) = (Batch::Edit(&splices), Expected::default());
            let way = self
                .index
                .update(batch, nothing, self.options, Layout::Dynamic)?
                .map(|it| it.method);
            (report.merged, report.rebuilt) =
                (way == Some(Policy::Merge), way == Some(Policy::Rebuild));
        }
        Ok(())
    }
}
