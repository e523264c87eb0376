//! Refusing work that cannot fit in memory, since a failed allocation would end the interpreter.

use std::path::Path;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use suffixlab_system::Limit;

/// Finding out how much memory is free costs more than work that needs less than this many bytes.
const NEGLIGIBLE_BYTES: f64 = (1 << 24) as f64;

/// Raises `MemoryError` unless `job` can have `bytes_per_symbol` for each of that many `symbols`.
pub fn check(job: &str, symbols: usize, bytes_per_symbol: f64) -> PyResult<()> {
    if symbols as f64 * bytes_per_symbol < NEGLIGIBLE_BYTES {
        return Ok(());
    }
    let limit = Limit::new(job, usize::MAX, bytes_per_symbol);
    let checked = limit.check(Path::new("the text"), symbols);
    checked.map_err(|error| PyMemoryError::new_err(error.to_string()))
}

/// Appends `item` to the `results`, or raises `MemoryError`.
pub fn push<T>(results: &mut Vec<T>, item: T) -> PyResult<()> {
    results.try_reserve(1).map_err(|_| {
        PyMemoryError::new_err(format!("more than {} results do not fit in memory", results.len()))
    })?;
    results.push(item);
    Ok(())
}
