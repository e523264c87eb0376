//! The builders against each other.

use suffixlab_records::Record;

use super::Page;
use crate::figure::Figure;
use crate::plot::{self, DotPanel, Svg, method_label};
use crate::records::{FACTOR_COLUMNS, Group, by_input, distinct};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "construction",
    title: "Building the suffix and LCP arrays",
    tables,
    headline: None,
    plot: Some(plot),
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let (inputs, methods) = (by_input(records), distinct(records, |record| &record.method));
    let has_factors = methods.contains(&"lyndon");
    let table_of = |figure: &dyn Fn(&Group, &str) -> Figure| {
        let row = |input: &Group| {
            [escape(&input.label())]
                .into_iter()
                .chain(methods.iter().map(|method| figure(input, method).show()))
                .chain(input.factor_columns().into_iter().filter(|_| has_factors))
                .collect()
        };
        let header =
            ["File"].iter().chain(&methods).chain(FACTOR_COLUMNS.iter().filter(|_| has_factors));
        table(header.map(|title| escape(title)), inputs.iter().map(row))
    };
    format!(
        "One build, into new memory. `sais-crate` is not SA-IS but a comparison sort on all cores, \
         and its time is their sum; the others use one. The factors and merges are those of `lyndon`.\n\n\
         ## CPU time, in milliseconds\n\n{}\n\
         ## CPU time over that of libsais\n\n{}\n\
         ## Peak memory of the whole process, in MB\n\n{}",
        table_of(&|input, method| input.seconds(method).times(1e3)),
        table_of(&|input, method| input.seconds(method).over(input.seconds("libsais"))),
        table_of(&|input, method| input.peak_bytes(method).times(1e-6)),
    )
}

fn plot(records: &[Record]) -> Svg {
    let (inputs, methods) = (by_input(records), distinct(records, |record| &record.method));
    let panel =
        |title: &str, axis: &'static str, figure: &dyn Fn(&Group, &str) -> Figure| DotPanel {
            title: title.into(),
            axis,
            series: methods
                .iter()
                .map(|method| inputs.iter().map(|input| figure(input, method)).collect())
                .collect(),
            reference: None,
        };
    let panels = [
        panel("Time", "CPU time (ns a symbol)", &|input, method| {
            input.per_symbol(input.seconds(method)).times(1e9)
        }),
        panel("Memory", "peak of the whole process (MB)", &|input, method| {
            input.peak_bytes(method).times(1e-6)
        }),
    ];
    let rows: Vec<String> = inputs.iter().map(Group::label).collect();
    plot::dots(
        PAGE.title,
        &rows,
        &methods.iter().map(|method| method_label(method)).collect::<Vec<_>>(),
        &panels,
    )
}
