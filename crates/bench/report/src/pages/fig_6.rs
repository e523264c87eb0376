//! Fig. 6 of Gallé et al. in the paper's own shape, with its figure beside each of ours.

use std::cmp::Reverse;

use suffixlab_records::Record;

use crate::methods::{
    AUTO, LINKED, LINKED_LITERAL, REBUILD, REBUILD_DC3, REBUILD_LARSSON_SADAKANE,
};
use crate::notes::estimate_note;
use crate::paper::{self, show};
use crate::records::{Group, by_input, distinct, updaters};
use crate::table::table;
use crate::text::escape;

/// The paper's three baselines: its name for each, and ours.
const BASELINES: [(&str, &str); 3] =
    [("K&S", REBUILD_DC3), ("L&S", REBUILD_LARSSON_SADAKANE), ("SA-IS", REBUILD)];

/// The engines, from the one that is most like the paper's.
const ENGINES: [&str; 3] = [LINKED_LITERAL, LINKED, AUTO];

/// The paper's seconds, and its speedups over its three baselines, for one file and strategy.
pub(super) fn published(cells: &Group) -> [Option<f64>; 4] {
    paper::fig_6(cells.published_name(), &cells.first().strategy)
}

fn likeness(method: &str) -> usize {
    ENGINES.iter().position(|&engine| engine == method).unwrap_or(ENGINES.len())
}

/// The engine for an input's row: of those with a time for the most strategies, the most like the
/// paper's.
fn engine<'a>(input: &Group<'a>) -> Option<&'a str> {
    let jobs = input.by_edit();
    let timed =
        |method| jobs.iter().filter(|cells| cells.seconds(method).value().is_some()).count();
    let engines = updaters(input.iter()).into_iter();
    engines.min_by_key(|&method| (Reverse(timed(method)), likeness(method)))
}

/// The time of `engine` on one job, and its speedup over each baseline.
fn cells_of(job: &Group, engine: &str) -> Vec<String> {
    let (time, theirs) = (job.seconds(engine), published(job));
    let speedups = BASELINES.map(|(_, baseline)| job.seconds(baseline).over(&time));
    let beside = |(ours, their): (String, _)| match theirs[0] {
        Some(_) => format!("{ours} / {}", show(their)),
        None => ours,
    };
    [&time]
        .into_iter()
        .chain(&speedups)
        .map(|ours| ours.show_value())
        .zip(theirs)
        .map(beside)
        .collect()
}

/// The table, after the sentences that explain it. It is empty if no engine was run.
pub(super) fn table_in_papers_shape(records: &[Record]) -> String {
    let rows = Vec::from_iter(
        by_input(records).into_iter().filter_map(|input| Some((engine(&input)?, input))),
    );
    let Some(usual) = rows.iter().map(|row| row.0).min_by_key(|method| likeness(method)) else {
        return String::new();
    };
    let strategies = distinct(records, |record| &record.strategy);
    let row = |(engine, input): &(&str, Group)| {
        let other = if *engine == usual { String::new() } else { format!(" (by {engine})") };
        let of_strategy = |&strategy: &&str| match input.only(|record| record.strategy == strategy)
        {
            Some(job) => cells_of(&job, engine),
            None => vec!["-".into(); 1 + BASELINES.len()],
        };
        let name = escape(&(input.label() + &other));
        [name].into_iter().chain(strategies.iter().flat_map(of_strategy)).collect()
    };
    let titles = strategies.iter().flat_map(|strategy| {
        [format!("{strategy}: seconds")].into_iter().chain(BASELINES.map(|(title, _)| title.into()))
    });
    let what = match usual {
        LINKED_LITERAL => "which is the paper's algorithm as it is printed",
        _ => "because linked-literal, the paper's algorithm as it is printed, has no times here",
    };
    format!(
        "Fig. 6 of Gallé et al., with each of our figures followed by the paper's, where it has one. \
         For each strategy, it gives the CPU seconds of all the updates, and their speedup over a \
         rebuild after each step by three builders. The updates are those of {}, {what}. K&amp;S \
         (Kärkkäinen and Sanders) and L&amp;S (Larsson and Sadakane) are our own versions of those \
         builders. Our SA-IS is libsais, and the paper's is Yuta Mori's of 2008, on a 1 GHz \
         Opteron:\n\n{}{}",
        escape(usual),
        table(
            ["File".into()].into_iter().chain(titles).map(|title: String| escape(&title)),
            rows.iter().map(row)
        ),
        estimate_note(records)
    )
}
