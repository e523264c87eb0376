//! A series of edits, made one by one while that is cheap, and otherwise together.

use super::edit::checked;
use super::{Edit, FmIndex};
use crate::{IndexError, Policy};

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
        let (mut len, mut series) = (self.len(), Vec::with_capacity(edits.len()));
        for (number, edit) in edits.iter().enumerate() {
            let edit = checked(len, edit.parts()).map_err(|cause| SeriesError { number, cause })?;
            len = edit.new_len(len);
            series.push(edit);
        }
        let mut rest = series.as_slice();
        let outcome = self.index.edit_in_series(&mut rest, self.options.settings());
        let number = edits.len() - rest.len();
        let outcome = outcome.map_err(|cause| SeriesError { number, cause: cause.into() })?;
        let (method, reordered) = (Policy::of(outcome), outcome.reordered);
        let (merged, rebuilt) = (method == Policy::Merge, method == Policy::Rebuild);
        Ok(SeriesReport { reordered, merged, rebuilt })
    }
}
