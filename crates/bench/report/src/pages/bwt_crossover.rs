//! Salson et al., Fig. 6.

use suffixlab_records::Record;

use super::Page;
use crate::crossing::{Between, Crossing, Side};
use crate::figure::grouped;
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input, updaters};
use crate::table::{by_method, jobs};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwt-crossover",
    title: "The block size at which a rebuild wins (Salson et al., Fig. 6)",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

pub(super) fn block(record: &Record) -> f64 {
    record.block.unwrap_or(0).max(1) as f64
}

pub(super) fn by_block<'a>(input: &Group<'a>) -> Vec<Group<'a>> {
    let mut blocks = input.by_edit();
    blocks.sort_by_key(|cells| cells.first().block);
    blocks
}

/// The size of block at which the speedup of `method` first falls below 1.
pub(crate) fn crossing(input: &Group, method: &str) -> Option<Crossing> {
    let lead = |cells: &Group| (block(cells.first()), cells.speedup(method).map(f64::ln));
    Crossing::of(by_block(input).iter().map(lead), Between::Logarithmic)
}

/// How far `method` wins, in words.
pub(crate) fn outcome(input: &Group, method: &str) -> Option<String> {
    let Crossing { size, side } = crossing(input, method)?;
    Some(match side {
        Side::Below => "loses from the smallest size that was measured".into(),
        Side::Above => "wins at every size that was measured".into(),
        Side::Within => format!(
            "wins up to {} symbols, or {} per cent of the text",
            size.show_value(),
            input.per_symbol(size.clone()).times(100.0).show()
        ),
    })
}

fn headline(records: &[Record]) -> String {
    let mut lines = String::from(
        "The largest block whose insertion into an FM-index beats a libsais rebuild of the BWT:\n\n",
    );
    for input in by_input(records) {
        for method in updaters(input.iter()) {
            let outcome =
                outcome(&input, method).unwrap_or("was not measured beside a rebuild".into());
            lines += &format!("- On {}, {} {outcome}.\n", escape(&input.label()), escape(method));
        }
    }
    lines
}

fn tables(records: &[Record]) -> String {
    let mut page = headline(records)
        + "\nThe baseline builds the BWT of the edited text with libsais. The block size at which \
           both take the same time is interpolated between the measured sizes. The paper reports \
           6% of 1 MB of DNA, against a builder of 2006. When `auto` chooses to rebuild, it also \
           reads the text back from the index and builds a whole FM-index, which the baseline does \
           not.\n";
    for input in by_input(records) {
        page += &input.heading();
        page += &by_method(
            &["Block"],
            &jobs(by_block(&input), |cells| [grouped(block(cells.first()) as u64)]),
            &[
                ("CPU time (ms)", &|cells, method| cells.seconds_each(method).times(1e3).show()),
                ("Speedup", &|cells, method| cells.speedup(method).show()),
            ],
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let axes = ["symbols inserted", "CPU time (ms)"].map(|title| Axis { title, scale: Scale::Log });
    plot::lines(PAGE.title, axes, records, block, |cells, method| {
        cells.seconds_each(method).times(1e3)
    })
}
