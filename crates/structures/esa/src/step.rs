//! One recoding step: occurrences of a word that are to become a new symbol.

use crate::Position;

/// Why a step was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// The word has fewer than 2 symbols.
    #[error("the word has length {length}, and a step needs 2 or more")]
    TooShort {
        /// The word's length.
        length: u32,
    },
    /// No occurrence was given.
    #[error("the step has no occurrences")]
    NoOccurrences,
    /// Two occurrences share a position.
    #[error("the occurrences at {first} and {second} overlap, as the word has length {length}")]
    Overlap {
        /// The left occurrence.
        first: Position,
        /// The right occurrence.
        second: Position,
        /// The word's length.
        length: u32,
    },
    /// An occurrence runs past the end of the text.
    #[error(
        "the occurrence of length {length} at {position} is out of range: the text has {text_len} symbols"
    )]
    OutOfRange {
        /// The occurrence.
        position: Position,
        /// The word's length.
        length: u32,
        /// The text's length.
        text_len: usize,
    },
    /// Two occurrences are different words.
    #[error("the occurrences at {first} and {other} are unequal: they are not the same word")]
    Unequal {
        /// The leftmost occurrence.
        first: Position,
        /// The first occurrence that differs from it.
        other: Position,
    },
}

/// One recoding of a text: the occurrences of a word that are to be replaced by one new symbol. The
/// word has 2 or more symbols, and there are one or more occurrences, none overlapping another.
///
/// The positions refer to the text as it is just before the step is applied.
///
/// ```
/// use suffixlab_esa::{Position, Step};
///
/// let step = Step::new(2, [Position(3), Position(0)])?;
/// assert_eq!(step.positions(), [Position(0), Position(3)]);
/// assert_eq!(step.symbols_removed(), 2);
/// assert!(Step::new(2, [Position(0), Position(1)]).is_err()); // they overlap
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    length: u32,
    positions: Vec<Position>,
}

impl Step {
    /// The step that replaces `length` symbols at each of `positions`, which may come in any order.
    /// Takes O(k log k) time for k positions.
    pub fn new(
        length: u32,
        positions: impl IntoIterator<Item = Position>,
    ) -> Result<Self, StepError> {
        let mut positions: Vec<Position> = positions.into_iter().collect();
        positions.sort_unstable();
        if length < 2 {
            return Err(StepError::TooShort { length });
        }
        if positions.is_empty() {
            return Err(StepError::NoOccurrences);
        }
        match positions.windows(2).find(|pair| pair[1].0 - pair[0].0 < length) {
            Some(&[first, second]) => Err(StepError::Overlap { first, second, length }),
            _ => Ok(Self { length, positions }),
        }
    }

    /// The word's length.
    #[inline]
    pub fn length(&self) -> u32 {
        self.length
    }

    /// Where the occurrences start, in ascending order.
    #[inline]
    pub fn positions(&self) -> &[Position] {
        &self.positions
    }

    /// How many symbols shorter the step makes a text.
    pub fn symbols_removed(&self) -> usize {
        self.positions.len() * (self.length as usize - 1)
    }

    /// Checks that every occurrence lies within a text of `text_len` symbols.
    pub fn check_range(&self, text_len: usize) -> Result<(), StepError> {
        let position = self.positions[self.positions.len() - 1];
        if u64::from(position.0) + u64::from(self.length) > text_len as u64 {
            return Err(StepError::OutOfRange { position, length: self.length, text_len });
        }
        Ok(())
    }
}
