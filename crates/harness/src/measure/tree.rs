//! Timing a compressed suffix tree's build, operations and updates. Each gets a record.

use std::fmt::Debug;
use std::ops::Range;

use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Esa, Text};
use suffixlab_fcst::{Letter, MAX_LEN, Node, Options, Row, SuffixTree};
use suffixlab_records::Record;

use super::{Failure, not_applicable, timed_record, verify};
use crate::workload::{Draws, Kind, Workload};
use crate::{Stopwatch, allocated_bytes};

/// The texts that are inserted and removed: this many of each kind, of this length.
const TEXTS: usize = 5;
const TEXT_LEN: usize = 1000;

pub(super) fn measure(
    text: &[u8],
    delta: Option<u32>,
    queries: usize,
) -> Result<Vec<Record>, Failure> {
    if !(2..MAX_LEN / 2).contains(&text.len()) {
        return Ok(vec![not_applicable(format!(
            "it takes a text of 2 to {} symbols",
            MAX_LEN / 2 - 1
        ))]);
    }
    let (mut options, mut records) = (Options::default(), Records(Vec::new()));
    options.delta = delta;
    let mut tree = records.time("build", 1, || SuffixTree::from_texts(&[text], options))?;
    time_operations(&tree, &Oracle::new(text)?, queries, &mut records)?;
    let (delta, sampled) = (tree.delta() as u64, tree.sampled_count() as u64);
    time_updates(&mut tree, text, options, &mut records)?;

    // The size is that after the updates, which leave some room behind.
    let bytes = allocated_bytes(tree).map(|bytes| bytes as u64);
    for record in &mut records.0 {
        (record.delta, record.sampled_nodes) = (Some(delta), Some(sampled));
        (record.index_bytes, record.symbols_left) = (bytes, Some(text.len() as u64));
    }
    Ok(records.0)
}

struct Records(Vec<Record>);

impl Records {
    fn time<T>(&mut self, operation: &str, steps: usize, work: impl FnOnce() -> T) -> T {
        let mut watch = Stopwatch::default();
        let result = watch.time(work);
        let mut record = timed_record(watch.into(), steps, steps);
        record.operation = operation.into();
        self.0.push(record);
        result
    }

    /// Times `ask` on each query, and then compares each answer with the one `expected`.
    fn check<Q: Copy, A: PartialEq + Debug>(
        &mut self,
        operation: &str,
        queries: &[Q],
        ask: impl Fn(Q) -> A,
        expected: impl Fn(Q) -> A,
    ) -> Result<(), Failure> {
        let answers = self
            .time(operation, queries.len(), || Vec::from_iter(queries.iter().copied().map(ask)));
        match answers.iter().zip(queries).find(|&(answer, &query)| *answer != expected(query)) {
            Some((answer, &query)) => Err(format!(
                "wrong result: {operation} gives {answer:?}, not {:?}",
                expected(query)
            )
            .into()),
            None => Ok(()),
        }
    }
}

/// The suffix tree of one text as its plain arrays, whose rows are the tree's.
struct Oracle<'a> {
    text: &'a [u8],
    esa: Esa,
    inverse: Vec<u32>,
}

impl<'a> Oracle<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self, Failure> {
        let text = Text::from_bytes(bytes)?;
        let esa = Libsais.build(&text)?;
        verify(&esa, &text)?;
        Ok(Self { text: bytes, inverse: esa.inverse(), esa })
    }

    fn lcp(&self, row: usize) -> usize {
        self.esa.lcp().get(row).map_or(0, |&lcp| lcp as usize)
    }

    fn position(&self, row: usize) -> usize {
        self.esa.sa()[row] as usize
    }

    /// The rows that share `depth` symbols with the suffix at `position`.
    fn rows(&self, position: usize, depth: usize) -> Option<Range<usize>> {
        let (row, lcp) = (self.inverse[position] as usize, self.esa.lcp());
        let shares = |lcp: &&u32| **lcp as usize >= depth;
        let above = lcp[1..=row].iter().rev().take_while(shares).count();
        Some(row - above..row + 1 + lcp[row + 1..].iter().take_while(shares).count())
    }
}

fn rows(node: Option<Node>) -> Option<Range<usize>> {
    node.map(|node| node.rows().start.0 as usize..node.rows().end.0 as usize)
}

/// The common ancestor of two adjacent leaves, and what the oracle knows of it.
#[derive(Clone, Copy)]
struct Query<'a> {
    leaves: [Node<'a>; 2],
    node: Node<'a>,
    depth: usize,
    /// That of the second leaf's suffix.
    position: usize,
    /// The letters before that suffix, and after the node's path in it.
    before: u8,
    after: u8,
}

fn draw_queries<'a>(
    tree: &'a SuffixTree,
    oracle: &Oracle,
    count: usize,
    seed: usize,
) -> Vec<Query<'a>> {
    let (mut draws, text) = (Draws::new(seed), oracle.text);
    let query = |_| {
        let row = 1 + draws.below(text.len());
        let leaves = [tree.leaf(Row(row as u32 - 1))?, tree.leaf(Row(row as u32))?];
        let (depth, position) = (oracle.lcp(row), oracle.position(row));
        let (before, after) = (text[position.saturating_sub(1)], text[position + depth]);
        Some(Query {
            leaves,
            node: leaves[0].lowest_common_ancestor(leaves[1])?,
            depth,
            position,
            before,
            after,
        })
    };
    (0..count).filter_map(query).collect()
}

fn time_operations(
    tree: &SuffixTree,
    oracle: &Oracle,
    count: usize,
    records: &mut Records,
) -> Result<(), Failure> {
    // Finding the nodes warms the caches for them, so all are found first, and each operation has its own.
    let sets = Vec::from_iter((0..11).map(|seed| draw_queries(tree, oracle, count, seed)));
    let mut sets = sets.iter();
    let mut next = || sets.next().expect("a set for each operation").as_slice();
    let own = |q: Query| oracle.rows(q.position, q.depth).expect("it has rows");
    let parents_depth =
        |q: Query| (q.depth > 0).then(|| oracle.lcp(own(q).start).max(oracle.lcp(own(q).end)));
    let linked =
        |q: Query, links: usize| oracle.rows(q.position + links, q.depth.checked_sub(links)?);
    let below = |row: usize, depth: usize| oracle.rows(oracle.position(row), depth + 1);

    records.check(
        "lca",
        next(),
        |q| rows(q.leaves[0].lowest_common_ancestor(q.leaves[1])),
        |q| Some(own(q)),
    )?;
    records.check("depth", next(), |q| q.node.depth(), |q| q.depth)?;
    records.check("suffix-link", next(), |q| rows(q.node.suffix_link()), |q| linked(q, 1))?;
    records.check(
        "parent",
        next(),
        |q| rows(q.node.parent()),
        |q| oracle.rows(q.position, parents_depth(q)?),
    )?;
    records.check(
        "suffix-link-by",
        next(),
        |q| rows(q.node.suffix_link_by(q.depth / 2)),
        |q| linked(q, q.depth / 2),
    )?;
    let middle =
        |q: Query| (q.depth > 0).then(|| Letter::Byte(oracle.text[q.position + q.depth / 2]));
    records.check("letter", next(), |q| q.node.letter(q.depth / 2), middle)?;
    let locate = |q: Query| q.leaves[1].locate().map(|location| location.position.0 as usize);
    records.check("locate", next(), locate, |q| Some(q.position))?;
    records.check(
        "first-child",
        next(),
        |q| rows(q.node.first_child()),
        |q| below(own(q).start, q.depth),
    )?;
    let sibling = |q: Query| {
        let (depth, row) = (parents_depth(q)?, own(q).end);
        (row <= oracle.text.len() && oracle.lcp(row) == depth).then(|| below(row, depth))?
    };
    records.check("next-sibling", next(), |q| rows(q.node.next_sibling()), sibling)?;
    records.check(
        "child",
        next(),
        |q| rows(q.node.child(q.after)),
        |q| oracle.rows(q.position, q.depth + 1),
    )?;
    let extended = |q: Query| {
        let starts = own(q).filter_map(|row| oracle.position(row).checked_sub(1));
        oracle.rows({ starts }.find(|&start| oracle.text[start] == q.before)?, q.depth + 1)
    };
    records.check("weiner-link", next(), |q| rows(q.node.weiner_link(q.before)), extended)
}

/// New texts are letters drawn from `text`. Copies are pieces of it, whose every suffix makes a deep node.
fn time_updates(
    tree: &mut SuffixTree,
    text: &[u8],
    options: Options,
    records: &mut Records,
) -> Result<(), Failure> {
    let (mut draws, len) = (Draws::new(0), TEXT_LEN.min(text.len() / (2 * TEXTS + 1)));
    let workload = Workload { kind: Kind::Insert, block: len, count: TEXTS, rounds: 1 };
    let new = Vec::from_iter(workload.edits(text, &mut draws).into_iter().map(|edit| edit.factor));
    let copies =
        Vec::from_iter((0..TEXTS).map(|_| text[draws.below(text.len() - len)..][..len].to_vec()));
    let contents = |tree: &SuffixTree| {
        (
            tree.collection().last_column(),
            Vec::from_iter(tree.sampled_nodes().into_iter().map(Node::rows)),
        )
    };
    let before = contents(tree);

    let mut insert = |operation, texts: &[Vec<u8>]| {
        records.time(operation, TEXTS, || {
            texts.iter().map(|text| tree.insert(text)).collect::<Result<Vec<_>, _>>()
        })
    };
    let (new_ids, copy_ids) = (insert("insert", &new)?, insert("insert-copy", &copies)?);
    let all =
        Vec::from_iter([text].into_iter().chain(new.iter().chain(&copies).map(Vec::as_slice)));
    if contents(tree)
        != contents(&SuffixTree::from_texts(&all, options.with_delta(tree.delta() as u32))?)
    {
        return Err("wrong result: the tree after insertions is not the one built at once".into());
    }
    for (operation, ids) in [("remove", new_ids), ("remove-copy", copy_ids)] {
        records.time(operation, TEXTS, || ids.into_iter().try_for_each(|id| tree.remove(id)))?;
    }
    if contents(tree) != before {
        return Err("wrong result: removing the texts does not give the tree back".into());
    }
    Ok(())
}
