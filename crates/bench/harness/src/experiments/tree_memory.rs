//! Building the suffix tree: time against memory. Russo et al. claim a build in compressed space.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::tree_build::BuildTree;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "tree-memory",
    description: "time against peak memory for building the compressed suffix tree",
    subject: "russo",
    takes: |entry, _| ["E.coli", "bible.txt"].contains(&entry.name()),
    jobs,
    // A peak hardly differs from one round to the next, and the paper's build takes seconds.
    rounds: |profile| if profile == Profile::Paper { profile.rounds() } else { 1 },
    ..Experiment::USUAL
};

/// A build of so few symbols shows what the process takes by itself.
const TINY: usize = 1000;

/// The paper's build takes microseconds a symbol, so it is left out on longer texts.
const LONGEST_BY_SUFFIXES: usize = 20_000_000;

fn jobs(scope: &Scope) -> Vec<Job> {
    let symbols = scope.whole_unless_quick();
    let unbounded = |symbols| {
        Job::new(symbols, BuildTree { bytes_per_symbol: None })
            .with(["tree-by-suffixes"])
            .without(["tree-by-suffixes"], symbols > LONGEST_BY_SUFFIXES)
    };
    let in_blocks = |bytes| {
        Job::new(symbols, BuildTree { bytes_per_symbol: Some(bytes) })
            .with(["tree-in-blocks"])
            .without(["tree"], true)
            .without_outside_runners()
    };
    let unbounded = [symbols.min(TINY), symbols].map(unbounded);
    unbounded.into_iter().chain([2, 3, 4, 6].map(in_blocks)).collect()
}
