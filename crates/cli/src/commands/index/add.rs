//! `suffixlab index add`.

use anyhow::Result;

use super::inputs::Inputs;
use super::names::{self, counted, with_hint};
use super::update::{Update, UpdateArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    update: UpdateArgs,
    #[command(flatten)]
    inputs: Inputs,
    /// Put this before the name of each new record
    #[arg(long, value_name = "TEXT", value_parser = names::prefix)]
    prefix: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut update = Update::begin(&args.update, &args.inputs.files)?;
    let mut records = args.inputs.read(&update.addition_limit())?;
    if let Some(prefix) = &args.prefix {
        records = records.into_iter().map(|record| record.with_prefix(prefix)).collect();
    }
    let added: usize = records.iter().map(|record| record.letters().len()).sum();
    update.check_room(update.collection.len() + added)?;
    let stage = format!("adding {}", counted(records.len(), "record"));
    let hint = "give each file's records names of their own with --prefix TEXT";
    let report = update.time(stage, |collection| collection.add(records));
    update.finish(&report.map_err(|error| with_hint(error, hint))?, &[])
}
