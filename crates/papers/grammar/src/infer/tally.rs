//! Counting a candidate's occurrences among a round's spans, as cheaply as its rank allows.

use std::cmp::Reverse;

use super::candidates::Candidate;
use super::periods::{drop_overlaps, period};
use super::score::{Key, Scorer};
use super::spans::Spans;

/// Words with this many rows and symbols may be periodic, and so have bounds far too high.
const MANY_ROWS: u32 = 64;
const LONG: u32 = 16;

/// Up to this many occurrences are sorted without asking first whether they can overlap.
const FEW: usize = 8;

pub(super) struct Tally<'a, 'b> {
    spans: &'b mut Spans<'a>,
    rows: &'b [u32],
    scorer: &'b Scorer<'b>,
    prefixes: NearPrefixes,
    /// The occurrences of the candidate that was counted last, the leftmost first, and its items.
    starts: Vec<u32>,
    word: Vec<u32>,
    borders: Vec<u32>,
    /// The rows and symbols read.
    pub work: usize,
}

impl<'a, 'b> Tally<'a, 'b> {
    /// Prepares for the candidates that are `listed`.
    pub fn new(
        spans: &'b mut Spans<'a>,
        rows: &'b [u32],
        scorer: &'b Scorer,
        listed: &[(Key, Candidate)],
    ) -> Self {
        let prefixes = NearPrefixes::new(listed);
        let (starts, word, borders) = Default::default();
        Self { spans, rows, scorer, prefixes, starts, word, borders, work: 0 }
    }

    /// Makes a rule of `candidate`, which was the last to be counted. Returns the symbols removed.
    pub fn replace(&mut self, candidate: Candidate) -> usize {
        self.spans.replace(&self.starts, candidate.length, &self.word);
        (self.starts.len() - 1) * (self.word.len() - 1)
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
        at_most(self.starts.len() as u32)?;
        self.spans.read(self.starts[0], candidate.length, &mut self.word);
        self.work += self.word.len();
        let length = self.word.len() as u32;
        let bound = key(length, self.starts.len() as u32, bound.leftmost())?;
        if bound < to_beat {
            return Some((bound, false));
        }
        if self.starts.len() <= FEW || period(&self.word, &mut self.borders) < self.word.len() {
            self.work += self.starts.len();
            drop_overlaps(&mut self.starts, candidate.length, self.rows.len());
        } else {
            let leftmost = self.starts.iter().min()?;
            let index = self.starts.iter().position(|start| start == leftmost)?;
            self.starts.swap(0, index);
        }
        Some((key(length, self.starts.len() as u32, self.starts[0])?, true))
    }

    fn count_of_prefix(&mut self, candidate: Candidate) -> Option<u32> {
        let (prefix, count) = self.prefixes.of(candidate)?;
        Some(*count.get_or_insert_with(|| {
            self.work += prefix.rows as usize;
            self.starts.clear();
            self.starts.extend_from_slice(&self.rows[prefix.range()]);
            drop_overlaps(&mut self.starts, prefix.length, self.rows.len());
            self.starts.len() as u32
        }))
    }

    /// Makes `starts` the occurrences that no span has cut or hidden.
    fn gather(&mut self, candidate: Candidate) {
        let rows = &self.rows[candidate.range()];
        self.work += rows.len();
        self.starts.clear();
        let (spans, length) = (&*self.spans, candidate.length);
        for (index, chunk) in rows.chunks(64).enumerate() {
            rows.iter().skip(64 * (index + 1)).take(64).for_each(|&later| spans.prefetch(later));
            let is_whole = |start: u32| u64::from(spans.is_whole(start, start + length));
            let mut whole = chunk.iter().rfold(0, |bits, &start| bits << 1 | is_whole(start));
            self.starts.extend((0..whole.count_ones()).map(|_| {
                let row = whole.trailing_zeros();
                whole &= whole - 1;
                chunk[row as usize]
            }));
        }
    }
}

fn may_be_periodic(candidate: &Candidate) -> bool {
    candidate.rows >= MANY_ROWS && candidate.length >= LONG
}

/// For each word that may be periodic, a listed prefix that is at most a sixteenth shorter. The word
/// has no more occurrences than that, so one count bounds a whole stretch of the words in a run.
struct NearPrefixes {
    /// The words in the order of [`place`], each with its prefix's index.
    words: Vec<(Candidate, u32)>,
    /// The prefixes, each with its occurrences once they are counted.
    prefixes: Vec<(Candidate, Option<u32>)>,
}

/// A key that sorts each word before the longer words that start with it.
fn place(word: Candidate) -> (u32, Reverse<u32>) {
    (word.first_row, Reverse(word.rows))
}

impl NearPrefixes {
    fn new(listed: &[(Key, Candidate)]) -> Self {
        let periodic = listed.iter().map(|entry| entry.1).filter(may_be_periodic);
        let mut words = Vec::from_iter(periodic.map(|word| (word, 0)));
        words.sort_unstable_by_key(|entry| place(entry.0));
        let (mut outer, mut prefixes) = (Vec::<(Candidate, u32)>::new(), Vec::new());
        words.retain_mut(|(word, index)| {
            while outer.pop_if(|open| open.0.range().end <= word.first_row as usize).is_some() {}
            let near = outer.last().filter(|open| word.length - open.0.length <= word.length / 16);
            if let Some(prefix) = near {
                *index = prefix.1;
                return true;
            }
            outer.push((*word, prefixes.len() as u32));
            prefixes.push((*word, None));
            false
        });
        Self { words, prefixes }
    }

    fn of(&mut self, word: Candidate) -> Option<&mut (Candidate, Option<u32>)> {
        if !may_be_periodic(&word) {
            return None;
        }
        let found = self.words.binary_search_by_key(&place(word), |entry| place(entry.0)).ok()?;
        Some(&mut self.prefixes[self.words[found].1 as usize])
    }
}
