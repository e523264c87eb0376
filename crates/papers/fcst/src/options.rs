//! What a caller chooses about a tree.

use std::num::NonZeroU32;

use crate::{Policy, TreeError};

/// How to build a tree or a collection.
///
/// ```
/// use suffixlab_fcst::{Options, Policy, SuffixTree};
///
/// let tree = SuffixTree::with_options(Options::default().with_delta(8).with_policy(Policy::Pure))?;
/// assert_eq!(tree.delta(), 8);
/// assert_eq!(Options::default().delta_for(1 << 20), 40);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// δ: from any inner node, fewer than δ suffix links lead to a sampled node. A larger δ makes
    /// the tree smaller, and operations on deep nodes slower.
    ///
    /// By default δ is 2⌈log₂ n⌉ for n leaves, and is chosen again whenever n has doubled or
    /// halved.
    pub delta: Option<u32>,
    /// The index stores the position of one suffix in this many, 64 by default. A stored position
    /// takes 80 bits, and locating takes time in proportion to this rate.
    pub sample_rate: NonZeroU32,
    /// How texts are inserted and removed. Every policy gives the same tree.
    ///
    /// [`Pure`](Policy::Pure) is the paper's algorithm, which handles one suffix at a time.
    /// [`Merge`](Policy::Merge), which [`Patch`](Policy::Patch) stands for too, and
    /// [`Rebuild`](Policy::Rebuild) change the whole FM-index in one
    /// pass, and then choose all sampled nodes again. [`Auto`](Policy::Auto), the default, picks
    /// the method that it expects to be fastest.
    pub policy: Policy,
}

impl Default for Options {
    fn default() -> Self {
        let sample_rate = const { NonZeroU32::new(64).unwrap() };
        Self { delta: None, sample_rate, policy: Policy::default() }
    }
}

impl Options {
    /// These options with a fixed δ, which must be 2 or more.
    #[must_use]
    pub fn with_delta(self, delta: u32) -> Self {
        Self { delta: Some(delta), ..self }
    }

    /// These options with another sample rate.
    #[must_use]
    pub fn with_sample_rate(self, sample_rate: NonZeroU32) -> Self {
        Self { sample_rate, ..self }
    }

    /// These options with another policy.
    #[must_use]
    pub fn with_policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    pub(crate) fn check(self) -> Result<(), TreeError> {
        self.delta.filter(|&delta| delta < 2).map_or(Ok(()), |delta| Err(TreeError::Delta(delta)))
    }

    /// The δ that these options give a tree that is built with this many leaves.
    pub fn delta_for(self, leaves: usize) -> usize {
        self.delta.unwrap_or(2 * leaves.max(2).next_power_of_two().ilog2()) as usize
    }

    /// The number of leaves from which δ is computed after a change. It was `leaves_for_delta`
    /// before, and the tree now has `leaves`.
    ///
    /// A new δ means choosing all sampled nodes again. So δ changes only once the tree has doubled
    /// or halved, which spreads that cost over a proportional number of changed symbols.
    pub(crate) fn leaves_for_delta_after(self, leaves_for_delta: usize, leaves: usize) -> usize {
        let is_far = leaves >= 2 * leaves_for_delta || 2 * leaves <= leaves_for_delta;
        let is_due = leaves_for_delta == 0
            || is_far && self.delta_for(leaves) != self.delta_for(leaves_for_delta);
        if is_due { leaves } else { leaves_for_delta }
    }
}
