//! Reading and writing result files.

use std::error::Error;
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use csv::StringRecord;

use crate::{FORMAT, Record};

/// Why a result file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RecordsError {
    /// The file is missing, damaged or of an unknown format.
    #[error("cannot read {}: {reason}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What is wrong, and on which line.
        reason: String,
    },
    /// The file could not be written, and is as it was.
    #[error("cannot write {}: {reason}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        reason: String,
    },
}

/// Where an experiment's records are, under a run's output folder.
pub fn csv_path(out: &Path, experiment: &str) -> PathBuf {
    out.join("results").join(format!("{experiment}.csv"))
}

/// Writes `records` to `path`, whole or not at all.
pub fn write(path: &Path, records: &[Record]) -> Result<(), RecordsError> {
    let attempt = || -> Result<(), Box<dyn Error>> {
        let mut writer = csv::Writer::from_writer(AtomicWriteFile::open(path)?);
        records.iter().try_for_each(|record| writer.serialize(record))?;
        Ok(writer.into_inner().map_err(|error| error.into_error())?.commit()?)
    };
    attempt().map_err(|error| RecordsError::Write { path: path.into(), reason: error.to_string() })
}

/// Reads the records in `path`. Columns may come in any order, and unknown ones are ignored.
pub fn read(path: &Path) -> Result<Vec<Record>, RecordsError> {
    let attempt = || -> Result<Vec<Record>, Box<dyn Error>> {
        let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::Headers).from_path(path)?;
        let header = reader.headers()?.clone();
        let mut records = Vec::new();
        for row in reader.records() {
            let row = row?;
            let line = row.position().map_or(0, csv::Position::line);
            records.push(parse(&header, &row).map_err(|reason| format!("line {line}: {reason}"))?);
        }
        Ok(records)
    };
    attempt().map_err(|error| RecordsError::Read { path: path.into(), reason: error.to_string() })
}

fn parse(header: &StringRecord, row: &StringRecord) -> Result<Record, String> {
    let column = header.iter().position(|name| name == "format");
    let format =
        &row[column.ok_or("there is no `format` column; columns are separated by commas")?];
    if format.parse() != Ok(FORMAT) {
        return Err(format!("the format is `{format}`, and this release reads format {FORMAT}"));
    }
    let record: Record = row.deserialize(Some(header)).map_err(|error| match error.kind() {
        csv::ErrorKind::Deserialize { err, .. } => match err.field().map(|field| field as usize) {
            Some(field) => {
                format!("`{}` in column `{}`: {}", &row[field], &header[field], err.kind())
            }
            None => err.kind().to_string(),
        },
        _ => error.to_string(),
    })?;
    let figures = [
        ("cpu_seconds", record.cpu_seconds),
        ("wall_seconds", record.wall_seconds),
        ("mean_lcp", record.mean_lcp),
        ("sort_seconds", record.sort_seconds),
        ("merge_seconds", record.merge_seconds),
        ("lcp_seconds", record.lcp_seconds),
        ("select_seconds", record.select_seconds),
    ];
    for (name, figure) in figures {
        if let Some(figure) = figure.filter(|figure| !(0.0..1e15).contains(figure)) {
            return Err(format!("`{figure}` in column `{name}` is not a possible figure"));
        }
    }
    Ok(record)
}
