//! Gallé et al., Fig. 4.

use suffixlab_corpus::Group;

use super::{Experiment, Scope};
use crate::job::Job;
use crate::workloads::esa::BuildEsa;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "corpus-stats",
    description: "size, mean LCP and alphabet of each file (Gallé et al., Fig. 4)",
    subject: "galle",
    takes: |entry, _| !matches!(entry.group(), Group::FullSize | Group::Strains),
    jobs,
    // These figures are exact.
    rounds: |_| 1,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    vec![Job::new(scope.symbols, BuildEsa)]
}
