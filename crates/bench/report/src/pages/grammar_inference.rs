//! Inferring a whole grammar in rounds, against a new search for each rule.

use suffixlab_records::Record;

use super::Page;
use super::yardstick;
use crate::figure::{ABSENT, Figure};
use crate::methods::{LIBSAIS, REBUILD_AND_SCAN, is_rebuild, is_yardstick};
use crate::notes::estimate_note;
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, group_by, updaters};
use crate::table::{Column, by_some_methods, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "grammar-inference",
    title: "Inferring a whole grammar",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

/// Below this, the peak memory is mostly the program's own.
const SMALL_FILE: u64 = 100_000;

/// The cells of each input and strategy. Each group also has its input's libsais build.
fn inferences(records: &[Record]) -> Vec<Group<'_>> {
    let with_build = |cells: Group| {
        let first = cells.first();
        let of_input = records
            .iter()
            .filter(|r| (&r.input, &r.input_sha256) == (&first.input, &first.input_sha256));
        let own = of_input.clone().filter(|r| !is_yardstick(r) && r.strategy == first.strategy);
        group_by(own.chain(of_input.filter(|r| is_yardstick(r) && r.method == LIBSAIS)), |_| ())
    };
    let inputs = by_input(records.iter().filter(|record| !is_yardstick(record)));
    inputs.iter().flat_map(Group::by_edit).flat_map(with_build).collect()
}

fn speedup(cells: &Group, method: &str) -> Figure {
    cells.seconds(REBUILD_AND_SCAN).over(&cells.seconds(method))
}

fn bytes_per_symbol(cells: &Group, method: &str) -> Figure {
    if cells.first().symbols < SMALL_FILE {
        ABSENT
    } else {
        cells.per_symbol(cells.peak_bytes(method))
    }
}

fn table(records: &[Record], is_shown: fn(&str) -> bool, columns: &[Column]) -> String {
    let jobs = jobs(inferences(records), |cells| [cells.label(), cells.first().strategy.clone()]);
    by_some_methods(&["File", "Strategy"], &jobs, is_shown, columns)
}

fn headline(records: &[Record]) -> String {
    let columns: &[Column] = &[
        ("Speedup", &|cells, method| speedup(cells, method).show()),
        ("libsais builds", &|cells, method| cells.over_libsais(method).show()),
        ("CPU seconds", &|cells, method| cells.seconds(method).show()),
    ];
    format!(
        "The speedup of inferring a whole grammar in rounds over searching the text anew for each rule. \
         The time is also given in builds of the suffix and LCP arrays by libsais:\n\n{}{}",
        table(records, |method| method != LIBSAIS && !is_rebuild(method), columns),
        estimate_note(records)
    )
}

fn tables(records: &[Record]) -> String {
    let columns: &[Column] = &[
        ("Rules", &|cells, method| cells.count(method, |r| r.rules.filter(|_| !r.estimated))),
        ("Size", &|cells, method| cells.count(method, |r| r.grammar_size.filter(|_| !r.estimated))),
        ("CPU seconds", &|cells, method| cells.seconds(method).show()),
        ("Of those, choosing", &|cells, method| {
            cells.time(method, |r| r.select_seconds).show_value()
        }),
        ("Bytes a symbol", &|cells, method| bytes_per_symbol(cells, method).show()),
    ];
    format!(
        "{}\n`grammar` updates no index: it lists the text's repeats a few times, and takes many rules \
         from each list. The baseline, `rebuild-and-scan`, makes a new list for each rule. A grammar's size is the sum of \
         (length + 1) over its rules. Memory is the whole process's peak, from 100,000 symbols up.\n\n\
         ## Sizes, times and memory\n\n{}{}",
        headline(records),
        table(records, |method| method != LIBSAIS, columns),
        yardstick::section(records)
    )
}

fn plot(records: &[Record]) -> Svg {
    let (rows, methods) =
        (inferences(records), updaters(records.iter().filter(|record| !is_yardstick(record))));
    let panels = [
        DotPanel::new("Speedup", "over a search for each rule (times)", &rows, &methods, speedup)
            .of_ratios(),
        DotPanel::new("Time", "libsais builds", &rows, &methods, |cells, method| {
            cells.over_libsais(method)
        }),
        DotPanel::new("Memory", "peak (bytes a symbol)", &rows, &methods, bytes_per_symbol),
    ];
    let names = Vec::from_iter(
        rows.iter().map(|cells| format!("{}, {}", cells.label(), cells.first().strategy)),
    );
    plot::dots(PAGE.title, &names, &methods, &panels)
}
