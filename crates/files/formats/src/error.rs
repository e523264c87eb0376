//! Faults in a file's contents.

use std::io;

/// A fault in a file's contents. It passes through readers inside an [`io::Error`] of the kind
/// [`InvalidData`](io::ErrorKind::InvalidData).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not {format}: {reason}")]
#[non_exhaustive]
pub struct Malformed {
    /// The format whose rules the file breaks, such as `"FASTA"` or `"gzip"`.
    pub format: &'static str,
    /// What is wrong, and where.
    pub reason: String,
}

impl Malformed {
    /// The error for a file that is not `format`.
    pub fn error(format: &'static str, reason: impl Into<String>) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, Self { format, reason: reason.into() })
    }

    /// The fault that `error` carries, or `None` if it has another cause, such as a failed read.
    pub fn of(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }
}

pub(crate) fn too_large(reason: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, reason)
}
