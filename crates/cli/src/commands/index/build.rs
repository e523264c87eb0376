//! `suffixlab index build`.

use std::path::PathBuf;

use anyhow::Result;
use suffixlab_dynbwt::Collection;
use suffixlab_harness::floors;

use super::activity::during;
use super::inputs::Inputs;
use super::names::{counted, with_hint};
use super::saved::{Destination, figures};
use crate::args::check_stdin;
use crate::limit::Limit;
use crate::output::{refuse_overwriting, summary};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Where to write the index
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    check_stdin(&args.inputs.files)?;
    refuse_overwriting(&args.inputs.files, [&args.output])?;
    let destination = Destination::claim(&args.output)?;

    let limit = Limit::new("building an index", Collection::MAX_LEN, floors::COLLECTION);
    let records = args.inputs.read(&limit)?;
    let symbols = records.iter().map(|record| record.letters().len()).sum();
    let hint = "if two files have it, leave one out, and add it with `index add --prefix TEXT`";
    let collection = during(format!("indexing {}", counted(symbols, "symbol")), || {
        Collection::new(records).map_err(|error| with_hint(error, hint))
    })?;

    destination.save(&collection)?;
    summary(&figures(&collection), args.json, &[&Some(args.output.clone())])
}
