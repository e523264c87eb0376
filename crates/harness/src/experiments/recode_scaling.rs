//! Gallé et al., Fig. 3.

use suffixlab_corpus::Group;
use suffixlab_recode::{Engine, Strategy};

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, REBUILDERS, Steps};
use crate::profile::Sample;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "recode-scaling",
    description: "250 random steps on prefixes of the large files (Gallé et al., Fig. 3)",
    takes: |entry, _| entry.group() == Group::Large,
    cells,
};

/// Random steps hardly shorten a text, so one rebuild is much like another.
const SAMPLE: Sample = Sample { symbols: 1_000_000, least: 1 };

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let mut cells = Vec::new();
    for prefix in profile.prefixes(symbols) {
        for seed in profile.seeds() {
            let steps = Steps { strategy: Strategy::Random, seed, count: 250 };
            cells.extend(
                [Engine::Auto, Engine::Linked].map(|engine| Cell::update(prefix, steps, engine)),
            );
            cells.extend(
                REBUILDERS
                    .map(|builder| Cell::rebuild(prefix, steps, builder, profile.sample(SAMPLE))),
            );
        }
    }
    cells
}
