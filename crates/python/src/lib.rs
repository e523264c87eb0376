//! The native part of the Python module `suffixlab`. It converts arguments, calls the other crates,
//! and converts their results. `docs/python.md` describes the module.
//!
//! The doc comments of the classes and functions are their Python docstrings. Their types are in
//! `package/suffixlab/_native.pyi`.
#![cfg(feature = "module")]

mod arguments;
mod bwa;
mod errors;
mod files;
mod fm_index;
mod genomes;
mod grammar;
mod job;
mod keywords;
mod memory;
mod recoder;
mod rows;
mod shared;
mod suffix_array;

use pyo3::prelude::*;

/// The native part of suffixlab. Import its names from `suffixlab`.
#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // Without NumPy, making the first array would panic.
    module.py().import("numpy")?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<fm_index::FmIndex>()?;
    module.add_class::<genomes::GenomeIndex>()?;
    module.add_class::<genomes::Hits>()?;
    module.add_class::<grammar::Grammar>()?;
    module.add_class::<recoder::Recoder>()?;
    module.add_function(wrap_pyfunction!(bwa::bwa_index, module)?)?;
    module.add_function(wrap_pyfunction!(bwa::bwa_update, module)?)?;
    module.add_function(wrap_pyfunction!(suffix_array::suffix_array, module)?)
}
