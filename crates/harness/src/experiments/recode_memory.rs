//! Gallé et al., Fig. 5.

use suffixlab_builders::{Builder, CDivsufsort, Divsufsort, SaisCrate, SuffixCrate};
use suffixlab_recode::{Engine, Strategy};

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, REBUILDERS, Steps};
use crate::profile::Sample;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "recode-memory",
    description: "peak memory against length on E.coli (Gallé et al., Fig. 5)",
    takes: |entry, _| entry.name() == "E.coli",
    cells,
};

const STEPS: Steps = Steps { strategy: Strategy::Random, seed: 1, count: 250 };

/// Rebuilds reuse their buffers, so the peak comes with the first.
const SAMPLE: Sample = Sample { symbols: 0, least: 1 };

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let mut cells = Vec::new();
    for prefix in profile.prefixes(symbols) {
        cells.extend(
            [Engine::Auto, Engine::Blocked, Engine::Linked]
                .map(|engine| Cell::update(prefix, STEPS, engine)),
        );
        cells.extend(
            REBUILDERS.map(|builder| Cell::rebuild(prefix, STEPS, builder, profile.sample(SAMPLE))),
        );
        // These cannot take a recoded text, so they build once.
        let others: [&dyn Builder; 4] = [&Divsufsort, &CDivsufsort, &SuffixCrate, &SaisCrate];
        cells.extend(others.map(|builder| Cell::build(prefix, builder)));
    }
    cells
}
