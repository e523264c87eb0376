//! Which moves a round accepts. All of it is integer arithmetic on a fixed seed, so that every
//! platform takes the same steps.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::RngCore;

use super::index::{Index, Word};

/// The rounds that `suffixlab grammar --optimize` runs, unless it is told otherwise.
pub const DEFAULT_ROUNDS: usize = 40;

/// Noise is counted in so many parts of an item.
const PARTS: usize = 16;

/// The last rounds of a cycle accept only gains.
const COLD_ROUNDS: usize = 3;

/// A shake bans one word in so many.
const WORDS_PER_BAN: u32 = 20;

/// A series of rounds that first damages the set of words, and then repairs it.
#[derive(Clone, Default)]
struct Cycle {
    rounds: usize,
    /// The noise in the first round, in items. It falls to nothing.
    noise: usize,
    /// The words that the first `ban_rounds` do without.
    ban: Ban,
    ban_rounds: usize,
    /// What the first round charges each word above its true cost. It halves with every round.
    tax: i64,
}

#[derive(Clone, Default)]
enum Ban {
    #[default]
    Nothing,
    /// These words, which are in order.
    Words(Vec<Word>),
    /// The words that have `symbol` at one end only: the last if `at_end`, and else the first.
    /// Words fit together best if, say, all of them have their space in front. No move of a single
    /// word leads there.
    Edge { symbol: u32, at_end: bool },
}

#[derive(Clone)]
pub(super) struct Schedule {
    generator: Pcg64Mcg,
    cycle: Cycle,
    /// The cycles that have begun, and the rounds of the last that have ended.
    cycles: usize,
    done: usize,
}

impl Default for Schedule {
    fn default() -> Self {
        let generator = Pcg64Mcg::new(0xCAFE_F00D_D15E_A5E5);
        Self { generator, cycle: Cycle::default(), cycles: 0, done: 0 }
    }
}

impl Schedule {
    /// Begins a round, which has the `words` to start from.
    pub fn begin_round(&mut self, index: &Index, words: &[Word]) {
        if self.done == self.cycle.rounds {
            self.cycle = self.next_cycle(index, words);
            (self.cycles, self.done) = (self.cycles + 1, 0);
        }
    }

    /// Ends a round, and returns whether that ends its cycle.
    pub fn end_round(&mut self) -> bool {
        self.done += 1;
        self.done == self.cycle.rounds
    }

    /// The first three cycles make up [`DEFAULT_ROUNDS`].
    fn next_cycle(&mut self, index: &Index, words: &[Word]) -> Cycle {
        match self.cycles {
            0 => Cycle { rounds: 5, noise: 1, ..Cycle::default() },
            2 => Cycle { rounds: 15, noise: 3, ..Cycle::default() },
            1 | 5 => {
                let ban = Ban::Edge { symbol: index.commonest, at_end: self.cycles == 1 };
                Cycle { rounds: 20, noise: 3, ban, ban_rounds: 8, tax: 64 }
            }
            cycles if cycles % 4 == 1 && !words.is_empty() => {
                let position = self.below(index.rows.len() as u32) as usize;
                let ban =
                    Ban::Edge { symbol: index.terminal(position), at_end: self.below(2) == 0 };
                Cycle { rounds: 24, noise: 3, ban, ban_rounds: 3, tax: 0 }
            }
            _ => {
                let banned = words.iter().copied().filter(|_| self.below(WORDS_PER_BAN) == 0);
                Cycle {
                    rounds: 12,
                    noise: 3,
                    ban: Ban::Words(banned.collect()),
                    ban_rounds: 2,
                    tax: 0,
                }
            }
        }
    }

    /// Whether this round may have `word`.
    pub fn allows(&self, word: Word, index: &Index) -> bool {
        match &self.cycle.ban {
            Ban::Words(banned) if self.done < self.cycle.ban_rounds => {
                banned.binary_search(&word).is_err()
            }
            &Ban::Edge { symbol, at_end } if self.done < self.cycle.ban_rounds => {
                let place = index.place(word);
                let has = [place.start, place.end - 1].map(|end| index.terminal(end) == symbol);
                has != [!at_end, at_end]
            }
            _ => true,
        }
    }

    /// A number below `limit`, or else 0.
    #[inline]
    pub fn below(&mut self, limit: u32) -> u32 {
        ((u64::from(self.generator.next_u32()) * u64::from(limit)) >> 32) as u32
    }

    /// The least gain for which to add one word.
    pub fn least_to_add(&mut self) -> i64 {
        self.least_gain() + (self.cycle.tax >> self.done)
    }

    /// The least gain for which to drop one word.
    pub fn least_to_drop(&mut self) -> i64 {
        self.least_gain() - (self.cycle.tax >> self.done)
    }

    /// This is 1 without noise. With noise, half of all draws accept a gain of 0.
    fn least_gain(&mut self) -> i64 {
        let Cycle { rounds, noise, .. } = self.cycle;
        let warm_rounds = (rounds - self.done).saturating_sub(COLD_ROUNDS);
        let noise = (noise * PARTS * warm_rounds / rounds) as u32;
        let parts = i64::from(self.below(2 * noise)) - i64::from(noise);
        parts.div_euclid(PARTS as i64) + 1
    }
}
