//! Building and changing the index of a human-sized genome, as whole commands.

use suffixlab_records::Record;

use super::Page;
use super::tree_delta::seconds;
use crate::figure::{Figure, grouped};
use crate::records::{Group, by_input};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "human-scale",
    title: "A human-sized genome within a bound on memory",
    tables,
    lead: None,
    headline: Some(tables),
    plot: None,
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let row = |cells: &Group, operation: &str| {
        let Record { method, symbols, block, .. } = cells.first();
        let own = cells.only(|record| [operation, ""].contains(&&*record.operation))?;
        let each = seconds(cells, method, operation);
        let bound = block.filter(|_| operation == "build");
        // libsais runs in the process that starts the commands, so it has no peak of its own.
        let peak = own.peak_bytes(method).times(1.0 / f64::from(1 << 20));
        // The time of one variant or one search does not grow with the bases.
        let steps = own.first().steps.filter(|&steps| steps > 1);
        let per_base = |figure: Figure| steps.map_or("-".into(), |_| figure.show());
        Some(vec![
            escape(&cells.label()),
            operation.into(),
            grouped(steps.unwrap_or(*symbols)),
            own.seconds(method).show(),
            per_base(each.clone().times(1e9)),
            per_base(each.over(&seconds(cells, method, "libsais"))),
            if operation == "libsais" { "-".into() } else { peak.show() },
            bound.map_or("-".into(), |bytes| grouped(bytes >> 20)),
        ])
    };
    let sizes = Vec::from_iter(by_input(records).iter().flat_map(Group::by_length));
    let rows = sizes.iter().flat_map(|cells| {
        ["libsais", "build", "apply", "find", "compact"].map(|it| row(cells, it))
    });
    let header = [
        "Input",
        "Work",
        "Bases",
        "CPU (s)",
        "ns a base",
        "Over libsais",
        "Peak (MiB)",
        "Bound (MiB)",
    ];
    format!(
        "The time and memory of `index build --memory` on a generated genome, of `index apply` \
         with one variant, of `index find` with one pattern, and of `index compact`, which writes the whole \
         index again. All are timed as whole commands, with reading and saving. For \
         comparison, libsais builds the BWT of one record just before them:\n\n{}",
        table(header, rows.flatten())
    )
}
