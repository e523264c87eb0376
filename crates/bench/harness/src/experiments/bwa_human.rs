//! Building and updating bwa's index of a human-sized genome, and placing reads with it.

use suffixlab_corpus::HumanLike;

use super::human_scale::shrinkage;
use super::{Experiment, Scope};
use crate::job::Job;
use crate::workloads::bwa::human::BwaCommands;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwa-human",
    description: "bwa's index of 3.1 billion bases, built and updated within 12 GB (paper profile)",
    subject: "genomes",
    takes_human_like: true,
    jobs,
    // A round takes many minutes.
    rounds: |_| 1,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let shrinkage = shrinkage(scope.profile).filter(|_| scope.is_human_like);
    let job =
        |part: u64| Job::new(scope.symbols, BwaCommands { bases: HumanLike::FULL_SIZE / part });
    Vec::from_iter(shrinkage.map(job))
}
