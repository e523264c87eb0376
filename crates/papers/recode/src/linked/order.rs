//! Algorithms 2 and 3: restore the order of the rows after word R has become symbol C.
//!
//! A *group* is the rows that read vC, for one left context v. The groups are visited breadth
//! first, by the length of v. Throughout, LCP values and depths count the symbols of the old text,
//! in which a C weighs as much as R.

use super::{Linked, Slot, ToLastRow};
use crate::work::Work;

/// A row that reads vC, and the weight of v.
#[derive(Clone, Copy)]
struct Visit {
    row: Slot,
    depth: u32,
}

impl Linked {
    /// Algorithm 2, from the rows of the occurrences. It stops once its reads pass `budget`.
    pub(super) fn update_order(
        &mut self,
        roots: &[Slot],
        length: u32,
        budget: u64,
        work: &mut Work,
    ) {
        self.mark(roots.iter().copied());
        // The first row of the R-interval; the filter passes over those that were not selected.
        let mut first = roots[0];
        while self.lcp[first as usize] >= length {
            first = self.prev[first as usize];
        }
        while !self.pending[first as usize] {
            first = self.next[first as usize];
        }

        let mut level = vec![Visit { row: first, depth: 0 }];
        let mut children = Vec::new();
        work.rows_moved += roots.len() as u64;
        while !level.is_empty() {
            // Rows are queued in order, so a group is met at its first row (Proposition 2).
            for &Visit { row, depth } in &level {
                if self.pending[row as usize] {
                    self.treat_group(row, depth, length, &mut children, work);
                    if self.reads > budget {
                        return;
                    }
                }
            }
            work.rows_moved += children.len() as u64;
            level.clear();
            std::mem::swap(&mut level, &mut children);
            self.mark(level.iter().map(|visit| visit.row));
        }
    }

    fn mark(&mut self, rows: impl Iterator<Item = Slot>) {
        rows.for_each(|row| self.pending[row as usize] = true);
    }

    /// Moves the group that begins at `start` to the end of its v-interval, and queues its children.
    fn treat_group(
        &mut self,
        start: Slot,
        depth: u32,
        length: u32,
        children: &mut Vec<Visit>,
        work: &mut Work,
    ) {
        let end = self.filter_group(start, depth + length);
        let (destination, walked) = self.end_of_interval(end, depth);
        work.rows_walked += walked;
        self.reads += walked;
        if destination != end {
            let next = self.next[end as usize] as usize;
            self.lcp[next] = self.lcp[next].min(self.lcp[start as usize]);
            self.lcp[start as usize] = depth;
            self.move_group(start, end, destination);
        } else if self.lcp[start as usize] >= depth {
            // The paper's special case: the group is in its place, but needs a stop-point. Its
            // `move` flag is not needed, as the children's search for a destination ends at once.
            self.lcp[start as usize] = depth;
        } else {
            // Every v is followed by C, so nothing changes further left.
            return;
        }

        let mut row = start;
        while row != self.next[end as usize] {
            if let Some(child) = self.predecessor(row) {
                let weight = if self.starts_with_new_symbol(child) { length } else { 1 };
                children.push(Visit { row: child, depth: depth + weight });
            }
            row = self.next[row as usize];
        }
    }

    /// The filtering step (section 3.2.2): among the rows that share `shared` symbols with
    /// `start`, moves those whose R was not replaced in front of it. Returns the group's last row.
    fn filter_group(&mut self, start: Slot, shared: u32) -> Slot {
        self.pending[start as usize] = false;
        let mut end = start;
        // The least LCP value since the last row that stayed, and since the one before `start`.
        let (mut since_kept, mut since_moved) = (u32::MAX, self.lcp[start as usize]);
        loop {
            let row = self.next[end as usize];
            let lcp = self.lcp[row as usize];
            if lcp < shared {
                return end;
            }
            (since_kept, since_moved) = (since_kept.min(lcp), since_moved.min(lcp));
            if std::mem::take(&mut self.pending[row as usize]) {
                self.lcp[row as usize] = std::mem::replace(&mut since_kept, u32::MAX);
                end = row;
            } else {
                self.lcp[row as usize] = std::mem::replace(&mut since_moved, u32::MAX);
                self.lcp[start as usize] = shared;
                self.reads += 1;
                self.move_group(row, row, self.prev[start as usize]);
            }
        }
    }

    /// The last row that shares `depth` symbols with `row`, and the rows that were walked past to
    /// find it. This walk is the algorithm's main cost.
    fn end_of_interval(&self, mut row: Slot, depth: u32) -> (Slot, u64) {
        let (last, mut walked) = (self.prev[self.end() as usize], 0);
        if depth == 0 && self.to_last_row == ToLastRow::Jump {
            return (last, 0);
        }
        while row != last && self.lcp[self.next[row as usize] as usize] >= depth {
            row = self.next[row as usize];
            walked += 1;
        }
        (row, walked)
    }

    /// Algorithm 3: relinks the rows from `start` to `end` after `destination`.
    fn move_group(&mut self, start: Slot, end: Slot, destination: Slot) {
        self.link(self.prev[start as usize], self.next[end as usize]);
        self.link(end, self.next[destination as usize]);
        self.link(destination, start);
    }

    fn link(&mut self, first: Slot, second: Slot) {
        self.next[first as usize] = second;
        self.prev[second as usize] = first;
    }
}
