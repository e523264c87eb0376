//! What orders the candidates.

use std::cmp::Reverse;
use std::sync::Arc;

use suffixlab_recode::Strategy;

/// What a score is given to judge a candidate by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeat {
    /// Its symbols, of which a rule counts as one: 2 or more.
    pub length: u32,
    /// Its occurrences without overlap: 2 or more.
    pub occurrences: u32,
}

/// A score above 0, and what breaks its ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    /// The bits of positive floats are in the order of their values.
    score: u64,
    length: u32,
    leftmost: Reverse<u32>,
}

impl Key {
    /// The least key with `share` of this one's score.
    pub fn scaled(self, share: f64) -> Self {
        Self { score: (share * f64::from_bits(self.score)).to_bits(), ..Self::default() }
    }

    pub fn leftmost(self) -> u32 {
        self.leftmost.0
    }
}

#[derive(Clone)]
pub(super) enum Scorer<'a> {
    Strategy { strategy: Strategy, seed: u64 },
    Own(Arc<dyn Fn(Repeat) -> f64 + Send + Sync + 'a>),
}

impl Scorer<'_> {
    /// The key of a word, if it is worth a rule. `name` tells a round's candidates apart.
    #[inline]
    pub fn key(&self, length: u32, occurrences: u32, leftmost: u32, name: u64) -> Option<Key> {
        if length < 2 || occurrences < 2 {
            return None;
        }
        let score = match self {
            Self::Own(score) => score(Repeat { length, occurrences }),
            Self::Strategy { strategy, seed } => match strategy.score(length, occurrences) {
                Some(score) => score as f64,
                // So close together that one round reaches them all.
                None => (1 << 40 | mix(mix(*seed) ^ name) >> 32) as f64,
            },
        };
        (score > 0.0).then_some(Key { score: score.to_bits(), length, leftmost: Reverse(leftmost) })
    }

    /// A length below which no word reaches `floor` with so many `occurrences`, which are 2 or more.
    #[inline]
    pub fn least_length(&self, occurrences: usize, floor: Key) -> usize {
        let score = (f64::from_bits(floor.score) as u32).max(1) as usize;
        match self {
            Self::Strategy { strategy: Strategy::MaxCompression, .. } => {
                score.saturating_add(2).div_ceil(occurrences - 1).saturating_add(1).max(2)
            }
            Self::Strategy { strategy: Strategy::Longest, .. } => score.max(2),
            _ => 2,
        }
    }

    /// Whether scores depend on the candidates' names, which are then rows of the suffix array.
    pub fn uses_names(&self) -> bool {
        matches!(self, Self::Strategy { strategy: Strategy::Random, .. })
    }
}

/// One output of SplitMix64. It is here so that no dependency can change a seed's grammar.
fn mix(state: u64) -> u64 {
    let mut bits = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}
