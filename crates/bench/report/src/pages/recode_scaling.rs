//! Gallé et al., Fig. 3.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::plot::{self, Scale, Svg};
use crate::records::{by_input, methods};
use crate::table::{across_methods, jobs};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "recode-scaling",
    title: "Time of random steps, by text length (Gallé et al., Fig. 3)",
    tables,
    lead: None,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "CPU seconds for all the steps on a prefix of each file. The paper takes 250 steps.\n",
    );
    for input in by_input(records) {
        let prefixes = jobs(input.by_length(), |prefix| [grouped(prefix.first().symbols)]);
        let table = across_methods(&["Symbols"], &prefixes, &methods(records), |prefix, method| {
            prefix.seconds(method)
        });
        page += &format!("\n## {}\n\n{table}", escape(&input.label()));
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    plot::against_length(PAGE.title, "CPU time (s)", Scale::Log, records, |prefix, method| {
        prefix.seconds(method)
    })
}
