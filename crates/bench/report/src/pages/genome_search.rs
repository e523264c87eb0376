//! Searches with mismatches, and super-maximal matches, against other programs' commands.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::methods::INDEX_COMMAND;
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, methods};
use crate::table::{by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "genome-search",
    title: "Searching a genome with mismatches",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

fn searches(records: &[Record]) -> Vec<Group<'_>> {
    by_input(records).iter().flat_map(Group::by_edit).collect()
}

/// A number that the check of the answers gave, which is the same for every method.
fn checked(cells: &Group, field: fn(&Record) -> Option<u64>) -> String {
    cells.iter().find_map(field).map(grouped).unwrap_or_default()
}

fn headline(records: &[Record]) -> String {
    let job = |cells: &Group| {
        let (count, length) = (checked(cells, |it| it.steps), checked(cells, |it| it.block));
        let queries = if count.is_empty() { count } else { format!("{count} of {length}") };
        [cells.label(), cells.first().strategy.clone(), queries, checked(cells, |it| it.hits)]
    };
    let table = by_method(
        &["Genome", "Search", "Queries and bases", "Hits"],
        &jobs(searches(records), job),
        &[
            ("CPU time (s)", &|cells, method| cells.seconds(method).show()),
            ("Times as long as ours", &|cells, method| {
                cells.seconds(method).over(&cells.seconds(INDEX_COMMAND)).show()
            }),
        ],
    );
    format!(
        "Whole search commands on one thread, from loading the index to writing the hits. `index` is \
         ours, and K is the most mismatches:\n\n{table}"
    )
}

fn tables(records: &[Record]) -> String {
    headline(records)
        + "\nEvery method searches both strands of the text's letters A, C, G and T, and must give the \
           same hits. One base of a read in 100 is wrong. The longest matches are the super-maximal \
           ones of 19 bases or more.\n"
}

fn plot(records: &[Record]) -> Svg {
    let (rows, methods) = (searches(records), methods(records));
    // A long label is cut at its end, so the search comes first, and a lone genome heads the panel.
    let genomes = by_input(records);
    let name = |cells: &Group| match genomes.len() {
        1 => cells.first().strategy.clone(),
        _ => format!("{}, {}", cells.first().strategy, cells.label()),
    };
    let title = match genomes.as_slice() {
        [genome] => genome.label(),
        _ => "Time".into(),
    };
    let panel = DotPanel::new(&title, "CPU time (s)", &rows, &methods, |cells, method| {
        cells.seconds(method)
    });
    plot::dots(PAGE.title, &Vec::from_iter(rows.iter().map(name)), &methods, &[panel])
}
