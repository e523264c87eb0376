//! Adding text at either end of an indexed text, against a rebuild.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{Figure, grouped};
use crate::records::{Group, by_input};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "lyndon-growth",
    title: "Adding text before or after an indexed text",
    tables,
    headline: None,
    plot: None,
    has_speedups: true,
};

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "A file is indexed but for one end, which is then added. Times are CPU milliseconds. The speedup \
         is over libsais's suffix and LCP arrays of the whole file; below 1, a rebuild wins.\n",
    );
    let header = [
        "Added",
        "Share (%)",
        "prepend",
        "Speedup",
        "Suffixes sorted",
        "append",
        "Speedup",
        "Suffixes sorted",
    ];
    for input in by_input(records) {
        let rebuild = input.seconds("libsais");
        let row = |cells: Group| {
            let added = cells.first().block?;
            let mut row =
                vec![grouped(added), cells.per_symbol(Figure::exact(100.0 * added as f64)).show()];
            for end in ["prepend", "append"] {
                let time = cells.seconds(end);
                row.extend([
                    time.times(1e3).show(),
                    rebuild.over(time).show(),
                    cells.count(end, |r| r.sorted),
                ]);
            }
            Some(row)
        };
        page += &format!(
            "\n## {}, {} symbols\n\nA rebuild: {}.\n\n{}",
            escape(&input.label()),
            grouped(input.first().symbols),
            rebuild.times(1e3).show(),
            table(header, input.by_edit().into_iter().filter_map(row))
        );
    }
    page
}
