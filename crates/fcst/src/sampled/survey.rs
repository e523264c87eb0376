//! Finding the nodes to sample from the compressed suffix array alone.
//!
//! Weiner links from the root reach every inner node once. That walk is one of the paper's reverse
//! tree, so it meets each node after the one that it refers to. It takes a few steps of the index
//! for each node, where the paper's walk by parents and suffix links takes δ times that.
//!
//! A node is known by the rows at which its children start. Its link by a letter is a node if the
//! rows that end in that letter belong to two children or more. Nearly all nodes are *narrow*: they
//! have at most 64 rows, so their children are the bits of one word. Narrow nodes wait in a queue
//! while their rows are fetched from memory. The *wide* ones are walked depth first, to fill it.

use std::collections::VecDeque;

use suffixlab_dynbwt::internal::{LastColumn, PackedIndex};
use suffixlab_dynseq::internal::{histogram, with_best_instructions};

use super::SampledNode;

/// The most rows of a narrow node.
const NARROW: u32 = u64::BITS;

/// Wide nodes are visited while fewer narrow ones than this are waiting.
const QUEUED: usize = 24;

/// Whether texts with these counts of letters are surveyed faster than their LCP array is built and
/// read. That is so for DNA. Any letter beyond the commonest four is slow to follow, and long runs of
/// one letter make wide nodes.
pub(crate) fn suits(mut counts: [usize; 256]) -> bool {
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

/// The references between nodes. Each is the first row, the depth and the end of the rows of the
/// node that is referred to, so they sort into preorder.
pub(crate) struct Survey(Vec<[u32; 3]>);

impl Survey {
    /// Finds the nodes that `half` suffix links reach from a node whose depth is a multiple of
    /// `half`.
    pub fn take(index: &PackedIndex, half: usize) -> Self {
        Self::take_at_most(index, half, usize::MAX).expect("there is no limit")
    }

    /// As [`take`](Self::take), but if there are more than `most` references, it only counts them.
    pub fn take_at_most(index: &PackedIndex, half: usize, most: usize) -> Result<Self, usize> {
        let column = LastColumn::new(index);
        let mut references = References { half: half as u32, all: Vec::new(), count: 0, most };
        let (mut wide, mut narrow) = (WideNodes::root(index, &column, half), VecDeque::new());
        with_best_instructions(
            #[inline(always)]
            || {
                loop {
                    if narrow.len() < QUEUED && !wide.waiting.is_empty() {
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

/// What a node knows of the nodes that its suffix links lead through.
#[derive(Clone, Copy)]
struct Trail {
    depth: u32,
    /// The next multiple of δ / 2.
    due: u32,
    /// The rows of the node at the multiple before that.
    referred: [u32; 2],
}

struct References {
    half: u32,
    /// The first `most` of the `count` that have been found.
    all: Vec<[u32; 3]>,
    count: usize,
    most: usize,
}

impl References {
    fn push(&mut self, reference: [u32; 3]) {
        self.count += 1;
        if self.count <= self.most {
            // Doubling could take twice the memory that was allowed for.
            if self.all.len() == self.all.capacity() {
                self.all.reserve_exact(self.all.len() / 8 + 64);
            }
            self.all.push(reference);
        }
    }

    /// Notes the reference of the node with `rows`, if it makes one. Returns its links' trail.
    #[inline(always)]
    fn note(&mut self, rows: [u32; 2], mut trail: Trail) -> Trail {
        if trail.depth == trail.due {
            if trail.depth > self.half {
                self.push([trail.referred[0], trail.depth - self.half, trail.referred[1]]);
            }
            (trail.due, trail.referred) = (trail.due + self.half, rows);
        }
        Trail { depth: trail.depth + 1, ..trail }
    }
}

struct NarrowNode {
    rows: [u32; 2],
    /// A bit for each row that starts a child other than the first.
    cuts: u64,
    trail: Trail,
}

impl NarrowNode {
    #[inline(always)]
    fn wait(self, column: &LastColumn, queue: &mut VecDeque<Self>) {
        column.prefetch(self.rows[0] as usize);
        queue.push_back(self);
    }

    #[inline(always)]
    fn visit(self, column: &LastColumn, references: &mut References, queue: &mut VecDeque<Self>) {
        let (trail, first) = (references.note(self.rows, self.trail), self.rows[0] as usize);
        column.group_by_letter(
            first..self.rows[1] as usize,
            #[inline(always)]
            |letter, rows| {
                // A carry takes each cut on to the next of `rows`. The first of those starts no
                // second child.
                let carried = (!rows).wrapping_add(self.cuts & !rows) | self.cuts;
                let (mut rest, mut cuts) = (carried & rows & (rows - 1), 0);
                if rest == 0 {
                    return;
                }
                while rest != 0 {
                    cuts |= 1 << (rows & !rest & (rest - 1)).count_ones();
                    rest &= rest - 1;
                }
                let start = column.step(letter, first) as u32;
                Self { rows: [start, start + rows.count_ones()], cuts, trail }.wait(column, queue);
            },
        );
    }
}

/// The wide nodes that are still to be visited.
///
/// Each is the bounds of some stretches of rows. The first stretch, which may be empty, has the
/// leaves under terminators, each of which is a child. Every other stretch is one child.
struct WideNodes {
    bounds: Vec<u32>,
    /// Where each node's bounds start, and its trail.
    waiting: Vec<(usize, Trail)>,
    /// The letters that the current node's rows end in, and its link by each letter.
    letters: Vec<u8>,
    links: Vec<Link>,
}

/// The stretches of a Weiner link, as far as they are counted.
#[derive(Clone, Default)]
struct Link {
    /// The end of each, from the link's first row.
    ends: Vec<u32>,
    /// The stretch of the linking node that the last one comes from.
    source: usize,
}

impl WideNodes {
    fn root(index: &PackedIndex, column: &LastColumn, half: usize) -> Self {
        let ends = (0..=u8::MAX).map(|letter| column.step(letter, index.bounds().rows()) as u32);
        let mut bounds = Vec::from_iter([index.bounds().texts() as u32].into_iter().chain(ends));
        bounds.dedup();
        bounds.insert(0, 0);
        let trail = Trail { depth: 0, due: half as u32, referred: [0; 2] };
        let links = vec![Link::default(); 256];
        Self { bounds, waiting: vec![(0, trail)], letters: Vec::new(), links }
    }

    #[inline(always)]
    fn visit_next(
        &mut self,
        column: &LastColumn,
        references: &mut References,
        narrow: &mut VecDeque<NarrowNode>,
    ) {
        let Self { bounds, waiting, letters, links } = self;
        let Some((at, trail)) = waiting.pop() else { return };
        let first = bounds[at];
        let trail = references.note([first, bounds[bounds.len() - 1]], trail);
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

        // The largest link is visited last, so the nodes that wait are the links of O(log n) nodes.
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
                if len <= NARROW {
                    let cuts = (1..terminators).chain(ends.iter().copied());
                    let cuts = cuts.filter(|cut| (1..len).contains(cut)).map(|cut| 1 << cut).sum();
                    NarrowNode { rows: [start, start + len], cuts, trail }.wait(column, narrow);
                } else {
                    waiting.push((bounds.len(), trail));
                    bounds.push(start);
                    bounds.extend(ends.iter().map(|end| start + end));
                }
            }
            ends.clear();
        }
    }
}
