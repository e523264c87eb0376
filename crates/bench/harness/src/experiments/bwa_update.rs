//! Building and updating the index of bwa, beside `bwa index`.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::bwa::{BwaIndex, Change};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwa-update",
    description: "building and updating the index of bwa, beside `bwa index` if that is installed",
    subject: "genomes",
    takes: |entry, profile| {
        // `bwa index` takes a minute for 50 million bases.
        entry.name()
            == match profile {
                Profile::Quick => "dna.1MiB",
                Profile::Standard => "E.coli",
                Profile::Paper => "dna.200MB",
            }
    },
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let job = |change| Job::new(scope.whole_unless_quick(), BwaIndex::new(change));
    [Change::Add, Change::Variants].map(job).into()
}
