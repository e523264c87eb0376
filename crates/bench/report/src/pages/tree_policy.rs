//! The suffix tree's updates under each policy, against their length.

use suffixlab_records::Record;

use super::Page;
use super::tree_delta::{kinds_of_update, seconds};
use crate::figure::grouped;
use crate::methods::TREE;
use crate::records::{by_input, group_by};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "tree-policy",
    title: "The suffix tree's updates under each policy",
    tables,
    lead: None,
    headline: Some(headline),
    plot: None,
    has_speedups: false,
};

fn headline(records: &[Record]) -> String {
    let (updates, mut rows) = (kinds_of_update(records), Vec::new());
    for input in by_input(records) {
        let build = input.only(|record| record.block.is_none()).unwrap_or(input.clone());
        let mut cells =
            group_by(input.iter().filter(|r| r.block.is_some()), |r| (r.block, &r.method));
        cells.sort_by_key(|cell| cell.first().block);
        for cell in cells {
            let Record { method, block, symbols, .. } = cell.first();
            let builds =
                |update: &&str| seconds(&cell, method, update).over(&build.seconds(TREE)).show();
            let names = [
                escape(&input.label()),
                grouped(*symbols),
                grouped(block.unwrap_or(0)),
                escape(method),
            ];
            rows.push(Vec::from_iter(names.into_iter().chain(updates.iter().map(builds))));
        }
    }
    let titles = ["File", "Symbols", "Length", "Policy"].iter().chain(&updates);
    format!(
        "The time to insert or remove one text, divided by the time to build the whole tree at \
         once:\n\n{}",
        table(titles.map(|title| escape(title)), rows)
    )
}

fn tables(records: &[Record]) -> String {
    format!(
        "{}\n`pure` is the paper's algorithm. `auto` uses it for a short text, and otherwise \
         merges or rebuilds. The five `new` texts come from the end of the input, which the tree \
         is built without. Each of the five `copy` texts is a piece of the rest. The build that \
         they are compared with covers the whole input.\n",
        headline(records)
    )
}
