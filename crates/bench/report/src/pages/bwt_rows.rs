//! Salson et al., Table 1.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{Figure, grouped};
use crate::records::{Group, by_input};
use crate::table::{by_method, jobs, table};

pub(super) const PAGE: Page = Page {
    experiment: "bwt-rows",
    title: "Rows that one substitution moves (Salson et al., Table 1)",
    tables,
    lead: None,
    headline: None,
    plot: None,
    has_speedups: false,
};

/// The paper's rows, at 100, 250, 500 and 1,000 KB, and their ratio.
const PAPER: [[&str; 5]; 5] = [
    ["10.12", "9.52", "10.26", "10.91", "1.08"],
    ["7.75", "7.94", "9.03", "10.31", "1.33"],
    ["3.89", "4.03", "4.21", "4.36", "1.12"],
    ["92.88", "55.76", "118.54", "72.22", "0.77"],
    ["26.43", "28.84", "34.8", "44.08", "1.67"],
];

/// The substituted letter's own row, and those that stage IIb reordered.
pub(crate) fn moved(cells: &Group, method: &str) -> Figure {
    cells.reordered_each(method).map(|rows| rows + 1.0)
}

fn tables(records: &[Record]) -> String {
    let windows = by_input(records).into_iter().flat_map(|input| input.by_length());
    let ours = by_method(
        &["File", "Symbols"],
        &jobs(windows, |cells| [cells.label(), grouped(cells.first().symbols)]),
        &[
            ("Rows: mean", &|cells, method| moved(cells, method).mean().show()),
            ("Rows: median window", &|cells, method| moved(cells, method).noisy().show()),
            ("CPU time (µs)", &|cells, method| cells.seconds_each(method).times(1e6).show()),
        ],
    );
    let papers_row = |(row, figures): (usize, [&str; 5])| {
        [row.to_string()].into_iter().chain(figures.map(String::from)).collect()
    };
    format!(
        "The mean number of rows that change when one symbol is replaced by another symbol of the \
         text. This counts the symbol's own row and the rows that are reordered, but not a row \
         that only shifts to make way. Each round takes a random part of the file (a window) and \
         makes 100 substitutions in it, undoing each before the next.\n\n{ours}\nThe paper's table \
         follows, with its rows numbered in its own order.\n\n{}",
        table(
            ["Row", "100 KB", "250 KB", "500 KB", "1 MB", "Ratio"],
            (1..).zip(PAPER).map(papers_row)
        )
    )
}
