//! `suffixlab index`: an index of named records that takes new genomes and variants.

mod activity;
mod add;
mod apply;
mod build;
mod extract;
mod find;
mod info;
mod inputs;
mod names;
mod ordered;
mod patterns;
mod region;
mod remove;
mod saved;
mod search;
mod update;

use anyhow::Result;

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
    Add(add::Args),
    /// Remove records by name
    Remove(remove::Args),
    /// Apply the variants of a VCF file, as `bcftools consensus` does
    Apply(apply::Args),
    /// Find patterns on both strands, and write the hits as BED
    Find(find::Args),
    /// Write records or regions as FASTA
    Extract(extract::Args),
    /// List the records' names and lengths
    Info(info::Args),
}

pub fn run(args: &Args) -> Result<()> {
    suffixlab_harness::allocate_for_speed();
    match &args.command {
        Command::Build(args) => build::run(args),
        Command::Add(args) => add::run(args),
        Command::Remove(args) => remove::run(args),
        Command::Apply(args) => apply::run(args),
        Command::Find(args) => find::run(args),
        Command::Extract(args) => extract::run(args),
        Command::Info(args) => info::run(args),
    }
}
