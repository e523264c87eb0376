//! A search for a smaller grammar, over the sets of words that its rules may spell.

mod blend;
mod gains;
mod index;
mod parse;
mod plan;
mod rules;
mod schedule;

use std::fmt;

use self::blend::{Outline, blend};
use self::gains::Gains;
use self::index::{Index, Word};
use self::parse::Parse;
use self::plan::Plan;
use self::rules::Rules;
pub use self::schedule::DEFAULT_ROUNDS;
use self::schedule::Schedule;
use crate::{ExpandError, Grammar, Terminal};

/// Makes a grammar smaller, a round at a time.
///
/// It keeps only the *words* that the rules spell. A [`round`](Self::round) parses the text and
/// every word into the fewest items, which is the *minimal parsing* of Carrascosa, Coste, Gallé and
/// Infante-Lopez. It then drops the words that cost more than they save, and adds repeats that save
/// more than they cost. Some rounds also accept a small loss, to leave a local minimum.
///
/// The result depends on the first grammar and the number of rounds alone. It is never larger than
/// the first grammar, nor than the result of fewer rounds. The search takes 60 to 100 bytes for each
/// symbol of the text.
///
/// ```
/// use suffixlab_grammar::{DEFAULT_ROUNDS, Inference, Optimizer, Strategy};
///
/// let text = b"how much wood would a woodchuck chuck if a woodchuck could chuck wood";
/// let first = Inference::new(text, Strategy::Longest, 0)?.finish();
/// let mut optimizer = Optimizer::new(first.clone())?;
/// for _ in 0..DEFAULT_ROUNDS {
///     optimizer.round();
/// }
/// assert!(optimizer.grammar().size() < first.size());
/// assert!(optimizer.grammar().generates(text));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Optimizer<T = u8> {
    smallest: Grammar<T>,
    /// The words of the first grammar, until the first round takes them.
    first_words: Option<Vec<Word>>,
    /// The parse that the current cycle started from.
    settled: Outline,
    index: Index,
    parse: Parse,
    gains: Gains,
    schedule: Schedule,
}

impl<T: Terminal> Optimizer<T> {
    /// Starts from `grammar`, unless its text has more than [`MAX_LEN`](crate::MAX_LEN) symbols.
    ///
    /// Expands and indexes the text, in O(n log n) time for n symbols.
    pub fn new(grammar: Grammar<T>) -> Result<Self, ExpandError> {
        let (index, words) = Index::new(&grammar)?;
        let (settled, parse, gains, schedule) = Default::default();
        Ok(Self {
            smallest: grammar,
            first_words: Some(words),
            settled,
            index,
            parse,
            gains,
            schedule,
        })
    }

    /// Runs one round, and returns the size of the smallest grammar so far. A round that finds
    /// nothing smaller is no reason to stop: the search gains most at the end of each cycle of rounds.
    ///
    /// Takes O(n log n) time on ordinary and periodic texts alike: about as long as inferring the
    /// first grammar.
    pub fn round(&mut self) -> usize {
        if let Some(words) = self.first_words.take() {
            self.settle(words);
        }
        self.schedule.begin_round(&self.index, &self.parse.words);
        let mut plan = Plan::new(&self.parse);
        plan.drop_words(&mut self.schedule);
        let offers = self.gains.offers(&self.index, &self.parse, &mut self.schedule);
        plan.add_words(&offers, &self.gains);

        let mut words = plan.into_words();
        words.retain(|&word| self.schedule.allows(word, &self.index));
        self.parse(words);
        if self.schedule.end_round() {
            self.settle(blend(&self.settled, &Outline::new(&self.parse)));
        }
        self.smallest.size()
    }

    /// Makes `words` the start of the next cycle.
    fn settle(&mut self, words: Vec<Word>) {
        self.parse(words);
        self.settled = Outline::new(&self.parse);
    }

    /// Makes `words` the current ones, and keeps their grammar if it is the smallest.
    fn parse(&mut self, words: Vec<Word>) {
        self.parse.update(&self.index, words);
        let rules = Rules::new(&self.parse);
        if rules.size < self.smallest.size() {
            self.smallest.bodies = rules.bodies(&self.index, self.smallest.terminals.len());
        }
    }

    /// The smallest grammar so far.
    pub fn grammar(&self) -> &Grammar<T> {
        &self.smallest
    }

    /// Runs `rounds` more rounds, and returns the smallest grammar.
    ///
    /// ```
    /// use suffixlab_grammar::{Grammar, Optimizer};
    ///
    /// // The text `abcd` three times, with no rule.
    /// let file = r#"{"format":1,"start":[97,98,99,100,97,98,99,100,97,98,99,100],"rules":[]}"#;
    /// let grammar = Optimizer::new(Grammar::load(file.as_bytes())?)?.finish(5);
    /// assert_eq!((grammar.rules(), grammar.size()), (1, 9));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finish(mut self, rounds: usize) -> Grammar<T> {
        for _ in 0..rounds {
            self.round();
        }
        self.smallest
    }
}

impl<T: Terminal> fmt::Debug for Optimizer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimizer").field("size", &self.smallest.size()).finish_non_exhaustive()
    }
}
