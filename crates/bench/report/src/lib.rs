//! Draws tables, plots and one HTML page from result CSV files, and compares two runs.
//!
//! It reads nothing else, so redrawing never measures, and the same files give the same bytes.
//!
//! ```
//! use suffixlab_records::{Record, csv_path};
//! use suffixlab_report::{Comparison, Report};
//!
//! # let folder = tempfile::tempdir()?;
//! # let out = folder.path();
//! // `suffixlab bench` writes such results.
//! let records = [("auto", 0.5), ("rebuild-libsais", 20.0)].map(|(method, seconds)| {
//!     let mut record = Record::default();
//!     (record.input, record.strategy) = ("genome.fa".into(), "longest".into());
//!     (record.method, record.cpu_seconds, record.steps) = (method.into(), Some(seconds), Some(500));
//!     record
//! });
//! std::fs::create_dir(out.join("results"))?;
//! suffixlab_records::write(&csv_path(out, "recode-speedup"), &records)?;
//!
//! let report = Report::read(out)?;
//! assert!(report.headline(|_| true).contains("| genome.fa |  longest | 40.0 |"));
//! report.write(out)?;
//! assert!(out.join("results/index.html").exists());
//!
//! let comparison = Comparison::read(out, out)?;
//! assert_eq!(comparison.cells[0].ratio, Some(1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod claims;
mod compare;
mod crossing;
mod doubts;
mod drawn;
mod error;
mod figure;
mod fill;
mod html;
mod latex;
mod methods;
mod notes;
mod pages;
mod paper;
mod plot;
mod records;
mod report;
mod results;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use compare::{CellName, CellRatio, Comparison, Difference, Spread, Verdict};
pub use error::ReportError;
pub use report::Report;
