//! The result CSV format: all that passes from measuring to reporting.
//!
//! ```
//! use suffixlab_records::Record;
//!
//! let mut record = Record::default();
//! record.input = "alice29.txt".into();
//! record.cpu_seconds = Some(0.25);
//!
//! # let folder = tempfile::tempdir()?;
//! let path = folder.path().join("construction.csv");
//! suffixlab_records::write(&path, &[record.clone()])?;
//! assert_eq!(suffixlab_records::read(&path)?, [record]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cell;
mod escape;
mod file;
mod key;
mod median;
mod number;
mod record;
mod rounds;
mod table;
#[cfg(test)]
mod tests;

pub use file::{RecordsError, csv_path, read, write};
pub use key::CellKey;
pub use median::{FEWEST_ROUNDS, Median};
pub use record::{FORMAT, Record, Status};
pub use rounds::{Samples, samples_path, summarize};
