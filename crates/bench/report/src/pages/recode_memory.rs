//! Gallé et al., Fig. 5.

use suffixlab_records::Record;

use super::Page;
use crate::methods::is_yardstick;
use crate::paper::{self, REBUILD_BYTES, UPDATE_BYTES, show};
use crate::plot::{self, Guide, Svg};
use crate::records::{Group, by_input, group_by};
use crate::table::by_method;
use crate::text::counted;

pub(super) const PAGE: Page = Page {
    experiment: "recode-memory",
    title: "Peak memory by text length (Gallé et al., Fig. 5)",
    tables,
    lead: None,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

/// `records`, with a mark on each method that only builds once, since a runner may do both.
fn told_apart(records: &[Record]) -> Vec<Record> {
    let mut renamed = records.to_vec();
    for record in renamed.iter_mut().filter(|record| is_yardstick(record)) {
        record.method += " (one build)";
    }
    renamed
}

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "The peak resident size of the whole process. The engines and the rebuilds replay random \
         steps. A builder that is marked as one build makes the arrays of the original text once, \
         since some builders take only bytes. The paper's figures are for E.coli, and include the \
         memory for choosing the repeats, which it puts at 6 bytes a symbol.\n",
    );
    for input in by_input(&told_apart(records)) {
        page += &input.longest().heading();
        page += &by_method(
            &[],
            &[(Vec::new(), input.longest())],
            &[
                ("Peak (MB)", &|cells, method| cells.peak_bytes(method).times(1e-6).show()),
                ("Bytes a symbol", &|cells, method| {
                    cells.per_symbol(cells.peak_bytes(method)).show()
                }),
                ("Paper", &|_, method| show(paper::bytes_per_symbol(method))),
            ],
        );
    }
    page
}

/// The paper's curves for one input, and beside them a bar for every method on the whole of it.
fn plot_of(input: &Group) -> Svg {
    let whole = input.longest();
    let lengths =
        |method: &str| group_by(input.iter().filter(|r| r.method == method), |r| r.symbols).len();
    let most = input.methods().into_iter().map(lengths).max().unwrap_or(0);
    let has_curve =
        |record: &&Record| !is_yardstick(record) && lengths(&record.method) >= most.min(2);
    let curves = Vec::from_iter(input.iter().filter(has_curve).cloned());
    let guides = [(UPDATE_BYTES, "update"), (REBUILD_BYTES, "rebuild")].map(|(bytes, what)| {
        Guide { label: format!("the paper's {what}: {bytes}n"), slope: bytes.into() }
    });
    let bytes = |method| (method, whole.per_symbol(whole.peak_bytes(method)));
    let title = format!("Bytes a symbol, at {}", counted(whole.first().symbols as usize, "symbol"));
    let bars = plot::bars(&title, whole.methods().into_iter().map(bytes).collect());
    plot::beside(&curves_of(&curves, &guides)?, &bars?)
}

fn curves_of(records: &[Record], guides: &[Guide]) -> Svg {
    let megabytes = |prefix: &Group, method: &str| prefix.peak_bytes(method).times(1e-6);
    plot::against_length_with(PAGE.title, "peak memory (MB)", records, guides, megabytes)
}

fn plot(records: &[Record]) -> Svg {
    let records = told_apart(records);
    let plots = by_input(&records).into_iter().map(|input| plot_of(&input));
    plots.reduce(|top, bottom| plot::stack(&top?, &bottom?)).unwrap_or_else(|| curves_of(&[], &[]))
}
