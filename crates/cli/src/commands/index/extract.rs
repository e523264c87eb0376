//! `suffixlab index extract`.

use std::path::PathBuf;

use anyhow::Result;
use suffixlab_genomes::{GenomeIndex, Regions};

use super::shown;
use crate::args::with;
use crate::output::protect;

#[derive(clap::Args)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// A record's name, or `name:101-200` for a part of it, counted from 1 with both ends included
    /// [default: all records]
    #[arg(value_name = "REGION")]
    regions: Vec<String>,
    /// Also take the regions in this file, which is BED or has one region a line
    #[arg(long = "regions", value_name = "FILE")]
    file: Option<PathBuf>,
    /// Take only this genome, whose records are then named without NAME#
    #[arg(long, value_name = "NAME")]
    genome: Option<String>,
    /// Where to write
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    protect(args.file.iter().chain([&args.index]), [&args.output])?;
    let index = GenomeIndex::open_with(&args.index, shown(Some(&args.output)))?;
    let regions = with(Regions::new(&args.regions), args.file.as_ref(), Regions::file);
    Ok(index.write_fasta(&with(regions, args.genome.as_ref(), Regions::genome), &args.output)?)
}
