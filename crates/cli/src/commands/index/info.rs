//! `suffixlab index info`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;
use suffixlab_genomes::{Genome, GenomeIndex};

use super::{figures, shown};
use crate::output::{protect, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Read the whole index, and check its checksums and its structure
    #[arg(long)]
    verify: bool,
    /// Write a line `genome<TAB>records<TAB>length` for each genome, in place of the records
    #[arg(long)]
    by_genome: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    protect([&args.index], [])?;
    let index = GenomeIndex::open_with(&args.index, shown(None))?;
    if args.verify {
        index.verify()?;
    }
    let mut fields = figures(&index);
    if args.json {
        let list = index.records().map(|it| json!({ "name": it.name(), "length": it.len() }));
        fields.push(("list", list.collect()));
        if args.by_genome {
            let genome = |it: Genome| json!({ "name": it.name(), "records": it.records(), "length": it.symbols() });
            fields.push(("genomes", index.genomes().into_iter().map(genome).collect()));
        }
        return summary(&fields, true, &[]);
    }
    if args.by_genome { index.write_genomes("-") } else { index.write_records("-") }?;
    summary(&fields, false, &[&Some("-".into())])
}
