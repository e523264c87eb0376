//! Trying every letter that a pattern can still afford, from right to left.
//!
//! A *node* is a string of the text that matches the end of a pattern well enough. The nodes of
//! many patterns are extended level by level, so the memory of each can be fetched before its turn.

use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use super::scheme::Scheme;
use super::{Matching, Probe};
use crate::{Cursor, Searchable};

/// The most nodes that are extended together. The others wait, which bounds the memory.
const NODES_AT_ONCE: usize = if cfg!(test) { 3 } else { 2048 };

/// A node's rows are prefetched this many nodes ahead.
const LOOK_AHEAD: usize = 24;

/// One of the searches of a scheme, for one probe.
pub(super) struct Task<'a> {
    /// The number of the probe.
    pub number: usize,
    pub probe: &'a Probe<'a>,
    pub scheme: Scheme,
    /// The piece at whose end the search starts.
    pub piece: u8,
}

impl Task<'_> {
    /// The length of the probe's prefix that the search covers.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.scheme.end_of(self.piece, self.probe)
    }
}

#[derive(Clone, Copy)]
struct Node {
    start: usize,
    end: usize,
    task: u32,
    mismatches: u8,
}

impl Node {
    #[inline(always)]
    fn rows(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Calls `found` with a task, a number of mismatches, and the rows of a string that matches the
/// task's prefix with that many.
pub(super) fn backtrack(
    index: &impl Searchable,
    matching: &Matching,
    tasks: &[Task],
    found: &mut dyn FnMut(&Task, u8, Range<usize>),
) {
    let end = index.bounds().rows();
    let root = |task| Node { start: 0, end, task, mismatches: 0 };
    // The nodes that wait, and for each level among them its depth and its first node.
    let (mut waiting, mut levels) =
        (Vec::from_iter((0..tasks.len() as u32).map(root)), vec![(0, 0)]);
    let mut nodes = Vec::new();
    while let Some(&(depth, first)) = levels.last() {
        suffixlab_parallel::checkpoint();
        let taken = first.max(waiting.len().saturating_sub(NODES_AT_ONCE));
        nodes.clear();
        nodes.extend(waiting.drain(taken..));
        if taken == first {
            levels.pop();
        }
        with_best_instructions(
            #[inline(always)]
            || extend(index, matching, tasks, depth, &nodes, &mut waiting, found),
        );
        if waiting.len() > taken {
            levels.push((depth + 1, taken));
        }
    }
}

/// Appends to `longer` the children of `nodes`, which have `depth` letters.
#[inline(always)]
fn extend(
    index: &impl Searchable,
    matching: &Matching,
    tasks: &[Task],
    depth: usize,
    nodes: &[Node],
    longer: &mut Vec<Node>,
    found: &mut dyn FnMut(&Task, u8, Range<usize>),
) {
    nodes.iter().take(LOOK_AHEAD).for_each(|node| Cursor::at(index, node.rows()).prefetch());
    let mut ahead = nodes.iter().skip(LOOK_AHEAD);
    for own in nodes.chunk_by(|a, b| a.task == b.task) {
        let task = &tasks[own[0].task as usize];
        let Some(position) = task.len().checked_sub(depth + 1) else {
            own.iter().for_each(|node| found(task, node.mismatches, node.rows()));
            ahead.nth(own.len() - 1);
            continue;
        };
        let (letters, is_free) = matching.at(task.probe, position);
        let allowed =
            if is_free { task.scheme.allowed(task.piece, task.probe, position) } else { 0 };
        let only = letters.only();
        for &node in own {
            if let Some(later) = ahead.next() {
                Cursor::at(index, later.rows()).prefetch();
            }
            let (cursor, may_mismatch) =
                (Cursor::at(index, node.rows()), node.mismatches < allowed);
            let child = |rows: Range<usize>, mismatches| Node {
                start: rows.start,
                end: rows.end,
                mismatches,
                ..node
            };
            match only {
                Some(letter) if !may_mismatch => {
                    // Whether the string occurs is hard to predict, so it takes no branch.
                    let extended = cursor.extend(letter);
                    longer.push(child(extended.rows(), node.mismatches));
                    longer.truncate(longer.len() - usize::from(extended.count() == 0));
                }
                _ => cursor.extend_each(
                    #[inline(always)]
                    |letter, extended| {
                        let is_match = letters.contains(letter);
                        if is_match || may_mismatch {
                            longer.push(child(
                                extended.rows(),
                                node.mismatches + u8::from(!is_match),
                            ));
                        }
                    },
                ),
            }
        }
    }
}
