//! Finding the nodes to sample from the compressed suffix array alone, for when δ changes.
//!
//! Weiner links from the root reach every inner node once. That walk is one of the paper's reverse
//! tree, so it meets each node after the one that it refers to. It takes O(log n) time for each
//! node and child, where the paper's walk by parents and suffix links takes δ times that.

use super::SampledNode;
use suffixlab_dynbwt::internal::Dynamic;

/// The nodes that `half` suffix links reach from a node whose depth is a multiple of `half`.
pub(crate) fn nodes_to_sample(column: &Dynamic, half: usize) -> Vec<SampledNode> {
    let alphabet =
        Vec::from_iter((0..=u8::MAX).filter(|&letter| !column.rows_of(letter).is_empty()));
    // A node is the bounds of its children's rows. The first stretch may be empty: it is of the
    // leaves under terminators, each of which is a child of its own.
    let mut bounds = vec![0, column.terminators()];
    bounds.extend(alphabet.iter().map(|&letter| column.rows_of(letter).end));
    let mut waiting = vec![(0usize, 0)];
    // The nodes at depths half, 2 half, ... that suffix links lead through from the current one.
    let (mut path, mut sampled) = (Vec::<SampledNode>::new(), Vec::new());
    let (mut node, mut letters) = (Vec::new(), Vec::new());

    while let Some((depth, start)) = waiting.pop() {
        node.clear();
        node.extend(bounds.drain(start..));
        let rows = node[0]..node[node.len() - 1];
        if depth > 0 && depth.is_multiple_of(half) {
            sampled.extend(path.drain(depth / half - 1..).filter(|node| node.references > 0));
            if let Some(linked) = path.last_mut() {
                linked.references += 1;
            }
            path.push(SampledNode { rows: rows.clone(), depth, references: 0 });
        }

        letters.clear();
        if rows.len() > alphabet.len() {
            letters.extend(&alphabet);
        } else {
            let mut before = Vec::from_iter(rows.clone().filter_map(|row| Some(column.lf(row)?.0)));
            before.sort_unstable();
            letters.extend(before.chunk_by(u8::eq).filter(|run| run.len() > 1).map(|run| run[0]));
        }
        for &letter in &letters {
            let (start, all) = (bounds.len(), column.extend(letter, rows.clone()));
            if all.len() < 2 {
                continue;
            }
            let linked = |bound: usize| column.extend(letter, rows.start..bound).end;
            bounds.extend([
                all.start,
                if node[1] == rows.start { all.start } else { linked(node[1]) },
            ]);
            for &bound in &node[2..] {
                let bound = if bound == rows.end { all.end } else { linked(bound) };
                if Some(&bound) != bounds.last() {
                    bounds.push(bound);
                }
            }
            let children = (bounds[start + 1] - all.start) + (bounds.len() - start - 2);
            if children < 2 {
                bounds.truncate(start);
            } else {
                waiting.push((depth + 1, start));
            }
        }
    }
    sampled.extend(path.into_iter().filter(|node| node.references > 0));
    sampled
}
