//! `suffixlab esa`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use suffixlab_builders::Builder;
use suffixlab_harness::Stopwatch;

use crate::args::{TextArgs, one_of};
use crate::output::{OutputFile, summary, write_row};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: TextArgs,
    /// The builder
    #[arg(long, value_name = "NAME", default_value = "libsais",
        value_parser = one_of(suffixlab_builders::all().iter().copied(), Builder::name))]
    builder: &'static dyn Builder,
    /// Write the n + 1 rows, each as `sa<TAB>lcp`
    #[arg(long, value_name = "OUT")]
    dump: Option<PathBuf>,
    /// Check both arrays, outside the timed part
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let text = args.text.read()?;
    let dump = args.dump.as_deref().map(OutputFile::create).transpose()?;
    let mut watch = Stopwatch::default();
    let esa = watch.time(|| args.builder.build(&text))?;
    if args.verify {
        esa.verify(&text).context("wrong result")?;
    }
    if let Some(mut dump) = dump {
        dump.write(|out| {
            esa.sa().iter().zip(esa.lcp()).try_for_each(|(&sa, &lcp)| write_row(out, sa, lcp))
        })?;
        dump.finish()?;
    }
    let fields = [
        ("builder", args.builder.name().into()),
        ("symbols", text.len().into()),
        ("alphabet", text.alphabet().len().into()),
        ("mean_lcp", esa.mean_lcp().into()),
        ("cpu_seconds", watch.cpu_seconds().into()),
    ];
    summary(&fields, args.json, &[&args.dump])
}
