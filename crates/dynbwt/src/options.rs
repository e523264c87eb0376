//! What a caller chooses about an index.

use std::num::NonZeroU32;

/// What a rebuild of n symbols costs, as n over this many changes to the last column. A change is
/// one letter inserted or removed, or one row of a long reordering. Measured on DNA and English.
const SYMBOLS_PER_CHANGE: usize = 3;

/// The changes that a rebuild costs however short the text.
const REBUILD_OVERHEAD: usize = 300;

/// What an edit does when it turns out to be costly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// An edit that would cost more than a rebuild ends in one. This is decided from counts, so the
    /// same edits take the same path on every machine.
    #[default]
    Auto,
    /// The paper's algorithm, whatever it costs: up to n rows are reordered.
    Pure,
}

impl Policy {
    /// Every policy.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::Pure];

    /// The name on the command line and in the results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pure => "pure",
        }
    }

    /// The changes to the last column that are cheaper than a rebuild that ends at `len` symbols.
    pub(crate) fn budget(self, len: usize) -> usize {
        match self {
            Self::Auto => len / SYMBOLS_PER_CHANGE + REBUILD_OVERHEAD,
            Self::Pure => usize::MAX,
        }
    }
}

/// How to build an index.
///
/// ```
/// use suffixlab_dynbwt::{FmIndex, Options, Policy};
///
/// let options = Options::default().with_sample_rate(8.try_into()?).with_policy(Policy::Pure);
/// assert_eq!(FmIndex::with_options(b"banana", options)?.options().sample_rate.get(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// One position in this many is sampled; 32 by default. Whatever the edits, two samples stay
    /// from 3/4 to 3/2 of this apart. A sample takes 80 bits.
    pub sample_rate: NonZeroU32,
    /// What an edit does when it turns out to be costly.
    pub policy: Policy,
}

impl Default for Options {
    fn default() -> Self {
        Self { sample_rate: const { NonZeroU32::new(32).unwrap() }, policy: Policy::default() }
    }
}

impl Options {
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
}
