//! The longest candidate, from a queue of places.
//!
//! Every candidate above the floor has an occurrence in the queue, under a key no lower than its
//! own. A step only takes occurrences away from a word, so a word can become a candidate only if the
//! new symbol lands in or beside one of its occurrences. Those places join the queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use suffixlab_esa::Step;

use super::candidates::{SHORTEST, step_for};
use super::follow::{Queue, Unsure};
use super::shortlist::Shortlist;
use crate::gapped::GappedText;
use crate::index::{Id, Index, Letter, Sequence};

/// A scan lists one place in this many. That is under half a byte a symbol.
const SYMBOLS_PER_ENTRY: usize = 64;
const FEWEST_ENTRIES: usize = if cfg!(test) { 4 } else { 256 };

/// A length, and the leftmost occurrence that breaks its ties.
type Key = (u32, Reverse<Id>);

const LEAST: Key = (SHORTEST, Reverse(Id::MAX));

#[derive(Clone)]
pub(super) struct Places {
    heap: BinaryHeap<(Key, Id)>,
    floor: Key,
}

impl<I: Index<Text = GappedText>> Queue<I> for Places {
    fn scan(index: &I, breadth: usize) -> Self {
        let mut list = Shortlist::new(
            FEWEST_ENTRIES + breadth * index.text().len() / SYMBOLS_PER_ENTRY,
            LEAST,
        );
        let (mut above, mut above_lcp) = (0, 0);
        let mut rows = |ids: &[Id], lcps: &[u32]| {
            for (&id, &lcp) in ids.iter().zip(lcps) {
                list.offer((lcp.max(above_lcp), Reverse(above)), above);
                (above, above_lcp) = (id, lcp);
            }
        };
        index.scan(&mut rows);
        rows(&[0], &[0]);
        Self { floor: list.floor(), heap: list.into_items().into() }
    }

    fn follow(&mut self, index: &I, _: &[Letter], at: Id) {
        let text = index.text();
        let mut touch = |id| {
            let row = index.row_of(id);
            let below = index.next(row).map_or(0, |next| index.entry(next).lcp);
            let key = (index.entry(row).lcp.max(below), Reverse(0));
            if key >= self.floor {
                self.heap.push((key, id));
            }
            key.0
        };
        for start in index.interval_from(index.first_sharing(index.row_of(at), 1), 1) {
            touch(text.after(start));
            touch(start);
            // Once a repeat no longer reaches the new symbol, none further left does.
            let left = std::iter::successors(text.before(start), |&id| text.before(id));
            for (distance, id) in (1..).zip(left) {
                if text.letter(id) == text.newest() || touch(id) < distance {
                    break;
                }
            }
        }
    }

    fn best(&mut self, index: &I) -> Result<Option<Step>, Unsure> {
        let mut work = 0;
        while let Some((_, id)) = self.heap.pop() {
            if work > index.text().len() {
                return Err(Unsure);
            }
            if !index.text().holds(id) {
                continue;
            }
            let Some((key, first)) = self.longest_at(index, id, &mut work) else { continue };
            let is_best = self.heap.peek().is_none_or(|next| key >= next.0);
            self.heap.push((key, id));
            if is_best {
                return Ok(step_for(index, first, key.0, &mut work));
            }
        }
        if self.floor == LEAST { Ok(None) } else { Err(Unsure) }
    }
}

impl Places {
    /// The longest candidate that starts at `id` and the first of its rows, unless it is below the
    /// floor. Adds the rows that it read to `work`.
    fn longest_at<I: Index>(
        &self,
        index: &I,
        id: Id,
        work: &mut usize,
    ) -> Option<(Key, I::Cursor)> {
        let text = index.text();
        let lcp = |row: Option<I::Cursor>| row.map_or(0, |row| index.entry(row).lcp);
        let mut first = index.row_of(id);
        let mut end = index.next(first);
        let (mut leftmost, mut rightmost, mut is_left_maximal) = (id, id, false);
        loop {
            let length = lcp(Some(first)).max(lcp(end));
            if length < self.floor.0 {
                return None;
            }
            let mut take = |row| {
                let other = index.entry(row).id;
                (leftmost, rightmost) = (leftmost.min(other), rightmost.max(other));
                is_left_maximal =
                    is_left_maximal || text.letter_before(other) != text.letter_before(id);
                *work += 1;
            };
            while lcp(Some(first)) >= length {
                first = index.previous(first)?;
                take(first);
            }
            while let Some(row) = end.filter(|_| lcp(end) >= length) {
                take(row);
                end = index.next(row);
            }
            // Ids are at least as far apart as positions, and cost nothing.
            if is_left_maximal && rightmost - leftmost >= length {
                let ends = text.positions_of(&[leftmost, rightmost]);
                if ends[1].0 - ends[0].0 >= length {
                    let key = (length, Reverse(leftmost));
                    return (key >= self.floor).then_some((key, first));
                }
            }
        }
    }
}
