//! What can go wrong when obtaining or reading a text.

use std::io;
use std::path::PathBuf;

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
    /// A file is not in the format that its name or the caller promised.
    #[error("{} is not {format}: {reason} (the format `raw` takes the bytes as they are)", path.display())]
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
}
