//! The builders against each other.

use suffixlab_records::Record;

use super::Page;
use super::builds;
use crate::figure::Figure;
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, methods};
use crate::table::{across_methods, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "construction",
    title: "Building the suffix and LCP arrays",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: false,
};

fn headline(records: &[Record]) -> String {
    let files = jobs(by_input(records), |input| [input.label()]);
    format!(
        "CPU time of one build of the suffix and LCP arrays, divided by the time of libsais:\n\n{}",
        builds::over_libsais(&files, &methods(records))
    )
}

fn tables(records: &[Record]) -> String {
    let (files, methods) = (jobs(by_input(records), |input| [input.label()]), methods(records));
    let table_of =
        |figure: fn(&Group, &str) -> Figure| across_methods(&["File"], &files, &methods, figure);
    format!(
        "{}\n{}`sais-crate` is not SA-IS but a comparison sort on all cores, and its time is the \
         sum over the cores.\n\n## CPU time, in milliseconds\n\n{}\n## Peak memory of the whole \
         process, in MB\n\n{}",
        headline(records),
        builds::CONTROLS,
        table_of(|input, method| input.seconds(method).times(1e3)),
        table_of(|input, method| input.peak_bytes(method).times(1e-6)),
    )
}

fn plot(records: &[Record]) -> Svg {
    let (inputs, methods) = (by_input(records), methods(records));
    let panels = [
        DotPanel::new("Time", "CPU time (ns a symbol)", &inputs, &methods, |input, method| {
            input.per_symbol(input.seconds(method)).times(1e9)
        }),
        DotPanel::new(
            "Memory",
            "peak of the whole process (MB)",
            &inputs,
            &methods,
            |input, method| input.peak_bytes(method).times(1e-6),
        ),
    ];
    plot::dots(PAGE.title, &Vec::from_iter(inputs.iter().map(Group::label)), &methods, &panels)
}
