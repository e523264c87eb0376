//! Why a request was refused.

use crate::{MAX_LEN, Position, TextId};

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
}

pub(crate) fn check_len(len: usize) -> Result<(), TreeError> {
    if len <= MAX_LEN { Ok(()) } else { Err(TreeError::TooLong { len }) }
}
