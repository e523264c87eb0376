//! Draws Markdown tables and SVG plots from result CSV files.
//!
//! It reads nothing else, so redrawing never measures, and the same files give the same bytes.
//!
//! ```no_run
//! use std::path::Path;
//!
//! let report = suffixlab_report::Report::read(Path::new("."))?;
//! report.write(Path::new("."))?;
//! println!("{}", report.headline(|_| true));
//! # Ok::<(), suffixlab_report::ReportError>(())
//! ```

mod figure;
mod pages;
mod paper;
mod plot;
mod records;
mod report;
mod table;

pub use report::{Report, ReportError};
