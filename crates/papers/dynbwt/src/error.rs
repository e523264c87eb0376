//! Why a text, an edit, a query or a file was refused.

use std::io;

use suffixlab_fmcore::{Error, FileError};

use crate::versions::{COLLECTION_FORMAT, FORMAT, FORMAT_WITH_ATTACHMENT};
use crate::{MAX_LEN, Position};

/// Why a text, an edit or a query was refused. The index is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IndexError {
    /// A position is past the end of the text.
    #[error("position {at} is past the end of a text of {len} symbols")]
    Position {
        /// The position given.
        at: Position,
        /// The text's length.
        len: usize,
    },
    /// A factor runs past the end of the text.
    #[error("{length} symbols from position {at} run past the end of a text of {len} symbols")]
    Range {
        /// The position at which the factor starts.
        at: Position,
        /// The factor's length.
        length: usize,
        /// The text's length.
        len: usize,
    },
    /// The text would pass [`MAX_LEN`].
    #[error("a text of {len} symbols is over the index's limit of {MAX_LEN}")]
    TooLong {
        /// The length that it would have.
        len: usize,
    },
    /// The suffixes could not be sorted, for want of memory.
    #[error("libsais could not sort the suffixes: {0}")]
    Sort(String),
    /// The paper's algorithm was asked for, on an index that is too long for its B-trees.
    #[error(
        "an index of {len} symbols is changed by merges, since the policy `pure` takes at most {}",
        crate::MAX_PURE_LEN
    )]
    TooLongForPure {
        /// The number of symbols in the index, or the number that it would have after the change.
        len: usize,
    },
    /// The index does not fit in [`Options::memory`](crate::Options::memory).
    #[error("the index needs {needed} bytes of memory or more, and may take {allowed}")]
    Memory {
        /// The bytes that the input so far needs.
        needed: usize,
        /// The bytes that the options allow.
        allowed: usize,
    },
    /// The index came from a file, and is not the index of any text.
    #[error("the index is damaged: {0}")]
    Damaged(String),
    /// The index is in a file, which could not be read for this reason.
    #[error("the index cannot be read: {0}")]
    Unreadable(String),
}

#[doc(hidden)]
impl From<Error> for IndexError {
    fn from(error: Error) -> Self {
        match error {
            Error::Sort(cause) => Self::Sort(cause),
            Error::TooLongForPure(len) => Self::TooLongForPure { len },
            Error::Memory { needed, allowed } => Self::Memory { needed, allowed },
            Error::Damaged(fault) => Self::Damaged(fault),
            Error::Unreadable(cause) => Self::Unreadable(cause),
        }
    }
}

/// The fault that a check of an index's invariants has found.
pub(crate) fn fault(error: Error) -> String {
    if let Error::Damaged(fault) = error { fault } else { error.to_string() }
}

/// Why a saved index was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The source could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file does not start as a saved [`FmIndex`](crate::FmIndex) does.
    #[error("it is not a saved BWT index")]
    NotAnIndex,
    /// The file does not start as a saved [`Collection`](crate::Collection) does.
    #[error("it is not a saved index of records")]
    NotACollection,
    /// The file is a saved index in a format that this release does not know.
    #[error(
        "its format is {found}, and this release reads format {FORMAT} or {FORMAT_WITH_ATTACHMENT}"
    )]
    Format {
        /// The format that it names.
        found: u32,
    },
    /// The file is a saved collection in a format that this release does not know.
    #[error("its format is {found}, and this release reads format 1 or {COLLECTION_FORMAT}")]
    CollectionFormat {
        /// The format that it names.
        found: u32,
    },
    /// The file ends early.
    #[error("it is cut short: it has {found} bytes, and needs at least {expected}")]
    Cut {
        /// The number of bytes in the file.
        found: u64,
        /// The least number of bytes that the file should have, judging by the part that is there.
        expected: u64,
    },
    /// A checksum does not match, or the contents are not an index of any text.
    #[error("it is damaged: {0}")]
    Damaged(String),
}

#[doc(hidden)]
impl From<FileError> for LoadError {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Io(error) => Self::Io(error),
            FileError::Cut { found, expected } => Self::Cut { found, expected },
            FileError::Damaged(fault) => Self::Damaged(fault),
            FileError::Memory { .. } => Self::Io(io::Error::new(io::ErrorKind::OutOfMemory, error)),
        }
    }
}
