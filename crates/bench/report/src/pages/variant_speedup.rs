//! Applying variants to one genome, alone and among others.

use suffixlab_records::Record;

use super::Page;
use super::bwt_crossover::{block, by_block, crossing};
use crate::figure::grouped;
use crate::methods::{AUTO, PATCH, PURE, REBUILD};
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input, updaters};
use crate::table::{Job, across_methods, by_method, jobs};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "variant-speedup",
    title: "Applying variants to a genome",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

const ABOUT_PURE: &str = "\nThe time of `pure` includes converting the whole index to the layout that \
                          takes single edits, and back. Unless the variants are many, it is mostly \
                          that change of layout, and not the algorithm of Salson et al.\n";

/// The name of the VCF file that a result's variants are from, unless they are random.
fn file(record: &Record) -> Option<&str> {
    record.strategy.strip_prefix("vcf ")
}

/// The jobs on an input: random variants and then files, each from the fewest to the most.
pub(crate) fn changes<'a>(input: &Group<'a>) -> Vec<Group<'a>> {
    let mut changes = by_block(input);
    changes.sort_by_key(|cells| file(cells.first()).is_some());
    changes
}

/// A job's variants, as in `1,000 random` or `5,210 in calls.vcf`.
pub(crate) fn label(cells: &Group) -> String {
    let count = grouped(block(cells.first()) as u64);
    file(cells.first()).map_or(format!("{count} random"), |file| format!("{count} in {file}"))
}

/// How far `method` wins with random variants, in words.
pub(crate) fn outcome(input: &Group, method: &str) -> Option<String> {
    Some(crossing(&input.only(|record| file(record).is_none())?, method)?.outcome("variants"))
}

/// A line for each method on each input that has random variants.
fn break_even(records: &[Record]) -> String {
    let mut lines = String::new();
    for input in by_input(records) {
        let outcome = |method| Some(format!("{} {}", escape(method), outcome(&input, method)?));
        let outcomes = Vec::from_iter(updaters(input.iter()).into_iter().filter_map(outcome));
        if !outcomes.is_empty() {
            lines += &format!("- On {}: {}.\n", escape(&input.label()), outcomes.join("; "));
        }
    }
    if lines.is_empty() { lines } else { format!("\nWith random variants:\n\n{lines}") }
}

fn headline(records: &[Record]) -> String {
    let all = by_input(records).iter().flat_map(changes).collect::<Vec<_>>();
    let rows = jobs(all, |cells| [cells.label(), label(cells)]);
    let table =
        across_methods(&["Input", "Variants"], &rows, &updaters(records), |cells, method| {
            cells.speedup(method)
        });
    format!(
        "Speedup of applying variants to an index, over building the BWT of the changed text once \
         with libsais. Below 1, rebuilding is faster:\n\n{table}{}{}",
        if updaters(records).contains(&PURE) { ABOUT_PURE } else { "" },
        break_even(records)
    )
}

/// The way that `method` took in each round, if it says.
pub(super) fn way(cells: &Group, method: &str) -> String {
    let Some(rounds) = cells.only(|record| record.method == method) else { return "-".into() };
    rounds.list(|record| match (record.merges, record.rebuilds) {
        (Some(1..), _) => "merge",
        (Some(0), Some(1..)) => "rebuild",
        (Some(0), Some(0)) if method == PATCH => PATCH,
        (Some(0), Some(0)) => PURE,
        _ => "-",
    })
}

fn tables(records: &[Record]) -> String {
    let mut page = headline(records)
        + &format!(
            "\nThe time includes deciding which variants apply, checking every `REF`, and updating \
             a loaded index. The baseline, `{REBUILD}`, builds only the BWT, which cannot be \
             searched by itself. The policy `rebuild` builds a whole FM-index, and `{AUTO}` \
             chooses among the other policies. In a collection of the catalogue's strains, the \
             random variants are all in the first genome. The break-even point is \
             interpolated, and a dash marks what was not run.\n\n**Generated variants are \
             random.** Real ones often agree with another strain of the collection, so random ones \
             differ from the other strains more often than real ones do. A row that names a file \
             has that file's variants.\n"
        );
    for input in by_input(records) {
        let rows: Vec<Job> = jobs(changes(&input), |cells| [label(cells)]);
        page += &input.heading();
        page += &by_method(
            &["Variants"],
            &rows,
            &[
                ("CPU time (ms)", &|cells, method| cells.seconds(method).times(1e3).show()),
                ("Speedup", &|cells, method| cells.speedup(method).show()),
                ("Way", &way),
                ("Peak memory (MB)", &|cells, method| cells.peak_bytes(method).times(1e-6).show()),
            ],
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    // Files get a panel of their own, so that no line joins them to random variants.
    let mut records = records.to_vec();
    for record in records.iter_mut().filter(|record| file(record).is_some()) {
        record.input += ", VCF files";
    }
    let axes = ["variants", "speedup over libsais"].map(|title| Axis { title, scale: Scale::Log });
    plot::lines(PAGE.title, axes, &records, block, |cells, method| cells.speedup(method))
}
