//! Each strategy run to the end, choosing included.

use suffixlab_builders::Libsais;
use suffixlab_corpus::Group;
use suffixlab_recode::Strategy;

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, Task};
use crate::profile::Sample;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "grammar-inference",
    description: "a whole grammar by each strategy, against a rebuild and a scan for each rule",
    takes: |entry, profile| {
        !matches!(entry.group(), Group::Random | Group::FullSize)
            && entry.size() <= profile.largest_file() / 4
    },
    cells,
};

/// The baseline runs every step if they index no more symbols than this.
const SAMPLE: Sample = Sample { symbols: 16_000_000, least: 0 };

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let budget = profile.sample(SAMPLE).map(|sample| sample.symbols);
    let for_strategy = |strategy: &Strategy| {
        let (strategy, seed) = (strategy.name().to_owned(), 1);
        [
            Task::Infer { strategy: strategy.clone(), seed },
            Task::InferByStep { strategy, seed, budget },
        ]
    };
    let inferences = Strategy::ALL.iter().flat_map(for_strategy);
    let inferences = inferences.map(|task| Cell { symbols, steps: None, task });
    [Cell::build(symbols, &Libsais)].into_iter().chain(inferences).collect()
}
