//! The fully-compressed suffix tree against δ.

use suffixlab_records::Record;

use super::Page;
use super::yardstick;
use crate::figure::{ABSENT, Figure};
use crate::methods::{LIBSAIS, TREE, is_yardstick};
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input, distinct, group_by};
use crate::table::{by_method, jobs, table};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "tree-delta",
    title: "The dynamic fully-compressed suffix tree, against delta",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

/// A byte of text, and 32 bits in each array.
pub(crate) const ESA_BITS: u32 = 8 + 32 + 32;

/// The operations that the headline and the plots show.
const MAIN_OPERATIONS: [&str; 4] = ["lca", "depth", "suffix-link", "parent"];

fn is_update(operation: &str) -> bool {
    ["insert", "remove"].iter().any(|word| operation.starts_with(word))
}

pub(super) fn kinds_of_update<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<&'a str> {
    distinct(records.into_iter().filter(|r| is_update(&r.operation)), |r| &r.operation)
}

/// The results of each tree of an input: one for each method and δ, the default ones first.
fn trees<'a>(input: &Group<'a>) -> Vec<Group<'a>> {
    let mut trees =
        group_by(input.iter().filter(|record| !is_yardstick(record)), |r| (r.block, &r.method));
    trees.sort_by_key(|tree| tree.first().block);
    trees
}

/// Our own tree, with the δ that follows the size.
pub(crate) fn default_tree<'a>(input: &Group<'a>) -> Option<Group<'a>> {
    input.only(|record| record.method == TREE && record.block.is_none())
}

/// The time of one `operation`. A cell without figures has one result, which stands for them all.
pub(crate) fn seconds(cells: &Group, method: &str, operation: &str) -> Figure {
    let of = |operation: &str| cells.only(|r| (&*r.method, &*r.operation) == (method, operation));
    of(operation).or_else(|| of("")).map_or(ABSENT, |records| records.seconds_each(method))
}

/// Each kind of update to one tree, with its time.
pub(crate) fn updates<'a>(tree: &Group<'a>) -> Vec<(&'a str, Figure)> {
    kinds_of_update(tree.iter())
        .into_iter()
        .map(|update| (update, seconds(tree, &tree.first().method, update)))
        .collect()
}

/// The size of one tree after its updates, which leave some room behind, or else as it was built.
pub(crate) fn bits_per_symbol(tree: &Group) -> Figure {
    let updated = tree.only(|record| is_update(&record.operation));
    updated.as_ref().unwrap_or(tree).bits_per_symbol(&tree.first().method)
}

/// The text's entropy of order 0, and of order 3.
pub(crate) fn entropy(cells: &Group) -> [Figure; 2] {
    let known = cells.iter().find_map(|record| Some([record.entropy_0?, record.entropy_3?]));
    known.map_or([ABSENT; 2], |entropies| entropies.map(Figure::exact))
}

/// The trees of each input that were given no δ.
fn default_trees(records: &[Record]) -> Vec<Group<'_>> {
    by_input(records.iter().filter(|record| record.block.is_none() && !is_yardstick(record)))
}

fn size_of(trees: &Group, method: &str) -> Figure {
    trees.only(|record| record.method == method).map_or(ABSENT, |tree| bits_per_symbol(&tree))
}

fn headline(records: &[Record]) -> String {
    let micros = |trees: &Group, method: &str, operation| {
        seconds(trees, method, operation).times(1e6).show()
    };
    let [lca, depth, link, parent] = MAIN_OPERATIONS;
    let operations = by_method(
        &["File"],
        &jobs(default_trees(records), |trees| [trees.label()]),
        &[
            ("Bits a symbol", &|trees, method| size_of(trees, method).show()),
            ("Entropy: order 0", &|trees, _| entropy(trees)[0].show()),
            ("order 3", &|trees, _| entropy(trees)[1].show()),
            (lca, &|trees, method| micros(trees, method, lca)),
            (depth, &|trees, method| micros(trees, method, depth)),
            (link, &|trees, method| micros(trees, method, link)),
            (parent, &|trees, method| micros(trees, method, parent)),
            ("locate", &|trees, method| micros(trees, method, "locate")),
        ],
    );

    let updates = kinds_of_update(records);
    let mut rows = Vec::new();
    for input in by_input(records) {
        let is_updated = |tree: &&Group| {
            tree.first().block.is_none() && tree.iter().any(|r| is_update(&r.operation))
        };
        for tree in trees(&input).iter().filter(is_updated) {
            let method = &*tree.first().method;
            let speedup =
                |update: &&str| input.seconds(LIBSAIS).over(&seconds(tree, method, update)).show();
            rows.push(Vec::from_iter(
                [escape(&input.label()), escape(method)]
                    .into_iter()
                    .chain(updates.iter().map(speedup)),
            ));
        }
    }
    format!(
        "The size of each suffix tree beside its text's entropy, in bits a symbol, and its \
         operations in µs:\n\n{operations}\nThe speedup of inserting or removing a text of 1 kB, \
         over one libsais build of the suffix and LCP arrays. The text is either new, or a copy of \
         a piece that the tree already holds:\n\n{}",
        table(["File", "Method"].iter().chain(&updates).map(|title| escape(title)), rows)
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = format!(
        "{}\nThe tables below have CPU microseconds for one operation. The nodes are the common \
         ancestors of random pairs of adjacent leaves. The `new` texts are the end of the file, \
         which the tree is built without. A `copy` is a piece of the rest of the file. Each has \
         1,000 symbols, or fewer if the file is short. The size of our tree is the memory \
         allocated for it, after those updates if it was updated. A plain ESA with its text takes \
         {ESA_BITS} bits a symbol. `tree` stores the position of every 64th suffix, and \
         `tree-rate-N` is the same tree, as built, with that of every Nth.\n",
        headline(records)
    );
    let operations = distinct(records.iter().filter(|r| !r.operation.is_empty()), |r| &r.operation);
    if operations.contains(&"insert") {
        page += "\n`insert` and `remove` use texts of random symbols, which are easy because they \
                 make no sampled nodes.\n";
    }
    for input in by_input(records) {
        let trees = trees(&input);
        let row = |name: &str, cell: &dyn Fn(&Group, &str) -> String| {
            let cells = trees.iter().map(|tree| cell(tree, &tree.first().method));
            Vec::from_iter([escape(name)].into_iter().chain(cells))
        };
        let sizes = [
            row("Delta", &|tree, method| tree.count(method, |record| record.delta)),
            row("Bits a symbol", &|tree, _| bits_per_symbol(tree).show()),
            row("Sampled nodes", &|tree, method| tree.count(method, |record| record.sampled_nodes)),
        ];
        let times = operations.iter().map(|operation| {
            row(operation, &|tree, method| seconds(tree, method, operation).times(1e6).show())
        });
        page += &input.heading();
        page += &table(row("Method", &|_, method| escape(method)), sizes.into_iter().chain(times));
    }
    page + &yardstick::section(records)
}

/// The trees' space against their time, and under them our own against δ.
fn plot(records: &[Record]) -> Svg {
    let trees = Vec::from_iter(default_trees(records).iter().flat_map(Group::iter).cloned());
    let space_and_time = |title, operation| {
        let axes = [
            Axis { title: "bits a symbol", scale: Scale::Linear },
            Axis { title: "CPU time (µs)", scale: Scale::Log },
        ];
        plot::scatter(title, axes, &trees, |trees, method| {
            [size_of(trees, method), seconds(trees, method, operation).times(1e6)]
        })
    };
    let beside = plot::stack(
        &space_and_time("Space against the time of a lowest common ancestor", "lca")?,
        &space_and_time("Space against the time to locate a leaf", "locate")?,
    );

    // Each line is drawn as a method: an operation, or a size.
    let mut varied = by_input(records);
    varied.retain(|input| input.iter().any(|record| record.block.is_some()));
    if varied.is_empty() {
        return beside;
    }
    let with_delta =
        || varied.iter().flat_map(Group::iter).filter(|r| r.method == TREE && r.delta.is_some());
    let as_line = |record: &Record, name: &str| {
        let mut record = record.clone();
        record.method = name.into();
        record
    };
    let shown = with_delta().filter(|record| {
        MAIN_OPERATIONS.contains(&&*record.operation) || record.operation == "child"
    });
    let times = Vec::from_iter(shown.map(|record| as_line(record, &record.operation)));
    let builds = with_delta().filter(|record| record.operation == "build");
    let sizes = Vec::from_iter(builds.flat_map(|build| {
        [TREE, "entropy of order 3", "plain ESA"].map(|name| as_line(build, name))
    }));
    let axes =
        |title| [Axis { title: "delta", scale: Scale::Linear }, Axis { title, scale: Scale::Log }];
    let delta = |record: &Record| record.delta.unwrap_or(0) as f64;
    let time = plot::lines(
        "Our tree's operations",
        axes("CPU time (µs)"),
        &times,
        delta,
        |cells, line| cells.seconds_each(line).times(1e6),
    );
    let size =
        plot::lines("Our tree's size", axes("bits a symbol"), &sizes, delta, |cells, line| {
            match line {
                TREE => cells.bits_per_symbol(line),
                "plain ESA" => Figure::exact(ESA_BITS.into()),
                _ => entropy(cells)[1].clone(),
            }
        });
    plot::stack(&beside?, &plot::stack(&time?, &size?)?)
}
