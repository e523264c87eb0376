//! The compressed suffix tree's build, operations and updates.

use std::io::Write;
use std::num::NonZeroU32;

use suffixlab_fcst::{
    Letter, Location, Node, Options, Policy, Position, Row, SuffixTree, TextId, TreeBuilder,
    TreeError,
};

use super::size_of_index;
use crate::Stopwatch;
use crate::protocol::{Failure, Operation, Reply, Request};
use crate::workloads::spaced;
use crate::workloads::tree::{BUILD, Found, Query, parse_queries};
use crate::workloads::tree_updates::{KINDS, probes};

/// A query, with its two leaves and their common ancestor.
struct PreparedQuery<'a> {
    query: Query<'a>,
    leaves: [Node<'a>; 2],
    node: Node<'a>,
}

impl<'a> PreparedQuery<'a> {
    fn new(tree: &'a SuffixTree, query: Query<'a>) -> Option<Self> {
        let leaves = [tree.leaf(Row(query.row as u32 - 1))?, tree.leaf(Row(query.row as u32))?];
        Some(Self { query, leaves, node: leaves[0].lowest_common_ancestor(leaves[1])? })
    }
}

fn rows(node: Option<Node>) -> Found {
    Found::Node(node.map(|node| node.rows().start.0 as usize..node.rows().end.0 as usize))
}

fn operation(name: &str) -> Result<fn(&PreparedQuery) -> Found, Failure> {
    Ok(match name {
        "lca" => |q| rows(q.leaves[0].lowest_common_ancestor(q.leaves[1])),
        "depth" => |q| Found::Number(Some(q.node.depth())),
        "suffix-link" => |q| rows(q.node.suffix_link()),
        "parent" => |q| rows(q.node.parent()),
        "suffix-link-by" => |q| rows(q.node.suffix_link_by(q.query.argument)),
        "letter" => |q| match q.node.letter(q.query.argument) {
            Some(Letter::Byte(byte)) => Found::Number(Some(byte.into())),
            _ => Found::Number(None),
        },
        "locate" => |q| Found::Number(q.leaves[1].location().map(|at| at.position.0 as usize)),
        "first-child" => |q| rows(q.node.first_child()),
        "next-sibling" => |q| rows(q.node.next_sibling()),
        "child" => |q| rows(q.node.child(q.query.argument as u8)),
        "weiner-link" => |q| rows(q.node.weiner_link(q.query.argument as u8)),
        _ => return Err(format!("there is no operation `{name}`").into()),
    })
}

/// Times the operations of a tree that has this `sample_rate`, or else the default one.
pub(super) fn query(job: &Request, sample_rate: Option<NonZeroU32>) -> Result<Reply, Failure> {
    let (text, file) = (job.bytes()?, job.file("queries")?);
    let (mut options, mut reply) = (Options::default(), Reply::default());
    options.delta = job.setting("delta")?;
    options.sample_rate = sample_rate.unwrap_or(options.sample_rate);
    let tree = Operation::time(&mut reply, BUILD, || SuffixTree::from_texts(&[text], options))?;

    // Finding a node warms the caches for it, so all are found first, and each operation has its own.
    let asked = parse_queries(&file)?.into_iter().map(|query| PreparedQuery::new(&tree, query));
    let asked: Vec<PreparedQuery> =
        asked.collect::<Option<_>>().ok_or("a query has no such leaves")?;
    let mut found = Vec::with_capacity(asked.len());
    for series in asked.chunk_by(|a, b| a.query.operation == b.query.operation) {
        let (name, ask) = (series[0].query.operation, operation(series[0].query.operation)?);
        Operation::time(&mut reply, name, || found.extend(series.iter().map(ask)));
    }
    job.answer(|out| found.into_iter().try_for_each(|found| writeln!(out, "{}", found.line())))?;
    Ok(with_size(tree, reply))
}

pub(super) fn build_at_once(job: &Request) -> Result<Reply, Failure> {
    build(job, |text| SuffixTree::from_texts(&[text], Options::default()))
}

pub(super) fn build_in_blocks(job: &Request) -> Result<Reply, Failure> {
    let memory = job.setting::<Option<usize>>("memory")?.unwrap_or(usize::MAX);
    build(job, |text| {
        let builder = TreeBuilder::new(Options::default(), memory)?;
        builder.insert(text)?.finish()
    })
}

/// The paper's construction. δ is fixed beforehand, so that the nodes are never sampled anew.
pub(super) fn build_by_suffixes(job: &Request) -> Result<Reply, Failure> {
    build(job, |text| {
        let options = Options::default().with_policy(Policy::Pure);
        let delta = options.delta_for(text.len() + 1) as u32;
        let mut tree = SuffixTree::with_options(options.with_delta(delta))?;
        tree.insert(&text).map(|_| tree)
    })
}

fn build(
    job: &Request,
    work: impl FnOnce(Vec<u8>) -> Result<SuffixTree, TreeError>,
) -> Result<Reply, Failure> {
    let (text, mut watch) = (job.bytes()?, Stopwatch::default());
    let tree = match watch.time(|| work(text)) {
        Err(error @ TreeError::Memory { .. }) => {
            return Ok(Reply { not_applicable: Some(error.to_string()), ..Reply::default() });
        }
        built => built?,
    };
    let file = job.file("queries")?;
    let depth = |query| Some(PreparedQuery::new(&tree, query)?.node.depth());
    let depths: Option<Vec<_>> = parse_queries(&file)?.into_iter().map(depth).collect();
    let depths = depths.ok_or("a query has no such leaves")?;
    job.answer(|out| depths.iter().try_for_each(|depth| writeln!(out, "{depth}")))?;
    Ok(with_size(tree, Reply::timed(watch)))
}

pub(super) fn update(job: &Request, policy: Policy) -> Result<Reply, Failure> {
    let (length, mut reply): (usize, _) = (job.setting("length")?, Reply::default());
    let mut texts = vec![job.bytes()?];
    let mut tree = SuffixTree::from_texts(&texts, Options::default().with_policy(policy))?;
    let contents = |tree: &SuffixTree| {
        let sampled = Vec::from_iter(tree.sampled_nodes().into_iter().map(Node::rows));
        (tree.collection().last_column(), sampled)
    };
    let before = contents(&tree);

    let mut inserted = Vec::new();
    for (file, insert, _) in KINDS {
        let added = Vec::from_iter(job.file(file)?.chunks(length).map(Vec::from));
        let work = || added.iter().map(|text| tree.insert(text)).collect::<Result<Vec<_>, _>>();
        inserted.push(Operation::time(&mut reply, insert, work)?);
        texts.extend(added);
    }
    let lines = inserted.iter().flatten().map(|&text| repeats(&tree, text));
    let mut lines = lines.collect::<Result<Vec<_>, _>>()?;
    // The answer cannot show which nodes are sampled, so those are checked here.
    let options = Options::default().with_delta(tree.delta() as u32);
    if contents(&tree) != contents(&SuffixTree::from_texts(&texts, options)?) {
        return Err("the tree after the insertions is not the one built at once".into());
    }
    for ((.., remove), ids) in KINDS.into_iter().zip(inserted) {
        Operation::time(&mut reply, remove, || ids.into_iter().try_for_each(|id| tree.remove(id)))?;
    }
    if contents(&tree) != before {
        return Err("removing the texts does not give the tree back".into());
    }
    for text in tree.collection().texts() {
        lines.push(repeats(&tree, text)?);
    }
    job.answer(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    Ok(with_size(tree, reply))
}

/// The answer's line for `text`: the depth of the parent of some of its leaves.
fn repeats(tree: &SuffixTree, text: TextId) -> Result<String, Failure> {
    let depth = |at: usize| -> Result<usize, Failure> {
        let row = tree.collection().row_of(Location { text, position: Position(at as u32) })?;
        Ok(tree.leaf(row).and_then(Node::parent).ok_or("a leaf has no parent")?.depth())
    };
    let depths = probes(tree.collection().text_len(text)?).map(depth);
    Ok(spaced(depths.collect::<Result<Vec<_>, _>>()?))
}

fn with_size(tree: SuffixTree, reply: Reply) -> Reply {
    Reply {
        delta: Some(tree.delta() as u64),
        sampled_nodes: Some(tree.sampled_count() as u64),
        index_bytes: size_of_index(tree),
        ..reply
    }
}
