//! Salson et al., Fig. 5.

use super::Experiment;
use crate::Profile;
use crate::cell::{BwtBuilder, Cell};
use crate::workload::{Kind, Workload};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-scaling",
    description: "inserting 500 letters against length (Salson et al., Fig. 5)",
    takes: |entry, _| ["E.coli", "random100"].contains(&entry.name()),
    cells,
};

const POSITIONS: usize = 30;

/// Thirty letters are over before a large index is in the caches, so a long series is timed too.
const SERIES: usize = 3000;

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let mut prefixes = match profile {
        Profile::Quick => profile.prefixes(symbols),
        Profile::Standard => [1, 3, 6, 10].map(|tenths| symbols * tenths / 10).into(),
        Profile::Paper => (1..=10).map(|tenths| symbols * tenths / 10).collect(),
    };
    prefixes.dedup();
    let mut cells = Vec::new();
    for prefix in prefixes {
        let block =
            Workload { kind: Kind::Insert, block: 500, count: POSITIONS, rounds: profile.rounds() };
        let once = Workload { rounds: 1, ..block };
        let timed = |standard| if profile == Profile::Paper { POSITIONS } else { standard };
        cells.push(Cell::rebuild_bwt(prefix, once, BwtBuilder::Dynamic, timed(1)));
        cells.push(Cell::rebuild_bwt(prefix, once, BwtBuilder::Libsais, timed(3)));
        cells.extend(Cell::edits(prefix, Workload { block: 1, ..block }));
        cells.extend(Cell::edits(prefix, block));
        let series = Workload { kind: Kind::InsertSeries, block: 1, count: SERIES, rounds: 1 };
        cells.extend(Cell::edits(prefix, series));
    }
    cells
}
