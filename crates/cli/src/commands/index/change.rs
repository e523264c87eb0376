//! `suffixlab index add`, `remove`, `apply` and `compact`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use serde_json::Value;
use suffixlab_genomes::{Files, GenomeIndex, Options, Policy, Update, Vcf};
use suffixlab_system::{WrongUsage, input_name, is_stream};

use super::{FilesArgs, figures, shown};
use crate::allocator::{keep_heap_in_huge_pages, suit_to_memory};
use crate::args::{ThreadsArg, VcfArgs, one_of, with};
use crate::output::{protect, summary};

/// The index that a command changes, and where the result goes.
#[derive(clap::Args)]
pub struct IndexArgs {
    /// The index file, which is changed unless -o is given
    index: PathBuf,
    /// Write the new index here, and leave INDEX as it is
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
struct ChangeArgs {
    #[command(flatten)]
    index: IndexArgs,
    /// How to update the index: `patch` appends a small change to the file; `merge` sorts only the
    /// suffixes that are new or lie in the repeats just before a change, and writes a new file in one
    /// pass; `rebuild` sorts all suffixes; `pure` uses the paper's algorithm; `auto` estimates which is fastest
    #[arg(long, value_name = "P", default_value = "auto",
        value_parser = one_of(Policy::ALL.iter().copied(), Policy::name))]
    policy: Policy,
}

#[derive(clap::Args)]
pub struct AddArgs {
    #[command(flatten)]
    change: ChangeArgs,
    #[command(flatten)]
    inputs: FilesArgs,
    /// Put this before the name of each new record
    #[arg(long, value_name = "TEXT")]
    prefix: Option<String>,
    /// Remove the genomes whose names the new ones have, in the same change
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    threads: ThreadsArg,
}

#[derive(clap::Args)]
pub struct RemoveArgs {
    #[command(flatten)]
    change: ChangeArgs,
    /// The records to remove
    #[arg(required_unless_present = "genome", value_name = "NAME")]
    names: Vec<String>,
    /// Remove all the records of this genome; may be repeated
    #[arg(long, value_name = "NAME")]
    genome: Vec<String>,
}

#[derive(clap::Args)]
pub struct ApplyArgs {
    #[command(flatten)]
    change: ChangeArgs,
    /// The variants, plain or compressed; `-` is standard input
    vcf: PathBuf,
    #[command(flatten)]
    lines: VcfArgs,
    /// Keep the original records, and add changed copies whose names start with this prefix
    #[arg(long, value_name = "TEXT")]
    prefix: Option<String>,
    /// Look each CHROM up in this genome
    #[arg(long, value_name = "NAME")]
    genome: Option<String>,
    /// Keep that genome, and add a whole changed copy of it under this name
    #[arg(long = "as", value_name = "NEW", requires = "genome", conflicts_with = "prefix")]
    new_genome: Option<String>,
    /// Write a UCSC chain file from the old records to the new
    #[arg(long, value_name = "OUT")]
    chain: Option<PathBuf>,
}

pub fn add(args: &AddArgs) -> Result<()> {
    let mut index = args.change.open(&args.inputs.paths(), args.threads.threads.get())?;
    let files = with(args.inputs.files(), args.prefix.as_ref(), Files::prefix);
    let update = index.add(files.replace(args.replace))?;
    args.change.index.print(&index, update, &[], &None)
}

pub fn remove(args: &RemoveArgs) -> Result<()> {
    let mut index = args.change.open(&[], 1)?;
    let update = index.remove_with_genomes(&args.names, &args.genome)?;
    args.change.index.print(&index, update, &[], &None)
}

pub fn apply(args: &ApplyArgs) -> Result<()> {
    let mut vcf = args.lines.vcf(&args.vcf);
    vcf = with(vcf, args.genome.as_ref(), Vcf::genome);
    vcf = with(vcf, args.new_genome.as_ref(), Vcf::as_genome);
    vcf = with(vcf, args.chain.as_ref(), Vcf::chain);
    vcf = with(vcf, args.prefix.as_ref(), Vcf::prefix);
    let mut index = args.change.open(std::slice::from_ref(&args.vcf), 1)?;
    let update = index.apply(vcf)?;
    let counts = [("applied", update.applied.into()), ("skipped", update.skipped.into())];
    args.change.index.print(&index, update, &counts, &args.chain)
}

pub fn compact(args: &IndexArgs) -> Result<()> {
    let mut index = args.open(&[], shown(None))?;
    let update = index.compact()?;
    args.print(&index, update, &[], &None)
}

impl ChangeArgs {
    fn open(&self, inputs: &[PathBuf], threads: usize) -> Result<GenomeIndex> {
        self.index.open(inputs, shown(None).threads(threads).policy(self.policy))
    }
}

impl IndexArgs {
    fn target(&self) -> &PathBuf {
        self.output.as_ref().unwrap_or(&self.index)
    }

    /// Opens the index for a command that also reads `inputs`.
    fn open(&self, inputs: &[PathBuf], options: Options) -> Result<GenomeIndex> {
        protect(inputs.iter().chain([&self.index]), [])?;
        if self.output.is_none() && is_stream(&self.index) {
            let name = input_name(&self.index);
            bail!(WrongUsage(format!("{name} cannot be replaced; name the new index with -o")));
        }
        protect(inputs, [self.target()])?;
        if suit_to_memory(None) {
            keep_heap_in_huge_pages();
        }
        Ok(GenomeIndex::open_to_change(&self.index, self.target(), options)?)
    }

    /// Prints the figures of the index, then those of the update, then `more`. The command may
    /// have written another file `beside` the index.
    fn print(
        &self,
        index: &GenomeIndex,
        update: Update,
        more: &[(&'static str, Value)],
        beside: &Option<PathBuf>,
    ) -> Result<()> {
        let mut fields = figures(index);
        fields.push(("update_cpu_seconds", update.cpu_seconds.into()));
        fields.push(("method", update.method.name().into()));
        fields.extend_from_slice(more);
        summary(&fields, self.json, &[&Some(self.target().clone()), beside])
    }
}
