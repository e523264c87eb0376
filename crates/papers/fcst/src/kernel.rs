//! The two operations on which all others rest: the string depth and the lowest common ancestor of
//! two leaves. The paper calls them its kernel, and derives them in its Lemma 1.
//!
//! ψ maps the row of a suffix to the row of that suffix without its first letter, so it is the
//! suffix link of a leaf.

use std::ops::Range;

use suffixlab_fmcore::Dynamic;

use crate::sampled::SampledTree;

/// The parts of a tree that the kernel operations read. They are borrowed separately, so that the
/// operations also work in the middle of an update.
#[derive(Clone, Copy)]
pub(crate) struct Kernel<'a> {
    /// The FM-index, which holds the BWT.
    pub column: &'a Dynamic,
    pub sampled: &'a SampledTree,
    pub delta: usize,
}

/// The path of an inner node, written as `letters` followed by the path of a sampled node.
pub(crate) struct Path {
    pub depth: usize,
    pub letters: Vec<u8>,
    /// Two rows whose lowest common ancestor is that sampled node, or `None` if it is the root.
    pub sampled: Option<[usize; 2]>,
}

impl Kernel<'_> {
    /// The path of the lowest common ancestor of two rows, where `first < last`.
    ///
    /// ψ is applied to both rows until their first letters differ. The letters that were passed are
    /// then the whole path. If they still agree after δ links, the ancestor of one of the pairs on
    /// the way is a sampled node. For each pair, the links so far plus the depth of its lowest
    /// sampled ancestor is a lower bound on the depth, and for that pair the bound is exact. So the
    /// largest bound is the depth.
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
            pair = [
                first,
                self.column.psi(pair[1]).expect("the second row starts with the same letter").1,
            ];
        }
        let depths = pairs.iter().map(|&[first, last]| self.sampled.common_depth(first, last));
        // Among equal bounds the first is kept, because it leaves the fewest letters to search for.
        let (links, depth) =
            depths.enumerate().rev().max_by_key(|(links, depth)| links + depth).expect("δ > 0");
        letters.truncate(links);
        Path { depth: links + depth, letters, sampled: Some(pairs[links]) }
    }

    /// The length of the prefix that the suffixes in two rows share, where `first < last`.
    pub fn depth(&self, first: usize, last: usize) -> usize {
        self.path(first, last).depth
    }

    /// The rows of the node with `path`, found by Weiner links from the path's sampled node.
    pub fn rows(&self, path: &Path) -> Range<usize> {
        let sampled = path.sampled.and_then(|[first, last]| self.sampled.common_rows(first, last));
        self.extend(&path.letters, sampled.unwrap_or(0..self.column.rows()))
    }

    /// The rows of the suffixes that consist of `letters` followed by a suffix in `rows`.
    pub fn extend(&self, letters: &[u8], rows: Range<usize>) -> Range<usize> {
        letters.iter().rfold(rows, |rows, &letter| self.column.extend(letter, rows))
    }

    /// The rows of the lowest common ancestor of two rows, where `first < last`.
    pub fn ancestor(&self, first: usize, last: usize) -> Range<usize> {
        self.rows(&self.path(first, last))
    }
}
