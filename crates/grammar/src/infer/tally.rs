//! Counting a candidate's occurrences among a round's spans, as cheaply as its rank allows.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::candidates::Candidate;
use super::score::{Key, Scorer};
use super::spans::Spans;

/// Words with this many rows and symbols may be periodic, and so have bounds far too high.
const MANY_ROWS: u32 = 64;
const LONG: u32 = 16;

/// How many rows ahead a count asks for their flags.
const PREFETCH_DISTANCE: usize = 16;

pub(super) struct Tally<'a, 'b> {
    pub spans: Spans<'a>,
    sa: &'b [u32],
    scorer: &'b Scorer<'b>,
    /// For a word that may be periodic, a prefix of nearly its length. The word has no more
    /// occurrences than that, so one count bounds a whole stretch of the words in a run.
    prefixes: HashMap<Candidate, Candidate>,
    prefix_counts: HashMap<Candidate, u32>,
    /// The occurrences of the candidate that was counted last.
    starts: Vec<u32>,
    words: [Vec<u32>; 2],
    /// The rows and symbols read, and how many may be. A count that passes that finds nothing: among
    /// spans, each of many overlapping occurrences can fail after a long read.
    pub work: usize,
    pub budget: usize,
}

impl<'a, 'b> Tally<'a, 'b> {
    pub fn new(spans: Spans<'a>, sa: &'b [u32], scorer: &'b Scorer) -> Self {
        let (prefixes, prefix_counts, starts, words) = Default::default();
        Self {
            spans,
            sa,
            scorer,
            prefixes,
            prefix_counts,
            starts,
            words,
            work: 0,
            budget: usize::MAX,
        }
    }

    /// Prepares for the candidates that are `listed`.
    pub fn expect(&mut self, listed: &[(Key, Candidate)]) {
        self.prefixes = near_prefixes(listed);
    }

    /// Makes a rule of `candidate`, which was the last to be counted. Returns the symbols removed.
    pub fn replace(&mut self, candidate: Candidate) -> usize {
        self.spans.replace(&self.starts, candidate.length);
        (self.starts.len() - 1) * (self.words[0].len() - 1)
    }

    /// Counts `candidate` in full, whatever its key.
    pub fn count(&mut self, candidate: Candidate) {
        self.gather(candidate);
        self.keep_whole_occurrences(candidate.length);
    }

    /// The candidate's key, or a bound on it that is below `to_beat`; and whether it is exact. If it
    /// is, the occurrences are in `starts`. The tests go from the cheapest to the dearest.
    pub fn judge(&mut self, candidate: Candidate, bound: Key, to_beat: Key) -> Option<(Key, bool)> {
        let scorer = self.scorer;
        let key = |length, count, leftmost| scorer.key(length, count, leftmost, candidate.name());
        let at_most = |count| key(candidate.length, count, bound.leftmost());
        if let Some(count) = self.count_of_prefix(candidate) {
            let bound = at_most(count)?;
            if bound < to_beat {
                return Some((bound, false));
            }
        }
        self.gather(candidate);
        let bound = at_most(self.starts.len() as u32)?;
        if bound < to_beat {
            return Some((bound, false));
        }
        let length = self.keep_whole_occurrences(candidate.length);
        Some((key(length, self.starts.len() as u32, *self.starts.first()?)?, true))
    }

    fn count_of_prefix(&mut self, candidate: Candidate) -> Option<u32> {
        let prefix =
            *Some(candidate).filter(may_be_periodic).and_then(|c| self.prefixes.get(&c))?;
        Some(*self.prefix_counts.entry(prefix).or_insert_with(|| {
            self.work += prefix.rows as usize;
            self.starts.clear();
            self.starts.extend_from_slice(&self.sa[prefix.range()]);
            sort_distinct(&mut self.starts, self.sa.len());
            self.starts.dedup_by(|start, taken| *start - *taken < prefix.length);
            self.starts.len() as u32
        }))
    }

    /// Makes `starts` the occurrences that pass the quick test.
    fn gather(&mut self, candidate: Candidate) {
        let rows = &self.sa[candidate.range()];
        self.work += rows.len();
        self.starts.clear();
        self.starts.resize(rows.len(), 0);
        let mut kept = 0;
        for (row, &start) in rows.iter().enumerate() {
            if let Some(&ahead) = rows.get(row + PREFETCH_DISTANCE) {
                self.spans.prefetch(ahead);
            }
            self.starts[kept] = start;
            kept += usize::from(self.spans.may_read(start, start + candidate.length));
        }
        self.starts.truncate(kept);
    }

    /// Keeps those of `starts` that still read as the first does, from left to right and without
    /// overlap. Returns the word's length, in which a span counts as one.
    fn keep_whole_occurrences(&mut self, length: u32) -> u32 {
        sort_distinct(&mut self.starts, self.sa.len());
        let ([first, other], mut free) = (&mut self.words, 0);
        first.clear();
        let mut kept = 0;
        for index in 0..self.starts.len() {
            if let Some(&ahead) = self.starts.get(index + PREFETCH_DISTANCE) {
                self.spans.prefetch_items(ahead);
            }
            let start = self.starts[index];
            if start < free || self.work > self.budget {
                continue;
            }
            let is_whole = self.spans.read(start, start + length, other);
            self.work += other.len();
            if is_whole && first.is_empty() {
                std::mem::swap(first, other);
            } else if !is_whole || first != other {
                continue;
            }
            (self.starts[kept], free) = (start, start + length);
            kept += 1;
        }
        self.starts.truncate(if self.work > self.budget { 0 } else { kept });
        first.len() as u32
    }
}

fn may_be_periodic(candidate: &Candidate) -> bool {
    candidate.rows >= MANY_ROWS && candidate.length >= LONG
}

/// For each word that may be periodic, a listed prefix that is at most a sixteenth shorter.
fn near_prefixes(listed: &[(Key, Candidate)]) -> HashMap<Candidate, Candidate> {
    let mut words: Vec<Candidate> = listed.iter().map(|c| c.1).filter(may_be_periodic).collect();
    words.sort_unstable_by_key(|word| (word.first_row, Reverse(word.rows)));
    let (mut outer, mut prefixes) = (Vec::<Candidate>::new(), HashMap::new());
    for word in words {
        while outer.pop_if(|prefix| prefix.range().end <= word.first_row as usize).is_some() {}
        match outer.last().filter(|prefix| word.length - prefix.length <= word.length / 16) {
            Some(&prefix) => drop(prefixes.insert(word, prefix)),
            None => outer.push(word),
        }
    }
    prefixes
}

/// Sorts values below `limit`, through a bit set when they are dense enough to fill one.
fn sort_distinct(values: &mut Vec<u32>, limit: usize) {
    if limit / 64 > 4 * values.len() {
        return values.sort_unstable();
    }
    let mut bits = vec![0u64; limit / 64 + 1];
    values.drain(..).for_each(|value| bits[value as usize / 64] |= 1 << (value % 64));
    for (first, mut word) in (0..).step_by(64).zip(bits) {
        while word != 0 {
            values.push(first + word.trailing_zeros());
            word &= word - 1;
        }
    }
}
