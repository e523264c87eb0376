//! Time against the number of factors.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{FACTOR_COLUMNS, Group, by_input, distinct};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "lyndon-factors",
    title: "Time against the number of Lyndon factors",
    tables,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

pub(crate) fn pieces(record: &Record) -> u64 {
    record.symbols.div_ceil(record.block.unwrap_or(1).max(1)).max(1)
}

fn tables(records: &[Record]) -> String {
    let methods = distinct(records, |record| &record.method);
    let mut page = String::from(
        "Wall milliseconds for the suffix and LCP arrays. The text is cut into equal pieces, each is \
         rotated into a Lyndon word, and they are joined from the highest to the lowest. `bwt-disk` has \
         8 blocks, and `bwt-disk-by-factor` one for each piece.\n",
    );
    let row = |cells: &Group| {
        let times = methods.iter().map(|method| cells.wall_seconds(method).times(1e3).show());
        [grouped(pieces(cells.first()))]
            .into_iter()
            .chain(cells.factor_columns())
            .chain(times)
            .collect()
    };
    for input in by_input(records) {
        let header =
            ["Pieces"].iter().chain(&FACTOR_COLUMNS).chain(&methods).map(|title| escape(title));
        let table = table(header, input.by_edit().iter().map(row));
        page += &format!(
            "\n## {}, {} symbols\n\n{table}",
            escape(&input.label()),
            grouped(input.first().symbols)
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let axes = [
        Axis { title: "factors", scale: Scale::Log },
        Axis { title: "wall time (ms)", scale: Scale::Linear },
    ];
    plot::lines(
        PAGE.title,
        axes,
        records,
        |record| pieces(record) as f64,
        |cells, method| cells.wall_seconds(method).times(1e3),
    )
}
