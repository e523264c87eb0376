//! Edits that reorder much of the index, under `pure` and under `auto`, which stops and rebuilds.

use super::{Experiment, Scope};
use crate::job::Job;
use crate::profile::Sample;
use crate::workloads::bwt_edits::{EditBwt, Kind};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-worst-case",
    description: "editing the FM-index of a repetitive text against rebuilding it",
    subject: "salson",
    takes: |entry, _| ["aaa.txt", "doubled.fasta", "fibonacci"].contains(&entry.name()),
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let sample = scope.profile.sample(Sample { symbols: 0, least: 3 });
    let job = |(kind, count)| {
        let edits = EditBwt { sample, times_each: true, ..EditBwt::new(kind, 1, count) };
        Job::new(scope.profile.megabyte(scope.symbols), edits).with(["rebuild-index"])
    };
    // A substitution breaks the repeat that it lands in, so it is undone before the next.
    [(Kind::Append, 1), (Kind::SubstituteAndUndo, 19)].map(job).into()
}
