//! The paper's kernel operations: string depth and lowest common ancestor, by its Lemma 1.

use std::ops::Range;

use suffixlab_dynbwt::internal::Dynamic;

use crate::sampled::SampledTree;

/// What the kernel needs of a tree. It also works on one that is in the middle of an update.
#[derive(Clone, Copy)]
pub(crate) struct Kernel<'a> {
    pub column: &'a Dynamic,
    pub sampled: &'a SampledTree,
    pub delta: usize,
}

/// An inner node, as some letters and then the path of a sampled node.
pub(crate) struct Path {
    pub depth: usize,
    pub letters: Vec<u8>,
    /// Two rows whose lowest common ancestor is that sampled node; `None` for the root.
    pub sampled: Option<[usize; 2]>,
}

impl Kernel<'_> {
    /// The lowest common ancestor of two different rows, the lower one first.
    ///
    /// Both follow suffix links until their first letters differ, which is at the root. If that
    /// takes δ links or more, one of the ancestors on the way is sampled, and it gives the most.
    pub fn path(&self, first: usize, last: usize) -> Path {
        let capacity = self.delta.min(64);
        let (mut letters, mut pairs) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        let mut pair = [first, last];
        while letters.len() < self.delta {
            let linked = self.column.psi(pair[0]);
            let Some((letter, first)) =
                linked.filter(|&(letter, _)| pair[1] < self.column.rows_of(letter).end)
            else {
                return Path { depth: letters.len(), letters, sampled: None };
            };
            letters.push(letter);
            pairs.push(pair);
            pair = [first, self.column.psi(pair[1]).expect("it starts with that letter").1];
        }
        let depths = pairs.iter().map(|&[first, last]| self.sampled.common_depth(first, last));
        // Of equal sums the first is kept, which has the fewest letters.
        let (links, depth) =
            depths.enumerate().rev().max_by_key(|(links, depth)| links + depth).expect("δ > 0");
        letters.truncate(links);
        Path { depth: links + depth, letters, sampled: Some(pairs[links]) }
    }

    /// The length of the prefix that two different rows share, the lower one first.
    pub fn depth(&self, first: usize, last: usize) -> usize {
        self.path(first, last).depth
    }

    /// The node's rows: Weiner links lead there from the sampled node.
    pub fn rows(&self, path: &Path) -> Range<usize> {
        let sampled = path.sampled.and_then(|[first, last]| self.sampled.common_rows(first, last));
        self.extend(&path.letters, sampled.unwrap_or(0..self.column.rows()))
    }

    /// The rows that are `letters` and then a suffix of `rows`.
    pub fn extend(&self, letters: &[u8], rows: Range<usize>) -> Range<usize> {
        letters.iter().rfold(rows, |rows, &letter| self.column.extend(letter, rows))
    }

    /// The rows of the lowest common ancestor of two different rows, the lower one first.
    pub fn ancestor(&self, first: usize, last: usize) -> Range<usize> {
        self.rows(&self.path(first, last))
    }
}
