//! Choosing the next repeat to replace.

mod best;
mod candidates;
mod compression;
mod edge;
mod follow;
mod longest;
mod random;
mod shortlist;
#[cfg(test)]
mod tests;
mod watch;

use std::fmt;

use rand_pcg::Pcg64;
use rand_pcg::rand_core::SeedableRng;
use suffixlab_esa::Step;

use self::best::{Compression, Length, Score};
use self::compression::Families;
use self::follow::{QueueKeeper, Unsure};
use self::longest::Places;
use crate::auto::Layout;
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

impl Strategy {
    /// The score of a word of `length` symbols that has this many `occurrences` without overlap.
    /// [`Random`](Self::Random) has none.
    ///
    /// ```
    /// # use suffixlab_recode::Strategy;
    /// assert_eq!(Strategy::MaxCompression.score(4, 3), Some(4));
    /// assert_eq!(Strategy::Longest.score(5, 3), Some(5));
    /// ```
    #[inline]
    pub fn score(self, length: u32, occurrences: u32) -> Option<i64> {
        match self {
            Self::Random => None,
            Self::Longest => Some(Length::of(length, occurrences)),
            Self::MaxCompression => Some(Compression::of(length, occurrences)),
        }
    }
}

/// Chooses steps by a [`Strategy`].
///
/// Its choices depend on the seed and the text alone, not on the engine or the platform. The
/// first choice by a score takes linear time; [`choose`](Self::choose) gives the cost of the others.
///
/// ```
/// # use suffixlab_recode::*;
/// let mut index = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, Engine::Auto);
/// let mut selector = Selector::new(Strategy::Longest, 0);
///
/// // GAAG is the longest repeat, but its two occurrences overlap. AAG always follows a G, so it is
/// // not maximal. Only a text with more room between the two has a candidate.
/// assert_eq!(selector.choose(&index), None);
///
/// index = Recoder::new(Text::from_bytes(b"GAAGTGAAGC")?, Engine::Auto);
/// assert_eq!(selector.choose(&index), Some(Step::new(4, [Position(0), Position(5)])?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Selector {
    strategy: Strategy,
    rng: Pcg64,
    places: QueueKeeper<Places>,
    families: QueueKeeper<Families>,
}

impl Selector {
    /// A selector for `strategy`. Only [`Strategy::Random`] uses the `seed`.
    pub fn new(strategy: Strategy, seed: u64) -> Self {
        let (places, families) = Default::default();
        Self { strategy, rng: Pcg64::seed_from_u64(seed), places, families }
    }

    /// The next step for the text that `recoder` holds, or `None` if the strategy has none left.
    ///
    /// [`Strategy::Random`] reads a few rows while candidates are plenty. The others keep bounds on
    /// the scores from call to call, and read only what the last step touched and what has the
    /// highest bounds. They scan all LCP values when the bounds run out, after a rebuild, and when
    /// `recoder` did anything but replace the word that was chosen.
    pub fn choose(&mut self, recoder: &Recoder) -> Option<Step> {
        self.by_queue(recoder).unwrap_or_else(|Unsure| self.by_scan(recoder))
    }

    fn by_queue(&mut self, recoder: &Recoder) -> Result<Option<Step>, Unsure> {
        let version = recoder.version;
        match (recoder.layout(), self.strategy) {
            (Layout::Linked(index), Strategy::Longest) => self.places.best(index, version),
            (Layout::Blocked(index), Strategy::Longest) => self.places.best(index, version),
            (Layout::Linked(index), Strategy::MaxCompression) => self.families.best(index, version),
            (Layout::Blocked(index), Strategy::MaxCompression) => {
                self.families.best(index, version)
            }
            _ => Err(Unsure),
        }
    }

    fn by_scan(&mut self, recoder: &Recoder) -> Option<Step> {
        with_index!(recoder, |index| match self.strategy {
            Strategy::Random => random::choose(index, &mut self.rng),
            Strategy::Longest => best::choose::<Length>(index),
            Strategy::MaxCompression => best::choose::<Compression>(index),
        })
    }
}

impl fmt::Debug for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Selector").field("strategy", &self.strategy).finish_non_exhaustive()
    }
}
