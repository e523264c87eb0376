//! `suffixlab index build`.

use std::path::PathBuf;

use anyhow::Result;
use suffixlab_genomes::GenomeIndex;

use super::{FilesArgs, figures, shown};
use crate::allocator::suit_to_memory;
use crate::args::{MemoryArg, ThreadsArg, with};
use crate::output::{protect, summary};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: FilesArgs,
    /// Where to write the index
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    #[command(flatten)]
    memory: MemoryArg,
    #[command(flatten)]
    threads: ThreadsArg,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    protect(&args.inputs.paths(), [&args.output])?;
    suit_to_memory(args.memory.memory);
    let options = shown(None).threads(args.threads.threads.get());
    let options = with(options, args.memory.memory, |options, size| options.memory(size.0));
    let index = GenomeIndex::build_with(args.inputs.files(), &args.output, options)?;
    summary(&figures(&index), args.json, &[&Some(args.output.clone())])
}
