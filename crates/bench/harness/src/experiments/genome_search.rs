//! Searches with mismatches, and super-maximal matches, as whole commands.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::search::{Goal, Origin, Search};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "genome-search",
    description: "whole commands that find guides and reads with mismatches, and longest matches",
    subject: "genomes",
    takes: |entry, profile| {
        entry.name()
            == match profile {
                Profile::Quick => "dna.1MiB",
                Profile::Standard => "dna.50MB",
                Profile::Paper => "dna.200MB",
            }
    },
    jobs,
    ..Experiment::USUAL
};

/// A smoke run has this many times fewer queries.
const FEWER_IN_QUICK: usize = 50;

fn jobs(scope: &Scope) -> Vec<Job> {
    let hits = |mismatches| Goal::Hits { mismatches, pam: "" };
    let fewer = if scope.profile == Profile::Quick { FEWER_IN_QUICK } else { 1 };
    let job = |(origin, length, count, goal): (_, _, usize, _)| {
        Job::new(scope.whole_unless_quick(), Search { origin, length, count: count / fewer, goal })
    };
    let searches = [
        (Origin::Text, 20, 1_000, hits(1)),
        (Origin::Text, 20, 1_000, hits(2)),
        (Origin::Text, 20, 1_000, hits(3)),
        (Origin::Random, 20, 1_000, hits(3)),
        (Origin::Random, 20, 200, Goal::Hits { mismatches: 5, pam: "NGG" }),
        (Origin::Reads, 100, 20_000, hits(2)),
        (Origin::Reads, 100, 20_000, hits(3)),
        (Origin::Reads, 150, 100_000, Goal::Matches),
    ];
    searches.map(job).into()
}
