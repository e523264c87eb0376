//! The classes of results, which `package/suffixlab/_rows.py` defines.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

/// The fields of a named tuple, as a Rust tuple.
pub trait Fields<'py>: IntoPyObject<'py, Target = PyTuple> {}

impl<'py, T: IntoPyObject<'py, Target = PyTuple>> Fields<'py> for T {}

/// A class that is imported when it is first used.
pub struct Class(&'static str, PyOnceLock<Py<PyAny>>);

impl Class {
    const fn named(name: &'static str) -> Self {
        Self(name, PyOnceLock::new())
    }

    pub fn class<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyAny>> {
        self.1.import(py, "suffixlab._rows", self.0)
    }

    /// An instance of this named tuple. Its own constructor is Python code, and is passed over for speed.
    pub fn of<'py>(
        &self,
        py: Python<'py>,
        fields: impl Fields<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let new = NEW.get_or_try_init(py, || {
            py.get_type::<PyTuple>().getattr("__new__").map(Bound::unbind)
        })?;
        // A list of millions takes seconds to make.
        py.check_signals()?;
        new.bind(py).call1((self.class(py)?, fields))
    }

    /// An instance for each of the `items`, with the fields that `fields` gives it.
    pub fn all<'py, T, F: Fields<'py>>(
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
