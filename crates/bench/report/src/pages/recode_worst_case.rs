//! Gallé et al., section 4.1: the step that they give as quadratic.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::by_input;
use crate::table::{by_method, jobs};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "recode-worst-case",
    title: "Replacing AA in AAAA...AT (Gallé et al., section 4.1)",
    tables,
    lead: None,
    headline: None,
    plot: Some(plot),
    has_speedups: true,
};

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "One step replaces every `AA` in `AAAA...AT`. The paper gives this as its quadratic case. \
         The input sets only the length of the text. The numbers of rows are the same on every \
         machine.\n",
    );
    for input in by_input(records) {
        page += &format!("\n## {}\n\n", escape(&input.label()));
        page += &by_method(
            &["Symbols"],
            &jobs(input.by_length(), |cells| [grouped(cells.first().symbols)]),
            &[
                ("CPU time (ms)", &|cells, method| cells.seconds(method).times(1e3).show()),
                ("Speedup", &|cells, method| cells.speedup(method).show()),
                ("Rows moved", &|cells, method| cells.count(method, |record| record.reordered)),
                ("Rows walked", &|cells, method| cells.count(method, |record| record.walked)),
            ],
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let axes = ["length (symbols)", "CPU time (ms)"].map(|title| Axis { title, scale: Scale::Log });
    let length = |record: &Record| record.symbols.max(1) as f64;
    plot::lines(PAGE.title, axes, records, length, |cells, method| cells.seconds(method).times(1e3))
}
