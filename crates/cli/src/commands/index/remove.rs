//! `suffixlab index remove`.

use anyhow::Result;

use super::names::{counted, unknown};
use super::update::{Update, UpdateArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    update: UpdateArgs,
    /// The records to remove
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut update = Update::begin(&args.update, &[])?;
    let stage = format!("removing {}", counted(args.names.len(), "record"));
    let report = update.time(stage, |collection| -> Result<_> {
        let named =
            |name: &String| collection.record_named(name).ok_or_else(|| unknown(collection, name));
        let mut records = args.names.iter().map(named).collect::<Result<Vec<_>>>()?;
        records.sort_unstable();
        records.dedup();
        Ok(collection.remove(&records)?)
    })?;
    update.finish(&report, &[])
}
