//! The fully-compressed suffix tree against δ. Its paper has no experiments.

use suffixlab_builders::Libsais;

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, Task};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "tree-delta",
    description: "size, operations and updates of the compressed suffix tree, against delta",
    takes: |entry, _| {
        ["E.coli", "bible.txt", "proteins.1MiB", "dblp.xml.1MiB"].contains(&entry.name())
    },
    cells,
};

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let (symbols, deltas, queries): (_, &[u32], _) = match profile {
        Profile::Quick => (profile.megabyte(symbols), &[8, 128], 200),
        Profile::Standard => (symbols, &[8, 16, 32, 128], 2_000),
        Profile::Paper => (symbols, &[4, 8, 16, 32, 64, 128, 256], 20_000),
    };
    let deltas = [None].into_iter().chain(deltas.iter().copied().map(Some));
    let trees =
        deltas.map(|delta| Cell { symbols, steps: None, task: Task::Tree { delta, queries } });
    [Cell::build(symbols, &Libsais)].into_iter().chain(trees).collect()
}
