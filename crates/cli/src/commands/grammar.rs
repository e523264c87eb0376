//! `suffixlab grammar`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use suffixlab_grammar::{Inference, MAX_LEN, Strategy};
use suffixlab_harness::Stopwatch;

use crate::args::{FormatArg, one_of};
use crate::output::{OutputFile, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The text; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    format: FormatArg,
    /// How to choose each repeat
    #[arg(long, value_name = "S", default_value = "max-compression",
        value_parser = one_of(Strategy::ALL.iter().copied(), Strategy::name))]
    strategy: Strategy,
    /// The seed of the random strategy
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Write the grammar, as JSON; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Check that the grammar expands to the text, outside the timed part
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let text = suffixlab_corpus::read_text(&args.file, args.format.format)?;
    let [mut output] = OutputFile::create_all([&args.output])?;
    let mut watch = Stopwatch::default();
    let grammar =
        watch.time(|| Inference::new(&text, args.strategy, args.seed).map(Inference::finish))?;
    if args.verify {
        let is_right = grammar.expand(MAX_LEN as u64).is_ok_and(|e| e.eq(text.iter().copied()));
        ensure!(is_right, "wrong result: the grammar does not expand to the text");
    }
    if let Some(output) = &mut output {
        output.write(|out| grammar.write(out))?;
    }
    OutputFile::finish_all([output])?;

    let fields = [
        ("strategy", args.strategy.name().into()),
        ("symbols", text.len().into()),
        ("rules", grammar.rules().into()),
        ("size", grammar.size().into()),
        ("cpu_seconds", watch.cpu_seconds().into()),
    ];
    summary(&fields, args.json, &[&args.output])
}
