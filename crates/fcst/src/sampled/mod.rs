//! The sampled tree, and its mapping to the rows.
//!
//! The paper has balanced parentheses, a bitmap that places them among the rows, and two trees of
//! string depths and reference counts. Here each parenthesis holds all three, so one descent serves.

mod parentheses;
pub(crate) mod survey;

use std::ops::Range;

use self::parentheses::{Found, Parentheses, Parenthesis, Sum};

/// A sampled node other than the root.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SampledNode {
    pub rows: Range<usize>,
    pub depth: usize,
    /// The nodes that reach it by exactly δ / 2 suffix links.
    pub references: u32,
}

/// Where a parenthesis stands: the rows before it, and its key. The parentheses rise by this.
type Place = (u32, i32);

fn places(rows: &Range<usize>, depth: usize) -> [Place; 2] {
    [(rows.start as u32, depth as i32), (rows.end as u32, -(depth as i32))]
}

/// The root is always sampled, and has no parentheses.
#[derive(Clone, Debug, Default)]
pub(crate) struct SampledTree {
    parentheses: Parentheses,
}

impl SampledTree {
    /// The `nodes` come in preorder.
    pub fn new(nodes: impl Iterator<Item = SampledNode>) -> Self {
        let (mut nodes, mut closings) = (nodes.peekable(), Vec::<Place>::new());
        let all = std::iter::from_fn(|| {
            let next_start = nodes.peek().map_or(usize::MAX, |node| node.rows.start);
            if let Some(closing) = closings.pop_if(|(end, _)| *end as usize <= next_start) {
                return Some((closing, 0));
            }
            let node = nodes.next()?;
            let [opening, closing] = places(&node.rows, node.depth);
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

    /// The string depth of the lowest sampled node above rows `first` and `last`: the paper's LCSA.
    pub fn common_depth(&self, first: usize, last: usize) -> usize {
        self.common_opening(first as u32, last as u32).map_or(0, |(_, own)| own.key as usize)
    }

    /// The rows of that node, unless it is the root.
    pub fn common_rows(&self, first: usize, last: usize) -> Option<Range<usize>> {
        let (before, opening) = self.common_opening(first as u32, last as u32)?;
        let mut closes = |sum: Sum, own: Sum| {
            // Its first prefix has the excess of the parenthesis before, which is inside the node.
            sum.rows + own.rows > last as u32 && sum.excess + own.lowest <= before.excess
        };
        let (sum, closing) = self.parentheses.first(Sum::default(), &mut closes)?;
        Some((before.rows + opening.gap) as usize..(sum.rows + closing.gap) as usize)
    }

    fn common_opening(&self, first: u32, last: u32) -> Option<Found> {
        // The lowest excess from one row to the other is the number of sampled nodes above both.
        let mut level = i32::MAX;
        let ends = self.parentheses.first(Sum::default(), &mut |before, own| {
            let end = before.rows + own.rows;
            let is_within = end <= last && (before.rows > first || own.count == 1);
            if end > first && is_within {
                level = level.min(before.excess + own.lowest);
            }
            end > first && !is_within
        });
        let level = level.min(ends?.0.excess);
        // A parenthesis opens a level if the excess before it is lower.
        let opens = |before: Sum, own: Sum| {
            before.rows + if own.count == 1 { own.rows } else { 0 } <= first
                && before.excess + own.lowest < level
        };
        (level > 0).then(|| self.parentheses.last(Sum::default(), &opens))?
    }

    /// The first parenthesis at or after `place`.
    fn seek(&self, place: Place) -> Option<Found> {
        self.parentheses.first(Sum::default(), &mut |before, own| {
            (before.rows + own.rows, own.last_key) >= place
        })
    }

    fn widen_gap(&mut self, found: Option<Found>, by: i32) {
        if let Some((before, _)) = found {
            self.parentheses
                .change(before.count, |all, at| all[at].gap = all[at].gap.wrapping_add_signed(by));
        }
    }

    /// Makes way for a new `row`, whose suffix shares these lengths with those above and below it.
    pub fn insert_row(&mut self, row: usize, [above, below]: [usize; 2]) {
        // It belongs to the nodes that end or start here and are no deeper than what it shares.
        let key = if above >= below { -(above as i32) } else { below as i32 + 1 };
        self.widen_gap(self.seek((row as u32, key)), 1);
    }

    pub fn remove_row(&mut self, row: usize) {
        self.widen_gap(self.seek((row as u32 + 1, i32::MIN)), -1);
    }

    /// Counts one more reference to a node, and samples it if that is its first.
    pub fn refer_to(&mut self, rows: &Range<usize>, depth: usize) {
        let [opening, closing] = places(rows, depth);
        match self.seek(opening) {
            Some((before, own)) if (before.rows + own.gap, own.key) == opening => {
                self.parentheses.change(before.count, |all, at| all[at].references += 1);
            }
            _ => [(opening, 1), (closing, 0)]
                .into_iter()
                .for_each(|(place, references)| self.insert(place, references)),
        }
    }

    /// Counts one reference fewer to a sampled node, and unsamples it if that was its last.
    pub fn release(&mut self, rows: &Range<usize>, depth: usize) {
        let find =
            |tree: &Self, place| tree.seek(place).expect("a node that is referred to is sampled");
        let [opening, closing] = places(rows, depth);
        let (before, own) = find(self, opening);
        if own.references > 1 {
            return self.parentheses.change(before.count, |all, at| all[at].references -= 1);
        }
        for place in [closing, opening] {
            let (before, own) = find(self, place);
            self.widen_gap(self.seek((place.0, place.1 + 1)), own.gap as i32);
            self.parentheses.change(before.count, |all, at| _ = all.remove(at));
        }
    }

    fn insert(&mut self, (rows, key): Place, references: u32) {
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

    pub fn is_consistent(&self) -> bool {
        let sum = self.parentheses.sum();
        self.parentheses.is_consistent() && (sum.excess, sum.lowest) == (0, 0)
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;

    /// Nodes of a complete binary tree over 64 rows come and go, in a B-tree of small nodes.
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
            assert!(tree.is_consistent() && tree.len() == present.len());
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
