//! What can go wrong when obtaining or reading a text.

use std::io;
use std::path::{Path, PathBuf};

use suffixlab_formats::Malformed;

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
        if format.starts_with("FAST") { " (the format `raw` takes the bytes as they are)" } else { "" }
    )]
    Malformed {
        /// The file.
        path: PathBuf,
        /// Its name, such as `"FASTA"` or `"gzip"`.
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
            Ok(Malformed { format, reason, .. }) => Self::Malformed { path, format, reason },
            Err(cause) => Self::Read { path, cause },
        }
    }
}
