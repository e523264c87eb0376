//! One round: candidates leave a queue of upper bounds, and are counted again as they do.

use std::collections::BinaryHeap;

use super::candidates::Listing;
use super::score::{Key, Scorer};
use super::spans::Spans;
use super::tally::Tally;

/// A round ends when scores have fallen to this share of its first. A larger share keeps closer to
/// the greedy order, in more rounds.
const SHARE: f64 = 0.25;

/// The share once there are so many rules. Each of the first rules shapes much of the grammar, so
/// their order matters. The later ones are many and small, and their errors cancel.
const LATE_SHARE: f64 = 0.0625;
const LATE_RULES: usize = 100;

/// A round lists at least one candidate for each so many symbols, if there are that many in reach.
const SYMBOLS_EACH: usize = 8;
const FEWEST: usize = 1024;

/// A round that has read this many rows for each symbol ends, since a new index would cost less.
const ROWS_EACH: usize = 24;
/// One that has no rule yet searches on to this many times that.
const PATIENCE: usize = 3;

/// A round also ends when it has read this many rows for each symbol that is *left* without finding
/// a rule. In a run, the first rule leaves hardly any.
const ROWS_IN_VAIN: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    /// Just the best candidate, whatever it costs to find.
    One,
    /// The candidates down to this share of the best score.
    Many { share: f64 },
}

impl Pace {
    /// The pace of a round when there are so many `rules`.
    pub fn after(rules: usize) -> Self {
        Self::Many { share: if rules < LATE_RULES { SHARE } else { LATE_SHARE } }
    }

    /// The listings that a round tries in turn, until one gives a rule. The second keeps every
    /// candidate, and is needed only if overlaps made every bound in the first too high.
    pub fn listings<'a>(self, scorer: &'a Scorer, symbols: usize) -> [Listing<'a>; 2] {
        let share = match self {
            Self::One => SHARE,
            Self::Many { share } => share,
        };
        let best = Listing::new(scorer, share, FEWEST + symbols / SYMBOLS_EACH);
        [best, Listing::new(scorer, 0.0, usize::MAX)]
    }
}

/// Adds rules to `spans`, best first. Returns false if it adds none although some candidate may be
/// missing from the `listing`.
pub(super) fn take(
    spans: &mut Spans,
    rows: &[u32],
    scorer: &Scorer,
    listing: Listing,
    pace: Pace,
) -> bool {
    let (candidates, listed_floor) = listing.finish();
    let mut floor = listed_floor.unwrap_or_default();
    let mut tally = Tally::new(spans, rows, scorer, &candidates);
    let mut queue = BinaryHeap::from(candidates);
    let (mut left, most_work) = (rows.len(), ROWS_EACH * rows.len());
    // There is no budget until there is a rule.
    let (mut budget, mut best_counted) = (None, None);
    while let Some((bound, candidate)) = queue.pop().filter(|top| top.0 >= floor) {
        let to_beat = queue.peek().map_or(floor, |next| next.0.max(floor));
        match tally.judge(candidate, bound, to_beat) {
            Some((key, _)) if key >= to_beat => {
                left -= tally.replace(candidate);
                let Pace::Many { share } = pace else { return true };
                floor = floor.max(key.scaled(share));
                budget = Some(most_work.min(tally.work + ROWS_IN_VAIN * left));
            }
            Some((key, is_exact)) => {
                best_counted = best_counted.max(is_exact.then_some((key, candidate)));
                queue.extend(Some((key, candidate)).filter(|_| key >= floor));
            }
            None => {}
        }
        if budget.is_some_and(|budget| tally.work > budget) {
            break;
        }
        let is_stuck = budget.is_none() && tally.work > PATIENCE * most_work;
        if let Some((key, candidate)) = best_counted.filter(|_| is_stuck && pace != Pace::One) {
            // Many words in runs score nearly the same, and any of them will do.
            if let Some((_, true)) = tally.judge(candidate, key, Key::default()) {
                tally.replace(candidate);
                return true;
            }
        }
    }
    budget.is_some() || listed_floor.is_none()
}
