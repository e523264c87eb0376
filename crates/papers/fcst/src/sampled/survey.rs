//! The *survey*: a walk that finds the nodes to sample from the FM-index alone.
//!
//! An inner node whose string depth is a multiple of δ / 2 *refers* to the node that δ / 2 suffix
//! links reach from it, and every node that is referred to is sampled. Weiner links are suffix
//! links in reverse, so following them from the root reaches every inner node once, and after the
//! node that it refers to. (The paper calls the tree of these links the reverse tree.) This takes a
//! few index operations for each node. The paper's walk, by parents and suffix links, takes δ times
//! as many.
//!
//! The walk represents a node by the rows at which its children start. Its Weiner link by a letter
//! is an inner node if that letter occurs in the BWT under two or more of its children.
//!
//! Nearly all nodes are *narrow*: they have at most 64 rows, so the starts of their children fit in
//! the bits of one word. Narrow nodes wait in a queue while their rows are fetched from memory. The
//! other nodes are *wide*. They are walked depth first, whenever the queue runs low.

use std::collections::VecDeque;

use suffixlab_dynseq::internal::{histogram, with_best_instructions};
use suffixlab_fmcore::{LastColumn, PackedIndex};

use super::SampledNode;

/// The most rows of a narrow node.
const MAX_NARROW_ROWS: u32 = u64::BITS;

/// Wide nodes are visited while fewer narrow ones than this are waiting.
const QUEUE_TARGET: usize = 24;

/// Whether a survey is faster than building and reading an LCP array, for texts with these counts
/// of each letter. It is faster for DNA. It is slower if many letters are outside the commonest
/// four, which the packed index reads slowly, or if one letter dominates, since runs make wide
/// nodes.
pub(crate) fn is_faster_than_lcp(mut counts: [usize; 256]) -> bool {
    counts.sort_unstable();
    let [all, rare] = [&counts[..], &counts[..256 - 4]].map(|counts| counts.iter().sum::<usize>());
    rare <= all / 8 && counts[255] <= all / 4 * 3
}

/// How often each letter is in `texts`.
pub(crate) fn letter_counts(texts: &[impl AsRef<[u8]>]) -> [usize; 256] {
    let mut counts = [0; 256];
    for text in texts.iter().map(AsRef::as_ref) {
        if text.len() < 4096 {
            text.iter().for_each(|&letter| counts[usize::from(letter)] += 1);
        } else {
            counts.iter_mut().zip(histogram(text)).for_each(|(sum, count)| *sum += count as usize);
        }
    }
    counts
}

/// The result of a survey: one entry for each reference. An entry is the first row, the depth and
/// the end row of the node that is referred to, so sorting the entries puts them in preorder.
pub(crate) struct Survey(Vec<[u32; 3]>);

impl Survey {
    /// Finds the nodes that `half_delta` suffix links reach from a node whose depth is a multiple
    /// of `half_delta`.
    pub fn take(index: &PackedIndex, half_delta: usize) -> Self {
        Self::take_at_most(index, half_delta, usize::MAX).expect("there is no limit")
    }

    /// Works as [`take`](Self::take) does, but stores at most `most` references. If there are more,
    /// the error is their number.
    pub fn take_at_most(
        index: &PackedIndex,
        half_delta: usize,
        most: usize,
    ) -> Result<Self, usize> {
        let column = LastColumn::new(index);
        let mut references =
            References { half_delta: half_delta as u32, all: Vec::new(), count: 0, most };
        let (mut wide, mut narrow) = (WideNodes::root(index, &column, half_delta), VecDeque::new());
        with_best_instructions(
            #[inline(always)]
            || {
                loop {
                    if narrow.len() < QUEUE_TARGET && !wide.waiting.is_empty() {
                        wide.visit_next(&column, &mut references, &mut narrow);
                    } else if let Some(node) = narrow.pop_front() {
                        node.visit(&column, &mut references, &mut narrow);
                    } else {
                        break;
                    }
                }
            },
        );
        let mut all =
            (references.count <= most).then_some(references.all).ok_or(references.count)?;
        all.shrink_to_fit();
        all.sort_unstable_by_key(|&[start, depth, _]| u64::from(start) << 32 | u64::from(depth));
        Ok(Self(all))
    }

    /// The nodes to sample, in preorder.
    pub fn nodes(&self) -> impl Iterator<Item = SampledNode> {
        self.0.chunk_by(|a, b| a == b).map(|same| {
            let [start, depth, end] = same[0].map(|number| number as usize);
            SampledNode { rows: start..end, depth, references: same.len() as u32 }
        })
    }
}

/// What the walk remembers about the chain of Weiner links from the root to a node.
#[derive(Clone, Copy)]
struct Chain {
    /// The node's string depth, which is the number of links in the chain.
    depth: u32,
    /// The least positive multiple of δ / 2 that is not below `depth`.
    next_multiple: u32,
    /// The rows of the node in the chain whose depth is δ / 2 less than `next_multiple`.
    referred: [u32; 2],
}

/// The references that the walk has found so far.
struct References {
    half_delta: u32,
    /// The references themselves. Only the first `most` are stored, but `count` counts them all.
    all: Vec<[u32; 3]>,
    count: usize,
    most: usize,
}

impl References {
    fn push(&mut self, reference: [u32; 3]) {
        self.count += 1;
        if self.count <= self.most {
            // The vector grows by an eighth, because doubling could pass the caller's memory bound.
            if self.all.len() == self.all.capacity() {
                self.all.reserve_exact(self.all.len() / 8 + 64);
            }
            self.all.push(reference);
        }
    }

    /// Records the reference that the node with `rows` makes, if any. Returns the chain for the
    /// nodes that its Weiner links reach.
    #[inline(always)]
    fn record(&mut self, rows: [u32; 2], mut chain: Chain) -> Chain {
        if chain.depth == chain.next_multiple {
            if chain.depth > self.half_delta {
                self.push([chain.referred[0], chain.depth - self.half_delta, chain.referred[1]]);
            }
            (chain.next_multiple, chain.referred) = (chain.next_multiple + self.half_delta, rows);
        }
        Chain { depth: chain.depth + 1, ..chain }
    }
}

struct NarrowNode {
    rows: [u32; 2],
    /// A bit for each row that starts a child other than the first.
    child_starts: u64,
    chain: Chain,
}

impl NarrowNode {
    #[inline(always)]
    fn enqueue(self, column: &LastColumn, queue: &mut VecDeque<Self>) {
        column.prefetch(self.rows[0] as usize);
        queue.push_back(self);
    }

    #[inline(always)]
    fn visit(self, column: &LastColumn, references: &mut References, queue: &mut VecDeque<Self>) {
        let (chain, first) = (references.record(self.rows, self.chain), self.rows[0] as usize);
        column.group_by_letter(
            first..self.rows[1] as usize,
            #[inline(always)]
            |letter, rows| {
                // `rows` has a bit for each row with `letter` in the BWT. The addition's carry
                // moves each child start forward to the next such row. The first such row is then
                // cleared, because it starts the link's first child, which has no bit.
                let carried = (!rows).wrapping_add(self.child_starts & !rows) | self.child_starts;
                let (mut rest, mut child_starts) = (carried & rows & (rows - 1), 0);
                if rest == 0 {
                    return;
                }
                while rest != 0 {
                    child_starts |= 1 << (rows & !rest & (rest - 1)).count_ones();
                    rest &= rest - 1;
                }
                let start = column.step(letter, first) as u32;
                Self { rows: [start, start + rows.count_ones()], child_starts, chain }
                    .enqueue(column, queue);
            },
        );
    }
}

/// The wide nodes that are still to be visited.
///
/// A node is stored as the boundaries of consecutive *stretches* of rows. The first stretch, which
/// may be empty, holds the children whose edge is a terminator: each of its rows is a child. Every
/// other stretch is one child.
struct WideNodes {
    /// The boundaries of all waiting nodes, one node after another.
    bounds: Vec<u32>,
    /// A stack with an entry for each node: where its boundaries start in `bounds`, and its chain.
    waiting: Vec<(usize, Chain)>,
    /// The distinct letters in the BWT at the rows of the node that is being visited.
    letters: Vec<u8>,
    /// That node's Weiner link by each of the 256 letters.
    links: Vec<Link>,
}

/// The stretches that have been found so far of the node that a Weiner link reaches.
#[derive(Clone, Default)]
struct Link {
    /// The end of each stretch, counted from that node's first row.
    ends: Vec<u32>,
    /// The stretch of the visited node from which the last of these stretches comes.
    source: usize,
}

impl WideNodes {
    fn root(index: &PackedIndex, column: &LastColumn, half_delta: usize) -> Self {
        let ends = (0..=u8::MAX).map(|letter| column.step(letter, index.bounds().rows()) as u32);
        let mut bounds = Vec::from_iter([index.bounds().texts() as u32].into_iter().chain(ends));
        bounds.dedup();
        bounds.insert(0, 0);
        let chain = Chain { depth: 0, next_multiple: half_delta as u32, referred: [0; 2] };
        let links = vec![Link::default(); 256];
        Self { bounds, waiting: vec![(0, chain)], letters: Vec::new(), links }
    }

    #[inline(always)]
    fn visit_next(
        &mut self,
        column: &LastColumn,
        references: &mut References,
        narrow: &mut VecDeque<NarrowNode>,
    ) {
        let Self { bounds, waiting, letters, links } = self;
        let Some((at, chain)) = waiting.pop() else { return };
        let first = bounds[at];
        let chain = references.record([first, bounds[bounds.len() - 1]], chain);
        column.count_letters(
            &bounds[at..],
            #[inline(always)]
            |stretch, letter, count| {
                let Link { ends, source } = &mut links[usize::from(letter)];
                if ends.is_empty() {
                    letters.push(letter);
                    ends.push(0);
                    *source = 0;
                }
                let end = ends[ends.len() - 1] + count as u32;
                if std::mem::replace(source, stretch) == stretch {
                    ends.pop();
                }
                ends.push(end);
            },
        );
        bounds.truncate(at);

        // The link with the most rows is pushed first, and so visited last. That keeps the stack to
        // the links of O(log n) nodes.
        let size = |place: &usize| links[usize::from(letters[*place])].ends.last();
        if let Some(largest) = (0..letters.len()).max_by_key(size) {
            letters.swap(0, largest);
        }
        for letter in letters.drain(..) {
            let ends = &mut links[usize::from(letter)].ends;
            let (terminators, len) = (ends[0], ends[ends.len() - 1]);
            let children = terminators as usize + ends.len() - 1;
            if children >= 2 {
                let start = column.step(letter, first as usize) as u32;
                if len <= MAX_NARROW_ROWS {
                    let child_starts = (1..terminators).chain(ends.iter().copied());
                    let child_starts = child_starts
                        .filter(|child_start| (1..len).contains(child_start))
                        .map(|child_start| 1 << child_start)
                        .sum();
                    NarrowNode { rows: [start, start + len], child_starts, chain }
                        .enqueue(column, narrow);
                } else {
                    waiting.push((bounds.len(), chain));
                    bounds.push(start);
                    bounds.extend(ends.iter().map(|end| start + end));
                }
            }
            ends.clear();
        }
    }
}
