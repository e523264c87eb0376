//! `suffixlab grammar`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use suffixlab_grammar::{Inference, MAX_LEN};
use suffixlab_harness::{Stopwatch, floors};

use crate::args::{StrategyArgs, TextArgs};
use crate::limit::Limit;
use crate::output::{OutputFile, summary};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    choice: StrategyArgs,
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
    let text = args.text.read_bytes(&Limit::new("a grammar", MAX_LEN, floors::GRAMMAR))?;
    let [mut output] = OutputFile::create_all([&args.output])?;
    let mut watch = Stopwatch::default();
    let grammar = watch.time(|| {
        Inference::new(&text, args.choice.strategy, args.choice.seed).map(Inference::finish)
    })?;
    if args.verify {
        ensure!(grammar.generates(&text), "wrong result: the grammar does not expand to the text");
    }
    if let Some(output) = &mut output {
        output.write(|out| grammar.write(out))?;
    }
    OutputFile::finish_all([output])?;

    let fields = [
        ("strategy", args.choice.strategy.name().into()),
        ("symbols", text.len().into()),
        ("rules", grammar.rules().into()),
        ("size", grammar.size().into()),
        ("cpu_seconds", watch.cpu_seconds().into()),
    ];
    summary(&fields, args.json, &[&args.output])
}
