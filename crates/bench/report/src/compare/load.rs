//! Finding the results of a run.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use suffixlab_records::{Record, Samples};

use crate::ReportError;
use crate::results::read_file;

/// The results in an output folder, a `results` folder or a CSV file, and their rounds. Files that
/// hold no results are added to `empty`.
pub(super) fn run(
    path: &Path,
    empty: &mut Vec<PathBuf>,
) -> Result<(Vec<Record>, Samples), ReportError> {
    let files = files(path).map_err(|cause| ReportError::Read { path: path.into(), cause })?;
    if files.is_empty() {
        return Err(ReportError::NoResults(path.into()));
    }
    let (mut records, mut samples) = (Vec::new(), Vec::new());
    for file in &files {
        let (summaries, rounds) = read_file(file, empty)?;
        records.extend(summaries);
        samples.extend(rounds);
    }
    if records.is_empty() {
        let cause = io::Error::new(io::ErrorKind::InvalidData, "it holds no results");
        return Err(ReportError::Read { path: files[0].clone(), cause });
    }
    Ok((records, Samples::new(samples)))
}

fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.metadata()?.is_dir() {
        return Ok(vec![path.into()]);
    }
    let results = path.join("results");
    let mut files = Vec::new();
    for entry in fs::read_dir(if results.is_dir() { &results } else { path })? {
        let entry = entry?;
        // An archive from macOS has a hidden `._` twin of each file.
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && entry.path().extension().is_some_and(|extension| extension == "csv") {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
