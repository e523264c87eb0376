//! `suffixlab report`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use suffixlab_report::Report;
use suffixlab_system::OutputFile;

use crate::output::{note, print, warn};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    folder: Folder,
    /// Also rewrite the figures between the `<!-- figures: NAME -->` marks of this Markdown file;
    /// may be repeated
    #[arg(long, value_name = "FILE")]
    fill: Vec<PathBuf>,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Folder {
    /// The folder that holds `results` and `plots`
    #[arg(long, value_name = "DIR", default_value = ".")]
    pub out: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let report = draw(&args.folder.out, |_| true)?;
    for path in &args.fill {
        let cannot_fill = || format!("cannot fill {}", path.display());
        let document = fs::read_to_string(path).with_context(cannot_fill)?;
        let filled = report.fill(&document).with_context(cannot_fill)?;
        let mut file = OutputFile::create(path)?;
        file.write(|out| out.write_all(filled.as_bytes()))?;
        file.finish()?;
    }
    Ok(())
}

/// Redraws everything.
pub fn write(out: &Path) -> Result<Report> {
    let report = Report::read(out)?;
    report.write(out)?;
    Ok(report)
}

/// Redraws everything, and prints the headline of the experiments that are `wanted`.
pub fn draw(out: &Path, wanted: impl Fn(&str) -> bool) -> Result<Report> {
    let report = write(out)?;
    warn_of_empty(report.empty_files());
    note(format_args!(
        "tables are in {}, plots in {}; open {}",
        out.join("results").display(),
        out.join("plots").display(),
        out.join("results").join("index.html").display()
    ));
    print(report.headline(wanted).trim_end())?;
    Ok(report)
}

/// Names the CSV files that hold no results.
pub fn warn_of_empty(files: &[PathBuf]) {
    files.iter().for_each(|file| warn(file, "it is empty, or has a header and no results"));
}
