//! Sunita and Garg, Figs. 2 to 4.

use suffixlab_corpus::{Entry, Group};

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::esa::BuildEsa;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-sizes",
    description: "lyndon, bwt-disk and libsais on large texts (Sunita and Garg, Figs. 2 to 4)",
    subject: "sunita",
    takes,
    jobs,
    splits_by_length: true,
    ..Experiment::USUAL
};

const MIB: usize = 1 << 20;

fn takes(entry: &Entry, profile: Profile) -> bool {
    match profile {
        Profile::Quick => entry.group() == Group::PizzaChili,
        Profile::Standard => entry.name().ends_with(".50MB"),
        Profile::Paper => entry.name().ends_with(".200MB"),
    }
}

fn jobs(scope: &Scope) -> Vec<Job> {
    let sizes: &[usize] = match scope.profile {
        Profile::Quick => &[MIB / 16, MIB / 4],
        Profile::Standard => &[MIB / 4, 2 * MIB],
        Profile::Paper => &[50 * MIB, 100 * MIB, 200 * MIB],
    };
    let job = |&size: &usize| {
        Job::new(scope.symbols.min(size), BuildEsa)
            .with(["libsais-lyndon-lcp", "lyndon", "lyndon-2-threads", "lyndon-by-factor"])
            .with(["bwt-disk-2-blocks", "bwt-disk", "bwt-disk-16-blocks"])
    };
    sizes.iter().map(job).collect()
}
