//! `suffixlab index find`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use suffixlab_genomes::{Query, Report};

use super::SearchArgs;
use crate::args::with;
use crate::output::note;

#[derive(clap::Args)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// What to find; in sequences, letter case does not matter
    #[arg(value_name = "PATTERN", required_unless_present = "patterns")]
    typed: Vec<OsString>,
    /// Also find the patterns in this file: FASTA, FASTQ, one pattern a line, or a sheet with tabs,
    /// commas or semicolons; plain or compressed; `-` is standard input
    #[arg(long, value_name = "FILE")]
    patterns: Option<PathBuf>,
    /// Find every place where at most K letters do not match; K is at most 8
    #[arg(long, value_name = "K", default_value_t = 0,
        value_parser = clap::value_parser!(u8).range(0..=i64::from(Query::MOST_MISMATCHES)))]
    mismatches: u8,
    /// Let a code such as R match each of its bases
    #[arg(long)]
    iupac: bool,
    /// Require these IUPAC letters, such as NGG, after the pattern on its strand
    #[arg(long, value_name = "SEQ")]
    pam: Option<String>,
    /// Require these IUPAC letters, such as TTTV, before the pattern on its strand
    #[arg(long, value_name = "SEQ")]
    pam_before: Option<String>,
    /// Write at most N hits of each pattern, among those with the fewest mismatches
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max_hits: Option<u64>,
    /// Write a line `name<TAB>count` for each pattern, in place of its hits
    #[arg(long)]
    count: bool,
    /// Write a table with the number of each pattern's hits in each genome
    #[arg(long)]
    by_genome: bool,
    /// Do not search for the reverse complements
    #[arg(long)]
    forward_only: bool,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let mut query = Query::all(args.typed.iter().map(|pattern| pattern.as_encoded_bytes()));
    query = query.mismatches(args.mismatches).iupac(args.iupac).forward_only(args.forward_only);
    query = with(query, args.patterns.as_ref(), Query::patterns);
    query = with(query, args.pam.as_ref(), Query::pam);
    query = with(query, args.pam_before.as_ref(), Query::pam_before);
    query = with(query, args.max_hits, Query::max_hits);
    let report = match (args.by_genome, args.count) {
        (true, _) => Report::ByGenome,
        (_, true) => Report::Counts,
        _ => Report::Hits,
    };

    let (index, path) = args.search.open(&args.index, &args.patterns)?;
    let totals = match path {
        Some(path) => index.write(&query, report, path)?,
        None => index.totals(&query, report)?,
    };
    let named_file = args.typed.iter().find(|pattern| Path::new(pattern).is_file());
    if let Some(file) = named_file.filter(|_| totals.without_hits > 0).map(|file| file.display()) {
        note(format_args!("warning: `{file}` is taken as a pattern; `--patterns {file}` reads it"));
    }
    args.search.print(totals, ["patterns", "hits"])
}
