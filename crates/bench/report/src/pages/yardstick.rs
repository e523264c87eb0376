//! The time of one build of the suffix and LCP arrays, which several experiments show for scale.

use suffixlab_records::Record;

use crate::methods::is_yardstick;
use crate::records::{by_input, methods};
use crate::table::{across_methods, jobs};

/// A section with the time of each builder among `records`, if there is any.
pub(super) fn section(records: &[Record]) -> String {
    let builds = || records.iter().filter(|record| is_yardstick(record));
    let (files, methods) = (jobs(by_input(builds()), |input| [input.label()]), methods(builds()));
    if files.is_empty() {
        return String::new();
    }
    let table = across_methods(&["File"], &files, &methods, |input, method| {
        input.seconds(method).times(1e3)
    });
    format!("\n## One build of the suffix and LCP arrays, in CPU milliseconds\n\n{table}")
}
