//! Carrying a queue of bounds from one step to the next.
//!
//! A queue holds bounds for all candidates above a floor. A scan makes a new one when it runs dry,
//! or when the index has renumbered its ids, which itself took linear time.

use suffixlab_esa::Step;

use crate::gapped::GappedText;
use crate::index::{Id, Index, Letter, Sequence};
use crate::version::{Version, Word};

/// The most steps that are left to the plain scan before a queue is tried again.
const LONGEST_PAUSE: u32 = 32;
const MOST_BREADTH: usize = 16;

/// The queue cannot say which candidate is best, or not for less than a scan costs.
pub(super) struct Unsure;

/// Upper bounds on a strategy's scores, in an index of type `I`.
pub(super) trait Queue<I> {
    /// Lists the highest bounds: `breadth` times as many as an ordinary text needs.
    fn scan(index: &I, breadth: usize) -> Self;
    /// Takes in the step that made a new symbol of `word`, at `at` and perhaps elsewhere.
    fn follow(&mut self, index: &I, word: &[Letter], at: Id);
    fn best(&mut self, index: &I) -> Result<Option<Step>, Unsure>;
}

/// A queue, and the index that it was right for.
#[derive(Clone)]
struct SavedQueue<Q> {
    queue: Q,
    version: Version,
    id_limit: usize,
    /// The word that it chose, and its letters.
    chosen: Option<(Word, Vec<Letter>)>,
}

#[derive(Clone)]
pub(super) struct QueueKeeper<Q> {
    kept: Option<SavedQueue<Q>>,
    /// Where a new queue is unsure at once, as in long runs, the plain scan takes over for a
    /// while. This is for how many steps, and how many of them are left.
    pause: u32,
    waiting: u32,
    /// How many times its usual size a new queue is. It doubles whenever a new queue is unsure,
    /// which happens when the highest bounds are mostly those of overlapping words.
    breadth: usize,
}

impl<Q> Default for QueueKeeper<Q> {
    fn default() -> Self {
        Self { kept: None, pause: 0, waiting: 0, breadth: 1 }
    }
}

impl<Q> QueueKeeper<Q> {
    /// The best candidate in `index`. If this is unsure, the caller has to scan.
    pub fn best<I>(&mut self, index: &I, version: Version) -> Result<Option<Step>, Unsure>
    where
        I: Index<Text = GappedText>,
        Q: Queue<I>,
    {
        let current = self.kept.take().and_then(|kept| kept.update_for(index, version));
        if let Some(Ok(best)) = current.map(|queue| self.ask(queue, index, version)) {
            return Ok(best);
        }
        if self.waiting > 0 {
            self.waiting -= 1;
            return Err(Unsure);
        }

        let best = self.ask(Q::scan(index, self.breadth), index, version);
        self.pause = if best.is_ok() { 0 } else { (2 * self.pause).clamp(1, LONGEST_PAUSE) };
        self.waiting = self.pause;
        self.breadth = MOST_BREADTH.min(self.breadth << u32::from(best.is_err()));
        best
    }

    /// Asks `queue` for the best step, and saves the queue for the next call if it has an answer.
    fn ask<I>(&mut self, mut queue: Q, index: &I, version: Version) -> Result<Option<Step>, Unsure>
    where
        I: Index<Text = GappedText>,
        Q: Queue<I>,
    {
        let (best, text) = (queue.best(index)?, index.text());
        let chosen = best.as_ref().map(|step| {
            let word = Word::of(step);
            (word, text.letters(text.id_at(word.start), word.length).collect())
        });
        self.kept = Some(SavedQueue { queue, version, id_limit: text.id_limit(), chosen });
        Ok(best)
    }
}

impl<Q> SavedQueue<Q> {
    /// The queue for `index`, if that is the one it knows, or that one after the chosen word was
    /// replaced. A caller may do anything else between two choices.
    fn update_for<I>(mut self, index: &I, version: Version) -> Option<Q>
    where
        I: Index<Text = GappedText>,
        Q: Queue<I>,
    {
        if version != self.version {
            let (word, letters) = self.chosen?;
            if !version.follows(self.version, word) || index.text().id_limit() != self.id_limit {
                return None;
            }
            self.queue.follow(index, &letters, index.text().id_at(word.start));
        }
        Some(self.queue)
    }
}
