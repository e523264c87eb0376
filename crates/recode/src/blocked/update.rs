//! One step of the `blocked` engine, in which word R becomes symbol C.
//!
//! The rows that read vC, for one left context v, form a *group*. C is the largest symbol, so a
//! group belongs at the end of the v-interval. Between any two moves the rows are a sorted set of
//! strings with right LCP values, some in their old form and some in their new. Groups can
//! therefore move in any order, and many of one depth |v| go as a batch whose memory is prefetched.

use suffixlab_esa::{Step, Symbol};

use super::Blocked;
use super::contexts::left_of;
use super::sort::sort_occurrences;
use crate::index::{Entry, Id};

/// Rows are removed this many at a time, so that there are some to prefetch.
const REMOVAL_BATCH: usize = 1024;

/// Groups move in batches of about this many rows, and each batch is followed to the left before
/// the next starts. Its stretches of the text then stay in the cache.
const MOVE_BATCH: usize = 128;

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
        let mut waiting = sort_occurrences(&self.text, step, &starts);
        drop(starts);
        self.contexts.prepare(&self.text);
        // The depth of each stretch of `waiting`, and where it starts.
        let mut stretches = vec![(0, 0)];
        let (mut batch, mut moves) = (Vec::new(), 0);
        while let Some(&(depth, start)) = stretches.last() {
            let from = batch_start(&waiting[start..], depth) + start;
            if from == start {
                stretches.pop();
            }
            batch.clear();
            batch.extend(waiting.drain(from..));
            moves += batch.len();
            if moves > budget {
                return Err(Abandoned { symbol });
            }
            self.move_groups(&batch, depth, &mut waiting);
            if waiting.len() > from {
                stretches.push((depth + 1, from));
            }
        }
        drop((waiting, batch));
        self.contexts.trim();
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
                tree.remove(id);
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
        for early in 0..2 * PREFETCH_DISTANCE {
            self.prefetch_ahead(rows, early.wrapping_sub(2 * PREFETCH_DISTANCE), depth);
        }
        let mut index = 0;
        for group in rows.chunk_by(|_, row| row.lcp > depth) {
            self.prefetch_ahead(rows, index, depth);
            index += 1;
            // If no other suffix starts with v, then v alone decides the row's place and LCP
            // values, and so for every row further left.
            let Some(end) = self.tree.move_to_interval_end(group[0]) else { continue };
            if let [only] = group {
                deeper.extend(
                    left_of(&self.text, only.id).map(|(id, _)| Entry { id, lcp: depth + 1 }),
                );
                continue;
            }
            // The first row now closes the interval, so it takes up the LCP values of the rest.
            self.contexts.add(&self.text, 0, group[0], depth);
            for (place, &row) in (1..).zip(&group[1..]) {
                self.prefetch_ahead(rows, index, depth);
                index += 1;
                self.tree.remove(row.id);
                self.contexts.add(&self.text, place, row, depth);
            }
            self.tree.insert(end, &group[1..]);
            self.contexts.finish(deeper);
        }
    }

    /// Asks for the memory of the rows after `index`, in stages that each need the one before.
    #[inline(always)]
    fn prefetch_ahead(&self, rows: &[Entry], index: usize, depth: u32) {
        let ahead = |distance| rows.get(index.wrapping_add(distance));
        if let Some(row) = ahead(2 * PREFETCH_DISTANCE) {
            self.tree.rows().prefetch_owner(row.id);
            self.text.prefetch(row.id.saturating_sub(1));
        }
        if let Some(row) = ahead(PREFETCH_DISTANCE) {
            self.tree.prefetch_row(row.id);
        }
        if let Some(row) = ahead(PREFETCH_DISTANCE / 2).filter(|row| row.lcp == depth) {
            self.tree.prefetch_parent(row.id);
        }
    }
}

/// Where the last few whole groups of `rows` start.
fn batch_start(rows: &[Entry], depth: u32) -> usize {
    if rows.len() <= MOVE_BATCH + MOVE_BATCH / 2 {
        return 0;
    }
    rows[..=rows.len() - MOVE_BATCH].iter().rposition(|row| row.lcp == depth).unwrap_or(0)
}
