//! Gallé et al., Fig. 4.

use suffixlab_builders::Libsais;
use suffixlab_corpus::Group;

use super::Experiment;
use crate::cell::Cell;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "corpus-stats",
    description: "size, mean LCP and alphabet of each file (Gallé et al., Fig. 4)",
    takes: |entry, _| entry.group() != Group::FullSize,
    cells: |symbols, _| vec![Cell::build(symbols, &Libsais)],
};
