//! The maximal repeats that a round may take: those with the highest bounds on their scores.

use std::cmp::Reverse;
use std::ops::Range;

use super::score::{Key, Scorer};

/// A maximal repeat, as an interval of *rows*: the entries of an array of positions in which the
/// occurrences of each candidate stand side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Candidate {
    pub first_row: u32,
    pub rows: u32,
    pub length: u32,
}

impl Candidate {
    pub fn range(self) -> Range<usize> {
        self.first_row as usize..(self.first_row + self.rows) as usize
    }

    pub fn name(self) -> u64 {
        u64::from(self.first_row) << 32 | u64::from(self.length)
    }
}

/// Every candidate that was offered and whose bound is at or above the floor.
#[derive(Clone)]
pub(super) struct Listing<'a> {
    scorer: &'a Scorer<'a>,
    share: f64,
    most: usize,
    /// These may still include some that the floor has passed.
    listed: Vec<(Key, Candidate)>,
    offered: usize,
    floor: Key,
}

impl<'a> Listing<'a> {
    /// Will keep the candidates that may have `share` of the highest score, or the `most` best.
    pub fn new(scorer: &'a Scorer, share: f64, most: usize) -> Self {
        Self { scorer, share, most, listed: Vec::new(), offered: 0, floor: Key::default() }
    }

    /// Considers a maximal repeat, given where its first and last occurrences start.
    ///
    /// Before it raises the floor, `recount` may give a tighter bound on its occurrences.
    #[inline]
    pub fn offer(
        &mut self,
        candidate: Candidate,
        (leftmost, rightmost): (u32, u32),
        recount: impl FnOnce() -> Option<u32>,
    ) {
        let key = |count| self.scorer.key(candidate.length, count, leftmost, candidate.name());
        let room = (rightmost - leftmost) / candidate.length + 1;
        let Some(mut bound) = key(room.min(candidate.rows)) else { return };
        if bound.scaled(self.share) > self.floor
            && let Some(count) = recount()
        {
            let Some(tighter) = key(count) else { return };
            bound = tighter;
        }
        self.offered += 1;
        if bound >= self.floor {
            self.floor = self.floor.max(bound.scaled(self.share));
            self.listed.push((bound, candidate));
            if self.listed.len() / 2 > self.most {
                let last = self.listed.select_nth_unstable_by_key(self.most, |c| Reverse(c.0)).1;
                self.floor = self.floor.max(last.0);
                self.listed.retain(|entry| entry.0 >= self.floor);
            }
        }
    }

    /// A word with at most this many `occurrences` need not be offered if it is shorter than this.
    #[inline]
    pub fn least_length(&self, occurrences: usize) -> usize {
        self.scorer.least_length(occurrences, self.floor)
    }

    /// The candidates with their bounds, and the floor if any candidate may be below it.
    pub fn finish(mut self) -> (Vec<(Key, Candidate)>, Option<Key>) {
        self.listed.retain(|entry| entry.0 >= self.floor);
        let is_whole = self.listed.len() == self.offered
            && self.least_length(2) == self.scorer.least_length(2, Key::default());
        (self.listed, Some(self.floor).filter(|_| !is_whole))
    }
}
