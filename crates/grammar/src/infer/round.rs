//! One round: candidates leave a queue of upper bounds, and are counted again as they do.

use std::collections::BinaryHeap;

use suffixlab_esa::Esa;

use super::candidates::{self, Listing};
use super::score::{Key, Scorer};
use super::spans::Spans;
use super::tally::Tally;

/// A round ends when scores have fallen to this share of its first. A larger share keeps closer to
/// the greedy order, in more rounds.
const SHARE: f64 = 0.25;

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
    Many,
}

/// Adds rules to `spans`: one or more, unless no candidate is left.
pub(super) fn run<'a>(spans: Spans<'a>, esa: &Esa, scorer: &Scorer, pace: Pace) -> Spans<'a> {
    let values = spans.values();
    let mut tally = Tally::new(spans, esa.sa(), scorer);
    let listing =
        candidates::list(values, esa, scorer, SHARE, FEWEST + values.len() / SYMBOLS_EACH);
    let is_whole = listing.is_whole;
    take(&mut tally, listing, pace);
    if tally.spans.rules() == 0 && !is_whole {
        // Overlaps made every listed bound too high.
        take(&mut tally, candidates::list(values, esa, scorer, 0.0, usize::MAX), pace);
    }
    tally.spans
}

fn take(tally: &mut Tally, Listing { candidates, mut floor, is_whole }: Listing, pace: Pace) {
    if is_whole {
        floor = Key::default();
    }
    tally.expect(&candidates);
    let mut queue = BinaryHeap::from(candidates);
    let mut left = tally.spans.values().len();
    let (most_work, mut best_counted) = (tally.work + ROWS_EACH * left, None);
    while let Some((bound, candidate)) = queue.pop().filter(|top| top.0 >= floor) {
        let to_beat = queue.peek().map_or(floor, |next| next.0.max(floor));
        match tally.judge(candidate, bound, to_beat) {
            Some((key, _)) if key >= to_beat => {
                left -= tally.replace(candidate);
                if pace == Pace::One {
                    return;
                }
                floor = floor.max(key.scaled(SHARE));
                tally.budget = most_work.min(tally.work + ROWS_IN_VAIN * left);
            }
            Some((key, is_exact)) => {
                best_counted = best_counted.max(is_exact.then_some((key, candidate)));
                queue.extend(Some((key, candidate)).filter(|_| key >= floor));
            }
            None => {}
        }
        if tally.work > tally.budget {
            return;
        }
        let is_stuck = tally.spans.rules() == 0 && tally.work > PATIENCE * most_work;
        if let Some((_, candidate)) = best_counted.filter(|_| is_stuck && pace == Pace::Many) {
            // Many words in runs score nearly the same, and any of them will do.
            tally.count(candidate);
            tally.replace(candidate);
            return;
        }
    }
}
