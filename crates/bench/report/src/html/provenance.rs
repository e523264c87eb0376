//! The sections that say where the results were measured, and what in them is not a measurement.

use maud::{Markup, html};
use suffixlab_records::Record;

use crate::figure::grouped;
use crate::methods::BWT_DISK;
use crate::notes::{builds, by_run, gaps, machine};
use crate::records::{Group, by_input, distinct, group_by};
use crate::results::Results;
use crate::text::printable;

pub(super) fn machines(results: &Results) -> Markup {
    let row = |run: &Group| {
        let Record { profile, commit, compiler, .. } = run.first();
        let is_in_all = distinct(run.iter(), |r| &r.experiment).len() == results.pages().count();
        let names = if is_in_all { "all".into() } else { run.list(|record| &record.experiment) };
        let records = grouped(run.iter().count() as u64);
        [machine(run.first()), profile.clone(), commit.clone(), compiler.clone(), records, names]
    };
    let header = ["Machine", "Profile", "Commit", "Compiler", "Results", "Experiments"];
    html! {
        (table(header, by_run(results.records()).iter().map(row)))
        @for sentence in builds(results.records()) { p.notes { (printable(&sentence)) } }
    }
}

pub(super) fn estimates(results: &Results) -> Markup {
    let (mut sampled, mut unmeasured) = (Vec::new(), Vec::new());
    for (page, records) in results.summaries() {
        let methods = group_by(records, |record| &record.method);
        sampled.extend(methods.iter().filter_map(|cells| sample(page.experiment, cells)));
        unmeasured.extend(gaps(records).into_iter().map(|gap| [page.experiment.into(), gap]));
    }
    let substitutes = Vec::from_iter(by_input(results.records()).iter().filter_map(substitute));
    html! {
        h3 { "Estimated" }
        @if sampled.is_empty() { p { "Nothing is estimated: every step was timed." } } @else {
            p {
                "A cell is one method on one job. In these cells, only a sample of the steps was \
                 timed. Figures that depend on them are marked ≈ in tables, and are hollow in \
                 plots. " code { "--profile paper" } " times every step."
            }
            (table(["Experiment", "Method", "Cells estimated", "Steps timed in them"], sampled))
        }
        h3 { "Stand-ins" }
        @if substitutes.is_empty() {
            p { "There are none: each input is a published file or your own." }
        } @else {
            p { "The papers did not measure these inputs, so their figures do not apply." }
            (table(["Input", "What it is"], substitutes))
        }
        @if results.records().any(|record| record.method.starts_with(BWT_DISK)) {
            p { code { (BWT_DISK) } " is our in-memory version of that program." }
        }
        h3 { "Without a figure" }
        @if unmeasured.is_empty() { p { "Everything that was run has its figures." } } @else {
            (table(["Experiment", "Why"], unmeasured))
        }
    }
}

/// How much of a method's `cells` was estimated, if any was.
fn sample(experiment: &str, cells: &Group) -> Option<[String; 4]> {
    let estimated = cells.only(|record| record.estimated)?;
    let sum = |column: fn(&Record) -> Option<u64>| {
        grouped(estimated.iter().filter_map(column).fold(0, u64::saturating_add))
    };
    Some([
        experiment.into(),
        cells.first().method.clone(),
        format!("{} of {}", estimated.iter().count(), cells.iter().count()),
        format!("{} of {}", sum(|record| record.timed_steps), sum(|record| record.steps)),
    ])
}

fn substitute(input: &Group) -> Option<[String; 2]> {
    let what = match input.first().origin.as_str() {
        "stand-in" => "Real text, in place of a published file that was not available",
        "generated" => "Generated: a test text, or one in place of a file that was not available",
        _ => return None,
    };
    Some([input.first().input.clone(), what.into()])
}

/// A table of words, whose rows become cards on a narrow screen.
fn table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> Markup {
    html! {
        div.scroll tabindex="0" { table.cards {
            thead { tr { @for title in header { th { (title) } } } }
            tbody { @for row in rows {
                tr {
                    th scope="row" { (printable(&row[0])) }
                    @for (title, cell) in header.iter().zip(&row).skip(1) {
                        td data-label=(title) { div { (printable(cell)) } }
                    }
                }
                "\n"
            } }
        } }
    }
}
