//! Each kind of edit against a rebuild, and the size of the index.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{ABSENT, Figure};
use crate::methods::is_rebuild;
use crate::notes::estimate_note;
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, group_by, updaters};
use crate::table::{Column, by_method, by_some_methods, jobs};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwt-speedup",
    title: "Editing an FM-index against rebuilding its BWT",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

/// The name of each kind and size of edit.
fn edits(records: &[Record]) -> Vec<String> {
    let edits = group_by(records, |record| (&record.strategy, record.block));
    edits.iter().map(Group::edit_label).collect()
}

fn speedup(input: &Group, edit: &str, method: &str) -> Figure {
    let cells = input.by_edit().into_iter().find(|cells| cells.edit_label() == edit);
    cells.map_or(ABSENT, |cells| cells.speedup(method))
}

fn headline(records: &[Record]) -> String {
    let edits = edits(records);
    let titles = Vec::from_iter(edits.iter().map(|edit| escape(edit)));
    let speedups = Vec::from_iter(
        edits
            .iter()
            .map(|edit| move |input: &Group, method: &str| speedup(input, edit, method).show()),
    );
    let mut columns: Vec<Column> =
        titles.iter().zip(&speedups).map(|(title, show)| (&**title, show as _)).collect();
    columns.push(("Bits a symbol", &|input, method| {
        input.by_edit()[0].bits_per_symbol(method).show()
    }));
    format!(
        "The speedup of one edit to an FM-index over rebuilding the BWT with libsais, and the size \
         of the index. The text is at most the first megabyte of the file:\n\n{}{}",
        by_some_methods(
            &["File"],
            &jobs(by_input(records), |input| [input.label()]),
            |method| !is_rebuild(method),
            &columns
        ),
        estimate_note(records)
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = headline(records)
        + "\nEach edit is at a random position, and its time includes updating the sampled \
           positions. `pure` is the paper's algorithm. `auto`, the default, switches to a rebuild \
           when an edit becomes too costly. A size is the memory allocated for the index after the \
           edits, with every 32nd position sampled.\n";
    for input in by_input(records) {
        page += &input.heading();
        page += &by_method(
            &["Edit"],
            &jobs(input.by_edit(), |cells| [cells.edit_label()]),
            &[
                ("CPU time (µs)", &|cells, method| cells.seconds_each(method).times(1e6).show()),
                ("Rows reordered", &|cells, method| cells.reordered_each(method).show()),
                ("Bits a symbol", &|cells, method| cells.bits_per_symbol(method).show()),
            ],
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let (rows, methods) =
        (Vec::from_iter(by_input(records).iter().flat_map(Group::by_edit)), updaters(records));
    let axis = "speedup over a libsais rebuild (times)";
    let panel =
        DotPanel::new("One edit", axis, &rows, &methods, |cells, method| cells.speedup(method));
    let names = Vec::from_iter(
        rows.iter().map(|cells| format!("{}, {}", cells.label(), cells.edit_label())),
    );
    plot::dots(PAGE.title, &names, &methods, &[panel.of_ratios()])
}
