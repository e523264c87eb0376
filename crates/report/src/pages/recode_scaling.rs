//! Gallé et al., Fig. 3.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::plot::{self, Scale, Svg};
use crate::records::{Group, by_input, distinct, group_by};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "recode-scaling",
    title: "Time of 250 random steps against length (Gallé et al., Fig. 3)",
    tables,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let methods = distinct(records, |record| &record.method);
    let row = |prefix: &Group| {
        let seeds = group_by(prefix.iter(), |record| record.seed).len();
        let times = methods.iter().map(|method| prefix.seconds(method).show());
        [grouped(prefix.first().symbols), seeds.to_string()].into_iter().chain(times).collect()
    };
    let mut page = String::from(
        "CPU seconds for all the steps on a prefix of each file: the mean over the seeds.\n",
    );
    for input in by_input(records) {
        let header = ["Symbols", "Seeds"].iter().chain(&methods).map(|title| escape(title));
        page += &format!(
            "\n## {}\n\n{}",
            escape(&input.label()),
            table(header, input.by_length().iter().map(row))
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    plot::against_length(PAGE.title, "CPU time (s)", Scale::Log, records, |prefix, method| {
        prefix.seconds(method)
    })
}
