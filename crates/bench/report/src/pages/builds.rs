//! What the pages on builders of the suffix and LCP arrays share.

use crate::methods::{BWT_DISK, LIBSAIS};
use crate::table::{Column, Job, across_jobs};

pub(super) const CONTROLS: &str = "`libsais` reuses its arrays from an earlier build, as a program \
                                   that rebuilds would. Our other builders take new memory from \
                                   the system, and `libsais-new-memory` shows what that costs. \
                                   `libsais-lyndon-lcp` is the control for `lyndon`: it sorts the \
                                   whole text with libsais, and then computes the LCP array as \
                                   `lyndon` does. ";

/// What stands beside each time of a builder by factors: a text of one large factor is easy for it.
pub(super) const FACTOR_COLUMNS: [Column; 3] = [
    ("Merges", &|cells, method| cells.count(method, |record| record.merges)),
    ("Factors", &|cells, method| cells.count(method, |record| record.factors)),
    ("Largest factor (%)", &|cells, method| {
        let largest = cells.figure(method, |record| Some(100.0 * record.largest_factor? as f64));
        cells.per_symbol(largest).value().map_or("-".into(), |share| format!("{share:.1}"))
    }),
];

/// A row for each of `methods`, and a column for each file: its CPU time over that of libsais.
pub(super) fn over_libsais(files: &[Job], methods: &[&str]) -> String {
    let others = methods.iter().copied().filter(|&method| method != LIBSAIS);
    let has_bwt_disk = methods.iter().any(|method| method.starts_with(BWT_DISK));
    across_jobs(files, others, |cells, method| cells.over_libsais(method))
        + if has_bwt_disk {
            "\nOur `bwt-disk` works in memory, unlike the original program.\n"
        } else {
            ""
        }
}
