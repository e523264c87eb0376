//! The fully-compressed suffix tree against δ. Its paper has no experiments.

use suffixlab_corpus::Group;

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::methods::OTHER_SAMPLE_RATES;
use crate::workloads::esa::BuildEsa;
use crate::workloads::tree::QueryTree;
use crate::workloads::tree_updates::UpdateTree;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "tree-delta",
    description: "size and speed of the compressed suffix tree, for each delta",
    subject: "russo",
    takes: |entry, _| {
        ["E.coli", "bible.txt", "proteins.1MiB", "dblp.xml.1MiB"].contains(&entry.name())
    },
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let (deltas, count): (&[u32], _) = match scope.profile {
        Profile::Quick => (&[8, 128], 200),
        // The two smaller files have long repeats, on which δ matters most.
        Profile::Standard if scope.thins(Group::Large) => (&[], 1_000),
        Profile::Standard => (&[8, 16, 128], 1_000),
        Profile::Paper => (&[4, 8, 16, 32, 64, 128, 256], 20_000),
    };
    let symbols = scope.whole_unless_quick();
    let queries = |delta| Job::new(symbols, QueryTree { delta, count });
    let mut jobs = vec![
        queries(None).with(OTHER_SAMPLE_RATES.map(|(name, _)| name)),
        Job::new(symbols, BuildEsa),
        Job::new(symbols, UpdateTree { length: None }),
    ];
    jobs.extend(deltas.iter().map(|&delta| queries(Some(delta)).without_outside_runners()));
    jobs
}
