//! One step of the `blocked` engine, in which word R becomes symbol C.
//!
//! The rows that read vC, for one left context v, form a *group*. C is the largest symbol, so a
//! group belongs at the end of the v-interval. Between any two moves the rows are a sorted set of
//! strings with right LCP values, some in their old form and some in their new. Groups can
//! therefore move in any order, and all of one depth |v| go as a batch whose memory is prefetched.

use suffixlab_esa::{Step, Symbol};

use super::Blocked;
use super::sort::sort_occurrences;
use crate::index::{Entry, Id};

/// Rows are removed this many at a time, so that there are some to prefetch.
const REMOVAL_BATCH: usize = 1024;

/// How many rows ahead a batch asks for a row's block. Its owner is asked for twice as early.
const PREFETCH_DISTANCE: usize = 8;

/// An update ran out of its budget. The text is rewritten, and the rows are not usable.
pub(crate) struct Abandoned {
    pub symbol: Symbol,
}

impl<const B: usize> Blocked<B> {
    /// Applies a checked step whose occurrences have the ids `starts`, unless that takes more
    /// than `budget` moves. Returns the new symbol and the number of moves.
    pub fn update(
        &mut self,
        step: &Step,
        starts: Vec<Id>,
        budget: usize,
    ) -> Result<(Symbol, usize), Abandoned> {
        let symbol = self.remove_interiors(&starts, step.length());
        let mut rows = sort_occurrences(&self.text, step, &starts);
        drop(starts);
        let mut deeper = Vec::with_capacity(rows.len());
        let (mut depth, mut moves) = (0, 0);
        while !rows.is_empty() {
            moves += rows.len();
            if moves > budget {
                return Err(Abandoned { symbol });
            }
            self.move_groups(&rows, depth, &mut deeper);
            rows.clear();
            std::mem::swap(&mut rows, &mut deeper);
            depth += 1;
        }
        self.repack_if_sparse();
        Ok((symbol, moves))
    }

    /// Rewrites the text, and removes the rows of the places that leave it.
    fn remove_interiors(&mut self, starts: &[Id], length: u32) -> Symbol {
        let tree = &mut self.tree;
        let mut batch = Vec::with_capacity(REMOVAL_BATCH);
        let mut flush = |batch: &mut Vec<Id>| {
            batch.iter().take(2 * PREFETCH_DISTANCE).for_each(|&id| tree.rows().prefetch_owner(id));
            batch.iter().take(PREFETCH_DISTANCE).for_each(|&id| tree.rows().prefetch_block_of(id));
            for (k, &id) in batch.iter().enumerate() {
                if let Some(&far) = batch.get(k + 2 * PREFETCH_DISTANCE) {
                    tree.rows().prefetch_owner(far);
                }
                if let Some(&near) = batch.get(k + PREFETCH_DISTANCE) {
                    tree.rows().prefetch_block_of(near);
                }
                tree.remove(tree.rows().locate(id));
            }
            batch.clear();
        };
        let symbol = self.text.replace(starts, length, |id| {
            batch.push(id);
            if batch.len() == REMOVAL_BATCH {
                flush(&mut batch);
            }
        });
        flush(&mut batch);
        symbol
    }

    /// Moves the groups in `rows`, each of which starts with an LCP value of `depth`, and puts
    /// the groups of the next depth in `deeper`.
    fn move_groups(&mut self, rows: &[Entry], depth: u32, deeper: &mut Vec<Entry>) {
        rows.iter()
            .take(PREFETCH_DISTANCE)
            .for_each(|row| self.tree.rows().prefetch_block_of(row.id));
        let mut index = 0;
        for group in rows.chunk_by(|_, row| row.lcp > depth) {
            self.prefetch_ahead(rows, index);
            index += 1;
            let Some(end) = self.move_first_row(group[0]) else { continue };
            if group.len() > 1 {
                // The first row now closes the interval, so it takes up the LCP values of the rest.
                for row in &group[1..] {
                    self.prefetch_ahead(rows, index);
                    index += 1;
                    self.tree.remove(self.tree.rows().locate(row.id));
                }
                self.tree.insert(self.tree.rows().locate(end), &group[1..]);
            }
            self.contexts.extend_left(&self.text, group, depth, deeper);
        }
    }

    /// Moves a group's first row to the end of its v-interval, and returns the row after that.
    ///
    /// Returns `None` if no other suffix starts with v. Then v alone decides the row's place and
    /// LCP values, and so for every row further left.
    #[inline]
    fn move_first_row(&mut self, row: Entry) -> Option<Id> {
        let (tree, depth) = (&mut self.tree, row.lcp);
        let at = tree.rows().locate(row.id);
        let mut end = tree.interval_end(at, depth);
        let end_id = tree.rows().entry(end).id;
        let is_last = match tree.rows().next_in_block(at) {
            Some(next) => next == end,
            None => end.slot == 0 && tree.next(0, at) == Some(end),
        };
        if is_last {
            if tree.rows().entry(at).lcp < depth {
                return None;
            }
            tree.lower_lcp(at, depth);
        } else {
            tree.remove(at);
            end.slot -= usize::from(end.block == at.block);
            tree.insert(end, &[row]);
        }
        Some(end_id)
    }

    #[inline]
    fn prefetch_ahead(&self, rows: &[Entry], index: usize) {
        if let Some(far) = rows.get(index + 2 * PREFETCH_DISTANCE) {
            self.tree.rows().prefetch_owner(far.id);
            self.text.prefetch(far.id.saturating_sub(1));
        }
        if let Some(near) = rows.get(index + PREFETCH_DISTANCE) {
            self.tree.rows().prefetch_block_of(near.id);
        }
    }
}
