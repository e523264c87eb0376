//! `suffixlab index match`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use suffixlab_genomes::Reads;

use super::SearchArgs;

#[derive(clap::Args)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The queries, as FASTA or FASTQ, plain or compressed; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Leave out the matches that are shorter than this
    #[arg(long, value_name = "L", default_value_t = const { NonZeroUsize::new(Reads::MIN_LENGTH).unwrap() })]
    min_length: NonZeroUsize,
    /// Add up to N columns `record:strand:start` to each match
    #[arg(long, value_name = "N", default_value_t = 0)]
    positions: usize,
    /// Write a table with the share of each query that each genome has
    #[arg(long, conflicts_with = "positions")]
    by_genome: bool,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let reads = Reads::new(&args.files).min_length(args.min_length.get());
    let reads = reads.positions(args.positions).by_genome(args.by_genome);
    let totals = match args.search.open(&args.index, &args.files)? {
        (index, Some(path)) => index.write_matches(&reads, path)?,
        (index, None) => index.match_totals(&reads)?,
    };
    args.search.print(totals, ["queries", "matches"])
}
