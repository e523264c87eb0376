//! Counts, matches and shares: gathered without the GIL, and then given to Python.

use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use suffixlab_genomes::{Count, GenomeIndex, Query, Reads, Strand, Totals};

use super::hits::sign;
use crate::arguments::{Strings, as_str};
use crate::errors::of_index;
use crate::rows::{self, Rows};
use crate::{job, memory};

/// Numbers in a row for each pattern or query. There is a column for each genome, or else just one.
pub struct Table<T> {
    names: Strings,
    genomes: Option<Vec<String>>,
    cells: Vec<T>,
}

impl<T: Copy> Table<T> {
    fn new(index: &GenomeIndex, is_by_genome: bool) -> Self {
        let genomes = || index.genomes().iter().map(|genome| genome.name().into()).collect();
        Self { names: Strings::default(), genomes: is_by_genome.then(genomes), cells: Vec::new() }
    }

    fn push(&mut self, name: &[u8], cells: impl IntoIterator<Item = T>) -> PyResult<()> {
        self.names.push(name);
        cells.into_iter().try_for_each(|cell| memory::push(&mut self.cells, cell))
    }

    /// An instance of `class` for each cell, with the fields name, genome and number.
    pub fn into_rows<'py>(self, py: Python<'py>, class: &rows::Class) -> PyResult<Rows<'py>>
    where
        T: IntoPyObject<'py>,
    {
        let width = self.genomes.as_ref().map_or(1, Vec::len);
        class.all(py, self.cells.iter().enumerate(), |(place, &cell)| {
            let genome = self.genomes.as_ref().map(|genomes| &genomes[place % width]);
            Ok((as_str(py, self.names.get(place / width))?, genome, cell))
        })
    }
}

impl Table<i64> {
    /// The number of hits of each pattern of `query`. The patterns' names are kept if `is_named`.
    pub fn of_counts(
        index: &GenomeIndex,
        query: &Query,
        is_by_genome: bool,
        is_named: bool,
    ) -> PyResult<Self> {
        let mut table = Self::new(index, is_by_genome);
        let push = |count: suffixlab_genomes::Result<Count>| {
            let count = count.map_err(of_index)?;
            let cells = if is_by_genome { count.by_genome() } else { &[count.hits()] };
            let name = if is_named { count.pattern() } else { &[] };
            table.push(name, cells.iter().map(|&cell| cell as i64))
        };
        if is_by_genome {
            index
                .count_by_genome(query)
                .map(job::with_checkpoints)
                .map_err(of_index)?
                .try_for_each(push)?;
        } else {
            index.count(query).map(job::with_checkpoints).map_err(of_index)?.try_for_each(push)?;
        }
        Ok(table)
    }

    /// Hands the cells over to NumPy, without a copy.
    pub fn into_array(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        let cells = self.cells.into_pyarray(py);
        Ok(match self.genomes {
            Some(genomes) => cells.reshape([self.names.len(), genomes.len()])?.into_any(),
            None => cells.into_any(),
        })
    }
}

impl Table<f64> {
    /// The share of each of the `reads` that each genome has.
    pub fn of_shares(index: &GenomeIndex, reads: &Reads) -> PyResult<Self> {
        let mut table = Self::new(index, true);
        for row in job::with_checkpoints(index.shares(reads).map_err(of_index)?) {
            let (name, shares) = row.map_err(of_index)?;
            table.push(&name, shares)?;
        }
        Ok(table)
    }
}

/// The matches of some reads, which no longer borrow from their index.
#[derive(Default)]
pub struct Matches {
    /// For each match, the name of its query and then those of its places' records.
    names: Strings,
    /// The start, the end and the count of each match, and the number of its places.
    stretches: Vec<([u64; 3], usize)>,
    places: Vec<(u64, Strand)>,
}

impl Matches {
    pub fn of(index: &GenomeIndex, reads: &Reads) -> PyResult<Self> {
        let mut all = Self::default();
        for found in job::with_checkpoints(index.matches(reads).map_err(of_index)?) {
            let found = found.map_err(of_index)?;
            all.names.push(found.query());
            let numbers = [found.start(), found.end(), found.count()];
            memory::push(&mut all.stretches, (numbers, found.places().len()))?;
            for place in found.places() {
                all.names.push(place.record.as_bytes());
                memory::push(&mut all.places, (place.start, place.strand))?;
            }
        }
        Ok(all)
    }

    pub fn into_rows(self, py: Python<'_>) -> PyResult<Rows<'_>> {
        let (mut names, mut places) = (self.names.iter(), self.places.into_iter());
        let mut name = || as_str(py, names.next().unwrap_or_default());
        rows::MATCH.all(py, self.stretches, |([start, end, count], placed)| {
            let query = name()?;
            let places = rows::PLACE.all(py, places.by_ref().take(placed), |(start, strand)| {
                Ok((name()?, start, sign(py, strand)))
            })?;
            Ok((query, start, end, count, PyTuple::new(py, places)?))
        })
    }
}

/// The `totals` of a search that wrote a file.
pub fn totals(py: Python<'_>, totals: Totals) -> PyResult<Bound<'_, PyAny>> {
    rows::TOTALS.of(py, (totals.patterns, totals.without_hits, totals.hits, totals.cpu_seconds))
}
