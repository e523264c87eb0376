//! One step of the `blocked` engine, in which word R becomes symbol C.
//!
//! The rows that read vC, for one left context v, form a *group*. C is the largest symbol, so a
//! group belongs at the end of the v-interval. Between any two moves the rows are a sorted set of
//! strings with right LCP values, some in their old form and some in their new. Groups can
//! therefore move in any order, and many of one depth |v| go as a batch whose memory is prefetched.

use suffixlab_esa::{Step, Symbol};

use super::Blocked;
use super::contexts::{Contexts, left_of};
use super::sort::sort_occurrences;
use super::tree::EndBlocks;
use crate::burst::upcoming;
use crate::index::{Entry, Id};
use crate::work::Abandoned;

/// Groups move in batches of about this many rows, and each batch is followed to the left before
/// the next starts. Its stretches of the text then stay in the cache.
const MOVE_BATCH: usize = 256;

/// With fewer single rows than this, a batch looks further left for memory to ask for.
const FEW_WALKS: usize = 12;

/// The rows that a buffer keeps room for between steps.
const KEPT_ROWS: usize = 4096;

/// Buffers that are kept from step to step.
#[derive(Clone, Default)]
pub(super) struct Workspace {
    contexts: Contexts,
    /// The groups that have yet to move. The first row of each has the group's depth as its LCP
    /// value, and the others have more.
    groups: Vec<Entry>,
    /// The depth of each stretch of `groups`, and where the stretch starts.
    stretches: Vec<(u32, usize)>,
    /// The groups of one row that have yet to move, of any depths. Most groups are such.
    singles: Vec<Entry>,
    batch: Vec<Entry>,
    /// The indexes in `batch` at which groups start.
    group_starts: Vec<u32>,
    /// The rows of `batch` that leave their block. If they start groups, those groups' numbers.
    leavers: Vec<Entry>,
    leaving_groups: Vec<u32>,
    end_blocks: EndBlocks,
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
        let mut space = std::mem::take(&mut self.workspace);
        let symbol = self.remove_interiors(&starts, step.length());
        sort_occurrences(&self.text, step, starts, &mut space.groups);
        space.contexts.prepare(&self.text);
        space.stretches.push((0, 0));
        let mut moves = 0;
        while !space.stretches.is_empty() || !space.singles.is_empty() {
            let depth = space.take_batch();
            moves += space.batch.len();
            // A row adds one block at most, and the address of every cell has to fit in 32 bits.
            let blocks = self.tree.rows().blocks() + space.batch.len();
            if moves > budget || blocks > u32::MAX as usize / B {
                return Err(Abandoned { symbol });
            }
            match depth {
                Some(depth) => with_best_instructions(
                    #[inline(always)]
                    || self.move_groups(&mut space, depth),
                ),
                None => with_best_instructions(
                    #[inline(always)]
                    || self.move_singles(&mut space),
                ),
            }
        }
        space.trim();
        self.workspace = space;
        self.repack_if_sparse();
        Ok((symbol, moves))
    }

    /// Rewrites the text, and removes the rows of the places that leave it.
    fn remove_interiors(&mut self, starts: &[Id], length: u32) -> Symbol {
        let tree = &mut self.tree;
        self.text.replace(starts, length, |ids| {
            ids.iter().for_each(|&id| tree.rows().prefetch_address(id));
            for (k, &id) in ids.iter().enumerate() {
                upcoming(ids, k).iter().for_each(|&id| tree.prefetch_row(id));
                tree.remove(id);
            }
        })
    }

    /// Moves the batch of groups, each of which starts with an LCP value of `depth`, and queues
    /// the groups of the next depth.
    #[inline(always)]
    fn move_groups(&mut self, space: &mut Workspace, depth: u32) {
        let Workspace { batch, group_starts, leavers, leaving_groups, end_blocks, .. } = space;
        let tree = &mut self.tree;
        let mut count = 0;
        group_starts.resize(MOVE_BATCH + 2, 0);
        for (index, row) in (0..).zip(&*batch) {
            group_starts[count] = index;
            count += usize::from(row.lcp == depth);
        }
        group_starts[count] = batch.len() as u32;
        let group = |k: u32| {
            &batch[group_starts[k as usize] as usize..group_starts[k as usize + 1] as usize]
        };
        // A batch is a group of any size, and then up to `MOVE_BATCH` rows.
        let last_rows = &batch[batch.len().saturating_sub(2 * MOVE_BATCH)..];
        last_rows.iter().for_each(|row| tree.rows().prefetch_address(row.id));
        last_rows.iter().for_each(|row| tree.prefetch_row(row.id));

        for k in 0..count as u32 {
            let first = group(k)[0];
            let end = match depth {
                0 => Some(tree.rows().locate(tree.end_id())),
                _ => tree.end_within_block(first),
            };
            match end {
                Some(end) => tree.move_group(group(k), end),
                None => {
                    leavers.push(first);
                    leaving_groups.push(k);
                }
            }
        }
        tree.find_end_blocks(leavers, end_blocks);
        for (k, (first, number)) in leavers.drain(..).zip(leaving_groups.drain(..)).enumerate() {
            tree.move_group(group(number), tree.end_in_later_block(first, k, end_blocks));
        }

        let deeper = space.groups.len();
        space.contexts.extend_left(
            &self.text,
            &mut space.batch,
            &mut space.groups,
            &mut space.singles,
        );
        if space.groups.len() > deeper {
            space.stretches.push((depth + 1, deeper));
        }
    }

    /// Moves the batch of single rows, and queues the rows to their left.
    ///
    /// If no other suffix starts with a row's v, then v alone decides the row's place and LCP
    /// values, and so for every row further left. The walk stops there.
    #[inline(always)]
    fn move_singles(&mut self, space: &mut Workspace) {
        let Workspace { batch, singles, leavers, end_blocks, .. } = space;
        let (tree, text) = (&mut self.tree, &self.text);
        let first_moved = singles.len();
        let mut moved = first_moved;
        singles.resize(moved + batch.len(), Entry::default());
        let mut keep_if_moved = |row: Entry, has_moved: bool| {
            singles[moved] = row;
            moved += usize::from(has_moved);
        };

        batch.iter().for_each(|row| tree.rows().prefetch_address(row.id));
        if batch.len() < FEW_WALKS {
            // A few long walks are left, so it is their own next rows that are worth asking for.
            batch.iter().for_each(|row| tree.prefetch_row(row.id.saturating_sub(4)));
        }
        for (k, &row) in batch.iter().enumerate() {
            upcoming(batch, k).iter().for_each(|row| tree.prefetch_row(row.id));
            match tree.move_within_block(row) {
                Some(has_moved) => keep_if_moved(row, has_moved),
                None => leavers.push(row),
            }
        }
        if !leavers.is_empty() {
            tree.find_end_blocks(leavers, end_blocks);
        }
        for (k, &row) in leavers.iter().enumerate() {
            keep_if_moved(row, tree.move_row(row, tree.end_in_later_block(row, k, end_blocks)));
        }
        leavers.clear();

        let mut kept = first_moved;
        singles[first_moved..moved].iter().for_each(|row| text.prefetch(row.id.saturating_sub(1)));
        for index in first_moved..moved {
            let (id, letter) = left_of(text, singles[index].id);
            singles[kept] = Entry { id, lcp: singles[index].lcp + 1 };
            kept += usize::from(letter != text.newest());
        }
        singles.truncate(kept);
    }
}

impl Workspace {
    /// Fills `batch` with the next rows to move. Returns their depth if they are groups, and `None`
    /// if they are single rows.
    fn take_batch(&mut self) -> Option<u32> {
        let stretch = self.stretches.last().filter(|_| self.singles.len() < MOVE_BATCH);
        let Some(&(depth, start)) = stretch else {
            move_tail(
                self.singles.len().saturating_sub(2 * MOVE_BATCH),
                &mut self.singles,
                &mut self.batch,
            );
            return None;
        };
        let rows = &self.groups[start..];
        let before_batch = &rows[..=rows.len().saturating_sub(MOVE_BATCH)];
        let from = start + before_batch.iter().rposition(|row| row.lcp == depth).unwrap_or(0);
        if from == start {
            self.stretches.pop();
        }
        move_tail(from, &mut self.groups, &mut self.batch);
        Some(depth)
    }

    /// Gives back the room that a large step took.
    fn trim(&mut self) {
        self.batch.clear();
        for rows in [&mut self.groups, &mut self.singles, &mut self.batch] {
            rows.shrink_to(KEPT_ROWS);
        }
        self.contexts.trim(KEPT_ROWS);
    }
}

/// Takes the rows from index `from` on out of `source`, and makes them the content of `target`.
fn move_tail(from: usize, source: &mut Vec<Entry>, target: &mut Vec<Entry>) {
    target.clear();
    if from == 0 {
        return std::mem::swap(source, target);
    }
    target.extend_from_slice(&source[from..]);
    source.truncate(from);
}

/// Runs `work` compiled for AVX2 if the processor has it. Only inlined code is compiled twice.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn with_best_instructions(work: impl FnOnce()) {
    work();
}
