//! What a caller chooses about a tree.

use std::num::NonZeroU32;

use crate::TreeError;

/// How to build a tree or a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// δ: from any inner node, fewer suffix links than this reach a sampled node. A larger one is
    /// smaller, and slower on deep nodes.
    ///
    /// By default it is 2⌈log₂ n⌉, and is set anew whenever n has doubled or halved.
    pub delta: Option<u32>,
    /// One position in this many is sampled for locating; 64 by default. A sample takes 80 bits.
    pub sample_rate: NonZeroU32,
}

impl Default for Options {
    fn default() -> Self {
        Self { delta: None, sample_rate: const { NonZeroU32::new(64).unwrap() } }
    }
}

impl Options {
    /// These options with δ fixed, at 2 or more.
    #[must_use]
    pub fn with_delta(self, delta: u32) -> Self {
        Self { delta: Some(delta), ..self }
    }

    /// These options with another sample rate.
    #[must_use]
    pub fn with_sample_rate(self, sample_rate: NonZeroU32) -> Self {
        Self { sample_rate, ..self }
    }

    pub(crate) fn check(self) -> Result<(), TreeError> {
        self.delta.filter(|&delta| delta < 2).map_or(Ok(()), |delta| Err(TreeError::Delta(delta)))
    }

    pub(crate) fn delta_for(self, leaves: usize) -> usize {
        self.delta.unwrap_or(2 * leaves.max(2).next_power_of_two().ilog2()) as usize
    }
}
