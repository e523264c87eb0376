//! Adding and removing a genome, against the size of the collection.

use suffixlab_records::Record;

use super::Page;
use super::bwt_crossover::block;
use super::variant_speedup::way;
use crate::figure::{Figure, grouped};
use crate::methods::{INDEX_EACH, ONE_INDEX};
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input, updaters};
use crate::table::{Job, across_methods, by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "genome-scaling",
    title: "Adding and removing a genome",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

fn is_query(record: &Record) -> bool {
    ["count", "locate"].contains(&&*record.strategy)
}

/// A row for each job on each input, by its kind and then by its genomes.
fn rows<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<Job<'a>> {
    let of_input = |input: &Group<'a>| {
        let mut all = input.by_edit();
        all.sort_by_key(|cells| (&cells.first().strategy, cells.first().block));
        all
    };
    jobs(by_input(records).iter().flat_map(of_input), |cells| {
        let first = cells.first();
        [cells.label(), first.strategy.clone(), grouped(block(first) as u64)]
    })
}

fn changes(records: &[Record]) -> impl Iterator<Item = &Record> {
    records.iter().filter(|record| !is_query(record))
}

fn nanoseconds(cells: &Group, method: &str) -> Figure {
    cells.seconds_each(method).times(1e9)
}

fn headline(records: &[Record]) -> String {
    let (titles, methods) = (["Input", "Change", "Genomes"], updaters(changes(records)));
    let table = across_methods(&titles, &rows(changes(records)), &methods, |cells, method| {
        cells.speedup(method)
    });
    let mut page = format!(
        "The speedup of adding or removing the last genome of a collection, over building the BWT \
         of the changed text once with libsais. Below 1, rebuilding is faster:\n\n{table}"
    );
    let queries = rows(records.iter().filter(|record| is_query(record)));
    if !queries.is_empty() {
        page += &format!(
            "\n`{INDEX_EACH}` gives the new genome an index of its own, so a query must search \
             every genome's index. This is the time for a pattern of 20 bases, with an index for \
             each genome and with one index for all:\n\n"
        );
        page += &by_method(
            &["Input", "Query", "Genomes"],
            &queries,
            &[
                ("CPU time (ns)", &|cells, method| nanoseconds(cells, method).show()),
                ("Over one index", &|cells, method| {
                    cells.seconds(method).over(&cells.seconds(ONE_INDEX)).show()
                }),
                ("Bits a symbol", &|cells, method| cells.bits_per_symbol(method).show()),
            ],
        );
    }
    page
}

fn tables(records: &[Record]) -> String {
    headline(records)
        + "\nAn update starts from a loaded index. The baseline, `rebuild-libsais`, builds only \
           the BWT, which cannot be searched by itself; the policy `rebuild` builds a whole \
           FM-index. With an index for each genome, a removal takes no time. Both kinds of index \
           get the patterns in batches. A dash marks what was not run.\n\n## Times\n\n"
        + &by_method(
            &["Input", "Change", "Genomes"],
            &rows(changes(records)),
            &[
                ("CPU time (ms)", &|cells, method| cells.seconds(method).times(1e3).show()),
                ("Way", &way),
                ("Peak memory (MB)", &|cells, method| cells.peak_bytes(method).times(1e-6).show()),
            ],
        )
}

/// A panel for each kind of job on each input.
fn panels(
    title: &str,
    axis: &str,
    records: Vec<Record>,
    figure: fn(&Group, &str) -> Figure,
) -> Svg {
    let named = |mut record: Record| {
        record.input = format!("{}, {}", record.input, record.strategy);
        record
    };
    let axes =
        [Axis { title: "genomes", scale: Scale::Linear }, Axis { title: axis, scale: Scale::Log }];
    plot::lines(title, axes, &Vec::from_iter(records.into_iter().map(named)), block, figure)
}

fn plot(records: &[Record]) -> Svg {
    let (queries, changes): (Vec<_>, _) = records.iter().cloned().partition(is_query);
    let top = panels(PAGE.title, "CPU time (ms)", changes, |cells, method| {
        cells.seconds(method).times(1e3)
    })?;
    if queries.is_empty() {
        return Ok(top);
    }
    let title = "Searching one index, or one for each genome";
    plot::stack(&top, &panels(title, "CPU time (ns a pattern)", queries, nanoseconds)?)
}
