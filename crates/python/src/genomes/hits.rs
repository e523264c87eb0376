//! The hits of a search. They become Python objects only when they are asked for.

use std::collections::HashMap;

use numpy::IntoPyArray;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PySlice, PyString};
use pyo3::{IntoPyObjectExt, intern};
use suffixlab_genomes::{Hit, Strand};

use crate::arguments::{Strings, as_str};
use crate::errors::of_index;
use crate::{job, memory, rows};

/// The number of hits that `repr` shows.
const SHOWN: usize = 5;

/// A hit, with the numbers that its pattern and its record have among the names.
struct Row {
    pattern: usize,
    record: usize,
    start: u64,
    len: u32,
    strand: Strand,
    mismatches: u8,
}

/// The hits of a search, by pattern, then record, and then start. It reads like a list of `Hit`.
///
/// `pandas.DataFrame(hits)` makes a table of them.
#[pyclass(module = "suffixlab", frozen, sequence)]
#[derive(Default)]
pub struct Hits {
    rows: Vec<Row>,
    patterns: Strings,
    records: Strings,
}

impl Hits {
    /// Keeps all the hits that are `found`.
    pub fn collect<'a>(
        found: impl Iterator<Item = suffixlab_genomes::Result<Hit<'a>>>,
    ) -> PyResult<Self> {
        let (Self { mut rows, mut patterns, mut records }, mut numbers) =
            (Self::default(), HashMap::new());
        let mut last = None;
        for hit in job::with_checkpoints(found) {
            let hit = hit.map_err(of_index)?;
            if rows.last().is_none_or(|last| patterns.get(last.pattern) != hit.pattern()) {
                patterns.push(hit.pattern());
            }
            let record = match last {
                Some((name, number)) if name == hit.record() => number,
                _ => *numbers.entry(hit.record()).or_insert_with(|| {
                    records.push(hit.record().as_bytes());
                    records.len() - 1
                }),
            };
            last = Some((hit.record(), record));
            let (pattern, start, len) = (patterns.len() - 1, hit.start(), hit.end() - hit.start());
            let (len, strand, mismatches) = (len as u32, hit.strand(), hit.mismatches());
            memory::push(&mut rows, Row { pattern, record, start, len, strand, mismatches })?;
        }
        Ok(Self { rows, patterns, records })
    }

    fn hit<'py>(&self, py: Python<'py>, row: &Row) -> PyResult<Bound<'py, PyAny>> {
        let pattern = as_str(py, self.patterns.get(row.pattern))?;
        let (record, strand) = (as_str(py, self.records.get(row.record))?, sign(py, row.strand));
        rows::HIT.of(py, (pattern, record, row.start, row.end(), strand, row.mismatches))
    }

    fn list<'a, 'py>(
        &self,
        py: Python<'py>,
        rows: impl IntoIterator<Item = &'a Row>,
    ) -> PyResult<Bound<'py, PyList>> {
        let hits = rows.into_iter().map(|row| self.hit(py, row));
        PyList::new(py, hits.collect::<PyResult<Vec<_>>>()?)
    }
}

impl Row {
    fn end(&self) -> u64 {
        self.start + u64::from(self.len)
    }
}

#[pymethods]
impl Hits {
    /// Return a dict with a list or an array for each field of `Hit`.
    ///
    /// `pandas.DataFrame(hits.columns())` is the fastest way to a table, and has its columns even
    /// when there are no hits.
    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let names = |names: &Strings, number: fn(&Row) -> usize| {
            let names = names.iter().map(|name| as_str(py, name)).collect::<PyResult<Vec<_>>>()?;
            PyList::new(py, self.rows.iter().map(|row| &names[number(row)]))
        };
        let numbers = |number: fn(&Row) -> u64| {
            Vec::from_iter(self.rows.iter().map(|row| number(row) as i64)).into_pyarray(py)
        };
        let strands = PyList::new(py, self.rows.iter().map(|row| sign(py, row.strand)))?;
        let columns = PyDict::new(py);
        columns.set_item("pattern", names(&self.patterns, |row| row.pattern)?)?;
        columns.set_item("record", names(&self.records, |row| row.record)?)?;
        columns.set_item("start", numbers(|row| row.start))?;
        columns.set_item("end", numbers(Row::end))?;
        columns.set_item("strand", strands)?;
        columns.set_item("mismatches", numbers(|row| row.mismatches.into()))?;
        Ok(columns)
    }

    fn __len__(&self) -> usize {
        self.rows.len()
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, len) = (index.py(), self.rows.len() as isize);
        if let Ok(slice) = index.cast::<PySlice>() {
            let slice = slice.indices(len)?;
            let places = (0..slice.slicelength as isize).map(|it| slice.start + it * slice.step);
            return self.list(py, places.map(|it| &self.rows[it as usize])).map(Bound::into_any);
        }
        let index: isize = index.extract()?;
        let place = usize::try_from(if index < 0 { index + len } else { index }).ok();
        let row = place.and_then(|place| self.rows.get(place));
        self.hit(py, row.ok_or_else(|| PyIndexError::new_err("there is no hit at this index"))?)
    }

    fn __iter__(hits: Py<Self>) -> HitIterator {
        HitIterator { hits, next: 0 }
    }

    fn __eq__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = other.py();
        if !other.is_instance_of::<Self>() && !other.is_instance_of::<PyList>() {
            return Ok(py.NotImplemented().into_bound(py));
        }
        (other.len()? == self.rows.len() && self.list(py, &self.rows)?.eq(other)?)
            .into_bound_py_any(py)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (shown, len) = (self.list(py, self.rows.iter().take(SHOWN))?.repr()?, self.rows.len());
        let more = if len > SHOWN { format!(" and {} more", len - SHOWN) } else { String::new() };
        Ok(format!("<suffixlab.Hits: {shown}{more}>"))
    }
}

/// An iterator over `Hits`.
#[pyclass(module = "suffixlab")]
struct HitIterator {
    hits: Py<Hits>,
    next: usize,
}

#[pymethods]
impl HitIterator {
    fn __iter__(iterator: Py<Self>) -> Py<Self> {
        iterator
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (hits, place) = (self.hits.get(), self.next);
        self.next += 1;
        hits.rows.get(place).map(|row| hits.hit(py, row)).transpose()
    }
}

/// `"+"` or `"-"`.
pub fn sign<'py>(py: Python<'py>, strand: Strand) -> &'py Bound<'py, PyString> {
    match strand {
        Strand::Forward => intern!(py, "+"),
        Strand::Reverse => intern!(py, "-"),
    }
}
