//! `suffixlab merge`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use suffixlab_harness::{Merged, merge, merge_partial};

use super::report;
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Args {
    /// The `--out` folders of the shards, or their own folders (DIR/shards/K-of-N)
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// If shards are missing or unfinished, merge the others, name them, and exit with status 1
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    report: report::Folder,
}

pub fn run(Args { folders, partial, report }: &Args) -> Result<()> {
    let events = &mut |event| Progress::new().show(event);
    let (experiments, gaps, _lock) = if *partial {
        let Merged { experiments, gaps, lock, .. } = merge_partial(folders, &report.out, events)?;
        (experiments, gaps, lock)
    } else {
        let (experiments, lock) = merge(folders, &report.out, events)?;
        (experiments, Vec::new(), lock)
    };
    report::draw(&report.out, |name| experiments.iter().any(|merged| merged == name))?;
    ensure!(
        gaps.is_empty(),
        "the finished shards are merged, but the run is not whole; run it again to finish it:\n  {}",
        gaps.join("\n  ")
    );
    Ok(())
}
