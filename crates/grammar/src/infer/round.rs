//! One round: candidates leave a queue of upper bounds, and are counted again as they do.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use suffixlab_esa::Esa;

use super::candidates::{self, Candidate, Listing};
use super::score::{Key, Scorer};
use super::spans::Spans;

/// A round ends when scores have fallen to this share of its first. A larger share keeps closer to
/// the greedy order, in more rounds.
const SHARE: f64 = 0.25;

/// A round lists at least one candidate for each so many symbols, if there are that many in reach.
const SYMBOLS_EACH: usize = 8;
const FEWEST: usize = if cfg!(test) { 2 } else { 1024 };

/// A round that has read this many rows for each symbol ends, since a new index would cost less.
const ROWS_EACH: usize = 24;
/// One that has no rule yet searches on to this many times that.
const PATIENCE: usize = 3;

/// A round also ends when it has read this many rows for each symbol that is *left* without finding
/// a rule. In a run, the first rule leaves hardly any.
const ROWS_IN_VAIN: usize = 6;

/// Words with this many rows and symbols may be periodic, and so have bounds far too high.
const MANY_ROWS: u32 = 64;
const LONG: u32 = 16;

/// How many rows ahead a count asks for their flags.
const PREFETCH_DISTANCE: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    /// Just the best candidate, whatever it costs to find.
    One,
    Many,
}

pub(super) struct Round<'a, 'b> {
    spans: Spans<'a>,
    sa: &'b [u32],
    scorer: &'b Scorer<'b>,
    /// For a word that may be periodic, a prefix of nearly its length. The word has no more
    /// occurrences than that, so one count bounds a whole stretch of the words in a run.
    prefixes: HashMap<Candidate, Candidate>,
    prefix_counts: HashMap<Candidate, u32>,
    /// The occurrences of the candidate that was counted last.
    starts: Vec<u32>,
    words: [Vec<u32>; 2],
    /// The rows and symbols read, and how many may be before the round looks to end.
    work: usize,
    budget: usize,
}

impl<'a, 'b> Round<'a, 'b> {
    /// Adds rules to `spans`: one or more, unless no candidate is left.
    pub fn run(spans: Spans<'a>, esa: &'b Esa, scorer: &'b Scorer, pace: Pace) -> Spans<'a> {
        let values = spans.values();
        let (prefixes, prefix_counts, starts, words, work, budget) = Default::default();
        let mut round = Self {
            spans,
            sa: esa.sa(),
            scorer,
            prefixes,
            prefix_counts,
            starts,
            words,
            work,
            budget,
        };
        let most = FEWEST + values.len() / SYMBOLS_EACH;
        let listing = candidates::list(values, esa, scorer, SHARE, most);
        let is_whole = listing.is_whole;
        round.take(listing, pace);
        if round.spans.rules() == 0 && !is_whole {
            // Overlaps made every listed bound too high.
            round.take(candidates::list(values, esa, scorer, 0.0, usize::MAX), pace);
        }
        round.spans
    }

    fn take(&mut self, Listing { candidates, mut floor, is_whole }: Listing, pace: Pace) {
        if is_whole {
            floor = Key::default();
        }
        self.prefixes = near_prefixes(&candidates);
        let mut queue = BinaryHeap::from(candidates);
        let (most_work, mut left) = (self.work + ROWS_EACH * self.sa.len(), self.sa.len());
        self.budget = most_work;
        let mut best_counted = None;
        while let Some((bound, candidate)) = queue.pop().filter(|top| top.0 >= floor) {
            let to_beat = queue.peek().map_or(floor, |next| next.0.max(floor));
            match self.judge(candidate, bound, to_beat) {
                Some((key, _)) if key >= to_beat => {
                    self.spans.replace(&self.starts, candidate.length);
                    if pace == Pace::One {
                        return;
                    }
                    floor = floor.max(key.scaled(SHARE));
                    left -= (self.starts.len() - 1) * (self.words[0].len() - 1);
                    self.budget = most_work.min(self.work + ROWS_IN_VAIN * left);
                }
                Some((key, is_exact)) => {
                    best_counted = best_counted.max(is_exact.then_some((key, candidate)));
                    queue.extend(Some((key, candidate)).filter(|_| key >= floor));
                }
                None => {}
            }
            if self.spans.rules() > 0 {
                if self.work > self.budget {
                    return;
                }
            } else if pace == Pace::Many
                && self.work > PATIENCE * self.budget
                && let Some((_, candidate)) = best_counted
            {
                // Many words in runs score nearly the same, and any of them will do.
                self.gather(candidate);
                self.keep_whole_occurrences(candidate.length);
                return self.spans.replace(&self.starts, candidate.length);
            }
        }
    }

    /// The candidate's key, or a bound on it that is below `to_beat`; and whether it is exact. If it
    /// is, the occurrences are in `starts`. The tests go from the cheapest to the dearest.
    fn judge(&mut self, candidate: Candidate, bound: Key, to_beat: Key) -> Option<(Key, bool)> {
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
        // Among spans, each of many overlapping occurrences can fail after a long read.
        let budget = if self.spans.rules() > 0 { self.budget } else { usize::MAX };
        let mut kept = 0;
        for index in 0..self.starts.len() {
            if let Some(&ahead) = self.starts.get(index + PREFETCH_DISTANCE) {
                self.spans.prefetch_items(ahead);
            }
            let start = self.starts[index];
            if start < free || self.work > budget {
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
        self.starts.truncate(if self.work > budget { 0 } else { kept });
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
