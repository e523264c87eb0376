//! `suffixlab merge`.

use std::path::PathBuf;

use anyhow::Result;

use super::report;
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Args {
    /// The `--out` folders of the shards, or their own folders (DIR/shards/K-of-N)
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    report: report::Folder,
}

pub fn run(Args { folders, report }: &Args) -> Result<()> {
    let (experiments, _lock) =
        suffixlab_harness::merge(folders, &report.out, &mut |event| Progress::new().show(event))?;
    report::draw(&report.out, |name| experiments.iter().any(|merged| merged == name)).map(drop)
}
