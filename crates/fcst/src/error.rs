//! Why a request was refused.

use std::io;

use suffixlab_dynbwt::{IndexError, LoadError as IndexLoadError};

use crate::{MAX_LEN, Position, SuffixTree, TextId};

/// Why a request was refused. The tree or collection is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// The text was removed, or was never in this collection.
    #[error("there is no text {0} in the collection")]
    UnknownText(TextId),
    /// A factor runs past the end of its text.
    #[error("{length} symbols from position {at} run past the end of a text of {len} symbols")]
    Range {
        /// Where it starts.
        at: Position,
        /// Its length.
        length: usize,
        /// The text's length.
        len: usize,
    },
    /// The letters and terminators would pass [`MAX_LEN`].
    #[error("{len} symbols, terminators included, are over the collection's limit of {MAX_LEN}")]
    TooLong {
        /// How many there would be.
        len: usize,
    },
    /// Nodes are sampled every δ / 2 letters, so δ is 2 or more.
    #[error("delta is {0}, and must be 2 or more")]
    Delta(u32),
    /// The suffixes could not be sorted.
    #[error("the suffixes could not be sorted: {0}")]
    Sort(String),
    /// A [`TreeBuilder`](crate::TreeBuilder) was given too little memory.
    #[error("the tree needs {needed} bytes of memory or more, and may take {allowed}")]
    Memory {
        /// The bytes that the texts so far need.
        needed: usize,
        /// The builder's bound.
        allowed: usize,
    },
}

/// Why a saved tree was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The source could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It does not start as a saved tree does.
    #[error("it is not a saved suffix tree")]
    NotATree,
    /// It is of a format that this release does not know.
    #[error("its format is {found}, and this release reads format {}", SuffixTree::FORMAT)]
    Format {
        /// The format that it names.
        found: u32,
    },
    /// It ends early.
    #[error("it is cut short: it has {found} bytes, and needs at least {expected}")]
    Cut {
        /// The bytes that there are.
        found: u64,
        /// The bytes that there should be, as far as those tell.
        expected: u64,
    },
    /// A checksum does not match, or the contents are not the tree of any texts.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// The file is whole, but its tree cannot be made here.
    #[error(transparent)]
    Tree(#[from] TreeError),
}

impl From<IndexLoadError> for LoadError {
    fn from(error: IndexLoadError) -> Self {
        match error {
            IndexLoadError::Io(error) => Self::Io(error),
            IndexLoadError::Cut { found, expected } => Self::Cut { found, expected },
            IndexLoadError::Damaged(fault) => Self::Damaged(fault),
            other => Self::Damaged(other.to_string()),
        }
    }
}

/// Lengths are checked and the index is whole, so all that can fail in it is the sorting.
pub(crate) fn unsorted(error: IndexError) -> TreeError {
    match error {
        IndexError::Sort(cause) => TreeError::Sort(cause),
        other => TreeError::Sort(other.to_string()),
    }
}

pub(crate) fn check_len(len: usize) -> Result<(), TreeError> {
    if len <= MAX_LEN { Ok(()) } else { Err(TreeError::TooLong { len }) }
}
