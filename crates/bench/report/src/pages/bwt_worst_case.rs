//! Edits that reorder much of the index, under `pure` and under `auto`, which stops and rebuilds.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{Figure, grouped};
use crate::methods::REBUILD;
use crate::records::{Group, by_input};
use crate::table::{by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "bwt-worst-case",
    title: "Edits to the FM-index of a repetitive text",
    tables,
    lead: None,
    headline: None,
    plot: None,
    has_speedups: false,
};

/// The slowest edit of a round. A job of one edit has no other.
fn worst(cells: &Group, method: &str) -> Figure {
    cells.time(method, |r| r.worst_step_seconds.or(r.cpu_seconds.filter(|_| r.steps == Some(1))))
}

fn tables(records: &[Record]) -> String {
    let names = |cells: &Group| {
        [cells.label(), grouped(cells.first().symbols), cells.first().strategy.clone()]
    };
    let table = by_method(
        &["File", "Symbols", "Edit"],
        &jobs(by_input(records).iter().flat_map(Group::by_edit), names),
        &[
            ("Edits", &|cells, method| cells.count(method, |record| record.steps)),
            ("Total (ms)", &|cells, method| cells.seconds(method).times(1e3).show()),
            ("Speedup of the total", &|cells, method| cells.speedup(method).show()),
            ("Worst edit (ms)", &|cells, method| worst(cells, method).times(1e3).show()),
            ("Its speedup", &|cells, method| {
                cells.seconds_each(REBUILD).over(&worst(cells, method)).show()
            }),
            ("Mean rows reordered", &|cells, method| cells.reordered_each(method).mean().show()),
        ],
    );
    format!(
        "Most edits are cheap and a few are very costly, so the table gives the total CPU time of \
         a round's edits, and the time of its slowest edit. `append` adds a symbol that sorts \
         after all the others. `substitute` replaces a symbol at a random position, and is undone \
         before the next edit. When an edit is too costly, `auto` stops reordering rows, reads the \
         text back from the index, and rebuilds as `rebuild-index` does. Speedups are over \
         `rebuild-libsais`, which builds only the BWT and no FM-index.\n\n{table}"
    )
}
