//! Texts of very many factors, or of equal ones, at two lengths.

use super::Experiment;
use crate::Profile;
use crate::cell::{Cell, Splitter};
use crate::shape::Shape;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-worst-case",
    description: "lyndon on texts of very many factors, or of equal ones",
    takes: |entry, _| ["ptt5", "bible.txt"].contains(&entry.name()),
    cells,
};

fn cells(symbols: usize, profile: Profile) -> Vec<Cell> {
    let symbols = if profile == Profile::Quick { profile.megabyte(symbols) } else { symbols };
    let mut lengths = vec![symbols / 10, symbols];
    lengths.dedup();
    let mut cells = Vec::new();
    for shape in [Shape::Plain, Shape::Run, Shape::Descending, Shape::Fibonacci, Shape::Repeated] {
        for &length in &lengths {
            cells.extend(
                [Splitter::LYNDON, Splitter::Whole]
                    .map(|splitter| Cell::split(length, shape, splitter)),
            );
        }
    }
    cells
}
