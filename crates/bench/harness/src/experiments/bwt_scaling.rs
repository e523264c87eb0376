//! Salson et al., Fig. 5.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::profile::Sample;
use crate::workloads::bwt_edits::{EditBwt, Kind};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-scaling",
    description: "time to insert 500 symbols, by text length (Salson et al., Fig. 5)",
    subject: "salson",
    takes: |entry, _| ["E.coli", "random100"].contains(&entry.name()),
    jobs,
    ..Experiment::USUAL
};

const POSITIONS: usize = 30;

/// The longest prefix of a catalogue file outside the `paper` profile.
const LONGEST: usize = 1_200_000;

fn jobs(scope: &Scope) -> Vec<Job> {
    let sample = scope.profile.sample(Sample { symbols: 0, least: 1 });
    let jobs = |prefix| {
        let [letter, block] = [1, 500].map(|block| {
            // `auto` does the same as `pure` for edits as small as these.
            Job::new(prefix, EditBwt { sample, ..EditBwt::new(Kind::Insert, block, POSITIONS) })
                .without(["auto"], scope.profile != Profile::Paper)
        });
        [letter.without(["rebuild-libsais"], true), block.with(["rebuild-dynamic"])]
    };
    let prefixes = match scope.profile {
        Profile::Paper => (1..=10).map(|tenths| scope.symbols * tenths / 10).collect(),
        _ if scope.default.is_some() => scope.profile.prefixes(scope.symbols.min(LONGEST), 6),
        _ => scope.profile.prefixes(scope.symbols, 6),
    };
    prefixes.into_iter().flat_map(jobs).collect()
}
