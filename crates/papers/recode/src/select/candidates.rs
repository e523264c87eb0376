//! From LCP intervals to candidates: one at a time, or all in a scan.

use suffixlab_esa::{Position, Step};

use crate::index::{Id, Index, Letter, Sequence};

/// The shortest word that a step replaces.
pub(super) const SHORTEST: u32 = 2;

/// An LCP interval: the rows that start with one right-maximal repeat.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Interval {
    pub length: u32,
    /// The length of the shortest word that has just these rows, or the least that the scan took.
    pub shortest: u32,
    pub rows: u32,
    /// The number of its first row.
    pub first_row: u32,
    /// The suffix in its first row.
    pub first_id: Id,
}

/// The step for the `length` symbols that the rows from `first` on share, if they are a candidate.
/// Adds the rows that it read to `work`.
pub(super) fn step_for<I: Index>(
    index: &I,
    first: I::Cursor,
    length: u32,
    work: &mut usize,
) -> Option<Step> {
    let text = index.text();
    let mut ids: Vec<Id> = index.interval_from(first, length).collect();
    *work += ids.len();
    let letter = text.letter_before(ids[0]);
    if ids.iter().all(|&id| text.letter_before(id) == letter) {
        return None;
    }
    sort_distinct(&mut ids);
    let mut starts = text.positions_of(&ids);
    starts.dedup_by(|start: &mut Position, taken| start.0 - taken.0 < length);
    if starts.len() < 2 {
        return None;
    }
    Step::new(length, starts).ok()
}

/// Sorts through a bit set when the ids are dense enough to fill one.
fn sort_distinct(ids: &mut Vec<Id>) {
    let words = ids.iter().max().map_or(0, |&largest| largest as usize / 64 + 1);
    if words > 4 * ids.len() {
        return ids.sort_unstable();
    }
    let mut bits = vec![0u64; words];
    ids.drain(..).for_each(|id| bits[id as usize / 64] |= 1 << (id % 64));
    crate::live::for_each_one(&bits, |id| ids.push(id));
}

/// What a scan gathers about an interval's rows, from the leaves up.
pub(super) trait Summary: Copy + Default {
    fn of(text: &impl Sequence, id: Id) -> Self;
    fn merge(self, other: Self) -> Self;
}

/// Gathers nothing, and so reads no text.
impl Summary for () {
    fn of(_: &impl Sequence, _: Id) {}
    fn merge(self, (): ()) {}
}

/// Visits every interval of at least `shortest` symbols, inner ones first. The visitor returns
/// the least length that it still cares for, which may only grow; a shorter interval that is open
/// by then is cut short.
pub(super) fn for_each_interval<S: Summary>(
    index: &impl Index,
    shortest: u32,
    visit: impl FnMut(Interval, S) -> u32,
) {
    for_each_interval_in(index.text(), |rows| index.scan(rows), shortest, visit);
}

/// The same, for the rows that `scan` gives: all of them, or one interval.
pub(super) fn for_each_interval_in<S: Summary>(
    text: &impl Sequence,
    scan: impl FnOnce(&mut dyn FnMut(&[Id], &[u32])),
    mut shortest: u32,
    mut visit: impl FnMut(Interval, S) -> u32,
) {
    // The innermost open interval is kept apart from the stack; length 0 means none.
    let mut top = (Interval::default(), S::default());
    let mut outer = Vec::new();
    let (mut row, mut previous_id) = (0, 0);
    let mut stretch = |ids: &[Id], lcps: &[u32]| {
        let floor = shortest as i32;
        if top.0.length == 0 && !lcps.iter().fold(false, |any, &lcp| any | (lcp as i32 >= floor)) {
            row += ids.len() as u32;
            previous_id = ids.last().copied().unwrap_or(previous_id);
            return;
        }
        for (&id, &lcp) in ids.iter().zip(lcps) {
            let length = if lcp < shortest { 0 } else { lcp };
            if length > 0 || top.0.length > 0 {
                let mut closed =
                    Interval { first_row: row - 1, first_id: previous_id, ..Interval::default() };
                let mut summary = S::of(text, previous_id);
                while top.0.length > length {
                    closed = Interval { rows: row - top.0.first_row, ..top.0 };
                    summary = summary.merge(top.1);
                    top = outer.pop().unwrap_or_default();
                    closed.shortest = shortest.max(top.0.length.max(length) + 1);
                    shortest = visit(closed, summary);
                }
                if top.0.length < length {
                    outer.push(std::mem::replace(
                        &mut top,
                        (Interval { length, ..closed }, summary),
                    ));
                } else {
                    top.1 = top.1.merge(summary);
                }
            }
            (row, previous_id) = (row + 1, id);
        }
    };
    scan(&mut stretch);
    stretch(&[0], &[0]);
}

#[derive(Clone, Copy, Default)]
struct Spread {
    leftmost: Id,
    rightmost: Id,
    /// The letter before all occurrences, if they agree on one.
    before: Option<Letter>,
}

impl Summary for Spread {
    fn of(text: &impl Sequence, id: Id) -> Self {
        Self { leftmost: id, rightmost: id, before: Some(text.letter_before(id)) }
    }

    fn merge(self, other: Self) -> Self {
        Self {
            leftmost: self.leftmost.min(other.leftmost),
            rightmost: self.rightmost.max(other.rightmost),
            before: self.before.filter(|_| self.before == other.before),
        }
    }
}

/// Visits exactly the candidates of at least `shortest` symbols, inner ones first, each with a
/// bound on its occurrences without overlap. Takes linear time.
pub(super) fn for_each_candidate(
    index: &impl Index,
    shortest: u32,
    mut visit: impl FnMut(Interval, u32),
) {
    let position = index.text().position_table();
    for_each_interval(index, shortest, |interval, spread: Spread| {
        if spread.before.is_none() {
            let room =
                (position(spread.rightmost) - position(spread.leftmost)) / interval.length + 1;
            if room >= 2 {
                visit(interval, room.min(interval.rows));
            }
        }
        shortest
    });
}
