//! Keeping the sampled nodes right while suffixes are inserted and removed, as in the paper's
//! section 4.
//!
//! An inner node whose string depth is a multiple of δ / 2 *refers* to the node that δ / 2 suffix
//! links reach from it. A node is sampled as long as any node refers to it.
//!
//! Inserting or removing a suffix creates or deletes at most one inner node: the parent of its
//! leaf. That parent's depth is the longer of the prefixes that the suffix shares with the rows
//! above and below it.

use std::ops::Range;

use suffixlab_fmcore::{Dynamic, Follower};

use crate::kernel::Kernel;
use crate::sampled::SampledTree;

/// Updates the sampled tree as the FM-index reports each suffix that it inserts or removes.
pub(crate) struct Updater<'a> {
    sampled: &'a mut SampledTree,
    delta: usize,
    /// The lengths of the prefixes that the text's longest suffix in the index shares with the rows
    /// above and below it, where they are known.
    shared: [Option<usize>; 2],
}

impl<'a> Updater<'a> {
    pub fn new(sampled: &'a mut SampledTree, delta: usize) -> Self {
        Self { sampled, delta, shared: [None; 2] }
    }

    fn kernel<'b>(&'b self, column: &'b Dynamic) -> Kernel<'b> {
        Kernel { column, sampled: self.sampled, delta: self.delta }
    }

    /// The depth of the node to which a leaf's parent refers, given the lengths that the leaf
    /// shares with the rows `above` and `below` it.
    ///
    /// Returns `None` if the parent refers to no node. It also does so if the two lengths are
    /// equal: the parent then has children on both sides of the leaf, and exists with or without
    /// it.
    fn referred_depth(&self, [above, below]: [usize; 2]) -> Option<usize> {
        let (depth, half_delta) = (above.max(below), self.delta / 2);
        (above != below && depth > half_delta && depth.is_multiple_of(half_delta))
            .then(|| depth - half_delta)
    }
}

impl Kernel<'_> {
    /// Whether the suffixes in `rows`, which share at least `depth` letters, branch at exactly that
    /// depth, and so form an inner node there.
    fn branches(&self, rows: &Range<usize>, depth: usize) -> bool {
        rows.len() > 1 && self.depth(rows.start, rows.end - 1) == depth
    }

    /// The rows of the node that `links` suffix links reach from the inner node with `rows`.
    fn follow_links(&self, rows: &Range<usize>, links: usize) -> Range<usize> {
        let follow = |row| {
            (0..links).fold(row, |row, _| {
                self.column.psi(row).expect("the node is deeper than the links that are followed").1
            })
        };
        self.ancestor(follow(rows.start), follow(rows.end - 1))
    }
}

impl Follower for Updater<'_> {
    fn starts(&mut self, row: usize) {
        self.sampled.insert_row(row, [0, 0]);
        self.shared = [Some(0); 2];
    }

    /// One round of Weiner's algorithm: the suffix in `row` gets `letter` in front. The new
    /// suffix's neighbours come from the nearest rows above and below `row` that have `letter` in
    /// the BWT. It shares one letter more with each neighbour than `row` shares with that nearest
    /// row.
    fn gains(&mut self, column: &Dynamic, row: usize, letter: u8) {
        let kernel = self.kernel(column);
        let (new_row, starting) = (column.extend(letter, row..row).start, column.rows_of(letter));
        let nearest = |neighbour: usize| {
            Some(column.psi(neighbour).filter(|_| starting.contains(&neighbour))?.1)
        };
        let pairs = [
            nearest(new_row - 1).map(|above| [above, row]),
            nearest(new_row).map(|below| [row, below]),
        ];
        let shared = [0, 1].map(|side| match (pairs[side], self.shared[side]) {
            (None, _) => 0,
            // Inside a long repeat the nearest row is adjacent, and the previous round has already
            // found what the two share.
            (Some([first, last]), Some(known)) if first + 1 == last => 1 + known,
            (Some([first, last]), _) => 1 + kernel.depth(first, last),
        });

        if let Some(depth) = self.referred_depth(shared) {
            let [first, last] = pairs[usize::from(shared[1] > shared[0])]
                .expect("a suffix that shares a prefix has a neighbour");
            let ancestor = kernel.ancestor(first, last);
            if !kernel.branches(&column.extend(letter, ancestor.clone()), shared[0].max(shared[1]))
            {
                let referred = kernel.follow_links(&ancestor, self.delta / 2 - 1);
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
                let referred = kernel.follow_links(&parent, self.delta / 2);
                self.sampled.release(&referred, depth);
            }
        }
        self.sampled.remove_row(row);

        // The next suffix to be removed is this one without its first letter. If a neighbour
        // without its first letter is adjacent to that suffix, the two share one letter less, and
        // the next round need not compute it.
        let rest =
            |suffix: usize| column.psi(suffix).map(|(_, rest)| rest - usize::from(rest > row));
        let own = rest(row);
        self.shared = [0, 1].map(|side| {
            let shared = shared[side].checked_sub(1)?;
            (rest(neighbours[side]?)?.abs_diff(own?) == 1).then_some(shared)
        });
    }
}
