//! Each kind of edit against a rebuild, and the size of the index.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{ABSENT, Figure, grouped};
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, group_by};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwt-speedup",
    title: "Editing an FM-index against rebuilding its BWT",
    tables,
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
    let row = |input: &Group| {
        let speedups = edits.iter().map(|edit| speedup(input, edit, "auto").show());
        let size = input.bits_per_symbol("auto").show();
        [escape(&input.label())].into_iter().chain(speedups).chain([size]).collect()
    };
    let header =
        ["File"].into_iter().chain(edits.iter().map(String::as_str)).chain(["Bits a symbol"]);
    format!(
        "Speedup of one edit to the FM-index of a file's first megabyte, or less, over a libsais \
         rebuild of its BWT, and the index's size:\n\n{}",
        table(header.map(escape), by_input(records).iter().map(row))
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "The CPU time of one edit at a random position, samples included, and its speedup over a \
         libsais BWT of the edited text. `pure` is the paper's algorithm; `auto`, the default, ends a \
         costly edit in a rebuild. Sizes are the allocator's count after the edits, with every 32nd \
         position sampled.\n",
    );
    let header = [
        "Edit",
        "Rebuild (ms)",
        "pure (µs)",
        "Speedup",
        "auto (µs)",
        "Speedup",
        "Rows reordered",
        "Bits a symbol",
    ];
    let row = |edit: &Group| {
        let mut row = vec![
            escape(&edit.edit_label()),
            edit.seconds_each("rebuild-libsais").times(1e3).show(),
        ];
        for policy in ["pure", "auto"] {
            row.extend([edit.seconds_each(policy).times(1e6).show(), edit.speedup(policy).show()]);
        }
        row.extend([edit.reordered_each("pure").show(), edit.bits_per_symbol("auto").show()]);
        row
    };
    for input in by_input(records) {
        page += &format!(
            "\n## {}, {} symbols\n\n{}",
            escape(&input.label()),
            grouped(input.first().symbols),
            table(header, input.by_edit().iter().map(row))
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let (inputs, edits) = (by_input(records), edits(records));
    let series = |edit: &String| inputs.iter().map(|input| speedup(input, edit, "auto")).collect();
    let panel = DotPanel {
        title: "the default policy".into(),
        axis: "speedup over a libsais rebuild (times)",
        series: edits.iter().map(series).collect(),
        reference: Some(1.0),
    };
    plot::dots(PAGE.title, &Vec::from_iter(inputs.iter().map(Group::label)), &edits, &[panel])
}
