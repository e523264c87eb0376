//! `suffixlab esa`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::Value;
use suffixlab_builders::{BlockWise, Builder, Lyndon};
use suffixlab_esa::{Esa, MAX_LEN, Text};
use suffixlab_harness::{PhaseTimes, floors, write_dump};
use suffixlab_system::{Limit, OutputFile, Stopwatch};

use crate::args::{TextArgs, one_of};
use crate::output::{note, protect, summary};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: TextArgs,
    /// The algorithm that builds the suffix array
    #[arg(long, value_name = "NAME", default_value = "libsais",
        value_parser = one_of(suffixlab_builders::all().iter().copied(), Builder::name))]
    builder: &'static dyn Builder,
    /// The number of threads that `lyndon` may use [default: 1]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The number of blocks that `bwt-disk` cuts the text into [default: 8]
    #[arg(long, value_name = "N")]
    blocks: Option<NonZeroUsize>,
    /// The number of symbols in each block of `bwt-disk`
    #[arg(long, value_name = "N", conflicts_with = "blocks")]
    block_size: Option<NonZeroUsize>,
    /// Write both arrays, with a line `position<TAB>LCP value` for each row
    #[arg(long, value_name = "OUT")]
    dump: Option<PathBuf>,
    /// Check both arrays; the check is not timed
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    protect([&args.text.file], &args.dump)?;
    let dump = args.dump.as_deref().map(OutputFile::create).transpose()?;
    let name = args.builder.name();
    let limit = Limit::new(format!("the builder `{name}`"), MAX_LEN, floors::builder(name));
    let text = Text::from_bytes(&args.text.format.reading_joined(&args.text.file, &limit)?.bytes)?;
    let mut watch = Stopwatch::default();
    let (esa, details) = watch.time(|| build(args, &text))?;
    if args.verify {
        esa.verify(&text).context("wrong result")?;
    }
    if let Some(mut dump) = dump {
        dump.write(|out| write_dump(out, &esa))?;
        dump.finish()?;
    }
    let mut fields = vec![
        ("builder", args.builder.name().into()),
        ("symbols", text.len().into()),
        ("alphabet", text.alphabet().len().into()),
        ("mean_lcp", esa.mean_lcp().into()),
        ("cpu_seconds", watch.cpu_seconds().into()),
        ("wall_seconds", watch.wall_seconds().into()),
    ];
    fields.extend(details);
    summary(&fields, args.json, &[&args.dump])
}

/// The arrays, and what a builder that sorts in parts has to report.
fn build(args: &Args, text: &Text) -> Result<(Esa, Vec<(&'static str, Value)>)> {
    let lyndon = Lyndon::new().with_threads(args.threads.unwrap_or(NonZeroUsize::MIN));
    let mut blocks = BlockWise::new();
    blocks = args.blocks.map_or(blocks, |count| blocks.with_blocks(count));
    blocks = args.block_size.map_or(blocks, |size| blocks.with_block_size(size));

    let name = args.builder.name();
    for (option, is_given, owner) in [
        ("--threads", args.threads.is_some(), lyndon.name()),
        ("--blocks", args.blocks.is_some(), blocks.name()),
        ("--block-size", args.block_size.is_some(), blocks.name()),
    ] {
        if is_given && name != owner {
            note(format_args!("{option} is for `{owner}`, and does nothing for `{name}`"));
        }
    }
    let (built, times) = if name == lyndon.name() {
        PhaseTimes::of(|starts| lyndon.construct_observed(text, starts))
    } else if name == blocks.name() {
        PhaseTimes::of(|starts| blocks.construct_observed(text, starts))
    } else {
        return Ok((args.builder.build(text)?, Vec::new()));
    };
    let built = built?;
    let mut details = vec![
        ("sort_cpu_seconds", times.sorting.into()),
        ("merge_cpu_seconds", times.merging.into()),
        ("lcp_cpu_seconds", times.lcp.into()),
        ("merges", built.merges.into()),
    ];
    if let Some(factors) = built.factors {
        let share = factors.largest as f64 / text.len().max(1) as f64;
        details.extend([("factors", factors.count.into()), ("largest_share", share.into())]);
    }
    Ok((built.esa, details))
}
