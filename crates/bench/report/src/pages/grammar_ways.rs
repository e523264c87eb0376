//! The size of a whole grammar against its time, for each way to make one.

use suffixlab_records::Record;

use super::Page;
use crate::figure::Figure;
use crate::methods::GRAMMAR;
use crate::notes::estimate_note;
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input};
use crate::table::{Column, by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "grammar-ways",
    title: "The ways to a whole grammar: size against time",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: false,
};

/// The size of `method`'s grammar, as a percentage of the default's.
fn relative_size(input: &Group, method: &str) -> Figure {
    let size = |method| input.figure(method, |record| Some(record.grammar_size? as f64));
    size(method).over(&size(GRAMMAR)).times(100.0)
}

fn headline(records: &[Record]) -> String {
    let columns: &[Column] = &[
        ("Size", &|input, method| input.count(method, |r| r.grammar_size.filter(|_| !r.estimated))),
        ("CPU seconds", &|input, method| input.seconds(method).show()),
        ("Of those, choosing", &|input, method| {
            input.time(method, |record| record.select_seconds).show_value()
        }),
        ("Time over the default's", &|input, method| {
            input.seconds(method).over(&input.seconds(GRAMMAR)).show()
        }),
    ];
    format!(
        "The size of a whole grammar by `max-compression`, and the time that each way takes:\n\n{}{}",
        by_method(&["File"], &jobs(by_input(records), |input| [input.label()]), columns),
        estimate_note(records)
    )
}

fn tables(records: &[Record]) -> String {
    format!(
        "{}\n\
         - `grammar` is the default. It lists the repeats a few times, and takes many rules from each list.\n\
         - `grammar-optimized` is `grammar --optimize`, which then searches for a smaller grammar.\n\
         - `recode-auto` keeps one index, and updates it for each rule with our engine. It looks for \
         repeats in the text alone, and not in the rules.\n\
         - `recode-linked` does the same with the engine `linked`.\n\
         - `rebuild-and-scan` lists the repeats anew for each rule. Where its time is an estimate, \
         the plot shows it at the size of `grammar`'s result.\n\n\
         A grammar's size is the sum of (length + 1) over its rules.\n",
        headline(records)
    )
}

fn plot(records: &[Record]) -> Svg {
    let axes = [
        Axis { title: "CPU seconds", scale: Scale::Log },
        Axis { title: "size (% of the default's)", scale: Scale::Narrow },
    ];
    plot::scatter(PAGE.title, axes, records, |input, method| {
        [input.seconds(method), relative_size(input, method)]
    })
}
