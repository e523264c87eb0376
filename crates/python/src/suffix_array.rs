//! The suffix and LCP arrays of a text.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::Esa;

use crate::arguments::Symbols;
use crate::errors::refused;
use crate::{job, memory};

/// The bytes that a symbol takes while the arrays are built: its code, and its rows in three arrays.
pub const BYTES_PER_SYMBOL: f64 = 13.0;

/// A NumPy array of positions or of LCP values.
pub type Array<'py> = Bound<'py, PyArray1<u32>>;

/// Hands both arrays of `esa` over to NumPy, without a copy.
pub fn arrays(py: Python<'_>, esa: Esa) -> (Array<'_>, Array<'_>) {
    let (sa, lcp) = esa.into_parts();
    (sa.into_pyarray(py), lcp.into_pyarray(py))
}

/// Return the suffix array and the LCP array of `text`, as two arrays of uint32.
///
/// The text is bytes, a str (as UTF-8), or integers below 2**32. A sentinel that sorts first is
/// taken to follow it, so n symbols give n + 1 rows, and row 0 has the position n. An LCP value is
/// the length of the prefix that a row shares with the row before. It takes linear time.
#[pyfunction]
pub fn suffix_array(py: Python<'_>, text: Symbols) -> PyResult<(Array<'_>, Array<'_>)> {
    let esa = job::sized(py, text.len(), move || {
        memory::check("a suffix array", text.len(), BYTES_PER_SYMBOL)?;
        Libsais.build(&text.into_text()?).map_err(refused)
    })?;
    Ok(arrays(py, esa))
}
