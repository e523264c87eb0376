//! Time against the number of factors.

use suffixlab_records::Record;

use super::Page;
use super::builds::FACTOR_COLUMNS;
use crate::figure::grouped;
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::by_input;
use crate::table::{Column, by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "lyndon-factors",
    title: "Time against the number of Lyndon factors",
    tables,
    lead: None,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

pub(crate) fn pieces(record: &Record) -> u64 {
    record.symbols.div_ceil(record.block.unwrap_or(1).max(1)).max(1)
}

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "CPU milliseconds for the suffix and LCP arrays. To set the number of factors, the text is \
         cut into equal pieces, each piece is rotated into a Lyndon word, and the words are joined \
         in descending order. `lyndon` merges groups of factors, and `lyndon-by-factor` merges one \
         factor at a time. Our `bwt-disk` works in memory. It uses 8 blocks, and `bwt-disk-by-factor` uses one block for \
         each factor.\n",
    );
    let columns: [Column; 3] = [
        ("Time", &|cells, method| cells.seconds(method).times(1e3).show()),
        ("Over libsais", &|cells, method| cells.over_libsais(method).show()),
        ("Merging", &|cells, method| {
            cells.time(method, |record| record.merge_seconds).times(1e3).show_value()
        }),
    ];
    for input in by_input(records) {
        let texts = jobs(input.by_edit(), |cells| [grouped(pieces(cells.first()))]);
        page += &input.heading();
        page += &by_method(&["Pieces"], &texts, &[columns, FACTOR_COLUMNS].concat());
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let axes = ["factors", "CPU time (ms)"].map(|title| Axis { title, scale: Scale::Log });
    plot::lines(
        PAGE.title,
        axes,
        records,
        |record| pieces(record) as f64,
        |cells, method| cells.seconds(method).times(1e3),
    )
}
