//! Why a collection refused a request.

use super::{Collection, RecordId};
use crate::{IndexError, Position};

/// Why a collection refused a request. The collection is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CollectionError {
    /// Two records would have the same name.
    #[error("there is already a record named `{name}`")]
    DuplicateName {
        /// That name.
        name: String,
    },
    /// No record has the name.
    #[error("there is no record named `{name}`")]
    UnknownName {
        /// The name given.
        name: String,
    },
    /// No record has the number.
    #[error("there is no record number {} among {records} records, which count from 0", record.0)]
    UnknownRecord {
        /// The number given.
        record: RecordId,
        /// The number of records.
        records: usize,
    },
    /// A region runs past the end of its record.
    #[error("{length} letters from position {at} run past the end of `{name}`, which has {len}")]
    Range {
        /// The record's name.
        name: String,
        /// Where the region starts.
        at: Position,
        /// Its length.
        length: usize,
        /// The record's length.
        len: usize,
    },
    /// Two changes of one batch overlap.
    #[error("two changes to `{name}` overlap at position {at}")]
    Overlap {
        /// The record's name.
        name: String,
        /// Where the later one starts.
        at: Position,
    },
    /// The records do not have all the letters that [`Collection::apply_expecting`] was given.
    #[error("the records do not have the letters that the changes expect")]
    Unexpected,
    /// One record would pass [`Collection::MAX_RECORD_LEN`], or all would pass [`Collection::MAX_LEN`].
    #[error(
        "{len} symbols, with one for each record's end, are over the index's limit of {}",
        if *len > Collection::MAX_LEN {
            Collection::MAX_LEN.to_string()
        } else {
            format!("{} for one record", Collection::MAX_RECORD_LEN)
        }
    )]
    TooLong {
        /// How many there would be.
        len: usize,
    },
    /// The index could not do the work.
    #[error(transparent)]
    Index(#[from] IndexError),
}

#[doc(hidden)]
impl From<suffixlab_fmcore::Error> for CollectionError {
    fn from(error: suffixlab_fmcore::Error) -> Self {
        Self::Index(error.into())
    }
}
