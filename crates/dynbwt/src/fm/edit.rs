//! Single edits.

use super::{FmIndex, check_len, check_range};
use crate::batch::Splice;
use crate::{IndexError, Position};

/// A change to a text, as a value. See the methods of [`FmIndex`] with the same names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// Inserts a factor.
    Insert {
        /// The position that its first letter gets.
        at: Position,
        /// Its letters.
        factor: Vec<u8>,
    },
    /// Deletes a factor.
    Delete {
        /// The position of its first letter.
        at: Position,
        /// Its length.
        length: usize,
    },
    /// Overwrites a factor with one of the same length.
    Substitute {
        /// The position of its first letter.
        at: Position,
        /// The new letters.
        factor: Vec<u8>,
    },
}

impl Edit {
    /// Where it starts, the letters that it deletes, and those that it inserts.
    pub(super) fn parts(&self) -> (Position, usize, &[u8]) {
        match self {
            Self::Insert { at, factor } => (*at, 0, factor),
            Self::Delete { at, length } => (*at, *length, &[]),
            Self::Substitute { at, factor } => (*at, factor.len(), factor),
        }
    }
}

/// What an edit did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EditReport {
    /// The rows that stage IIb moved: those of the suffixes just before the edit that it put in
    /// another order. If the edit ended in a rebuild, those that were moved until then.
    pub reordered: usize,
    /// Whether it ended in a rebuild. Under [`Policy::Pure`](crate::Policy::Pure) it never does.
    pub rebuilt: bool,
}

impl FmIndex {
    /// Inserts `factor` before position `at`, which may be the text's length.
    pub fn insert(&mut self, at: Position, factor: &[u8]) -> Result<EditReport, IndexError> {
        self.replace(at, 0, factor)
    }

    /// Deletes `length` letters from position `at` on.
    pub fn delete(&mut self, at: Position, length: usize) -> Result<EditReport, IndexError> {
        self.replace(at, length, &[])
    }

    /// Overwrites the letters from position `at` on with `factor`.
    pub fn substitute(&mut self, at: Position, factor: &[u8]) -> Result<EditReport, IndexError> {
        self.replace(at, factor.len(), factor)
    }

    /// Makes `edit`.
    pub fn apply(&mut self, edit: &Edit) -> Result<EditReport, IndexError> {
        let (at, length, factor) = edit.parts();
        self.replace(at, length, factor)
    }

    /// Puts `factor` in place of the `length` letters from position `at` on, as one edit.
    ///
    /// Takes O((s + m + k) log n) time, for a sample rate of s, m letters deleted and inserted, and
    /// k rows reordered.
    pub fn replace(
        &mut self,
        at: Position,
        length: usize,
        factor: &[u8],
    ) -> Result<EditReport, IndexError> {
        self.index.splice(checked(self.len(), (at, length, factor))?, self.options)
    }
}

/// An edit to a text of `len` letters, if it fits.
pub(super) fn checked(
    len: usize,
    (at, length, factor): (Position, usize, &[u8]),
) -> Result<Splice<'_>, IndexError> {
    let range = check_range(at, length, len)?;
    check_len(len - length + factor.len())?;
    Ok(Splice { text: 0, start: range.start, end: range.end, factor })
}
