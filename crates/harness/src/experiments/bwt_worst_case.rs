//! Edits that reorder much of the index, with and without the bound.

use super::Experiment;
use crate::Profile;
use crate::cell::{BwtBuilder, Cell};
use crate::workload::{Kind, Workload};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-worst-case",
    description: "one edit to the FM-index of a repetitive text, against rebuilds",
    takes: |entry, _| ["aaa.txt", "doubled.fasta", "fibonacci"].contains(&entry.name()),
    cells,
};

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let (symbols, mut cells) = (profile.megabyte(symbols), Vec::new());
    for kind in [Kind::Append, Kind::Substitute] {
        let workload = Workload { kind, block: 1, count: 1, rounds: profile.rounds() };
        cells.extend(Cell::edits(symbols, workload));
        for builder in [BwtBuilder::Libsais, BwtBuilder::Index] {
            cells.push(Cell::rebuild_bwt(symbols, workload, builder, 1));
        }
    }
    cells
}
