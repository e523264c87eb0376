//! Adding text at either end of an indexed text, against a rebuild.

use suffixlab_records::Record;

use super::Page;
use super::yardstick;
use crate::figure::grouped;
use crate::methods::{LIBSAIS, is_yardstick};
use crate::records::{Group, by_input};
use crate::table::{by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "lyndon-growth",
    title: "Adding text before or after an indexed text",
    tables,
    lead: None,
    headline: None,
    plot: None,
    has_speedups: true,
};

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "A file is indexed without its start or its end, and that part is then added. The speedup \
         is over building the suffix and LCP arrays of the whole file with libsais. Below 1, \
         rebuilding is faster.\n",
    );
    let names =
        |cells: &Group| [grouped(cells.first().block.unwrap_or(0)), cells.first().strategy.clone()];
    for input in by_input(records) {
        let additions = input.only(|record| !is_yardstick(record));
        page += &input.heading();
        page += &by_method(
            &["Added", "End"],
            &jobs(additions.iter().flat_map(Group::by_edit), names),
            &[
                ("CPU time (ms)", &|cells, method| cells.seconds(method).times(1e3).show()),
                ("Speedup", &|cells, method| {
                    input.seconds(LIBSAIS).over(&cells.seconds(method)).show()
                }),
                ("Suffixes sorted", &|cells, method| cells.count(method, |record| record.sorted)),
            ],
        );
    }
    page + &yardstick::section(records)
}
