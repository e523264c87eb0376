//! The libraries' errors as Python exceptions.

use std::fmt::Display;
use std::io;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use suffixlab_genomes::ErrorKind;

/// A `ValueError` with the message of `error`.
pub fn refused(error: impl Display) -> PyErr {
    PyValueError::new_err(format!("{error:#}"))
}

/// The exception for an `error` of a genome index or of bwa's.
pub fn of_index(error: suffixlab_genomes::Error) -> PyErr {
    let message = with_keywords(&error.to_string());
    match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
        _ => refused(message),
    }
}

/// The exception for an `error` in reading or writing a file: an `OSError` if the system gave it.
pub fn of_file(error: anyhow::Error) -> PyErr {
    match error.downcast_ref::<io::Error>().filter(|cause| cause.get_ref().is_none()) {
        Some(cause) => io::Error::new(cause.kind(), format!("{error:#}")).into(),
        None => refused(error),
    }
}

/// `message`, with a keyword such as `pam_before` for each flag such as `--pam-before`.
pub fn with_keywords(message: &str) -> String {
    let mut is_quoted = false;
    let reworded = message.split(' ').map(|word| {
        let flag = word.strip_prefix("--").filter(|_| !is_quoted).unwrap_or_default();
        is_quoted ^= word.matches('`').count() % 2 == 1;
        let end = flag.find(|it| !matches!(it, 'a'..='z' | '-')).unwrap_or(flag.len());
        match flag.split_at(end) {
            ("", _) => word.into(),
            ("as", rest) => format!("`as_`{rest}"),
            (name, rest) => format!("`{}`{rest}", name.replace('-', "_")),
        }
    });
    Vec::from_iter(reworded).join(" ")
}
