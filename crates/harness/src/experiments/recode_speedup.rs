//! Gallé et al., Fig. 6.

use suffixlab_builders::{Dc3, LarssonSadakane, Libsais};
use suffixlab_corpus::Group;
use suffixlab_recode::{Engine, Strategy};

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, Steps};
use crate::profile::Sample;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "recode-speedup",
    description: "500 steps of each strategy: update against rebuild (Gallé et al., Fig. 6)",
    takes: |entry, profile| {
        !matches!(entry.group(), Group::PizzaChili | Group::Random | Group::FullSize)
            && entry.size() <= profile.largest_file()
    },
    cells,
};

/// The headline rests on libsais, so it gets the larger sample.
const HEADLINE_SAMPLE: Sample = Sample { symbols: 16_000_000, least: 8 };
const OTHER_SAMPLE: Sample = Sample { symbols: 2_000_000, least: 2 };

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let for_strategy = |strategy| {
        let steps = Steps { strategy, seed: 1, count: 500 };
        [
            Cell::update(symbols, steps, Engine::Auto),
            Cell::rebuild(symbols, steps, &Libsais, profile.sample(HEADLINE_SAMPLE)),
            Cell::choose_and_update(symbols, steps),
            Cell::update(symbols, steps, Engine::Linked),
            Cell::rebuild(symbols, steps, &LarssonSadakane, profile.sample(OTHER_SAMPLE)),
            Cell::rebuild(symbols, steps, &Dc3, profile.sample(OTHER_SAMPLE)),
        ]
    };
    [Strategy::Random, Strategy::Longest, Strategy::MaxCompression]
        .into_iter()
        .flat_map(for_strategy)
        .collect()
}
