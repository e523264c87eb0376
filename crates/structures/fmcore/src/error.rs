//! Why a change or a file was refused. The released crates give these their own words.

use std::io;

/// Why an index could not be built or changed. It is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// libsais failed, for this reason.
    #[error("{0}")]
    Sort(String),
    /// An index of this many letters is too long for the dynamic layout.
    #[error("{0} symbols are too many for single edits")]
    TooLongForPure(usize),
    /// No method fits in [`Settings::memory_limit`](crate::Settings::memory_limit).
    #[error("the change needs {needed} bytes of memory, and may take {allowed}")]
    Memory {
        /// The bytes that the leanest method needs.
        needed: usize,
        /// The limit.
        allowed: usize,
    },
    /// The index came from a file, and has this fault.
    #[error("the index is damaged: {0}")]
    Damaged(String),
    /// The file that the index is read from could not be read, for this reason.
    #[error("the index cannot be read: {0}")]
    Unreadable(String),
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Io(error) => Self::Unreadable(error.to_string()),
            FileError::Cut { .. } => Self::Damaged(format!("its file is cut short: {error}")),
            FileError::Damaged(fault) => Self::Damaged(fault),
            FileError::Memory { needed, allowed } => Self::Memory { needed, allowed },
        }
    }
}

pub(crate) fn damaged(fault: impl ToString) -> FileError {
    FileError::Damaged(fault.to_string())
}

/// Why a part of a file was refused.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    /// The source could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file ends early.
    #[error("it has {found} bytes, and needs at least {expected}")]
    Cut {
        /// The number of bytes in the file.
        found: u64,
        /// The least number that it should have.
        expected: u64,
    },
    /// The file has this fault.
    #[error("{0}")]
    Damaged(String),
    /// Reading the file would pass the bound on memory.
    #[error("it needs {needed} bytes of memory or more, and may take {allowed}")]
    Memory {
        /// The bytes that it needs, judging by the part that has been read.
        needed: usize,
        /// The bound.
        allowed: usize,
    },
}
