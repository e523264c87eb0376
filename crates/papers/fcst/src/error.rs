//! Why a request was refused.

use crate::{MAX_LEN, Position, TextId};

/// Why a request was refused. The tree or collection is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// The text was removed, or was never in this collection.
    #[error("there is no text {0} in the collection")]
    UnknownText(TextId),
    /// The piece that was asked for runs past the end of its text.
    #[error("{length} symbols from position {at} run past the end of a text of {len} symbols")]
    Range {
        /// Where the piece starts.
        at: Position,
        /// The piece's length.
        length: usize,
        /// The text's length.
        len: usize,
    },
    /// The letters and terminators would pass [`MAX_LEN`].
    #[error("{len} symbols, terminators included, are over the collection's limit of {MAX_LEN}")]
    TooLong {
        /// How many letters and terminators there would be.
        len: usize,
    },
    /// δ was set below 2. Nodes are sampled at multiples of δ / 2, which must not be 0.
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
        /// The bytes that the builder was allowed.
        allowed: usize,
    },
}

/// Converts an error of the FM-index. Callers have checked the lengths, and their index is valid,
/// so only sorting can have failed.
pub(crate) fn sort_error(error: suffixlab_fmcore::Error) -> TreeError {
    TreeError::Sort(error.to_string())
}

pub(crate) fn check_len(len: usize) -> Result<(), TreeError> {
    if len <= MAX_LEN { Ok(()) } else { Err(TreeError::TooLong { len }) }
}
