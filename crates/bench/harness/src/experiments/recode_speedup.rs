//! Gallé et al., Fig. 6.

use suffixlab_corpus::Group;
use suffixlab_recode::Strategy;

use super::{Experiment, OLDER_BUILDERS, Scope};
use crate::Profile;
use crate::job::Job;
use crate::profile::Sample;
use crate::workloads::recode::{Recode, Steps};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "recode-speedup",
    description: "500 recoding steps by strategy: update against rebuild (Gallé et al., Fig. 6)",
    subject: "galle",
    takes: |entry, profile| {
        // Runs and periodic texts have a handful of steps, and `recode-worst-case` shows them.
        let is_wanted = matches!(entry.group(), Group::Canterbury | Group::Large)
            || entry.name() == "doubled.fasta"
            || (profile == Profile::Paper
                && matches!(entry.group(), Group::Artificial | Group::Hard));
        is_wanted && entry.size() <= profile.largest_file()
    },
    jobs,
    ..Experiment::USUAL
};

const SAMPLE: Sample = Sample { symbols: 2_000_000, least: 6 };

fn jobs(scope: &Scope) -> Vec<Job> {
    // On a doubled file every step costs a rebuild, so a few of them say as much as all.
    let count = scope.steps.unwrap_or(if scope.thins(Group::Hard) { 25 } else { 500 });
    let job = |strategy| {
        let steps = Steps::Chosen(strategy, count);
        Job::new(scope.symbols, Recode { steps, sample: scope.profile.sample(SAMPLE) })
            .with(["linked-literal", "auto-with-selection"])
            .with(OLDER_BUILDERS)
    };
    [Strategy::Random, Strategy::Longest, Strategy::MaxCompression].map(job).into()
}
