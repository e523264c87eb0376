//! The experiments. Each is one file, and one line of the list here.

mod bwt_crossover;
mod bwt_rows;
mod bwt_scaling;
mod bwt_speedup;
mod bwt_worst_case;
mod construction;
mod corpus_stats;
mod grammar_inference;
mod lyndon_factors;
mod lyndon_growth;
mod lyndon_sizes;
mod lyndon_worst_case;
mod recode_memory;
mod recode_scaling;
mod recode_speedup;
mod tree_delta;

use suffixlab_corpus::Entry;

use crate::Profile;
use crate::cell::Cell;

const ALL: &[Experiment] = &[
    corpus_stats::EXPERIMENT,
    construction::EXPERIMENT,
    recode_speedup::EXPERIMENT,
    recode_scaling::EXPERIMENT,
    recode_memory::EXPERIMENT,
    grammar_inference::EXPERIMENT,
    bwt_speedup::EXPERIMENT,
    bwt_rows::EXPERIMENT,
    bwt_scaling::EXPERIMENT,
    bwt_crossover::EXPERIMENT,
    bwt_worst_case::EXPERIMENT,
    lyndon_sizes::EXPERIMENT,
    lyndon_factors::EXPERIMENT,
    lyndon_worst_case::EXPERIMENT,
    lyndon_growth::EXPERIMENT,
    tree_delta::EXPERIMENT,
];

/// A set of cells whose records make one CSV file.
#[derive(Debug)]
pub struct Experiment {
    name: &'static str,
    description: &'static str,
    /// Whether it measures a catalogue file when the user names none.
    pub(crate) takes: fn(&Entry, Profile) -> bool,
    /// Its cells for an input of that many symbols.
    pub(crate) cells: fn(usize, Profile) -> Vec<Cell>,
}

impl Experiment {
    /// Every experiment, in the order in which they run.
    pub fn all() -> &'static [Experiment] {
        ALL
    }

    /// The experiment called `name`.
    pub fn by_name(name: &str) -> Option<&'static Experiment> {
        ALL.iter().find(|experiment| experiment.name == name)
    }

    /// The name on the command line, and of its files.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it measures, in a line.
    pub fn description(&self) -> &'static str {
        self.description
    }
}
