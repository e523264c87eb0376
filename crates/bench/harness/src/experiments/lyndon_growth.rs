//! Adding text at either end of an indexed text, against a rebuild.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::esa::BuildEsa;
use crate::workloads::esa_growth::{End, GrowEsa};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-growth",
    description: "adding text before or after an indexed text, against a rebuild",
    subject: "sunita",
    takes: |entry, profile| {
        let english = if profile == Profile::Paper { "bible.txt" } else { "plrabn12.txt" };
        [english, "aaa.txt", "doubled.fasta", "fibonacci"].contains(&entry.name())
    },
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let symbols = scope.whole_unless_quick();
    let jobs = |thousandths: u64| {
        let added = (symbols as u64 * thousandths).div_ceil(1000) as usize;
        [(End::Front, "prepend"), (End::Back, "append")]
            .map(|(end, method)| Job::new(symbols, GrowEsa { end, added }).with([method]))
    };
    [Job::new(symbols, BuildEsa)]
        .into_iter()
        .chain([1, 100, 500].into_iter().flat_map(jobs))
        .collect()
}
