//! `suffixlab grammar`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use suffixlab_grammar::{Inference, MAX_LEN, Strategy};
use suffixlab_harness::Stopwatch;

use crate::args::{TextArgs, one_of};
use crate::limit::Limit;
use crate::output::{OutputFile, summary};

/// The text, its values and their codes, and three arrays of the index.
const LEAST_BYTES_PER_SYMBOL: f64 = 17.5;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: TextArgs,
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
    let text = args.text.read_bytes(&Limit::new("a grammar", MAX_LEN, LEAST_BYTES_PER_SYMBOL))?;
    let [mut output] = OutputFile::create_all([&args.output])?;
    let mut watch = Stopwatch::default();
    let grammar =
        watch.time(|| Inference::new(&text, args.strategy, args.seed).map(Inference::finish))?;
    if args.verify {
        ensure!(grammar.generates(&text), "wrong result: the grammar does not expand to the text");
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
