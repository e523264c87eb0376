//! An experiment's cells, and how a record is matched to its cell.

use suffixlab_records::Record;

use crate::cell::Cell;
use crate::inputs::Stored;

/// An experiment's cells, and the records that it has so far.
pub(crate) struct Plan<'a> {
    pub experiment: &'static str,
    /// Each cell, with a record that names it and holds no figures yet.
    pub cells: Vec<(&'a Stored, Cell, Record)>,
    pub finished: Vec<Record>,
}

impl Plan<'_> {
    pub fn records_for(&self, blank: &Record) -> impl Iterator<Item = &Record> {
        self.finished.iter().filter(|record| is_same_cell(record, blank))
    }

    pub fn is_finished(&self, blank: &Record) -> bool {
        self.records_for(blank).next().is_some()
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

pub(crate) fn label(cell: &Record) -> String {
    let parts = [&cell.experiment, &cell.input, &cell.strategy, &cell.method];
    let named: Vec<&str> =
        parts.into_iter().filter(|part| !part.is_empty()).map(String::as_str).collect();
    let block = cell.block.map(|block| format!(", block of {block}")).unwrap_or_default();
    format!("{} ({} symbols{block})", named.join(" "), cell.symbols)
}
