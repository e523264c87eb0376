//! Why a change was refused.

use crate::MAX_LEN;

/// Why a change was refused. The sequence is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SequenceError {
    /// An index is past the end of the sequence.
    #[error("index {index} is outside a sequence of {len} elements")]
    OutOfBounds {
        /// The index given.
        index: usize,
        /// The sequence's length.
        len: usize,
    },
    /// A point is past the last point of a [`LinkedSequence`](crate::LinkedSequence).
    #[error("point {point} is out of range: the sequence has {points} points, which count from 0")]
    OffTheLine {
        /// The point given.
        point: usize,
        /// The number of points.
        points: usize,
    },
    /// The number of elements or of points would pass [`MAX_LEN`].
    #[error("a length of {len} is over the limit of {MAX_LEN}")]
    TooLong {
        /// The length that it would have.
        len: usize,
    },
    /// The element or the point has a link already, and neither may have two.
    #[error("element {index} or point {point} has a link already")]
    Linked {
        /// The element.
        index: usize,
        /// The point.
        point: usize,
    },
}

pub(crate) fn check_len(len: usize) -> Result<(), SequenceError> {
    if len <= MAX_LEN { Ok(()) } else { Err(SequenceError::TooLong { len }) }
}

pub(crate) fn check_index(index: usize, len: usize) -> Result<(), SequenceError> {
    if index < len { Ok(()) } else { Err(SequenceError::OutOfBounds { index, len }) }
}

pub(crate) fn check_insertion(index: usize, len: usize) -> Result<(), SequenceError> {
    if index <= len { check_len(len + 1) } else { Err(SequenceError::OutOfBounds { index, len }) }
}

/// Returns the error `otherwise` unless the condition `holds`. The invariant checks use it.
pub(crate) fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
