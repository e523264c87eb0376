//! `suffixlab grammar`.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use suffixlab_corpus::Reading;
use suffixlab_formats::Layout;
use suffixlab_grammar::{DEFAULT_ROUNDS, Grammar, Inference, MAX_LEN, Optimizer, Sequence};
use suffixlab_harness::floors;
use suffixlab_system::{Limit, OutputFile, Stopwatch};

use crate::args::{StrategyArgs, TextArgs};
use crate::output::{protect, summary};
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    choice: StrategyArgs,
    /// Search for a smaller grammar, starting from the strategy's
    #[arg(long)]
    optimize: bool,
    /// The rounds of that search; more never give a larger grammar
    #[arg(long, value_name = "N", requires = "optimize", default_value_t = DEFAULT_ROUNDS)]
    rounds: usize,
    /// Write the grammar, as JSON; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Check that the grammar expands to the text; the check is not timed
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    protect([&args.text.file], &args.output)?;
    let [mut output] = OutputFile::create_all([&args.output])?;
    let limit = if args.optimize {
        Limit::new("an optimized grammar", MAX_LEN, floors::OPTIMIZED_GRAMMAR)
    } else {
        Limit::new("a grammar", MAX_LEN, floors::GRAMMAR)
    };
    let Reading { bytes: text, layout, .. } = args.text.format.reading(&args.text.file, &limit)?;
    let mut watch = Stopwatch::default();
    let mut grammar = watch.time(|| {
        Inference::new(&text, args.choice.strategy, args.choice.seed).map(Inference::finish)
    })?;
    if args.optimize {
        grammar = watch.time(|| optimize(grammar, args.rounds))?;
    }
    if args.verify {
        ensure!(grammar.generates(&text), "wrong result: the grammar does not expand to the text");
    }
    if let Some(output) = &mut output {
        let sequences = layout.as_ref().map(sequences);
        output.write(|out| grammar.save_with_sequences(out, sequences.as_deref()))?;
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

fn optimize(grammar: Grammar, rounds: usize) -> Result<Grammar> {
    let (mut optimizer, mut progress) = (Optimizer::new(grammar)?, Progress::new());
    for done in 0..rounds {
        let state = format!("round {} of {rounds}, size {}", done + 1, optimizer.grammar().size());
        progress.start(&state, done as f64 / rounds as f64);
        optimizer.round();
    }
    Ok(optimizer.finish(0))
}

/// The records, for `expand` to write as FASTA. JSON can hold only the UTF-8 of a header.
pub(super) fn sequences(layout: &Layout) -> Vec<Sequence> {
    let sequence = |(header, place): (_, Range<usize>)| {
        Sequence::new(String::from_utf8_lossy(header).into(), place.len() as u32)
    };
    layout.records().map(sequence).collect()
}
