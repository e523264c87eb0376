//! Gallé et al., Fig. 5.

use suffixlab_recode::Strategy;

use super::{Experiment, OLDER_BUILDERS, Scope};
use crate::job::Job;
use crate::profile::Sample;
use crate::workloads::esa::BuildEsa;
use crate::workloads::recode::{Recode, Steps};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "recode-memory",
    description: "peak memory of recoding, by text length (Gallé et al., Fig. 5)",
    subject: "galle",
    takes: |entry, _| entry.name() == "E.coli",
    jobs,
    // A peak hardly differs from one round to the next.
    rounds: |_| 1,
    splits_by_length: true,
    ..Experiment::USUAL
};

/// Few rebuilds are run. They reuse their buffers, so the first one already reaches the peak.
const SAMPLE: Sample = Sample { symbols: 0, least: 1 };

const PREFIXES: usize = 8;

/// The paper's curves get every prefix. All other engines and builders get only the longest.
fn jobs(scope: &Scope) -> Vec<Job> {
    let steps = Steps::Chosen(Strategy::Random, scope.steps.unwrap_or(250));
    let prefixes = scope.profile.prefixes(scope.symbols, PREFIXES);
    let longest = prefixes[prefixes.len() - 1];
    let recoding = |prefix| {
        Job::new(prefix, Recode { steps, sample: scope.profile.sample(SAMPLE) })
            .with(["linked-literal", "blocked"])
            .with(OLDER_BUILDERS)
            .without(["linked", "blocked"], prefix < longest)
    };
    // Some builders take only bytes, so all are compared on one build of the original text.
    let builders = suffixlab_builders::all().iter().map(|builder| builder.name());
    let builds = Job::new(longest, BuildEsa).with(builders);
    prefixes.into_iter().map(recoding).chain([builds]).collect()
}
