//! `suffixlab bwa`: the commands of `suffixlab-bwa`. They only parse, call and print.

use std::path::PathBuf;

use anyhow::{Result, bail};
use serde_json::Value;
use suffixlab_bwa::{Changes, Options, Policy, Summary};
use suffixlab_system::{WrongUsage, input_name, is_stream};

use crate::activity::show_events;
use crate::allocator::return_freed_memory;
use crate::args::{MemoryArg, ThreadsArg, VcfArgs, one_of, with};
use crate::output::{protect, summary};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write the five files that `bwa index` would, byte for byte
    Index(IndexArgs),
    /// Add or remove records, mask regions or apply variants, and write a new FASTA file and its index
    ///
    /// The old index is only read, and its FASTA file is not needed. Positions refer to the old
    /// records. Without --memory, an update takes at most 4 bytes a base and 40 MB.
    Update(UpdateArgs),
}

#[derive(clap::Args)]
struct IndexArgs {
    /// The reference, plain or compressed; `-` is standard input
    #[arg(value_name = "REF.fa")]
    fasta: PathBuf,
    /// What the names of the five files begin with [default: REF.fa]
    #[arg(short, long)]
    prefix: Option<PathBuf>,
    #[command(flatten)]
    work: WorkArgs,
}

#[derive(clap::Args)]
#[command(mut_group("VcfArgs", |flags| flags.requires("variants")))]
struct UpdateArgs {
    /// The old index, as `bwa mem` takes it
    prefix: PathBuf,
    /// The new FASTA file, whose name is also the prefix of the new index
    #[arg(short, long, value_name = "NEW.fa")]
    output: PathBuf,
    /// Add the records of this file at the end; may be repeated
    #[arg(long, value_name = "FASTA")]
    add: Vec<PathBuf>,
    /// Remove this record; may be repeated
    #[arg(long, value_name = "NAME")]
    remove: Vec<String>,
    /// Turn the bases of these regions into N
    #[arg(long, value_name = "BED")]
    mask: Option<PathBuf>,
    /// Apply these variants, except those on masked or removed bases
    #[arg(long, value_name = "VCF")]
    variants: Option<PathBuf>,
    #[command(flatten)]
    lines: VcfArgs,
    /// Write a UCSC chain file from the old records to the new
    #[arg(long, value_name = "OUT")]
    chain: Option<PathBuf>,
    /// How to get the new BWT: `merge` changes the old one, if that fits in memory; `rebuild` sorts
    /// all suffixes; `auto` estimates which is faster
    #[arg(long, value_name = "P", default_value = "auto",
        value_parser = one_of([Policy::Auto, Policy::Merge, Policy::Rebuild], Policy::name))]
    policy: Policy,
    #[command(flatten)]
    work: WorkArgs,
}

#[derive(clap::Args)]
struct WorkArgs {
    #[command(flatten)]
    memory: MemoryArg,
    #[command(flatten)]
    threads: ThreadsArg,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl WorkArgs {
    fn options(&self) -> Options {
        let options =
            Options::default().on_event(show_events(false)).threads(self.threads.threads.get());
        with(options, self.memory.memory, |options, size| options.memory(size.0))
    }
}

pub fn run(args: &Args) -> Result<()> {
    suffixlab_harness::allocate_for_speed();
    return_freed_memory();
    match &args.command {
        Command::Index(args) => index(args),
        Command::Update(args) => update(args),
    }
}

fn index(args: &IndexArgs) -> Result<()> {
    protect([&args.fasta], [])?;
    if args.prefix.is_none() && is_stream(&args.fasta) {
        let name = input_name(&args.fasta);
        bail!(WrongUsage(format!(
            "the index cannot be named after {name}; give it a name with -p"
        )));
    }
    let prefix = args.prefix.as_ref().unwrap_or(&args.fasta);
    let made = suffixlab_bwa::index(&args.fasta, prefix, &args.work.options())?;
    summary(&figures(made), args.work.json, &[&Some(prefix.clone())])
}

fn update(args: &UpdateArgs) -> Result<()> {
    let old = suffixlab_bwa::files(&args.prefix);
    protect(old.iter().chain(&args.add).chain(&args.mask).chain(&args.variants), [])?;
    let mut changes = args.add.iter().fold(Changes::default(), Changes::add);
    changes = args.remove.iter().fold(changes, Changes::remove);
    changes = with(changes, args.mask.as_ref(), Changes::mask);
    changes = with(changes, args.variants.as_ref().map(|it| args.lines.vcf(it)), Changes::variants);
    changes = with(changes, args.chain.as_ref(), Changes::chain);
    let made = suffixlab_bwa::update(
        &args.prefix,
        &changes,
        &args.output,
        &args.work.options().policy(args.policy),
    )?;
    let mut fields = figures(made);
    fields.extend([
        ("method", made.method.name().into()),
        ("applied", made.applied.into()),
        ("skipped", made.skipped.into()),
        ("masked", made.masked.into()),
    ]);
    summary(&fields, args.work.json, &[&Some(args.output.clone()), &args.chain])
}

fn figures(made: Summary) -> Vec<(&'static str, Value)> {
    vec![
        ("records", made.records.into()),
        ("bases", made.bases.into()),
        ("holes", made.holes.into()),
        ("cpu_seconds", made.cpu_seconds.into()),
    ]
}
