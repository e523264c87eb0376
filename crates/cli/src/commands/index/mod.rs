//! `suffixlab index`: the commands of `suffixlab-genomes`. They only parse, call and print.

mod build;
mod change;
mod extract;
mod find;
mod info;
mod matches;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;
use suffixlab_genomes::{Files, Format, GenomeIndex, Options, Totals};
use suffixlab_system::is_stdout;

use crate::activity::show_events;
use crate::allocator::suit_to_memory;
use crate::args::{FormatArg, ThreadsArg, with};
use crate::output::{protect, summary};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Index the records of FASTA or FASTQ files
    Build(build::Args),
    /// Add the records of more files at the end
    Add(change::AddArgs),
    /// Remove records by name
    Remove(change::RemoveArgs),
    /// Apply the variants of a VCF file, to the records or to a copy of a genome
    Apply(change::ApplyArgs),
    /// Merge the small changes so far into the rest of the index, and write a new file
    Compact(change::IndexArgs),
    /// Find patterns on both strands, and write the hits as BED
    Find(find::Args),
    /// Find the longest stretches that reads, genes or contigs share with the index
    Match(matches::Args),
    /// Write records or regions as FASTA
    Extract(extract::Args),
    /// List the records or the genomes, and their lengths
    Info(info::Args),
}

pub fn run(args: &Args) -> Result<()> {
    suffixlab_harness::allocate_for_speed();
    match &args.command {
        Command::Build(args) => build::run(args),
        Command::Add(args) => change::add(args),
        Command::Remove(args) => change::remove(args),
        Command::Apply(args) => change::apply(args),
        Command::Compact(args) => change::compact(args),
        Command::Find(args) => find::run(args),
        Command::Match(args) => matches::run(args),
        Command::Extract(args) => extract::run(args),
        Command::Info(args) => info::run(args),
    }
}

#[derive(clap::Args)]
struct FilesArgs {
    /// FASTA or FASTQ, plain or compressed; any other file is one record of raw bytes; `-` is
    /// standard input
    #[arg(required_unless_present = "files_from", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Make each file a genome, named as the file is without its folder and extensions
    #[arg(long)]
    by_file: bool,
    /// Put all the files in one genome; its records are named NAME#record
    #[arg(long, value_name = "NAME", conflicts_with_all = ["by_file", "files_from"])]
    genome: Option<String>,
    /// Take a genome from each line of this file: a path, and after a tab, if there is one, a name
    #[arg(long, value_name = "LIST")]
    files_from: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

impl FilesArgs {
    fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().chain(&self.files_from).cloned().collect()
    }

    fn files(&self) -> Files {
        let files = with(Files::new(&self.files), self.files_from.as_ref(), Files::files_from);
        with(files, self.genome.as_ref(), Files::genome).by_file(self.by_file).format(
            match self.format.format {
                suffixlab_corpus::Format::Auto => Format::Auto,
                suffixlab_corpus::Format::Raw => Format::Raw,
                _ => Format::Sequences,
            },
        )
    }
}

/// The options that show notes and progress, for a command that writes its `results` to this path.
fn shown(results: Option<&Path>) -> Options {
    let is_on_screen = results.is_some_and(is_stdout) && io::stdout().is_terminal();
    Options::default().on_event(show_events(is_on_screen))
}

/// The figures that every command prints of the index that it leaves.
fn figures(index: &GenomeIndex) -> Vec<(&'static str, Value)> {
    let (symbols, bytes) = (index.symbols(), index.heap_bytes());
    let bits_per_symbol = if symbols == 0 { 0.0 } else { 8.0 * bytes as f64 / symbols as f64 };
    vec![
        ("records", index.records().len().into()),
        ("symbols", symbols.into()),
        ("index_bytes", bytes.into()),
        ("bits_per_symbol", bits_per_symbol.into()),
    ]
}

/// Where a search writes, and on how many threads it runs.
#[derive(clap::Args)]
struct SearchArgs {
    /// Write the results here, and print the totals
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadsArg,
    /// Print the totals as one JSON object; without -o, print nothing else
    #[arg(long)]
    json: bool,
}

impl SearchArgs {
    /// Opens `index` for a search that also reads `inputs`. Returns it, and the path for the results.
    fn open<'a>(
        &'a self,
        index: &'a PathBuf,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(GenomeIndex, Option<&'a Path>)> {
        protect(inputs.into_iter().chain([index]), &self.output)?;
        suit_to_memory(None);
        let path = self.output.as_deref().or((!self.json).then_some(Path::new("-")));
        Ok((GenomeIndex::open_with(index, shown(path).threads(self.threads.threads.get()))?, path))
    }

    /// Prints the `totals` if they are wanted, with these `names` for the patterns and the hits.
    fn print(&self, totals: Totals, [patterns, hits]: [&str; 2]) -> Result<()> {
        if self.output.is_none() && !self.json {
            return Ok(());
        }
        let seconds = ("query_cpu_seconds", totals.cpu_seconds.into());
        summary(
            &[(patterns, totals.patterns.into()), (hits, totals.hits.into()), seconds],
            self.json,
            &[&self.output],
        )
    }
}
