//! Choosing the next repeat to replace.

mod best;
mod candidates;
mod random;

use rand_pcg::Pcg64;
use rand_pcg::rand_core::SeedableRng;
use suffixlab_esa::Step;

use self::best::{Compression, Length};
use crate::recoder::{Recoder, with_index};

/// Which *candidate* a [`Selector`] takes.
///
/// A candidate is a maximal repeat of 2 or more symbols. Its occurrences are taken from left to
/// right, skipping any that overlaps the last one taken, and two or more must remain. Ties go to
/// the longer word, then to the leftmost first occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Any candidate, each as likely as the others.
    Random,
    /// The longest candidate.
    Longest,
    /// The candidate with the highest (occurrences - 1) x (length - 1) - 2, if that is above 0.
    MaxCompression,
}

/// Chooses steps by a [`Strategy`].
///
/// Its choices depend on the seed and the text alone, not on the engine or the platform.
#[derive(Clone, Debug)]
pub struct Selector {
    strategy: Strategy,
    rng: Pcg64,
}

impl Selector {
    /// A selector for `strategy`. Only [`Strategy::Random`] uses the `seed`.
    pub fn new(strategy: Strategy, seed: u64) -> Self {
        Self { strategy, rng: Pcg64::seed_from_u64(seed) }
    }

    /// The next step for the text that `recoder` holds, or `None` if the strategy has none left.
    ///
    /// [`Strategy::Random`] reads a few rows while candidates are plenty. The others scan all LCP
    /// values; [`Strategy::MaxCompression`] takes longer on a text with long runs, where it has to
    /// count the occurrences of many overlapping words.
    pub fn choose(&mut self, recoder: &Recoder) -> Option<Step> {
        with_index!(recoder, |index| match self.strategy {
            Strategy::Random => random::choose(index, &mut self.rng),
            Strategy::Longest => best::choose::<Length>(index),
            Strategy::MaxCompression => best::choose::<Compression>(index),
        })
    }
}
