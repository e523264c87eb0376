//! Edits that reorder much of the index, with and without the bound.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::records::{Group, by_input};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwt-worst-case",
    title: "One edit to the FM-index of a repetitive text",
    tables,
    headline: None,
    plot: None,
    has_speedups: false,
};

const METHODS: [&str; 4] = ["pure", "auto", "rebuild-index", "rebuild-libsais"];

fn tables(records: &[Record]) -> String {
    let row = |cells: Group| {
        let first = cells.first();
        let names = [escape(&cells.label()), grouped(first.symbols), escape(&first.strategy)];
        let times = METHODS.map(|method| cells.seconds_each(method).times(1e3).show());
        names.into_iter().chain([cells.reordered_each("pure").show()]).chain(times).collect()
    };
    let header = ["File", "Symbols", "Edit", "Rows reordered by pure"].into_iter().chain(METHODS);
    format!(
        "CPU milliseconds. `append` adds a letter above all the others; `substitute` is at a random \
         position. `auto` stops reordering and rebuilds: it reads its text back, and then does what \
         `rebuild-index` does. `rebuild-libsais` makes a plain BWT, and no index.\n\n{}",
        table(header, by_input(records).iter().flat_map(Group::by_edit).map(row))
    )
}
