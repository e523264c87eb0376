//! The builders against each other.

use suffixlab_corpus::Group;

use super::Experiment;
use crate::cell::Cell;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "construction",
    description: "time and memory of every builder on every real or hard file",
    takes: |entry, profile| {
        !matches!(entry.group(), Group::Random | Group::FullSize)
            && entry.size() <= profile.largest_file()
    },
    cells: |symbols, _| {
        suffixlab_builders::all().iter().map(|&builder| Cell::build(symbols, builder)).collect()
    },
};
