//! What stops a run.

use std::io;
use std::path::{Path, PathBuf};

/// Why a run stopped. The cells that it finished are kept.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HarnessError {
    /// An input could not be had.
    #[error(transparent)]
    Corpus(#[from] suffixlab_corpus::CorpusError),
    /// A result file could not be read or written.
    #[error(transparent)]
    Records(#[from] suffixlab_records::RecordsError),
    /// Another file or folder could not be used.
    #[error("cannot use {}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// Another run is writing to the same folder.
    #[error("another run is writing to {}", .0.display())]
    Busy(PathBuf),
    /// None of the experiments has one of the methods asked for.
    #[error("these experiments have no method `{found}`; they have {known}")]
    UnknownMethod {
        /// The method asked for.
        found: String,
        /// The methods that there are.
        known: String,
    },
    /// None of the experiments has one of the strategies asked for.
    #[error("these experiments do not use the strategy `{0}`; `recode-speedup` uses all three")]
    UnusedStrategy(&'static str),
    /// A cell gave a wrong answer, or crashed. The run has measured and written all the others.
    #[error("{cell} failed: {reason}")]
    Cell {
        /// The first such cell.
        cell: String,
        /// What went wrong, and how many more there are.
        reason: String,
    },
    /// The shards do not make one whole run, for these reasons.
    #[error("cannot merge, and nothing was written:\n  {}", .0.join("\n  "))]
    Merge(Vec<String>),
    /// A VCF file could not be read, or is for none of the inputs.
    #[error("cannot use the variants in {}: {reason}", path.display())]
    Variants {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        reason: String,
    },
    /// A runner file could not be read, or does not describe a runner.
    #[error("cannot use the runner {}: {reason}", path.display())]
    Runner {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        reason: String,
    },
}

impl HarnessError {
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |cause| Self::Io { path: path.into(), cause }
    }
}
