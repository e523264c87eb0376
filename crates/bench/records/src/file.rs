//! Reading and writing result files.

use std::error::Error;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use csv::StringRecord;
use suffixlab_decode::Decoder;
use suffixlab_system::WholeFile;

use crate::escape::{self, escape};
use crate::{Record, table};

/// The most bytes of a result file: about 800,000 rows, where a run writes thousands.
const LARGEST_FILE: u64 = 1 << 28;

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

/// Where an experiment's results are, under a run's output folder.
pub fn csv_path(out: &Path, experiment: &str) -> PathBuf {
    out.join("results").join(format!("{experiment}.csv"))
}

/// Writes `records` to `path`, whole or not at all.
///
/// Text that a spreadsheet would run as a formula or change to a number gets a backslash, and the
/// file a last column, `escaped`, that says where. [`read`] gives the text back as it was.
pub fn write(path: &Path, records: &[Record]) -> Result<(), RecordsError> {
    let attempt = || -> Result<(), Box<dyn Error>> {
        let mut writer = csv::Writer::from_writer(WholeFile::create(path)?);
        escaped_rows(records)?.iter().try_for_each(|row| writer.write_record(row))?;
        Ok(writer.into_inner().map_err(|error| error.into_error())?.commit()?)
    };
    attempt().map_err(|error| RecordsError::Write { path: path.into(), reason: error.to_string() })
}

/// The header and the rows. They are serialised first, so that no column can be overlooked.
fn escaped_rows(records: &[Record]) -> Result<Vec<StringRecord>, Box<dyn Error>> {
    let mut plain = csv::Writer::from_writer(Vec::new());
    records.iter().try_for_each(|record| plain.serialize(record))?;
    let plain = plain.into_inner()?;
    let mut reader = csv::Reader::from_reader(&plain[..]);
    let header = reader.headers()?.clone();

    let (mut rows, mut lists) = (Vec::new(), Vec::new());
    for plain in reader.records() {
        let (mut row, mut list) = (StringRecord::new(), Vec::new());
        for (column, cell) in header.iter().zip(&plain?) {
            let escaped = escape(column, cell);
            row.push_field(escaped.as_deref().unwrap_or(cell));
            list.extend(escaped.map(|_| column));
        }
        rows.push(row);
        lists.push(list.join(" "));
    }
    if !rows.is_empty() {
        rows.insert(0, header);
    }
    if lists.iter().any(|list| !list.is_empty()) {
        lists.insert(0, escape::COLUMN.into());
        rows.iter_mut().zip(&lists).for_each(|(row, list)| row.push_field(list));
    }
    Ok(rows)
}

/// Reads the results in `path`. Columns may come in any order, and unknown ones are ignored.
///
/// A file that a spreadsheet has saved again gives the same results: it may have UTF-16, semicolons
/// or tabs, decimal commas, and empty rows. One that shows a lost digit is refused.
pub fn read(path: &Path) -> Result<Vec<Record>, RecordsError> {
    let attempt = || -> Result<Vec<Record>, Box<dyn Error>> {
        let mut bytes = Vec::new();
        let decoder = Decoder::new(BufReader::new(File::open(path)?)).keeping_line_ends();
        if decoder.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
            return Err(format!("it has more than {LARGEST_FILE} bytes, the limit").into());
        }
        let text = str::from_utf8(&bytes).map_err(|error| {
            let line = table::line_after(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
            format!("line {line}: it is not UTF-8; save it as \"CSV UTF-8\"")
        })?;
        Ok(table::parse(text)?)
    };
    attempt().map_err(|error| RecordsError::Read { path: path.into(), reason: error.to_string() })
}
