//! Sunita and Garg, Figs. 2 to 4.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::plot::{self, Scale, Svg};
use crate::records::{FACTOR_COLUMNS, Group, by_input, distinct};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "lyndon-sizes",
    title: "Building by factors and by blocks (Sunita and Garg, Figs. 2 to 4)",
    tables,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

fn headline(records: &[Record]) -> String {
    let row = |input: &Group| {
        let longest = input.longest();
        let over = |a, b| longest.seconds(a).over(longest.seconds(b)).show();
        let threads =
            longest.wall_seconds("lyndon-2-threads").over(longest.wall_seconds("libsais"));
        let ratios = [
            over("lyndon", "libsais"),
            threads.show(),
            over("bwt-disk", "libsais"),
            over("bwt-disk", "lyndon"),
        ];
        let names = [escape(&input.label()), grouped(longest.first().symbols)];
        [&names[..], &ratios, &longest.factor_columns()].concat()
    };
    let ratios = [
        "lyndon / libsais",
        "Two threads / libsais, wall",
        "bwt-disk / libsais",
        "bwt-disk / lyndon",
    ];
    format!(
        "Time of the suffix and LCP arrays by Lyndon factors and by 8 blocks, as ratios:\n\n{}",
        table(
            [&["File", "Symbols"][..], &ratios, &FACTOR_COLUMNS].concat(),
            by_input(records).iter().map(row)
        )
    )
}

/// What the paper says of these figures, and in how many cases it is so here.
fn verdict(records: &[Record]) -> String {
    let inputs = by_input(records);
    let cases = Vec::from_iter(inputs.iter().flat_map(Group::by_length));
    let wins = |rival| {
        let ratios = cases
            .iter()
            .filter_map(|case| case.seconds(rival).over(case.seconds("lyndon")).value());
        format!("{} of {}", ratios.clone().filter(|&ratio| ratio > 1.0).count(), ratios.count())
    };
    format!(
        "The paper has `lyndon` slower than `bwt-disk` at 50 MB, and faster from 100 MB. Here it is \
         faster than `bwt-disk` in {} cases, and faster than libsais in {}. A text that is nearly one \
         factor is sorted by libsais almost whole, which is no credit to the method.\n",
        wins("bwt-disk"),
        wins("libsais")
    )
}

fn tables(records: &[Record]) -> String {
    let methods = distinct(records, |record| &record.method);
    let mut page = format!(
        "{}\n{}\nTimes are CPU seconds over all threads, but for the wall time. Memory is the whole \
         process's peak. `bwt-disk` is our in-memory version.\n",
        headline(records),
        verdict(records)
    );
    let row = |prefix: &Group, method: &str| {
        let phases: [fn(&Record) -> Option<f64>; 3] =
            [|r| r.sort_seconds, |r| r.merge_seconds, |r| r.lcp_seconds];
        let [sorting, merging, lcp] = phases.map(|phase| prefix.time(method, phase));
        let memory = prefix.per_symbol(prefix.peak_bytes(method));
        let figures =
            [prefix.seconds(method), prefix.wall_seconds(method), sorting, merging, lcp, memory];
        let names = [escape(method), grouped(prefix.first().symbols)];
        [&names[..], &figures.map(|figure| figure.show()), &prefix.factor_columns_of(method)]
            .concat()
    };
    let header =
        ["Builder", "Symbols", "CPU", "Wall", "Sorting", "Merging", "LCP", "Bytes a symbol"];
    for input in by_input(records) {
        let prefixes = input.by_length();
        let rows =
            prefixes.iter().flat_map(|prefix| methods.iter().map(|method| row(prefix, method)));
        let table = table([&header[..], &FACTOR_COLUMNS].concat(), rows);
        page += &format!("\n## {}\n\n{table}", escape(&input.label()));
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let time = plot::against_length(
        PAGE.title,
        "wall time (s)",
        Scale::Linear,
        records,
        |prefix, method| prefix.wall_seconds(method),
    );
    let memory = plot::against_length(
        "Peak memory",
        "peak memory (MB)",
        Scale::Linear,
        records,
        |prefix, method| prefix.peak_bytes(method).times(1e-6),
    );
    plot::stack(&time?, &memory?)
}
