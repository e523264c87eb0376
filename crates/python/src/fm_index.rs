//! The index of one text that can be edited.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use suffixlab_dynbwt::{self as dynbwt, LoadError, Options, Position};
use suffixlab_formats::Kind;
use suffixlab_system::Budget;

use crate::arguments::{Letters, Offset, Strings, span};
use crate::errors::refused;
use crate::job::{self, LONG};
use crate::keywords::{Given, Keywords, with};
use crate::shared::Shared;
use crate::suffix_array::Array;
use crate::{files, memory};

/// The patterns of `count_many` between two checkpoints.
const PATTERNS_AT_ONCE: usize = 1 << 12;

/// An FM-index of a text of bytes, which stays current while the text is edited.
///
/// A str counts as its UTF-8, and positions count bytes from 0. The index keeps the row of one
/// position in `sample_rate`: a lower rate locates faster, and takes more memory. `policy` chooses
/// how edits are made, and changes no answer.
#[pyclass(module = "suffixlab", frozen)]
pub struct FmIndex(Arc<Shared<dynbwt::FmIndex>>);

#[pymethods]
impl FmIndex {
    #[new]
    #[pyo3(
        signature = (text, **keywords),
        text_signature = "(text, *, sample_rate=32, policy='auto', threads=1)"
    )]
    fn new(py: Python<'_>, text: Letters, keywords: Option<Given>) -> PyResult<Self> {
        let options = Keywords::parse(keywords, |keywords| {
            let rate = keywords.number("sample_rate", 1..=u32::MAX.into())?;
            let options = Options::default().with_policy(keywords.policy()?);
            let options = with(options, rate.and_then(NonZeroU32::new), Options::with_sample_rate);
            Ok(with(options, keywords.threads()?, Options::with_threads))
        })?;
        job::sized(py, text.len(), move || {
            let budget = (text.len() >= LONG).then(Budget::of_free_memory);
            let options = with(options, budget, |options, budget| {
                options.with_memory(budget.fast_heap()).with_memory_limit(budget.heap())
            });
            let index = dynbwt::FmIndex::with_options(&text, options).map_err(refused)?;
            Ok(Self(Shared::new(index)))
        })
    }

    /// Read an index that `save` or `suffixlab bwt --save` wrote.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let read = |file| match dynbwt::FmIndex::load(file) {
            Err(LoadError::Io(error)) => Err(error.into()),
            loaded => Ok(Self(Shared::new(loaded?))),
        };
        job::long(py, move || files::load(&path, Kind::BwtIndex, read))
    }

    /// Write the index to `path`, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.0.query(py, LONG, move |index| files::save(&path, |out| index.save(out)))
    }

    /// Insert `factor` before the position `at`, which may be the text's length.
    fn insert(&self, py: Python<'_>, at: Offset, factor: Letters) -> PyResult<()> {
        self.replace(py, at, Offset(0), factor)
    }

    /// Remove `length` symbols from the position `at` on.
    fn remove(&self, py: Python<'_>, at: Offset, length: Offset) -> PyResult<()> {
        self.edit(py, at, length.0 as usize, &[][..])
    }

    /// Overwrite the symbols from the position `at` on with `factor`.
    fn substitute(&self, py: Python<'_>, at: Offset, factor: Letters) -> PyResult<()> {
        self.edit(py, at, factor.len(), factor)
    }

    /// Put `factor` in place of the `length` symbols from the position `at` on.
    fn replace(&self, py: Python<'_>, at: Offset, length: Offset, factor: Letters) -> PyResult<()> {
        self.edit(py, at, length.0 as usize, factor)
    }

    /// Return the number of occurrences of `pattern`, overlapping ones included.
    fn count(&self, py: Python<'_>, pattern: Letters) -> PyResult<usize> {
        self.0.query(py, pattern.len(), move |index| Ok(index.count(&pattern)))
    }

    /// Return the `count` of each of the `patterns`, as an array. It is faster than a loop.
    fn count_many<'py>(
        &self,
        py: Python<'py>,
        patterns: Strings,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let counts = self.0.query(py, patterns.symbols(), move |index| {
            let mut counts = Vec::with_capacity(patterns.len());
            for part in Vec::from_iter(patterns.iter()).chunks(PATTERNS_AT_ONCE) {
                suffixlab_parallel::checkpoint();
                counts.extend(index.count_many(part).into_iter().map(|count| count as i64));
            }
            Ok(counts)
        })?;
        Ok(counts.into_pyarray(py))
    }

    /// Return the positions of `pattern` in rising order, as an array.
    fn locate<'py>(&self, py: Python<'py>, pattern: Letters) -> PyResult<Array<'py>> {
        let found = self.0.query(py, pattern.len(), move |index| Ok(index.locate(&pattern)))?;
        Ok(positions(py, found))
    }

    /// Return the text from `start` up to `end`. By default that is all of it.
    #[pyo3(signature = (start=Offset(0), end=None), text_signature = "($self, start=0, end=None)")]
    fn extract(&self, py: Python<'_>, start: Offset, end: Option<Offset>) -> PyResult<Vec<u8>> {
        let span = span(start, end, self.__len__(py)?)?;
        self.0.query(py, span.len(), move |index| {
            index.extract(Position(span.start), span.len()).map_err(refused)
        })
    }

    /// Return the Burrows-Wheeler transform without its sentinel, and the sentinel's row.
    fn bwt(&self, py: Python<'_>) -> PyResult<(Vec<u8>, u32)> {
        self.0.query(py, self.__len__(py)?, |index| Ok((index.bwt(), index.primary().0)))
    }

    /// Return the suffix array, which has one row more than the text has symbols.
    fn suffix_array<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        let rows = self.0.query(py, self.__len__(py)?, |index| {
            memory::check("a suffix array", index.len(), size_of::<u32>() as f64)?;
            Ok(index.suffix_array())
        })?;
        Ok(rows.into_pyarray(py))
    }

    /// The bytes of memory that the index holds.
    #[getter]
    fn index_bytes(&self, py: Python<'_>) -> PyResult<usize> {
        self.0.query(py, 0, |index| Ok(index.heap_bytes()))
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.0.query(py, 0, |index| Ok(index.len()))
    }

    fn __contains__(&self, py: Python<'_>, pattern: Letters) -> PyResult<bool> {
        Ok(self.count(py, pattern)? > 0)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<suffixlab.FmIndex: symbols={}>", self.__len__(py)?))
    }
}

impl FmIndex {
    /// Makes a short edit in place, and a long one on a copy, so that Ctrl-C can stop it.
    fn edit(
        &self,
        py: Python<'_>,
        at: Offset,
        length: usize,
        factor: impl std::ops::Deref<Target = [u8]> + Send + 'static,
    ) -> PyResult<()> {
        let (shared, is_short) = (self.0.clone(), length + factor.len() < LONG);
        let edit = move |index: &mut dynbwt::FmIndex| {
            index.replace(Position(at.0), length, &factor).map(drop).map_err(refused)
        };
        match is_short {
            true => job::short(py, || shared.edit(edit)),
            false => job::long(py, move || shared.edit_copy(edit)),
        }
    }
}

/// Hands the positions that were `found` over to NumPy, in the memory that they have.
pub fn positions(py: Python<'_>, found: Vec<Position>) -> Array<'_> {
    Vec::from_iter(found.into_iter().map(|Position(at)| at)).into_pyarray(py)
}
