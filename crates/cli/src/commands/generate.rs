//! `suffixlab generate`.

use std::path::PathBuf;

use anyhow::Result;
use suffixlab_corpus::HumanLike;
use suffixlab_system::OutputFile;

#[derive(clap::Args)]
pub struct Args {
    /// The number of bases in all 24 records together
    #[arg(long, value_name = "N", default_value_t = HumanLike::FULL_SIZE)]
    bases: u64,
    /// The random seed; the same seed and size give the same file
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Where to write the FASTA file; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let mut output = OutputFile::create(&args.output)?;
    output.prefer_bgzf();
    output.write(|out| HumanLike::new(args.bases, args.seed).write_fasta(out))?;
    output.finish()
}
