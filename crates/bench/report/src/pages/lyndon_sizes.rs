//! Sunita and Garg, Figs. 2 to 4.

use suffixlab_records::Record;

use super::Page;
use super::builds::{self, FACTOR_COLUMNS};
use crate::figure::grouped;
use crate::methods::{LIBSAIS, threads};
use crate::plot::{self, Scale, Svg};
use crate::records::{Group, by_input, group_by, methods};
use crate::table::{Column, Job, across_jobs, by_method, jobs};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "lyndon-sizes",
    title: "Building by factors and by blocks (Sunita and Garg, Figs. 2 to 4)",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

fn headline(records: &[Record]) -> String {
    let longest = Vec::from_iter(by_input(records).iter().map(Group::longest));
    let files = jobs(longest.clone(), |cells| {
        [cells.label(), format!("{} symbols", grouped(cells.first().symbols))]
    });
    let on_one_thread = methods(records.iter().filter(|record| threads(record) == 1));
    format!(
        "CPU time of the suffix and LCP arrays on one thread, divided by the time of \
         libsais:\n\n{}\nThe peak memory of each process, in bytes a symbol:\n\n{}{}",
        builds::over_libsais(&files, &on_one_thread),
        across_jobs(&files, on_one_thread.iter().copied(), |cells, method| cells
            .per_symbol(cells.peak_bytes(method))),
        on_several_threads(records, &jobs(longest, |cells| [cells.label()]))
    )
}

/// A method with threads is set against libsais on as many, and never against libsais on one.
fn on_several_threads(records: &[Record], files: &[Job]) -> String {
    let mut text = String::new();
    for alike in group_by(records.iter().filter(|record| threads(record) > 1), threads) {
        let (count, methods) = (threads(alike.first()), alike.methods());
        let Some(&baseline) = methods.iter().find(|method| method.starts_with(LIBSAIS)) else {
            text += &format!(
                "\nThere is no ratio for {}: libsais was not run on {count} threads. \
                 `runners/libsais-openmp.toml` runs it on two.\n",
                escape(&methods.join(", "))
            );
            continue;
        };
        let others = methods.iter().copied().filter(|&method| method != baseline);
        let table = across_jobs(files, others, |cells, method| {
            cells.wall_seconds(method).over(&cells.wall_seconds(baseline))
        });
        text += &format!(
            "\nWall time on {count} threads, divided by that of {} on the same number of \
             threads:\n\n{table}",
            escape(baseline)
        );
    }
    text
}

fn tables(records: &[Record]) -> String {
    let mut page = format!(
        "{}\n{}`lyndon` merges groups of factors, and `lyndon-by-factor` merges one factor at a \
         time, as the paper does. `bwt-disk` is our in-memory version of the paper's baseline, \
         with 8 blocks unless its name says otherwise. If one factor is nearly the whole text, \
         libsais does nearly all of the sorting, so the time says little about the method. Except \
         for the wall time, times are CPU seconds summed over all threads. Memory is the whole \
         process's peak.\n",
        headline(records),
        builds::CONTROLS
    );
    let columns: [Column; 6] = [
        ("CPU", &|cells, method| cells.seconds(method).show()),
        ("Wall", &|cells, method| cells.wall_seconds(method).show()),
        ("Sorting", &|cells, method| cells.time(method, |record| record.sort_seconds).show_value()),
        ("Merging", &|cells, method| {
            cells.time(method, |record| record.merge_seconds).show_value()
        }),
        ("LCP", &|cells, method| cells.time(method, |record| record.lcp_seconds).show_value()),
        ("Bytes a symbol", &|cells, method| cells.per_symbol(cells.peak_bytes(method)).show()),
    ];
    for prefix in by_input(records).iter().flat_map(Group::by_length) {
        page += &prefix.heading();
        page += &by_method(&[], &[(Vec::new(), prefix)], &[&columns[..], &FACTOR_COLUMNS].concat());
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
