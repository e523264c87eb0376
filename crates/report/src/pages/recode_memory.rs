//! Gallé et al., Fig. 5.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::paper::{self, show};
use crate::plot::{self, Scale, Svg, method_label};
use crate::records::{by_input, distinct};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "recode-memory",
    title: "Peak memory against length (Gallé et al., Fig. 5)",
    tables,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "The peak resident size of the whole process. The engines and the rebuilds replay 250 random \
         steps; `rebuild-libsais` is the `rebuild` engine. The other builders cannot take a recoded text, \
         and build once. The paper's figures, for E.coli, are those of its update and of its rebuilds.\n",
    );
    for input in by_input(records) {
        let longest = input.longest();
        let row = |method: &str| {
            let peak = longest.peak_bytes(method);
            vec![
                escape(&method_label(method)),
                peak.times(1e-6).show(),
                longest.per_symbol(peak).show(),
                show(paper::bytes_per_symbol(method)),
            ]
        };
        let rows = distinct(records, |record| &record.method).into_iter().map(row);
        let table = table(["Method", "Peak (MB)", "Bytes a symbol", "Paper"], rows);
        page += &format!(
            "\n## {}, {} symbols\n\n{table}",
            escape(&input.label()),
            grouped(longest.first().symbols)
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    plot::against_length(
        PAGE.title,
        "peak memory (MB)",
        Scale::Linear,
        records,
        |prefix, method| prefix.peak_bytes(method).times(1e-6),
    )
}
