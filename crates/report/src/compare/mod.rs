//! Two runs, cell by cell.

mod cell;
mod difference;
mod load;
mod pairing;
mod show;
mod spread;

use std::path::Path;

use serde::Serialize;

pub use self::cell::{CellName, CellRatio};
pub use self::difference::Difference;
use self::pairing::Pairing;
pub use self::spread::Spread;
use crate::ReportError;

/// The CPU time of each cell in run B over that in run A.
///
/// It displays as Markdown tables, and serializes to what `suffixlab compare --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What is not the same in the two runs, apart from their times.
    pub differences: Vec<Difference>,
    /// The cells that both runs have, in A's order.
    pub cells: Vec<CellRatio>,
    /// The cells, or the seeds of a cell, that only A has.
    pub only_in_a: Vec<CellName>,
    /// Those that only B has.
    pub only_in_b: Vec<CellName>,
}

impl Comparison {
    /// Compares two runs. Each is an output folder, its `results` folder, or one CSV file.
    pub fn read(a: &Path, b: &Path) -> Result<Self, ReportError> {
        let (a, b) = (load::run(a)?, load::run(b)?);
        let pairing = Pairing::new(&a, &b);
        Ok(Self {
            differences: difference::find(&a, &b, &pairing),
            cells: pairing.cells.iter().map(|pairs| CellRatio::new(pairs)).collect(),
            only_in_a: pairing.only_in_a.into_iter().map(CellName::new).collect(),
            only_in_b: pairing.only_in_b.into_iter().map(CellName::new).collect(),
        })
    }
}
