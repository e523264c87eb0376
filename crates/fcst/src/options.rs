//! What a caller chooses about a tree.

use std::num::NonZeroU32;

use crate::{Policy, TreeError};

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
    /// How a tree takes and drops texts. Every policy gives the same tree.
    ///
    /// [`Pure`](Policy::Pure) is the paper's algorithm, one suffix at a time. [`Merge`](Policy::Merge)
    /// and [`Rebuild`](Policy::Rebuild) change the suffix array at once, and sample the nodes anew.
    /// [`Auto`](Policy::Auto), the default, takes the way that it expects to be fastest.
    pub policy: Policy,
}

impl Default for Options {
    fn default() -> Self {
        let sample_rate = const { NonZeroU32::new(64).unwrap() };
        Self { delta: None, sample_rate, policy: Policy::default() }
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

    /// The number of leaves for which δ is chosen, once a tree whose δ was chosen for `basis` has
    /// come to have `leaves`. Waiting until the size has doubled or halved spreads the cost of
    /// sampling anew over as many letters.
    pub(crate) fn basis_after(self, basis: usize, leaves: usize) -> usize {
        let is_far = leaves >= 2 * basis || 2 * leaves <= basis;
        let is_due = basis == 0 || is_far && self.delta_for(leaves) != self.delta_for(basis);
        if is_due { leaves } else { basis }
    }
}
