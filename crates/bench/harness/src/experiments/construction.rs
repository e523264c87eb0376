//! The builders against each other.

use suffixlab_corpus::Group;

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::esa::BuildEsa;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "construction",
    description: "time and memory of every builder, on a file of each kind",
    subject: "sunita",
    takes: |entry, profile| {
        let is_wanted = match profile {
            Profile::Paper => {
                !matches!(entry.group(), Group::Random | Group::FullSize | Group::Strains)
            }
            _ => KINDS.contains(&entry.name()),
        };
        is_wanted && entry.size() <= profile.largest_file()
    },
    jobs,
    ..Experiment::USUAL
};

/// A file of each kind: short and long English, DNA, a fax image, and two repetitive texts.
const KINDS: [&str; 6] = ["alice29.txt", "bible.txt", "dna.1MiB", "ptt5", "aaa.txt", "fibonacci"];

fn jobs(scope: &Scope) -> Vec<Job> {
    let builders = suffixlab_builders::all().iter().map(|builder| builder.name());
    vec![
        Job::new(scope.symbols, BuildEsa)
            .with(builders)
            .with(["libsais-new-memory", "libsais-lyndon-lcp"]),
    ]
}
