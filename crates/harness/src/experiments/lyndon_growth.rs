//! Adding text at either end of an indexed text, against a rebuild.

use suffixlab_builders::Libsais;

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, End, Task};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-growth",
    description: "adding text before or after an indexed text, against a rebuild",
    takes: |entry, _| {
        ["bible.txt", "aaa.txt", "doubled.fasta", "fibonacci"].contains(&entry.name())
    },
    cells,
};

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let symbols = if profile == Profile::Quick { profile.megabyte(symbols) } else { symbols };
    let mut sizes = [1, 100, 500, 900]
        .map(|thousandths| (symbols as u64 * thousandths).div_ceil(1000))
        .to_vec();
    sizes.dedup();
    let mut cells = vec![Cell::build(symbols, &Libsais)];
    for added in sizes {
        let task = |end| Task::Grow { end, added: added as usize };
        cells.extend([End::Front, End::Back].map(|end| Cell {
            symbols,
            steps: None,
            task: task(end),
        }));
    }
    cells
}
