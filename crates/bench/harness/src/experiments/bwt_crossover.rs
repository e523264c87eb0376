//! Salson et al., Fig. 6.

use super::{Experiment, Scope};
use crate::job::Job;
use crate::workloads::bwt_edits::{EditBwt, Kind};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-crossover",
    description: "how long an insertion must be for a rebuild to be faster (Salson et al., Fig. 6)",
    subject: "salson",
    takes: |entry, _| entry.name() == "E.coli",
    jobs,
    ..Experiment::USUAL
};

/// The block sizes for a text of a megabyte. For a shorter text they shrink in proportion.
const BLOCKS: [u64; 8] = [1, 100, 1_000, 10_000, 60_000, 150_000, 300_000, 1_000_000];

fn jobs(scope: &Scope) -> Vec<Job> {
    let symbols = scope.profile.megabyte(scope.symbols);
    let job = |block: u64| {
        let block = (block * symbols as u64 / 1_000_000).max(1) as usize;
        // Small blocks go in at 30 positions, while that adds at most 3% to the text.
        let count = (symbols * 3 / 100 / block).clamp(1, 30);
        Job::new(symbols, EditBwt::new(Kind::Insert, block, count))
    };
    BLOCKS.map(job).into()
}
