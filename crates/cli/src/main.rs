//! The `suffixlab` binary: arguments and printing.

mod activity;
mod allocator;
mod args;
mod commands;
mod input;
mod output;
mod progress;
mod sbatch;
mod text_output;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use suffixlab_corpus::Store;
use suffixlab_genomes::ErrorKind;
use suffixlab_harness::HarnessError;
use suffixlab_system::WrongUsage;

use crate::commands::{
    bench, bwa, bwt, compare, completions, corpus, esa, expand, generate, grammar, index, merge,
    recode, report, submit, tree,
};

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

/// Update a text index, or rebuild it?
#[derive(Parser)]
#[command(name = "suffixlab", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Download nothing from the web; SUFFIXLAB_NO_WEB=1 does the same
    #[arg(long, global = true)]
    no_web: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Index genomes, add strains and variants to the index, and search it
    Index(index::Args),
    /// Build the index of the aligner bwa, or update one without building it again
    Bwa(bwa::Args),
    /// Time updates against rebuilds, and write the results and a report page
    Bench(bench::Args),
    /// Write the report page, tables and plots again from the result CSV files
    Report(report::Args),
    /// Compare two runs of `bench`, and say what became faster or slower
    Compare(compare::Args),
    /// Join the shards (parts) of a run of `bench`, and write its report
    Merge(merge::Args),
    /// Submit a run of `bench` to Slurm, as an array of shards and a job that joins them
    Submit(submit::Args),
    /// List, fetch and check the catalogue of public texts that `bench` measures
    Corpus(corpus::Args),
    /// Write a made-up genome with the size and the repeats of a human one
    Generate(generate::Args),
    /// Build the suffix and LCP arrays of a file
    Esa(esa::Args),
    /// Replace repeats by new symbols, and update the suffix and LCP arrays after each step
    Recode(recode::Args),
    /// Infer a grammar that generates exactly one text
    Grammar(grammar::Args),
    /// Restore the text of a grammar
    Expand(expand::Args),
    /// Build the FM-index of one text, edit the text, and search it
    Bwt(bwt::Args),
    /// Build a compressed suffix tree, and insert and remove texts
    Tree(tree::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print the licences of this program and of the C libraries in it
    #[command(alias = "licenses")]
    Licences,
    /// Act as one of the processes of `bench`
    #[command(hide = true)]
    Cell,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let store = || if cli.no_web { Store::from_env().without_web() } else { Store::from_env() };
    // The harness tells from an abort that a cell ran out of memory.
    if !matches!(cli.command, Command::Cell) {
        allocator::refuse_when_exhausted();
    }
    let result = match cli.command {
        Command::Index(args) => index::run(&args),
        Command::Bwa(args) => bwa::run(&args),
        Command::Bench(args) => bench::run(args, store()),
        Command::Report(args) => report::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Submit(args) => submit::run(args, store()),
        Command::Corpus(args) => corpus::run(&args, store()),
        Command::Generate(args) => generate::run(&args),
        Command::Esa(args) => esa::run(&args),
        Command::Recode(args) => recode::run(&args),
        Command::Grammar(args) => grammar::run(&args),
        Command::Expand(args) => expand::run(&args),
        Command::Bwt(args) => bwt::run(&args),
        Command::Tree(args) => tree::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
        Command::Licences => commands::licences::run(),
        Command::Cell => suffixlab_harness::serve_cell().map_err(anyhow::Error::msg),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    let kind = match error.downcast_ref::<suffixlab_genomes::Error>() {
        Some(error) => Some(error.kind()),
        None => error.downcast_ref().map(|error: &io::Error| ErrorKind::Io(error.kind())),
    };
    if kind == Some(ErrorKind::Io(io::ErrorKind::BrokenPipe)) {
        end_by_closed_pipe();
    } else {
        output::note(format_args!("error: {error:#}"));
    }
    let is_usage = error.is::<WrongUsage>()
        || kind == Some(ErrorKind::Usage)
        || matches!(
            error.downcast_ref(),
            Some(HarnessError::UnknownMethod { .. } | HarnessError::UnusedStrategy(_))
        );
    ExitCode::from(if is_usage { 2 } else { 1 })
}

/// Ends as other Unix tools do when their reader, such as `head`, has seen enough: silently, by
/// SIGPIPE. The signal is ignored until now, so that it cannot end a command that has changed a file.
fn end_by_closed_pipe() {
    #[cfg(unix)]
    #[allow(unsafe_code, reason = "only the C library can restore a signal's default")]
    // SAFETY: both calls take only integers, and no handler is installed.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::raise(libc::SIGPIPE);
    }
}
