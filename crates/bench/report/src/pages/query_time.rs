//! What a dynamic index costs a search, against static ones.

use suffixlab_records::Record;

use super::Page;
use crate::figure::Figure;
use crate::methods::{FM_INDEX, ONE_INDEX};
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, methods};
use crate::table::{by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "query-time",
    title: "Counting and locating patterns",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

fn searches(records: &[Record]) -> Vec<Group<'_>> {
    by_input(records).iter().flat_map(Group::by_edit).collect()
}

fn nanoseconds(cells: &Group, method: &str) -> Figure {
    cells.seconds_each(method).times(1e9)
}

fn headline(records: &[Record]) -> String {
    let table = by_method(
        &["File", "Query"],
        &jobs(searches(records), |cells| [cells.label(), cells.edit_label()]),
        &[
            ("CPU time (ns)", &|cells, method| nanoseconds(cells, method).show()),
            ("Times as fast as fm-index", &|cells, method| {
                cells.seconds(FM_INDEX).over(&cells.seconds(method)).show()
            }),
            ("Bits a symbol", &|cells, method| cells.bits_per_symbol(method).show()),
        ],
    );
    format!(
        "Counting or locating one pattern in our dynamic `fm-index`, and in other indexes:\n\n{table}"
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = headline(records)
        + "\nThe number after the query is the patterns' length. The patterns come from random \
           positions of the text, and one in 16 has a symbol changed. `fm-index` samples every \
           32nd position. `suffix-array` is a binary search in the plain array and its text.\n";
    if methods(records).contains(&ONE_INDEX) {
        page += "\n`fm-index` is stored in the form that takes single edits, and was edited just \
                 before the queries. `collection` is stored in the packed form that a build or a \
                 batch of changes leaves. `collection-many` is the same index, given the patterns \
                 in batches.\n";
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let (rows, methods) = (searches(records), methods(records));
    let panels = [
        DotPanel::new("Time", "CPU time (ns a pattern)", &rows, &methods, nanoseconds),
        DotPanel::new("Size", "bits a symbol", &rows, &methods, |cells, method| {
            cells.bits_per_symbol(method)
        }),
    ];
    let names = Vec::from_iter(
        rows.iter().map(|cells| format!("{}, {}", cells.label(), cells.edit_label())),
    );
    plot::dots(PAGE.title, &names, &methods, &panels)
}
