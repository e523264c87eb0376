//! Keeping the sampled tree current, as the paper's section 4 does.
//!
//! A node at a depth that is a multiple of δ / 2 refers to the node δ / 2 suffix links on, and a
//! node is sampled while any refers to it. Each suffix that comes or goes brings or takes at most one
//! inner node, its leaf's parent, whose depth is the most that it shares with a neighbouring row.

use std::ops::Range;

use suffixlab_dynbwt::internal::{Dynamic, Follower};

use crate::kernel::Kernel;
use crate::sampled::SampledTree;

pub(crate) struct Updater<'a> {
    sampled: &'a mut SampledTree,
    delta: usize,
    /// What the longest suffix of the text shares with the rows above and below it, where known.
    shared: [Option<usize>; 2],
}

impl<'a> Updater<'a> {
    pub fn new(sampled: &'a mut SampledTree, delta: usize) -> Self {
        Self { sampled, delta, shared: [None; 2] }
    }

    fn kernel<'b>(&'b self, column: &'b Dynamic) -> Kernel<'b> {
        Kernel { column, sampled: self.sampled, delta: self.delta }
    }

    /// The depth of the node that a leaf's parent refers to, if the leaf shares `above` and `below`.
    /// Where those are equal, the parent has other children on both sides, and is there without it.
    fn referred_depth(&self, [above, below]: [usize; 2]) -> Option<usize> {
        let (depth, half) = (above.max(below), self.delta / 2);
        (above != below && depth > half && depth.is_multiple_of(half)).then(|| depth - half)
    }
}

impl Kernel<'_> {
    /// Whether `rows`, which share `depth` letters, are those of an inner node of just that depth.
    fn branches(&self, rows: &Range<usize>, depth: usize) -> bool {
        rows.len() > 1 && self.depth(rows.start, rows.end - 1) == depth
    }

    /// The rows of the node that `links` suffix links reach from the inner node with `rows`.
    fn linked(&self, rows: &Range<usize>, links: usize) -> Range<usize> {
        let follow =
            |row| (0..links).fold(row, |row, _| self.column.psi(row).expect("it is deeper").1);
        self.ancestor(follow(rows.start), follow(rows.end - 1))
    }
}

impl Follower for Updater<'_> {
    fn starts(&mut self, row: usize) {
        self.sampled.insert_row(row, [0, 0]);
        self.shared = [Some(0); 2];
    }

    /// Weiner's step. The new leaf hangs at the Weiner link of the lowest ancestor of `row` that has
    /// one by `letter`: the one that it shares with the nearest row that ends in that letter.
    fn gains(&mut self, column: &Dynamic, row: usize, letter: u8) {
        let kernel = self.kernel(column);
        let (new_row, starting) = (column.extend(letter, row..row).start, column.rows_of(letter));
        let nearest =
            |linked: usize| Some(column.psi(linked).filter(|_| starting.contains(&linked))?.1);
        let pairs = [
            nearest(new_row - 1).map(|above| [above, row]),
            nearest(new_row).map(|below| [row, below]),
        ];
        let shared = [0, 1].map(|side| match (pairs[side], self.shared[side]) {
            (None, _) => 0,
            // Inside a long repeat it is the next row, and what the two share is known.
            (Some([first, last]), Some(known)) if first + 1 == last => 1 + known,
            (Some([first, last]), _) => 1 + kernel.depth(first, last),
        });

        if let Some(depth) = self.referred_depth(shared) {
            let [first, last] =
                pairs[usize::from(shared[1] > shared[0])].expect("it shares a prefix");
            let ancestor = kernel.ancestor(first, last);
            if !kernel.branches(&column.extend(letter, ancestor.clone()), shared[0].max(shared[1]))
            {
                let referred = kernel.linked(&ancestor, self.delta / 2 - 1);
                self.sampled.refer_to(&referred, depth);
            }
        }
        self.sampled.insert_row(new_row, shared);
        self.shared = shared.map(Some);
    }

    fn loses(&mut self, column: &Dynamic, row: usize) {
        let kernel = self.kernel(column);
        let neighbours = [row.checked_sub(1), Some(row + 1).filter(|&below| below < column.rows())];
        let shared = [0, 1].map(|side| {
            let find =
                || neighbours[side].map_or(0, |other| kernel.depth(row.min(other), row.max(other)));
            self.shared[side].unwrap_or_else(find)
        });

        if let Some(depth) = self.referred_depth(shared) {
            let is_first = shared[1] > shared[0];
            let parent = if is_first {
                kernel.ancestor(row, row + 1)
            } else {
                kernel.ancestor(row - 1, row)
            };
            let others = parent.start + usize::from(is_first)..parent.end - usize::from(!is_first);
            if !kernel.branches(&others, shared[0].max(shared[1])) {
                let referred = kernel.linked(&parent, self.delta / 2);
                self.sampled.release(&referred, depth);
            }
        }
        self.sampled.remove_row(row);

        // Where two neighbours are still that without their first letter, they share one less.
        let rest =
            |suffix: usize| column.psi(suffix).map(|(_, rest)| rest - usize::from(rest > row));
        let own = rest(row);
        self.shared = [0, 1].map(|side| {
            let shared = shared[side].checked_sub(1)?;
            (rest(neighbours[side]?)?.abs_diff(own?) == 1).then_some(shared)
        });
    }
}
