//! Salson et al., Table 1.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{ABSENT, Figure, grouped};
use crate::records::{Group, by_input};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwt-rows",
    title: "Rows that one substitution moves (Salson et al., Table 1)",
    tables,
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
pub(crate) fn moved(cells: &Group) -> Figure {
    cells.reordered_each("pure").map(|rows| rows + 1.0)
}

fn tables(records: &[Record]) -> String {
    let mut lengths: Vec<u64> = records.iter().map(|record| record.symbols).collect();
    lengths.sort_unstable();
    lengths.dedup();
    let row = |input: &Group| {
        let windows = input.by_length();
        let at = |&len: &u64| {
            windows.iter().find(|cells| cells.first().symbols == len).map_or(ABSENT, moved).show()
        };
        let ratio = moved(&windows[windows.len() - 1]).over(moved(&windows[0]));
        [escape(&input.label())]
            .into_iter()
            .chain(lengths.iter().map(at))
            .chain([ratio.show()])
            .collect()
    };
    let header = ["File".into()].into_iter().chain(lengths.iter().map(|&len| grouped(len)));
    let papers_row = |(row, figures): (usize, [&str; 5])| {
        [row.to_string()].into_iter().chain(figures.map(String::from)).collect()
    };
    format!(
        "The mean number of rows that differ after one letter is replaced by another of the text: its \
         own row, and those that are reordered. A row that only shifts to make way is not counted. \
         The columns are the lengths of random windows of each file, with 100 edits to each.\n\n{}\n\
         The paper's table follows. Its row labels are lost in our copy, so no row is set beside ours.\n\n{}",
        table(header.chain(["Longest over shortest".into()]), by_input(records).iter().map(row)),
        table(
            ["Row", "100 KB", "250 KB", "500 KB", "1 MB", "Ratio"],
            (1..).zip(PAPER).map(papers_row)
        )
    )
}
