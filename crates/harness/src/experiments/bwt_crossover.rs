//! Salson et al., Fig. 6.

use super::Experiment;
use crate::Profile;
use crate::cell::{BwtBuilder, Cell};
use crate::workload::{Kind, Workload};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-crossover",
    description: "the size of inserted block at which a rebuild wins (Salson et al., Fig. 6)",
    takes: |entry, _| entry.name() == "E.coli",
    cells,
};

/// For a megabyte; a shorter text gets the same shares of its length.
const BLOCKS: [u64; 11] =
    [1, 10, 100, 1_000, 10_000, 60_000, 100_000, 200_000, 300_000, 500_000, 1_000_000];

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let symbols = profile.megabyte(symbols);
    let mut blocks =
        BLOCKS.map(|block| (block * symbols as u64 / 1_000_000).max(1) as usize).to_vec();
    blocks.dedup();
    let mut cells = Vec::new();
    for block in blocks {
        let one = Workload { kind: Kind::Insert, block, count: 1, rounds: profile.rounds() };
        // Small blocks go in at 30 positions, while that adds at most 3% to the text.
        let count = (symbols * 3 / 100 / block).clamp(1, 30);
        cells.extend(Cell::edits(symbols, Workload { count, ..one }));
        cells.push(Cell::rebuild_bwt(symbols, one, BwtBuilder::Libsais, 1));
    }
    cells
}
