//! What can go wrong when obtaining or reading a text.

use std::io;
use std::path::{Path, PathBuf};

/// Why a text could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CorpusError {
    /// A file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A file holds, or unpacks to, more than a text can.
    #[error("{} has more than {limit} bytes, the limit for a text", path.display())]
    TooLarge {
        /// The file.
        path: PathBuf,
        /// The most bytes that a text can have.
        limit: usize,
    },
    /// A file's text is longer than the caller of
    /// [`read_text_within`](crate::read_text_within) can take.
    #[error("{} has {}{symbols} symbols, and the limit is {limit}", path.display(), if *is_exact { "" } else { "more than " })]
    #[non_exhaustive]
    OverLimit {
        /// The file.
        path: PathBuf,
        /// The caller's limit.
        limit: usize,
        /// The symbols that were counted.
        symbols: u64,
        /// Whether those are all of them.
        is_exact: bool,
    },
    /// A file is not in the format that its name or the caller promised.
    #[error(
        "{} is not {format}: {reason}{}",
        path.display(),
        if *format == "FASTA" { " (the format `raw` takes the bytes as they are)" } else { "" }
    )]
    Malformed {
        /// The file.
        path: PathBuf,
        /// `"FASTA"` or `"gzip"`.
        format: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// The folder to search for corpus files cannot be listed.
    #[error("cannot search {} for corpus files: {cause}", path.display())]
    Folder {
        /// The folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A file was fetched, and the cache could not take it.
    #[error("cannot keep {name} in {}: {cause}", cache.display())]
    #[non_exhaustive]
    Keep {
        /// The file's name.
        name: &'static str,
        /// The cache's folder.
        cache: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
}

impl CorpusError {
    pub(crate) fn of_reading(path: &Path, error: io::Error) -> Self {
        let path = path.into();
        match error.downcast() {
            Ok(Malformed { format, reason }) => Self::Malformed { path, format, reason },
            Err(cause) => Self::Read { path, cause },
        }
    }
}

/// A fault in a file's contents, on its way up through the readers as an [`io::Error`].
#[derive(Debug, thiserror::Error)]
#[error("it is not {format}: {reason}")]
pub(crate) struct Malformed {
    format: &'static str,
    reason: String,
}

impl Malformed {
    pub fn error(format: &'static str, reason: String) -> io::Error {
        io::Error::other(Self { format, reason })
    }

    /// Makes invalid data a fault of `format`, and leaves any other error as it is.
    pub fn claim(format: &'static str, error: io::Error) -> io::Error {
        match error.kind() {
            io::ErrorKind::InvalidData => Self::error(format, error.to_string()),
            _ => error,
        }
    }

    pub fn is_of(format: &str, error: &io::Error) -> bool {
        let fault = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>());
        fault.is_some_and(|fault| fault.format == format)
    }
}
