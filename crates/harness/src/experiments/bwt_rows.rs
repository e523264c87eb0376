//! Salson et al., Table 1.

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, Task};
use crate::workload::{Kind, Workload};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-rows",
    description: "rows that one substitution moves (Salson et al., Table 1)",
    takes: |entry, _| INPUTS.contains(&entry.name()),
    cells,
};

const INPUTS: [&str; 5] = ["dna.1MiB", "bible.txt", "proteins.1MiB", "dblp.xml.1MiB", "random100"];

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let mut lengths = [100_000, 250_000, 500_000, 1_000_000]
        .map(|len| profile.megabyte(symbols).min(len))
        .to_vec();
    lengths.dedup();
    let rounds = if profile == Profile::Quick { 2 } else { 10 };
    let workload = Workload { kind: Kind::Substitute, block: 1, count: 100, rounds };
    let cell = |symbols| Cell { symbols, steps: None, task: Task::CountRows { workload } };
    lengths.into_iter().map(cell).collect()
}
