//! Single edits.

use suffixlab_fmcore as fmcore;

use super::{FmIndex, check_len, check_range};
use crate::{IndexError, Position};

/// An edit as a value, for [`FmIndex::apply`] and [`FmIndex::apply_all`]. A *factor* is a run of
/// consecutive symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// Inserts a factor, as [`FmIndex::insert`] does.
    Insert {
        /// The position that its first symbol gets.
        at: Position,
        /// Its symbols.
        factor: Vec<u8>,
    },
    /// Removes a factor, as [`FmIndex::remove`] does.
    Delete {
        /// The position of its first symbol.
        at: Position,
        /// Its length.
        length: usize,
    },
    /// Overwrites a factor with one of the same length, as [`FmIndex::substitute`] does.
    Substitute {
        /// The position of its first symbol.
        at: Position,
        /// The new symbols.
        factor: Vec<u8>,
    },
}

impl Edit {
    /// The edit's position, the number of symbols that it removes, and the symbols that it inserts.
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
    /// The number of rows that were moved because the edit changed the order of the suffixes just
    /// before it (the paper's stage IIb). If the edit ended in a rebuild, this counts the rows that
    /// were moved until then.
    pub reordered: usize,
    /// Whether the edit ended in a rebuild. Under [`Policy::Pure`](crate::Policy::Pure) it never
    /// does.
    pub rebuilt: bool,
}

impl EditReport {
    pub(crate) fn of(fmcore::Outcome { method, reordered }: fmcore::Outcome) -> Self {
        Self { reordered, rebuilt: method == fmcore::Policy::Rebuild }
    }
}

impl FmIndex {
    /// Inserts `factor` before position `at`, which may be the text's length.
    ///
    /// It takes O((s + m + k) log n) time, for a sample rate of s, m symbols inserted and k rows
    /// reordered.
    ///
    /// ```
    /// use suffixlab_dynbwt::{FmIndex, Position};
    ///
    /// let mut index = FmIndex::new(b"CTCTGC")?;
    /// let report = index.insert(Position(2), b"G")?;
    /// assert_eq!((index.text(), report.reordered), (b"CTGCTGC".to_vec(), 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert(&mut self, at: Position, factor: &[u8]) -> Result<EditReport, IndexError> {
        self.replace(at, 0, factor)
    }

    /// Removes `length` symbols from position `at` on.
    ///
    /// It takes O((s + m + k) log n) time, for a sample rate of s, m symbols removed and k rows
    /// reordered.
    ///
    /// ```
    /// use suffixlab_dynbwt::{FmIndex, Position};
    ///
    /// let mut index = FmIndex::new(b"bandana")?;
    /// index.remove(Position(3), 3)?;
    /// assert_eq!(index.text(), b"bana");
    /// assert!(index.remove(Position(3), 2).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn remove(&mut self, at: Position, length: usize) -> Result<EditReport, IndexError> {
        self.replace(at, length, &[])
    }

    /// The former name of [`remove`](Self::remove).
    #[deprecated(note = "use `remove`")]
    pub fn delete(&mut self, at: Position, length: usize) -> Result<EditReport, IndexError> {
        self.remove(at, length)
    }

    /// Overwrites the symbols from position `at` on with `factor`, at the cost of a
    /// [`replace`](Self::replace).
    ///
    /// ```
    /// use suffixlab_dynbwt::{FmIndex, Position};
    ///
    /// let mut index = FmIndex::new(b"GATTACA")?;
    /// index.substitute(Position(3), b"C")?;
    /// assert_eq!(index.text(), b"GATCACA");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn substitute(&mut self, at: Position, factor: &[u8]) -> Result<EditReport, IndexError> {
        self.replace(at, factor.len(), factor)
    }

    /// Makes `edit`, at the cost of a [`replace`](Self::replace).
    ///
    /// ```
    /// use suffixlab_dynbwt::{Edit, FmIndex, Position};
    ///
    /// let mut index = FmIndex::new(b"banana")?;
    /// index.apply(&Edit::Insert { at: Position(6), factor: b"s".into() })?;
    /// assert_eq!(index.count(b"nas"), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply(&mut self, edit: &Edit) -> Result<EditReport, IndexError> {
        let (at, length, factor) = edit.parts();
        self.replace(at, length, factor)
    }

    /// Puts `factor` in place of the `length` symbols from position `at` on, as one edit.
    ///
    /// It takes O((s + m + k) log n) time, for a sample rate of s, m symbols removed and inserted,
    /// and k rows reordered. Under the default policy, an edit that would cost more than a rebuild
    /// ends in one.
    ///
    /// ```
    /// use suffixlab_dynbwt::{FmIndex, Position};
    ///
    /// let mut index = FmIndex::new(b"banana")?;
    /// index.replace(Position(0), 3, b"sav")?;
    /// assert_eq!(index.text(), b"savana");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn replace(
        &mut self,
        at: Position,
        length: usize,
        factor: &[u8],
    ) -> Result<EditReport, IndexError> {
        let edit = checked(self.len(), (at, length, factor))?;
        Ok(EditReport::of(self.index.edit(edit, self.options.settings())?))
    }
}

/// Checks an edit against a text of `len` symbols.
pub(super) fn checked(
    len: usize,
    (at, length, factor): (Position, usize, &[u8]),
) -> Result<fmcore::Edit<'_>, IndexError> {
    let range = check_range(at, length, len)?;
    check_len(len - length + factor.len())?;
    Ok(fmcore::Edit { text: 0, start: range.start, end: range.end, factor })
}
