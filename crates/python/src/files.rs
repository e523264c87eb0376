//! Saving and loading the structures that know no paths.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;
use pyo3::prelude::*;
use suffixlab_formats::{Kind, Unpacked};
use suffixlab_system::{OutputFile, input_name, open_input};

use crate::errors::of_file;

/// Lets `write` write the file at `path`, whole or not at all.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> PyResult<()> {
    let save = || {
        let mut output = OutputFile::create(path)?;
        output.write(write)?;
        suffixlab_parallel::commit_point();
        output.finish()
    };
    save().map_err(of_file)
}

/// Lets `read` read the file at `path`, which should be of this `kind` and may be compressed.
pub fn load<T>(
    path: &Path,
    kind: Kind,
    read: impl FnOnce(Unpacked) -> anyhow::Result<T>,
) -> PyResult<T> {
    let file = open_input(path, kind).map_err(of_file)?;
    read(file).with_context(|| format!("cannot load {}", input_name(path))).map_err(of_file)
}
