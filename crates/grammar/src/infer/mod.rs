//! Inference in rounds: index the grammar so far, then replace many repeats from that one index.

mod candidates;
mod round;
mod score;
mod spans;
mod tally;

use std::fmt;

use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Alphabet, Esa, Text};
use suffixlab_recode::Strategy;

use self::round::Pace;
pub use self::score::Repeat;
use self::score::Scorer;
use self::spans::Spans;
use crate::grammar::Bodies;
use crate::{Grammar, InferError, Terminal};

/// The most symbols in a text. Its grammar can be somewhat longer on the way, and must fit an index.
pub const MAX_LEN: usize = 1 << 30;

/// A kind of work. An [`Inference`] names each as it turns to it, so that a caller can time them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Rewriting the rules, and bringing their index up to date.
    Update,
    /// Listing candidates, and counting their occurrences.
    Selection,
}

/// A grammar in the making.
///
/// A *candidate* is a maximal repeat of 2 or more symbols in the bodies of the rules so far, with
/// two or more occurrences that do not overlap. The one with the highest score becomes a rule,
/// until none scores above 0. Ties go to the longer word, then to the leftmost.
///
/// A [`round`](Self::round) builds one suffix array and takes many candidates from it, best first,
/// counting each again when its turn comes. A repeat that only the round itself makes maximal waits
/// for the next, so the order is nearly greedy. Scores fall by a constant factor in a round, which
/// takes linear time but for sorting. [`step`](Self::step) is exactly greedy, at a build for each rule.
#[derive(Clone)]
pub struct Inference<'a, T = u8> {
    terminals: Vec<T>,
    /// The start rule and then the others, each followed by a value above all rules that is its own.
    values: Vec<u32>,
    rules: usize,
    scorer: Scorer<'a>,
    esa: Esa,
    scratch: Vec<u32>,
}

impl<'a, T: Terminal> Inference<'a, T> {
    /// Starts from `text`, with no rules. Only [`Strategy::Random`] uses the `seed`: it takes each
    /// round's candidates in an order that depends on the seed and the text alone.
    pub fn new(text: &[T], strategy: Strategy, seed: u64) -> Result<Self, InferError> {
        Self::start(text, Scorer::Strategy { strategy, seed })
    }

    /// Starts from `text`, and takes candidates by `score` while that is above 0.
    ///
    /// The score is also asked about upper bounds on the occurrences, so it should not fall as they
    /// grow. If it does, some candidates are passed over, and the grammar is still right.
    pub fn with_score(
        text: &[T],
        score: impl Fn(Repeat) -> f64 + Send + Sync + 'a,
    ) -> Result<Self, InferError> {
        Self::start(text, Scorer::Own(std::sync::Arc::new(score)))
    }

    fn start(text: &[T], scorer: Scorer<'a>) -> Result<Self, InferError> {
        if text.len() > MAX_LEN {
            return Err(InferError::TooLong { len: text.len() });
        }
        let (terminals, mut values) = T::encode(text);
        values.reserve_exact(1);
        values.push(terminals.len() as u32);
        Ok(Self { terminals, values, rules: 0, scorer, esa: Esa::default(), scratch: Vec::new() })
    }

    /// Runs rounds until no candidate is left.
    pub fn finish(mut self) -> Grammar<T> {
        while self.round(|_| {}) > 0 {}
        self.grammar()
    }

    /// Adds the rules of one round, and returns how many: 0 if no candidate is left.
    pub fn round(&mut self, on_phase: impl FnMut(Phase)) -> usize {
        self.advance(Pace::Many, on_phase)
    }

    /// Adds a rule for the best candidate, and returns whether there was one.
    pub fn step(&mut self, on_phase: impl FnMut(Phase)) -> bool {
        self.advance(Pace::One, on_phase) > 0
    }

    /// The grammar so far. It generates the text at every stage.
    pub fn grammar(&self) -> Grammar<T> {
        let (mut bodies, symbols) = (Bodies::default(), self.symbols());
        for body in self.values.split(|&value| value >= symbols).take(self.rules + 1) {
            bodies.push(body.iter().copied());
        }
        Grammar { terminals: self.terminals.clone(), bodies }
    }

    /// The number of terminals and rules, which is the least value that ends a body.
    fn symbols(&self) -> u32 {
        (self.terminals.len() + self.rules) as u32
    }

    fn advance(&mut self, pace: Pace, mut on_phase: impl FnMut(Phase)) -> usize {
        on_phase(Phase::Update);
        self.index();

        on_phase(Phase::Selection);
        let spans = Spans::new(&self.values, self.symbols(), std::mem::take(&mut self.scratch));
        let spans = round::run(spans, &self.esa, &self.scorer, pace);

        on_phase(Phase::Update);
        let added = spans.rules();
        // The LCP values have served, and lend their memory.
        let (sa, lcp) = std::mem::take(&mut self.esa).into_parts();
        let (values, scratch) = spans.rewrite(lcp);
        self.esa = Esa::from_parts(sa, std::mem::replace(&mut self.values, values));
        (self.scratch, self.rules) = (scratch, self.rules + added);
        added
    }

    fn index(&mut self) {
        let mut alphabet = Alphabet::default();
        for _ in 0..=self.symbols() as usize + self.rules {
            alphabet.grow();
        }
        let text = Text::from_codes(&self.values, alphabet).expect("the limit leaves room");
        Libsais
            .build_into(&text, &mut self.esa, &mut self.scratch)
            .expect("libsais takes every text, and fails only when memory runs out");
    }
}

impl<T> fmt::Debug for Inference<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inference")
            .field("rules", &self.rules)
            .field("size", &self.values.len())
            .finish_non_exhaustive()
    }
}
