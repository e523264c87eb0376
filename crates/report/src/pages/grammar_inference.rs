//! Inferring a whole grammar in rounds, against a rebuild and a scan at each step.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{ABSENT, Figure, grouped};
use crate::notes::ESTIMATE_NOTE;
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, distinct};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "grammar-inference",
    title: "Inferring a whole grammar",
    tables,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

const OURS: &str = "grammar";
const BASELINE: &str = "rebuild-and-scan";

/// Below this, the peak memory is mostly the program's own.
const SMALL_FILE: u64 = 100_000;

/// The one libsais build of each input has no strategy.
fn strategies(records: &[Record]) -> Vec<&str> {
    let inferences = records.iter().filter(|record| !record.strategy.is_empty());
    distinct(inferences, |record| &record.strategy)
}

fn of_strategy(input: &Group, strategy: &str, figure: impl Fn(Group) -> Figure) -> Figure {
    input.only(|record| record.strategy == strategy).map_or(ABSENT, figure)
}

pub(crate) fn speedup(input: &Group, strategy: &str) -> Figure {
    of_strategy(input, strategy, |cells| cells.seconds(BASELINE).over(cells.seconds(OURS)))
}

/// The time of the inference over that of one libsais build.
fn builds(input: &Group, strategy: &str) -> Figure {
    of_strategy(input, strategy, |cells| cells.seconds(OURS).over(input.seconds("libsais")))
}

fn bytes_per_symbol(input: &Group, strategy: &str) -> Figure {
    if input.first().symbols < SMALL_FILE {
        return ABSENT;
    }
    of_strategy(input, strategy, |cells| cells.per_symbol(cells.peak_bytes(OURS)))
}

/// The whole time of `method`, the part that chose repeats, and the rest.
fn times(cells: &Group, method: &str) -> [Figure; 3] {
    [
        cells.seconds(method),
        cells.time(method, |record| record.select_seconds),
        cells.time(method, |record| Some((record.cpu_seconds? - record.select_seconds?).max(0.0))),
    ]
}

fn headline(records: &[Record]) -> String {
    let strategies = strategies(records);
    let row = |input: &Group| {
        let figures =
            strategies.iter().flat_map(|name| [speedup(input, name), builds(input, name)]);
        [escape(&input.label())].into_iter().chain(figures.map(Figure::show)).collect()
    };
    let header = strategies.iter().flat_map(|strategy| [escape(strategy), "builds".into()]);
    let has_estimates = records.iter().any(|record| record.estimated);
    format!(
        "Speedup of inferring a whole grammar over a rebuild and a scan at each step, and its time \
         in libsais builds:\n\n{}{}",
        table(["File".into()].into_iter().chain(header), by_input(records).iter().map(row)),
        if has_estimates { format!("\n{ESTIMATE_NOTE}\n") } else { String::new() }
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "Times are CPU seconds. `Selection` is listing and counting repeats, and `Update` is \
         rewriting the rules and indexing them. `Builds` is the total over one libsais build of the \
         suffix and LCP arrays. Memory is the whole process's peak, from 100,000 symbols up. \
         The baseline is the same \
         inference with a rebuild and a scan for each rule. A grammar's size is the sum of \
         (length + 1) over its rules.\n",
    );
    let header = [
        &["File", "Symbols", "Rules", "Size", "Total", "Selection", "Update", "Builds"][..],
        &["Bytes a symbol", "Baseline", "Its scans", "Its rebuilds", "Speedup"],
    ]
    .concat();
    let inputs = by_input(records);
    for strategy in strategies(records) {
        let row = |input: &Group| {
            let cells = input.only(|record| record.strategy == strategy)?;
            let mut row = vec![
                escape(&input.label()),
                grouped(cells.first().symbols),
                cells.count(OURS, |record| record.rules),
                cells.count(OURS, |record| record.grammar_size),
            ];
            let figures = [
                &times(&cells, OURS)[..],
                &[builds(input, strategy), bytes_per_symbol(input, strategy)],
                &times(&cells, BASELINE),
                &[speedup(input, strategy)],
            ];
            row.extend(figures.concat().into_iter().map(Figure::show));
            Some(row)
        };
        let table = table(&header, inputs.iter().filter_map(row));
        page += &format!("\n## {}\n\n{table}", escape(strategy));
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let (inputs, strategies) = (by_input(records), strategies(records));
    let panel = |title: &str, axis, figure: fn(&Group, &str) -> Figure, reference| {
        let series = |name: &&str| inputs.iter().map(|input| figure(input, name)).collect();
        let series = strategies.iter().map(series).collect();
        DotPanel { title: title.into(), axis, series, reference }
    };
    let panels = [
        panel("Speedup", "over rebuilding and scanning (times)", speedup, Some(1.0)),
        panel("Time", "libsais builds", builds, None),
        panel("Memory", "peak (bytes a symbol)", bytes_per_symbol, None),
    ];
    let legend = Vec::from_iter(strategies.iter().map(|&strategy| strategy.into()));
    plot::dots(PAGE.title, &Vec::from_iter(inputs.iter().map(Group::label)), &legend, &panels)
}
