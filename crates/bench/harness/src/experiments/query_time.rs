//! What a dynamic index costs a search, against static ones.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::queries::{COUNT, LOCATE, Queries};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "query-time",
    description: "counting and locating patterns of 20 symbols, and the size of each index",
    subject: "salson",
    takes: |entry, _| ["E.coli", "bible.txt"].contains(&entry.name()),
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let (symbols, count) = match scope.profile {
        Profile::Quick => (scope.profile.megabyte(scope.symbols), 2_000),
        Profile::Standard => (scope.symbols, 30_000),
        Profile::Paper => (scope.symbols, 200_000),
    };
    [COUNT, LOCATE].map(|name| Job::new(symbols, Queries { name, length: 20, count })).into()
}
