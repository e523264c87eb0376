//! Gallé et al., Fig. 3.

use suffixlab_corpus::Group;
use suffixlab_recode::Strategy;

use super::{Experiment, OLDER_BUILDERS, Scope};
use crate::Profile;
use crate::job::Job;
use crate::profile::Sample;
use crate::workloads::recode::{Recode, Steps};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "recode-scaling",
    description: "time of 250 random recoding steps, by text length (Gallé et al., Fig. 3)",
    subject: "galle",
    takes: |entry, _| entry.group() == Group::Large,
    jobs,
    splits_by_length: true,
    ..Experiment::USUAL
};

/// Random steps hardly shorten a text, so one rebuild is much like another.
const SAMPLE: Sample = Sample { symbols: 0, least: 2 };

const PREFIXES: usize = 6;

fn jobs(scope: &Scope) -> Vec<Job> {
    let steps = Steps::Chosen(Strategy::Random, scope.steps.unwrap_or(250));
    let job = |prefix| {
        Job::new(prefix, Recode { steps, sample: scope.profile.sample(SAMPLE) })
            .with(["linked-literal"])
            .with(OLDER_BUILDERS)
            .without(["linked"], scope.profile != Profile::Paper)
    };
    scope.profile.prefixes(scope.symbols, PREFIXES).into_iter().map(job).collect()
}
