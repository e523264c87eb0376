//! One scan of the arrays, for the maximal repeats with the highest bounds.

use std::cmp::Reverse;
use std::ops::Range;

use prefetch_index::prefetch_index;
use suffixlab_esa::Esa;

use super::score::{Key, Scorer};

/// How many rows ahead the scan asks for the symbol before a suffix.
const PREFETCH_DISTANCE: usize = 32;

/// A maximal repeat, as the interval of its rows.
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

/// Every candidate whose bound is at or above `floor`.
pub(super) struct Listing {
    pub candidates: Vec<(Key, Candidate)>,
    pub floor: Key,
    /// Whether no candidate is below the floor.
    pub is_whole: bool,
}

/// What the scan gathers about an interval's rows, from the leaves up.
#[derive(Clone, Copy, Default)]
struct Spread {
    leftmost: u32,
    rightmost: u32,
    /// The symbol before all occurrences, or [`SEVERAL`].
    before: u32,
}

const SEVERAL: u32 = u32::MAX;

impl Spread {
    #[inline]
    fn merge(self, other: Self) -> Self {
        Self {
            leftmost: self.leftmost.min(other.leftmost),
            rightmost: self.rightmost.max(other.rightmost),
            before: if self.before == other.before { self.before } else { SEVERAL },
        }
    }
}

/// Lists the candidates that may have `share` of the highest score, or at least the `most` best.
pub(super) fn list(values: &[u32], esa: &Esa, scorer: &Scorer, share: f64, most: usize) -> Listing {
    let (mut listed, mut floor, mut count) = (Vec::new(), Key::default(), 0);
    for_each_maximal_repeat(values, esa, |candidate, Spread { leftmost, rightmost, .. }| {
        let key = |count| scorer.key(candidate.length, count, leftmost, candidate.name());
        let room = (rightmost - leftmost) / candidate.length + 1;
        let Some(bound) = key(room.min(candidate.rows)) else { return };
        count += 1;
        if bound >= floor {
            floor = floor.max(bound.scaled(share));
            listed.push((bound, candidate));
            if listed.len() / 2 > most {
                floor = floor.max(listed.select_nth_unstable_by_key(most, |c| Reverse(c.0)).1.0);
                listed.retain(|entry| entry.0 >= floor);
            }
        }
    });
    listed.retain(|entry| entry.0 >= floor);
    Listing { is_whole: listed.len() == count, candidates: listed, floor }
}

fn for_each_maximal_repeat(values: &[u32], esa: &Esa, mut visit: impl FnMut(Candidate, Spread)) {
    let (sa, lcp) = (esa.sa(), esa.lcp());
    // The innermost open interval is kept apart from the stack; length 0 means none.
    let mut top = (Candidate::default(), Spread::default());
    let mut outer = Vec::new();
    for row in 1..=sa.len() {
        if let Some(&ahead) = sa.get(row + PREFETCH_DISTANCE) {
            prefetch_index(values, ahead.saturating_sub(1) as usize);
        }
        let length = lcp.get(row).copied().filter(|&length| length >= 2).unwrap_or(0);
        if length == 0 && top.0.length == 0 {
            continue;
        }
        let start = sa[row - 1];
        let before = start.checked_sub(1).map_or(SEVERAL, |left| values[left as usize]);
        let mut spread = Spread { leftmost: start, rightmost: start, before };
        let mut first_row = row as u32 - 1;
        while top.0.length > length {
            (first_row, spread) = (top.0.first_row, spread.merge(top.1));
            if spread.before == SEVERAL {
                visit(Candidate { rows: row as u32 - first_row, ..top.0 }, spread);
            }
            top = outer.pop().unwrap_or_default();
        }
        if top.0.length < length {
            let opened = (Candidate { first_row, rows: 0, length }, spread);
            outer.push(std::mem::replace(&mut top, opened));
        } else {
            top.1 = top.1.merge(spread);
        }
    }
}
