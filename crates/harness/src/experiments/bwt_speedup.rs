//! Each kind of edit against a rebuild, and the size of the index.

use super::Experiment;
use crate::Profile;
use crate::cell::{BwtBuilder, Cell};
use crate::workload::{Kind, Workload};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-speedup",
    description: "edits to the FM-index of 1 MB against a BWT rebuild, and its size",
    takes: |entry, _| {
        ["E.coli", "bible.txt", "dblp.xml.1MiB", "proteins.1MiB"].contains(&entry.name())
    },
    cells,
};

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let (symbols, mut cells) = (profile.megabyte(symbols), Vec::new());
    for (kind, block, count) in [
        (Kind::Insert, 1, 1000),
        (Kind::Delete, 1, 1000),
        (Kind::Substitute, 1, 1000),
        (Kind::Insert, 500, 60),
        (Kind::Delete, 500, 60),
    ] {
        let workload = Workload { kind, block, count, rounds: profile.rounds() };
        cells.extend(Cell::edits(symbols, workload));
        let one = Workload { count: 1, ..workload };
        cells.push(Cell::rebuild_bwt(symbols, one, BwtBuilder::Libsais, 1));
    }
    cells
}
