//! Time against the number of factors, which Sunita and Garg describe and do not plot.

use std::num::NonZeroUsize;

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, Splitter};
use crate::shape::Shape;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-factors",
    description: "time against the number of Lyndon factors, at one length",
    takes: |entry, _| entry.name() == "bible.txt",
    cells,
};

/// A block for each factor takes time in proportion to their number, so it stops here.
const MOST_BLOCKS: usize = 16;

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let symbols = symbols.min(if profile == Profile::Quick { 1 << 16 } else { 1 << 21 });
    let mut lengths =
        [1, 2, 4, 8, 16, 256, 65_536].map(|pieces| symbols.div_ceil(pieces).max(1)).to_vec();
    lengths.dedup();
    let mut cells = Vec::new();
    for length in lengths {
        let blocks = NonZeroUsize::new(symbols.div_ceil(length)).unwrap_or(NonZeroUsize::MIN);
        let by_factor =
            (blocks.get() <= MOST_BLOCKS).then_some(Splitter::Blocks { blocks, by_factor: true });
        let splitters = Splitter::COMPARED.into_iter().chain(by_factor);
        cells.extend(
            splitters.map(|splitter| Cell::split(symbols, Shape::Pieces(length), splitter)),
        );
    }
    cells
}
