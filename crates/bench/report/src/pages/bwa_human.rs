//! Building and updating bwa's index of a human-sized genome.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::records::{Group, by_input, group_by};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwa-human",
    title: "The index of bwa for a human-sized genome",
    tables,
    lead: None,
    headline: Some(tables),
    plot: None,
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let row = |cells: Group| {
        let Record { method, operation, symbols, block, .. } = cells.first();
        vec![
            escape(&cells.label()),
            grouped(*symbols),
            escape(operation),
            cells.seconds(method).show(),
            cells.wall_seconds(method).show(),
            cells.peak_bytes(method).times(1e-6).show(),
            block.map_or("-".into(), |bytes| grouped(bytes / 1_000_000)),
        ]
    };
    let commands = |input: Group<'_>| {
        Vec::from_iter(
            group_by(input.iter(), |it| (it.symbols, &it.operation)).into_iter().map(row),
        )
    };
    let header = ["Input", "Bases", "Work", "CPU (s)", "Elapsed (s)", "Peak (MB)", "Bound (MB)"];
    format!(
        "`suffixlab bwa index` on a generated genome, then `update` with an added record of 5,000 bases, and then \
         with one variant in 800 bases, each as a whole command on one thread. The figures count only if `bwa mem` \
         then places every read exactly: from both strands, from the added record, and from across a variant in \
         each record:\n\n{}",
        table(header, by_input(records).into_iter().flat_map(commands))
    )
}
