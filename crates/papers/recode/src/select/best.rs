//! The candidate with the highest score, by a plain scan.
//!
//! An interval's rows bound its occurrences, and so its score. A scan of the LCP values alone
//! shortlists the highest bounds, and the text is read only for those. Where overlaps make the
//! bounds useless, as in runs, a slower scan finds tighter ones.

use std::cmp::Reverse;
use std::marker::PhantomData;

use suffixlab_esa::{Position, Step};

use super::candidates::{Interval, SHORTEST, for_each_candidate, for_each_interval, step_for};
use super::shortlist::Shortlist;
use crate::index::{Index, Sequence};

/// The shortlist holds this many intervals, and those tied with the last.
const SHORTLIST: usize = 256;

/// A score that never falls when the length or the occurrences grow. Only those above 0 count.
pub(super) trait Score {
    fn of(length: u32, occurrences: u32) -> i64;
    /// A length below which no word scores `score`.
    fn shortest_for(score: i64) -> u32;
}

pub(super) struct Length;

impl Score for Length {
    fn of(length: u32, _: u32) -> i64 {
        length.into()
    }

    fn shortest_for(score: i64) -> u32 {
        SHORTEST.max(score as u32)
    }
}

pub(super) struct Compression;

impl Score for Compression {
    fn of(length: u32, occurrences: u32) -> i64 {
        (i64::from(occurrences) - 1) * (i64::from(length) - 1) - 2
    }

    fn shortest_for(_: i64) -> u32 {
        SHORTEST
    }
}

/// A score, and the length that breaks its ties.
type Merit = (i64, u32);

const LEAST_MERIT: Merit = (1, SHORTEST);

fn merit<S: Score>(length: u32, occurrences: u32) -> Merit {
    (S::of(length, occurrences), length)
}

/// The best candidate read so far.
struct Search<'a, I, S> {
    index: &'a I,
    best: Option<Step>,
    /// The merit of `best`: an interval whose bound is below it need not be read.
    to_beat: Merit,
    rows_read: usize,
    score: PhantomData<S>,
}

pub(super) fn choose<S: Score>(index: &impl Index) -> Option<Step> {
    let mut search =
        Search { index, best: None, to_beat: LEAST_MERIT, rows_read: 0, score: PhantomData::<S> };
    if !search.through_shortlist() {
        search.through_all_candidates();
    }
    search.best
}

impl<I: Index, S: Score> Search<'_, I, S> {
    /// Reads an interval's occurrences, and returns how many remain if it is a candidate.
    fn read(&mut self, interval: Interval) -> Option<u32> {
        let first = self.index.row_of(interval.first_id);
        let step = step_for(self.index, first, interval.length, &mut self.rows_read)?;
        let occurrences = step.positions().len() as u32;
        let merit = merit::<S>(interval.length, occurrences);
        let leftmost = self.best.as_ref().map_or(Position(u32::MAX), |best| best.positions()[0]);
        if (merit, Reverse(step.positions()[0])) > (self.to_beat, Reverse(leftmost)) {
            (self.best, self.to_beat) = (Some(step), merit);
        }
        Some(occurrences)
    }

    /// Returns whether the shortlist proved which candidate is best.
    fn through_shortlist(&mut self) -> bool {
        let mut list = Shortlist::new(SHORTLIST, LEAST_MERIT);
        for_each_interval(self.index, SHORTEST, |interval, ()| {
            list.offer(merit::<S>(interval.length, interval.rows), interval);
            S::shortest_for(list.floor().0)
        });

        let floor = list.floor();
        for (bound, interval) in list.into_sorted() {
            if bound < self.to_beat {
                break;
            }
            if self.rows_read > self.index.text().len() {
                return false;
            }
            self.read(interval);
        }
        self.to_beat >= floor
    }

    fn through_all_candidates(&mut self) {
        let bound = |&(interval, most): &(Interval, u32)| merit::<S>(interval.length, most);
        let mut listed = Vec::new();
        for_each_candidate(self.index, S::shortest_for(self.to_beat.0), |interval, most| {
            listed.extend(Some((interval, most)).filter(|entry| bound(entry) >= self.to_beat));
        });
        if let Some(&(likeliest, _)) = listed.iter().max_by_key(|entry| bound(entry)) {
            self.read(likeliest);
        }

        // Outer intervals first: a word has no more occurrences without overlap than its prefix.
        let mut prefixes: Vec<(Interval, u32)> = Vec::new();
        for (interval, most) in listed.into_iter().rev() {
            while prefixes.pop_if(|(prefix, _)| interval.first_row < prefix.first_row).is_some() {}
            let most = prefixes.last().map_or(most, |&(_, of_prefix)| most.min(of_prefix));
            if bound(&(interval, most)) >= self.to_beat {
                prefixes.extend(self.read(interval).map(|occurrences| (interval, occurrences)));
            }
        }
    }
}
