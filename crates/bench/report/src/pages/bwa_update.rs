//! Building and updating the index of bwa, against `bwa index`.

use suffixlab_records::Record;

use super::Page;
use crate::figure::Figure;
use crate::methods::REBUILD_BWA;
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, methods};
use crate::table::{by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "bwa-update",
    title: "Building and updating the index of bwa",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

fn changes(records: &[Record]) -> Vec<Group<'_>> {
    by_input(records).iter().flat_map(Group::by_edit).collect()
}

fn peak_megabytes(cells: &Group, method: &str) -> Figure {
    cells.peak_bytes(method).times(1e-6)
}

fn headline(records: &[Record]) -> String {
    let table = by_method(
        &["Genome", "Change"],
        &jobs(changes(records), |cells| [cells.label(), cells.first().strategy.clone()]),
        &[
            ("CPU time (s)", &|cells, method| cells.seconds(method).show()),
            ("Speedup over bwa", &|cells, method| {
                cells.seconds(REBUILD_BWA).over(&cells.seconds(method)).show()
            }),
            ("Elapsed (s)", &|cells, method| cells.wall_seconds(method).show()),
            ("Peak (MB)", &|cells, method| peak_megabytes(cells, method).show_value()),
        ],
    );
    format!(
        "Whole commands that write the same five files for the changed genome. `update` starts from the old \
         index, and the others from the new FASTA file. `rebuild-bwa` is `bwa index`, and the speedup is in CPU time:\n\n{table}"
    )
}

fn tables(records: &[Record]) -> String {
    headline(records)
        + "\n`index-in-blocks` stays within 4 bytes a base and 40 MB. An update also writes the new FASTA file.\n"
}

fn plot(records: &[Record]) -> Svg {
    let (rows, methods) = (changes(records), methods(records));
    // A long label is cut at its end, so a lone genome is named in the title.
    let (title, is_lone) = match by_input(records).as_slice() {
        [genome] => (format!("{}: {}", PAGE.title, genome.label()), true),
        _ => (PAGE.title.into(), false),
    };
    let name = |cells: &Group| match is_lone {
        true => cells.first().strategy.clone(),
        false => format!("{}, {}", cells.label(), cells.first().strategy),
    };
    let panels = [
        DotPanel::new("Time", "Elapsed time (s)", &rows, &methods, |cells, method| {
            cells.wall_seconds(method)
        }),
        DotPanel::new("Memory", "Peak (MB)", &rows, &methods, peak_megabytes),
    ];
    plot::dots(&title, &Vec::from_iter(rows.iter().map(name)), &methods, &panels)
}
