//! Two runs, cell by cell.

mod cell;
mod difference;
mod load;
mod pairing;
mod show;
mod spread;
mod verdict;

use std::path::{Path, PathBuf};

use serde::Serialize;
use suffixlab_records::Median;

pub use self::cell::{CellName, CellRatio};
pub use self::difference::Difference;
use self::pairing::Pairing;
pub use self::spread::Spread;
pub use self::verdict::Verdict;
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
    /// The ratios between which the machine's drift could put one of this many cells. A cell
    /// between them is [`Verdict::Unclear`], whatever its interval.
    pub drift_allowance: [f64; 2],
    /// The CSV files of either run that hold no results.
    #[serde(skip)]
    pub empty_files: Vec<PathBuf>,
}

impl Comparison {
    /// Compares two runs. Each is an output folder, its `results` folder, or one CSV file.
    pub fn read(a: &Path, b: &Path) -> Result<Self, ReportError> {
        let mut empty_files = Vec::new();
        let (a, a_rounds) = load::run(a, &mut empty_files)?;
        let (b, b_rounds) = load::run(b, &mut empty_files)?;
        let pairing = Pairing::new(&a, &b);
        let ratio = |pairs: &Vec<_>| CellRatio::new(pairs, [&a_rounds, &b_rounds]);
        let mut cells = Vec::from_iter(pairing.cells.iter().map(ratio));
        let judged = Vec::from_iter(cells.iter().filter_map(|cell| cell.interval.and(cell.ratio)));
        let common = Median::of(judged.iter().copied()).map_or(1.0, |median| median.value);
        let drift_allowance = verdict::allowance(judged.len(), common);
        for cell in &mut cells {
            if let (Some(ratio), Some(interval)) = (cell.ratio, cell.interval) {
                cell.verdict = Verdict::of(ratio, interval, drift_allowance);
            }
        }
        Ok(Self {
            drift_allowance,
            empty_files,
            differences: difference::find(&a, &b, &pairing),
            cells,
            only_in_a: pairing.only_in_a.into_iter().map(CellName::new).collect(),
            only_in_b: pairing.only_in_b.into_iter().map(CellName::new).collect(),
        })
    }
}
