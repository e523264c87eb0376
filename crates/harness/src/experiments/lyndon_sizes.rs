//! Sunita and Garg, Figs. 2 to 4.

use suffixlab_corpus::{Entry, Group};

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, Splitter};
use crate::shape::Shape;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-sizes",
    description: "lyndon, bwt-disk and libsais on large texts (Sunita and Garg, Figs. 2 to 4)",
    takes,
    cells,
};

const MIB: usize = 1 << 20;

fn takes(entry: &Entry, profile: Profile) -> bool {
    match profile {
        Profile::Quick => entry.group() == Group::PizzaChili,
        Profile::Standard => entry.name().ends_with(".50MB"),
        Profile::Paper => entry.name().ends_with(".200MB"),
    }
}

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let largest = match profile {
        Profile::Quick => MIB / 4,
        Profile::Standard => 10 * MIB,
        Profile::Paper => 200 * MIB,
    };
    let mut prefixes = [4, 2, 1].map(|share| symbols.min(largest / share)).to_vec();
    prefixes.dedup();
    let cells =
        |prefix| Splitter::COMPARED.map(|splitter| Cell::split(prefix, Shape::Plain, splitter));
    prefixes.into_iter().flat_map(cells).collect()
}
