//! `suffixlab report`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use suffixlab_report::Report;

use crate::output::{note, print};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The folder that holds `results` and `plots`
    #[arg(long, value_name = "DIR", default_value = ".")]
    pub out: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    draw(&args.out, |_| true)
}

/// Redraws everything, and prints the headline of the experiments that are `wanted`.
pub fn draw(out: &Path, wanted: impl Fn(&str) -> bool) -> Result<()> {
    let report = Report::read(out)?;
    report.write(out)?;
    note(format_args!(
        "tables are in {}, plots in {}; open {}",
        out.join("results").display(),
        out.join("plots").display(),
        out.join("results").join("index.html").display()
    ));
    print(report.headline(wanted).trim_end())
}
