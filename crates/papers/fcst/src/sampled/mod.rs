//! The sampled nodes, stored as balanced parentheses that stand between the rows.
//!
//! A node opens before its first row and closes after its last. The *excess* at some point is the
//! number of opening parentheses before it minus the number of closing ones, which is the number of
//! sampled nodes that enclose that point.
//!
//! The paper keeps the parentheses, a bitmap that places them among the rows, and two trees for the
//! string depths and the reference counts. Here each parenthesis holds all of that, so a query
//! searches only one B-tree.

mod parentheses;
pub(crate) mod survey;

use std::ops::Range;

use self::parentheses::{Found, Parentheses, Parenthesis, Summary};

/// A sampled node other than the root.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SampledNode {
    pub rows: Range<usize>,
    pub depth: usize,
    /// The number of nodes that keep this one sampled, by reaching it in exactly δ / 2 suffix
    /// links.
    pub references: u32,
}

/// The value by which parentheses are ordered: the number of rows before one, and then its key.
type SortKey = (u32, i32);

/// The sort keys of a node's opening and closing parentheses.
fn sort_keys(rows: &Range<usize>, depth: usize) -> [SortKey; 2] {
    [(rows.start as u32, depth as i32), (rows.end as u32, -(depth as i32))]
}

/// The tree of the sampled nodes. The root counts as sampled, but has no parentheses.
#[derive(Clone, Debug, Default)]
pub(crate) struct SampledTree {
    parentheses: Parentheses,
}

impl SampledTree {
    /// Stores `nodes`, which must come in preorder.
    pub fn new(nodes: impl Iterator<Item = SampledNode>) -> Self {
        let (mut nodes, mut closings) = (nodes.peekable(), Vec::<SortKey>::new());
        let all = std::iter::from_fn(|| {
            let next_start = nodes.peek().map_or(usize::MAX, |node| node.rows.start);
            if let Some(closing) = closings.pop_if(|(end, _)| *end as usize <= next_start) {
                return Some((closing, 0));
            }
            let node = nodes.next()?;
            let [opening, closing] = sort_keys(&node.rows, node.depth);
            closings.push(closing);
            Some((opening, node.references))
        });
        let mut before = 0;
        let parenthesis = |((rows, key), references)| Parenthesis {
            gap: rows - std::mem::replace(&mut before, rows),
            key,
            references,
        };
        Self { parentheses: Parentheses::new(all.map(parenthesis)) }
    }

    pub fn len(&self) -> usize {
        self.parentheses.sum().count as usize / 2
    }

    /// The nodes in postorder.
    pub fn nodes(&self) -> Vec<SampledNode> {
        let (mut open, mut nodes, mut rows) = (Vec::new(), Vec::new(), 0);
        self.parentheses.for_each(&mut |own| {
            rows += own.gap as usize;
            if own.key > 0 {
                open.push((rows, own.references));
            } else if let Some((start, references)) = open.pop() {
                nodes.push(SampledNode { rows: start..rows, depth: -own.key as usize, references });
            }
        });
        nodes
    }

    /// The string depth of the lowest sampled node above rows `first` and `last`. The paper calls
    /// that node their lowest common sampled ancestor (LCSA).
    pub fn common_depth(&self, first: usize, last: usize) -> usize {
        self.common_opening(first as u32, last as u32).map_or(0, |(_, own)| own.key as usize)
    }

    /// The rows of the lowest sampled node above rows `first` and `last`, or `None` for the root.
    pub fn common_rows(&self, first: usize, last: usize) -> Option<Range<usize>> {
        let (before, opening) = self.common_opening(first as u32, last as u32)?;
        let mut closes = |sum: Summary, own: Summary| {
            // The node closes at the first parenthesis after row `last` where the excess falls back
            // to its value before the node. `own.lowest` also covers the excess just before `own`,
            // which is still inside the node and so cannot match.
            sum.rows + own.rows > last as u32 && sum.excess + own.lowest <= before.excess
        };
        let (sum, closing) = self.parentheses.first(Summary::default(), &mut closes)?;
        Some((before.rows + opening.gap) as usize..(sum.rows + closing.gap) as usize)
    }

    /// The opening parenthesis of the lowest sampled node above both rows, or `None` for the root.
    fn common_opening(&self, first: u32, last: u32) -> Option<Found> {
        // The lowest excess from one row to the other is the number of sampled nodes above both.
        let mut level = i32::MAX;
        let ends = self.parentheses.first(Summary::default(), &mut |before, own| {
            let end = before.rows + own.rows;
            let is_within = end <= last && (before.rows > first || own.count == 1);
            if end > first && is_within {
                level = level.min(before.excess + own.lowest);
            }
            end > first && !is_within
        });
        let level = level.min(ends?.0.excess);
        // The node opens at the last parenthesis ahead of row `first` before which the excess is
        // lower than that number.
        let opens = |before: Summary, own: Summary| {
            before.rows + if own.count == 1 { own.rows } else { 0 } <= first
                && before.excess + own.lowest < level
        };
        (level > 0).then(|| self.parentheses.last(Summary::default(), &opens))?
    }

    /// The first parenthesis whose sort key is at least `sort_key`.
    fn seek(&self, sort_key: SortKey) -> Option<Found> {
        self.parentheses.first(Summary::default(), &mut |before, own| {
            (before.rows + own.rows, own.last_key) >= sort_key
        })
    }

    /// Changes the number of rows between the parenthesis that was `found` and the one before it.
    fn widen_gap(&mut self, found: Option<Found>, by: i32) {
        if let Some((before, _)) = found {
            self.parentheses
                .change(before.count, |all, at| all[at].gap = all[at].gap.wrapping_add_signed(by));
        }
    }

    /// Inserts `row`, whose suffix shares `above` letters with the row above it, and `below`
    /// letters with the row below.
    pub fn insert_row(&mut self, row: usize, [above, below]: [usize; 2]) {
        // Several nodes may close and open at this point. The new row goes inside those whose depth
        // is at most the length that it shares with their rows.
        let key = if above >= below { -(above as i32) } else { below as i32 + 1 };
        self.widen_gap(self.seek((row as u32, key)), 1);
    }

    pub fn remove_row(&mut self, row: usize) {
        self.widen_gap(self.seek((row as u32 + 1, i32::MIN)), -1);
    }

    /// Counts one more reference to a node, and samples it if that is its first.
    pub fn refer_to(&mut self, rows: &Range<usize>, depth: usize) {
        let [opening, closing] = sort_keys(rows, depth);
        match self.seek(opening) {
            Some((before, own)) if (before.rows + own.gap, own.key) == opening => {
                self.parentheses.change(before.count, |all, at| all[at].references += 1);
            }
            _ => [(opening, 1), (closing, 0)]
                .into_iter()
                .for_each(|(sort_key, references)| self.insert(sort_key, references)),
        }
    }

    /// Counts one reference fewer to a sampled node, and removes the node if that was its last.
    pub fn release(&mut self, rows: &Range<usize>, depth: usize) {
        let find = |tree: &Self, sort_key| {
            tree.seek(sort_key).expect("a node that is referred to is sampled")
        };
        let [opening, closing] = sort_keys(rows, depth);
        let (before, own) = find(self, opening);
        if own.references > 1 {
            return self.parentheses.change(before.count, |all, at| all[at].references -= 1);
        }
        for sort_key in [closing, opening] {
            let (before, own) = find(self, sort_key);
            self.widen_gap(self.seek((sort_key.0, sort_key.1 + 1)), own.gap as i32);
            self.parentheses.change(before.count, |all, at| _ = all.remove(at));
        }
    }

    fn insert(&mut self, (rows, key): SortKey, references: u32) {
        let before = self.seek((rows, key)).map_or_else(|| self.parentheses.sum(), |found| found.0);
        let gap = rows - before.rows;
        self.parentheses.change(before.count, |all, at| {
            if let Some(next) = all.get_mut(at) {
                next.gap -= gap;
            }
            all.insert(at, Parenthesis { gap, key, references });
        });
    }

    pub fn heap_bytes(&self) -> usize {
        self.parentheses.heap_bytes()
    }

    /// Checks the B-tree's summaries, and that the parentheses are balanced.
    pub fn check_invariants(&self) -> Result<(), String> {
        let sum = self.parentheses.sum();
        let is_right = self.parentheses.is_consistent() && (sum.excess, sum.lowest) == (0, 0);
        is_right
            .then_some(())
            .ok_or_else(|| "the sampled tree's parentheses are out of order".into())
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;

    /// Inserts and removes the nodes of a complete binary tree over 64 rows, and compares the
    /// answers with those from a plain list.
    #[test]
    fn common_ancestors_agree_with_a_list() {
        let node = |number: usize| {
            let (depth, size) = (number.ilog2() as usize, 64 >> number.ilog2());
            let start = (number - (1 << depth)) * size;
            SampledNode { rows: start..start + size, depth, references: 1 }
        };
        let mut present = Vec::from_iter((2..64).step_by(2));
        present.sort_by_key(|&number| (node(number).rows.start, number));
        let mut tree = SampledTree::new(present.iter().map(|&number| node(number)));
        let draws = texts::random(300, 62, 1).into_iter().map(|draw| usize::from(draw) + 2);
        for (step, number) in draws.chain(2..64).enumerate() {
            let SampledNode { rows, depth, .. } = node(number);
            if let Some(at) = present.iter().position(|&other| other == number) {
                present.remove(at);
                tree.release(&rows, depth);
            } else if step < 300 {
                present.push(number);
                tree.refer_to(&rows, depth);
            }
            assert_eq!((tree.check_invariants(), tree.len()), (Ok(()), present.len()));
            for (first, last) in
                (0..64).flat_map(|last| (0..=last).step_by(3).map(move |first| (first, last)))
            {
                let above = present.iter().map(|&number| node(number));
                let above =
                    above.filter(|node| node.rows.contains(&first) && node.rows.contains(&last));
                let lowest = above.max_by_key(|node| node.depth);
                assert_eq!(
                    tree.common_depth(first, last),
                    lowest.as_ref().map_or(0, |node| node.depth)
                );
                assert_eq!(tree.common_rows(first, last), lowest.map(|node| node.rows));
            }
        }
        assert_eq!(tree.heap_bytes(), 0);
    }
}
