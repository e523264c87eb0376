//! Salson et al., Fig. 5.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::methods::rebuilds_at_every_step;
use crate::plot::{self, Scale, Svg};
use crate::records::{Group, by_input, distinct};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwt-scaling",
    title: "Time to insert 500 symbols, by text length (Salson et al., Fig. 5)",
    tables,
    lead: None,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

/// What follows a method's name in its curve for a block, and for 500 single letters.
pub(crate) const BLOCK: &str = ": block";
pub(crate) const LETTERS: &str = ": symbol x 500";

/// A method for each of the figure's curves, whose step is to insert 500 letters.
pub(crate) fn curves(records: &[Record]) -> Vec<Record> {
    let curve = |mut record: Record| {
        if record.block == Some(1) {
            // The first files of format 1 also have a long series of letters.
            let is_series = record.strategy == "insert-series";
            record.method += if is_series { ": series x 500" } else { LETTERS };
            record.cpu_seconds = record.cpu_seconds.map(|seconds| 500.0 * seconds);
        } else if !rebuilds_at_every_step(&record) {
            record.method += BLOCK;
        }
        record
    };
    // Nobody would rebuild 500 times for 500 symbols, so a runner that rebuilds has one curve.
    let is_drawn = |record: &&Record| record.block != Some(1) || !rebuilds_at_every_step(record);
    records.iter().filter(is_drawn).cloned().map(curve).collect()
}

fn tables(records: &[Record]) -> String {
    let records = curves(records);
    let methods = distinct(&records, |record| &record.method);
    let row = |prefix: &Group| {
        let times = methods.iter().map(|method| prefix.seconds_each(method).times(1e3).show());
        [grouped(prefix.first().symbols)].into_iter().chain(times).collect()
    };
    let mut page = String::from(
        "The CPU milliseconds to get the BWT of a prefix of the file after 500 symbols are \
         inserted, as the mean over 30 positions. `pure` is the paper's algorithm. \
         `rebuild-dynamic` inserts the whole text into an empty dynamic BWT that stores no \
         positions, and so does the rival `dynamic`. A column `symbol x 500` is 500 times the time to insert one symbol, which is \
         the mean of the first 30 edits to a new index.\n",
    );
    for input in by_input(&records) {
        let prefixes = input.by_length();
        let (shortest, longest) = (&prefixes[0], &prefixes[prefixes.len() - 1]);
        let growth = |method: &&str| {
            longest.seconds_each(method).over(&shortest.seconds_each(method)).show()
        };
        let growth = ["Longest over shortest".into()]
            .into_iter()
            .chain(methods.iter().map(growth))
            .collect();
        let header = ["Symbols"].iter().chain(&methods).map(|title| escape(title));
        let table = table(header, prefixes.iter().map(row).chain([growth]));
        page += &format!("\n## {}\n\n{table}", escape(&input.label()));
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    plot::against_length(
        PAGE.title,
        "CPU time (ms)",
        Scale::Log,
        &curves(records),
        |prefix, method| prefix.seconds_each(method).times(1e3),
    )
}
