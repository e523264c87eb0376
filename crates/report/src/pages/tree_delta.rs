//! The fully-compressed suffix tree against δ.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{ABSENT, Figure, grouped};
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input, distinct, group_by};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "tree-delta",
    title: "The dynamic fully-compressed suffix tree, against delta",
    tables,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

/// A byte of text, and 32 bits in each array.
pub(crate) const ESA_BITS: u32 = 8 + 32 + 32;

/// The records of each tree of an input, the default one first.
pub(crate) fn trees<'a>(input: &Group<'a>) -> Vec<Group<'a>> {
    let mut trees =
        group_by(input.iter().filter(|record| record.method == "tree"), |record| record.block);
    trees.sort_by_key(|tree| tree.first().block);
    trees
}

pub(crate) fn seconds(tree: &Group, operation: &str) -> Figure {
    let records = tree.only(|record| record.operation == operation);
    records.map_or(ABSENT, |records| records.seconds_each("tree"))
}

fn headline(records: &[Record]) -> String {
    let queries = ["lca", "depth", "suffix-link", "parent"];
    let row = |input: &Group| {
        let tree = trees(input).into_iter().next()?;
        let micros = queries.map(|operation| seconds(&tree, operation).times(1e6).show());
        let rebuild = input.seconds("libsais");
        let updates =
            ["insert", "remove"].map(|operation| rebuild.over(seconds(&tree, operation)).show());
        let first = [
            escape(&input.label()),
            tree.count("tree", |r| r.delta),
            tree.bits_per_symbol("tree").show(),
        ];
        Some(
            [&first[..], &micros, &updates, &[seconds(&tree, "build").over(rebuild).show()]]
                .concat(),
        )
    };
    let header =
        [&["File", "Delta", "Bits a symbol"][..], &queries, &["insert", "remove", "build"]]
            .concat();
    format!(
        "The compressed suffix tree: its size, its operations in µs, the speedup of inserting or removing \
         1 kB over one libsais build of the suffix and LCP arrays, and its own build in such builds:\n\n{}",
        table(header, by_input(records).iter().filter_map(row))
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = format!(
        "{}\nThe tables below have CPU microseconds for one operation. The nodes are the common \
         ancestors of random pairs of adjacent leaves. `insert` and `remove` are of 1,000 random letters, \
         or fewer beside a short file; a `copy` is a piece of the file. The size is the allocator's \
         count, after those updates. A plain ESA with its text takes {ESA_BITS} bits a symbol.\n",
        headline(records)
    );
    let operations = distinct(records, |record| &record.operation);
    for input in by_input(records) {
        let trees = trees(&input);
        let row = |name: &str, cell: &dyn Fn(&Group) -> String| {
            Vec::from_iter([escape(name)].into_iter().chain(trees.iter().map(cell)))
        };
        let delta = |tree: &Group| match tree.first().block {
            Some(delta) => delta.to_string(),
            None => format!("{} (default)", tree.count("tree", |r| r.delta)),
        };
        let sizes = [
            row("Bits a symbol", &|tree| tree.bits_per_symbol("tree").show()),
            row("Sampled nodes", &|tree| tree.count("tree", |r| r.sampled_nodes)),
        ];
        let operations = operations.iter().filter(|operation| !operation.is_empty());
        let times = operations
            .map(|operation| row(operation, &|tree| seconds(tree, operation).times(1e6).show()));
        page += &format!(
            "\n## {}, {} symbols\n\nRebuilding a plain ESA with libsais: {}.\n\n{}",
            escape(&input.label()),
            grouped(input.first().symbols),
            input.seconds("libsais").times(1e6).show(),
            table(row("Delta", &delta), sizes.into_iter().chain(times))
        );
    }
    page
}

/// A record for each line: the operation as a method, and what it is measured against.
fn plot(records: &[Record]) -> Svg {
    let as_line = |record: &Record, name: &str| {
        let mut record = record.clone();
        record.method = name.into();
        record
    };
    let shown = ["lca", "depth", "suffix-link", "parent", "child", "insert", "insert-copy"];
    let times = records.iter().filter(|record| shown.contains(&&*record.operation));
    let mut times = Vec::from_iter(times.map(|record| as_line(record, &record.operation)));
    let mut sizes = Vec::new();
    for input in by_input(records) {
        for build in input.iter().filter(|record| record.operation == "build") {
            sizes.extend(["tree", "plain ESA"].map(|name| as_line(build, name)));
            for rebuild in input.iter().filter(|record| record.method == "libsais") {
                let mut rebuild = as_line(rebuild, "rebuild of a plain ESA");
                (rebuild.delta, rebuild.steps) = (build.delta, Some(1));
                times.push(rebuild);
            }
        }
    }
    let axes =
        |title| [Axis { title: "delta", scale: Scale::Linear }, Axis { title, scale: Scale::Log }];
    let delta = |record: &Record| record.delta.unwrap_or(0) as f64;
    let time = plot::lines(PAGE.title, axes("CPU time (µs)"), &times, delta, |cells, line| {
        cells.seconds_each(line).times(1e6)
    });
    let size =
        plot::lines("Size", axes("bits a symbol"), &sizes, delta, |cells, line| match line {
            "tree" => cells.bits_per_symbol(line),
            _ => Figure::exact(ESA_BITS.into()),
        });
    plot::stack(&time?, &size?)
}
