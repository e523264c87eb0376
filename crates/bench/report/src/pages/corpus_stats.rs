//! Gallé et al., Fig. 4.

use suffixlab_records::Record;

use super::{Page, yardstick};
use crate::figure::grouped;
use crate::paper::{self, show};
use crate::records::{Group, by_input};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "corpus-stats",
    title: "The files (Gallé et al., Fig. 4)",
    tables,
    lead: None,
    headline: None,
    plot: None,
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let row = |input: &Group| {
        let (ours, theirs) = (
            input.iter().find(|record| record.mean_lcp.is_some()).unwrap_or(input.first()),
            input.published_name().and_then(paper::fig_4),
        );
        vec![
            escape(&input.label()),
            grouped(ours.symbols),
            show(ours.mean_lcp.map(|mean| format!("{mean:.2}"))),
            show(ours.alphabet),
            show(theirs.map(|(symbols, ..)| grouped(symbols))),
            show(theirs.map(|(_, mean, _)| mean)),
            show(theirs.map(|(.., alphabet)| alphabet)),
        ]
    };
    let header = [
        "File",
        "Symbols",
        "Mean LCP",
        "Alphabet",
        "Paper: symbols",
        "Paper: mean LCP",
        "Paper: alphabet",
    ];
    table(header, by_input(records).iter().map(row)) + &yardstick::section(records)
}
