//! Inserting and removing texts of growing length, by the paper's algorithm and by the default policy.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::tree_build::BuildTree;
use crate::workloads::tree_updates::UpdateTree;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "tree-policy",
    description: "suffix tree updates under auto and pure, by the length of the text added",
    subject: "russo",
    takes: |entry, _| ["E.coli", "bible.txt"].contains(&entry.name()),
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    // Each text is one part in this many of the input.
    let (symbols, parts): (_, &[usize]) = match scope.profile {
        Profile::Quick => (scope.whole_unless_quick().min(50_000), &[1000, 50]),
        Profile::Standard if scope.default.is_some() => {
            (scope.symbols.min(400_000), &[2000, 400, 40])
        }
        Profile::Standard => (scope.symbols, &[2000, 400, 40]),
        Profile::Paper => (scope.symbols, &[10_000, 2000, 400, 200, 100, 40]),
    };
    let updates = |part: &usize| {
        Job::new(symbols, UpdateTree { length: Some((symbols / part).max(1)) })
            .with(["auto", "pure"])
            .without(["tree"], true)
    };
    let build = Job::new(symbols, BuildTree { bytes_per_symbol: None }).without_outside_runners();
    [build].into_iter().chain(parts.iter().map(updates)).collect()
}
