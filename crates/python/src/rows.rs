//! The classes of results, which `package/suffixlab/_rows.py` defines.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

/// A class that is imported when it is first used.
pub struct Class(&'static str, PyOnceLock<Py<PyAny>>);

impl Class {
    const fn named(name: &'static str) -> Self {
        Self(name, PyOnceLock::new())
    }

    pub fn class<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyAny>> {
        self.1.import(py, "suffixlab._rows", self.0)
    }

    /// An instance with these `fields`.
    pub fn of<'py>(
        &self,
        py: Python<'py>,
        fields: impl PyCallArgs<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.class(py)?.call1(fields)
    }

    /// An instance for each of the `items`, with the fields that `fields` gives it.
    pub fn all<'py, T, F: PyCallArgs<'py>>(
        &self,
        py: Python<'py>,
        items: impl IntoIterator<Item = T>,
        mut fields: impl FnMut(T) -> PyResult<F>,
    ) -> PyResult<Rows<'py>> {
        items.into_iter().map(|item| self.of(py, fields(item)?)).collect()
    }
}

/// A list of instances.
pub type Rows<'py> = Vec<Bound<'py, PyAny>>;

pub static BWA_SUMMARY: Class = Class::named("BwaSummary");
pub static COUNT: Class = Class::named("Count");
pub static GENOME: Class = Class::named("Genome");
pub static HIT: Class = Class::named("Hit");
pub static MATCH: Class = Class::named("Match");
pub static PLACE: Class = Class::named("Place");
pub static RECORD: Class = Class::named("Record");
pub static SHARE: Class = Class::named("Share");
pub static STEP: Class = Class::named("Step");
pub static TOTALS: Class = Class::named("Totals");
pub static UPDATE: Class = Class::named("Update");
pub static WARNING: Class = Class::named("SuffixlabWarning");
