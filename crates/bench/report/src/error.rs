//! Why a report or a comparison could not be made.

use std::io;
use std::path::PathBuf;

use suffixlab_records::RecordsError;

/// Why a report or a comparison could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// A CSV file could not be read.
    #[error(transparent)]
    Records(#[from] RecordsError),
    /// The folder has no result files.
    #[error("there are no result CSV files in {}; `suffixlab bench` writes them, or `merge` after shards", .0.display())]
    NoResults(PathBuf),
    /// A run that was to be compared is missing, or its folder cannot be listed.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A plot could not be drawn.
    #[error("cannot draw {experiment}: {reason}")]
    Draw {
        /// The experiment.
        experiment: &'static str,
        /// What went wrong.
        reason: String,
    },
    /// A table or plot could not be written, and is as it was.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A block of figures in a document could not be filled.
    #[error("line {line}: {reason}")]
    Fill {
        /// The line at which the block starts.
        line: usize,
        /// What is wrong with it.
        reason: String,
    },
}
