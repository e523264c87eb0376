//! Inference in rounds: index the grammar so far, then replace many repeats from that one index.

mod batches;
mod candidates;
mod groups;
mod packed;
mod periods;
mod round;
mod scan;
mod score;
mod spans;
mod tally;

use std::fmt;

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
    /// Rewriting the rules, and indexing them to list the candidates.
    Update,
    /// Counting the candidates' occurrences, and choosing among them.
    Selection,
}

/// A grammar in the making.
///
/// A *candidate* is a maximal repeat of 2 or more symbols in the bodies of the rules so far, with
/// two or more occurrences that do not overlap. The one with the highest score becomes a rule,
/// until none scores above 0. Ties go to the longer word, then to the leftmost.
///
/// A [`round`](Self::round) indexes the bodies once and takes many candidates, best first, counting
/// each again when its turn comes. A repeat that only the round itself makes maximal waits for the
/// next, so the order is nearly greedy. [`step`](Self::step) is exactly greedy, at the cost of an
/// index for each rule.
///
/// On ordinary text of n symbols, the whole inference takes about ten rounds, and at its peak 9n to
/// 14n bytes beside the text. Long runs take more memory.
///
/// ```
/// use suffixlab_grammar::{Inference, Item, Strategy};
///
/// let text = b"abcd-abcd+abcd=bc";
/// let grammar = Inference::new(text, Strategy::MaxCompression, 0)?.finish();
/// assert!(grammar.rule(0).unwrap().eq(b"abcd".map(Item::Terminal)));
/// assert_eq!((grammar.rules(), grammar.size()), (1, 14));
/// # Ok::<(), suffixlab_grammar::InferError>(())
/// ```
#[derive(Clone)]
pub struct Inference<'a, T = u8> {
    terminals: Vec<T>,
    /// The start rule and then the others, each followed by a value above all rules that is its own.
    values: Vec<u32>,
    rules: usize,
    scorer: Scorer<'a>,
    /// Memory for each round's array of positions.
    rows: Vec<u32>,
}

impl<'a, T: Terminal> Inference<'a, T> {
    /// Starts from `text`, with no rules. Only [`Strategy::Random`] uses the `seed`: it takes each
    /// round's candidates in an order that depends on the seed and the text alone.
    ///
    /// Takes O(n) time for n bytes, and O(n log n) for n wider symbols.
    pub fn new(text: &[T], strategy: Strategy, seed: u64) -> Result<Self, InferError> {
        Self::start(text, Scorer::Strategy { strategy, seed })
    }

    /// Starts from `text`, and takes candidates by `score` while that is above 0.
    ///
    /// The score is also asked about upper bounds on the occurrences, so it should not fall as they
    /// grow. If it does, some candidates are passed over, and the grammar is still right.
    ///
    /// Rounds are slower than with a [`Strategy`], since no word can be skipped as too short.
    ///
    /// ```
    /// use suffixlab_grammar::{Inference, Repeat};
    ///
    /// // Only words of 5 or more symbols get a rule.
    /// let long = |repeat: Repeat| f64::from(repeat.length) - 4.0;
    /// assert_eq!(Inference::with_score(b"apple, apple; fig. fig", long)?.finish().rules(), 1);
    /// # Ok::<(), suffixlab_grammar::InferError>(())
    /// ```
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
        Ok(Self { terminals, values, rules: 0, scorer, rows: Vec::new() })
    }

    /// Runs rounds until no candidate is left.
    ///
    /// Scores usually fall by a constant factor in each round, so n symbols take O(log n) rounds.
    pub fn finish(mut self) -> Grammar<T> {
        while self.round(|_| {}) > 0 {}
        self.grammar()
    }

    /// Adds the rules of one round, and returns how many: 0 if no candidate is left.
    ///
    /// Takes O(m log m) time for a grammar of size m, most of it in a few linear passes. Only if
    /// overlaps spoil many candidates in a row can the search for the first rule take longer.
    ///
    /// ```
    /// use suffixlab_grammar::{Inference, Strategy};
    ///
    /// let mut inference = Inference::new(b"one,one;one.two:two!two", Strategy::MaxCompression, 0)?;
    /// assert_eq!(inference.round(|_| {}), 2);
    /// assert_eq!(inference.round(|_| {}), 0);
    /// # Ok::<(), suffixlab_grammar::InferError>(())
    /// ```
    pub fn round(&mut self, on_phase: impl FnMut(Phase)) -> usize {
        self.advance(Pace::after(self.rules), on_phase)
    }

    /// Adds a rule for the best candidate, and returns whether there was one.
    ///
    /// Takes about as long as a [`round`](Self::round), and longer if the text has many long runs.
    ///
    /// ```
    /// use suffixlab_grammar::{Inference, Strategy};
    ///
    /// let mut inference = Inference::new(b"one,one;one.two:two!two", Strategy::MaxCompression, 0)?;
    /// assert!(inference.step(|_| {}));
    /// assert_eq!(inference.grammar().rules(), 1);
    /// # Ok::<(), suffixlab_grammar::InferError>(())
    /// ```
    pub fn step(&mut self, on_phase: impl FnMut(Phase)) -> bool {
        self.advance(Pace::One, on_phase) > 0
    }

    /// The grammar so far. It generates the text at every stage. Takes time linear in its size.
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
        let symbols = self.symbols();
        for mut listing in pace.listings(&self.scorer, self.values.len()) {
            on_phase(Phase::Update);
            let grouped = (!self.scorer.uses_names())
                .then(|| groups::list(&self.values, &mut self.rows, listing.clone()));
            match grouped.flatten() {
                Some(filled) => listing = filled,
                None => scan::list(&mut self.values, &mut self.rows, &mut listing),
            }

            on_phase(Phase::Selection);
            let mut spans = Spans::new(&mut self.values, symbols);
            if round::take(&mut spans, &self.rows, &self.scorer, listing, pace) {
                on_phase(Phase::Update);
                let added = spans.rewrite();
                self.rules += added;
                self.rows.truncate(self.values.len());
                self.rows.shrink_to_fit();
                return added;
            }
        }
        0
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
