//! An experiment's cells, and how a record is matched to its cell.

use std::fmt;

use serde::{Deserialize, Serialize};
use suffixlab_records::Record;

use crate::cell::Cell;
use crate::inputs::Source;

/// An experiment's cells, and the records that it has so far.
pub(crate) struct Plan<'a> {
    pub experiment: &'static str,
    /// Each cell, with a record that names it and holds no figures yet.
    pub cells: Vec<(&'a Source, Cell, Record)>,
    pub finished: Vec<Record>,
}

impl Plan<'_> {
    pub fn records_for(&self, blank: &Record) -> impl Iterator<Item = &Record> {
        self.finished.iter().filter(|record| is_same_cell(record, blank))
    }

    pub fn is_finished(&self, blank: &Record) -> bool {
        self.records_for(blank).next().is_some()
    }

    /// The records of the finished cells, in the order of the CSV file.
    pub fn records(&self) -> Vec<Record> {
        self.cells.iter().flat_map(|(.., blank)| self.records_for(blank).cloned()).collect()
    }
}

/// The figures of `measured`, under the names in `blank`.
pub(crate) fn fill(blank: &Record, mut measured: Record) -> Record {
    (measured.symbols, measured.seed, measured.block) = (blank.symbols, blank.seed, blank.block);
    for (field, name) in names(&mut measured).into_iter().zip(names(&mut blank.clone())) {
        std::mem::swap(field, name);
    }
    measured
}

/// The text columns that say which cell a record is, and of which run.
fn names(r: &mut Record) -> [&mut String; 11] {
    [
        &mut r.experiment,
        &mut r.input,
        &mut r.origin,
        &mut r.strategy,
        &mut r.method,
        &mut r.input_sha256,
        &mut r.profile,
        &mut r.commit,
        &mut r.compiler,
        &mut r.cpu,
        &mut r.machine,
    ]
}

pub(crate) fn is_same_cell(record: &Record, blank: &Record) -> bool {
    // The cheap test first: a long run asks this millions of times.
    (record.symbols, &record.method) == (blank.symbols, &blank.method)
        && *record == fill(blank, record.clone())
}

/// What tells a cell from the others of its run.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct CellName {
    pub experiment: String,
    input: String,
    input_sha256: String,
    symbols: u64,
    strategy: String,
    seed: Option<u64>,
    block: Option<u64>,
    method: String,
}

impl From<&Record> for CellName {
    fn from(record: &Record) -> Self {
        Self {
            experiment: record.experiment.clone(),
            input: record.input.clone(),
            input_sha256: record.input_sha256.clone(),
            symbols: record.symbols,
            strategy: record.strategy.clone(),
            seed: record.seed,
            block: record.block,
            method: record.method.clone(),
        }
    }
}

impl fmt::Display for CellName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [&self.experiment, &self.input, &self.strategy, &self.method];
        let named: Vec<&str> =
            parts.into_iter().filter(|part| !part.is_empty()).map(String::as_str).collect();
        let block = self.block.map(|block| format!(", block of {block}"));
        let seed = self.seed.filter(|&seed| seed != 1).map(|seed| format!(", seed {seed}"));
        let details = String::from_iter([block, seed].into_iter().flatten());
        write!(f, "{} ({} symbols{details})", named.join(" "), self.symbols)
    }
}

pub(crate) fn label(cell: &Record) -> String {
    CellName::from(cell).to_string()
}
