//! Finding the stretches of a long query that occur in the texts, and lie in no longer one that
//! does. A *match* here is such a stretch of at least the least length.
//!
//! A backward search finds how far to the left a stretch can reach from a given end. A *sweep* tries
//! the ends from right to left, and skips most of them in two ways.
//!
//! - A short string that does not occur rules out every end whose shortest match would hold it. So
//!   the sweep searches from a little further left than the end in question.
//! - After a match, any match that ends earlier starts earlier too. If the letter before the match
//!   starts a stretch of the least length, the end of that stretch is found by doubling.

use std::ops::Range;

use super::walk::interleave;
use crate::{Cursor, Searchable};

/// A search is expected to fail within this many letters past the length that occurs by chance.
const MARGIN: usize = 2;

/// What [`Sweep::at`] holds until a search has taken its first step.
const UNSTARTED: usize = usize::MAX;

/// What the search that is under way will tell.
#[derive(Clone, Copy)]
enum Goal {
    /// Whether the ends from its own up to the sweep's last can be ruled out.
    Skip,
    /// How far the stretch reaches from the sweep's last end.
    Match,
    /// Whether a stretch from the letter before the latest match reaches its end. One is known to
    /// reach `reached`, if that is above 0. The next try goes at most `stride` further.
    Overlap { reached: usize, stride: usize },
}

struct Sweep<'a> {
    number: usize,
    query: &'a [u8],
    /// The last end that a match may still have.
    last: usize,
    goal: Goal,
    /// The search has the `rows` of the letters from `at` up to `end`, and goes on down to `stop`.
    stop: usize,
    at: usize,
    end: usize,
    rows: Range<usize>,
}

struct Sweeper<'a, L> {
    index: &'a L,
    least: usize,
    /// How far to the left of the last end a search for a skip starts.
    stride: usize,
}

pub(crate) fn search(
    index: &impl Searchable,
    queries: &[&[u8]],
    least: usize,
    found: &mut dyn FnMut(usize, Range<usize>, Range<usize>),
) {
    let stride = least.saturating_sub(index.chance_length() + MARGIN);
    let sweeper = Sweeper { index, least, stride };
    let sweeps = queries.iter().enumerate().filter_map(|(number, &query)| {
        let (last, goal) = (query.len(), Goal::Match);
        let mut sweep = Sweep { number, query, last, goal, stop: 0, at: 0, end: 0, rows: 0..0 };
        sweeper.try_last(&mut sweep, stride).then_some(sweep)
    });
    interleave(
        sweeps,
        #[inline(always)]
        |sweep| {
            if sweep.at == UNSTARTED {
                sweeper.look_up(sweep);
                return true;
            } else if sweep.rows.is_empty() {
                return sweeper.conclude(sweep, sweep.at + 1, found);
            } else if sweep.at == sweep.stop {
                return sweeper.conclude(sweep, sweep.at, found);
            }
            let cursor = Cursor::at(index, sweep.rows.clone()).extend(sweep.query[sweep.at - 1]);
            if cursor.count() == 0 {
                return sweeper.conclude(sweep, sweep.at, found);
            }
            cursor.prefetch();
            (sweep.at, sweep.rows) = (sweep.at - 1, cursor.rows());
            true
        },
    );
}

impl<L: Searchable> Sweeper<'_, L> {
    /// Starts a search for the letters of `stretch`, from the right.
    #[inline(always)]
    fn start(&self, sweep: &mut Sweep, goal: Goal, stretch: Range<usize>) -> bool {
        (sweep.goal, sweep.stop, sweep.end, sweep.at) =
            (goal, stretch.start, stretch.end, UNSTARTED);
        self.index.prefetch_look_up(&sweep.query[stretch]);
        true
    }

    /// Takes the first step of a search, which looks up several letters at once.
    #[inline(always)]
    fn look_up(&self, sweep: &mut Sweep) {
        // A look-up that fails does not tell where, so it must not cover the start of a match.
        let first = sweep.stop.max(sweep.end.saturating_sub(self.least));
        let (rest, cursor) = Cursor::starting(self.index, &sweep.query[first..sweep.end]);
        cursor.prefetch();
        (sweep.at, sweep.rows) = (first + rest.len(), cursor.rows());
    }

    /// Starts a search from `stride` letters before the last end. Returns false if no end is left.
    #[inline(always)]
    fn try_last(&self, sweep: &mut Sweep, stride: usize) -> bool {
        let Some(spare) = sweep.last.checked_sub(self.least) else { return false };
        match stride.min(spare) {
            0 => self.start(sweep, Goal::Match, 0..sweep.last),
            stride => self.start(sweep, Goal::Skip, spare - stride..sweep.last - stride),
        }
    }

    /// Ends a search that could go no further than `start`, and starts the next. Returns whether
    /// there is one.
    #[inline(always)]
    fn conclude(
        &self,
        sweep: &mut Sweep,
        start: usize,
        found: &mut dyn FnMut(usize, Range<usize>, Range<usize>),
    ) -> bool {
        let (end, stop, last, least) = (sweep.end, sweep.stop, sweep.last, self.least);
        match sweep.goal {
            Goal::Skip | Goal::Match if start + least > last => {
                sweep.last = end - 1;
                self.try_last(sweep, self.stride)
            }
            Goal::Skip => self.try_last(sweep, (last - (start + least)) / 2),
            Goal::Match => {
                found(sweep.number, start..end, sweep.rows.clone());
                sweep.last = end - 1;
                let goal = Goal::Overlap { reached: 0, stride: MARGIN };
                start > 0 && self.start(sweep, goal, start - 1..start - 1 + least)
            }
            Goal::Overlap { reached: 0, .. } if start > stop => {
                sweep.last = end - 1;
                self.try_last(sweep, self.stride)
            }
            Goal::Overlap { reached, stride } => {
                let (reached, last) = if start > stop { (reached, end - 1) } else { (end, last) };
                sweep.last = last;
                if reached == last {
                    return self.try_last(sweep, 0);
                }
                let goal = Goal::Overlap { reached, stride: stride.saturating_mul(4) };
                self.start(sweep, goal, stop..reached + stride.min((last - reached).div_ceil(2)))
            }
        }
    }
}
