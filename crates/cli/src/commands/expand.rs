//! `suffixlab expand`.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use suffixlab_corpus::Decoder;
use suffixlab_grammar::{Grammar, MAX_LEN};
use suffixlab_harness::Stopwatch;

use crate::args::open_input;
use crate::output::{OutputFile, input_name, is_dash, summary};

const CHUNK: usize = 1 << 16;

#[derive(clap::Args)]
pub struct Args {
    /// The grammar file; `-` is standard input
    grammar: PathBuf,
    /// Where to write the text; `-` is standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Refuse a grammar whose text has more bytes than this
    #[arg(long, value_name = "N", default_value_t = MAX_LEN as u64)]
    max_bytes: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let (name, source) = (input_name(&args.grammar), Decoder::new(open_input(&args.grammar)?));
    let grammar = Grammar::read(source).with_context(|| format!("cannot read {name}"))?;
    let mut watch = Stopwatch::default();
    let mut text = watch
        .time(|| grammar.expand(args.max_bytes))
        .map_err(|error| anyhow!("cannot expand {name}: {error}; --max-bytes raises it"))?;
    let symbols = text.remaining();

    let mut output = OutputFile::create(&args.output)?;
    let mut chunk = Vec::with_capacity(CHUNK);
    while text.remaining() > 0 {
        chunk.clear();
        watch.time(|| chunk.extend(text.by_ref().take(CHUNK)));
        output.write(|out| out.write_all(&chunk))?;
    }
    output.finish()?;

    // In a pipe the text is the whole answer.
    if is_dash(&args.output) && !args.json {
        return Ok(());
    }
    let fields = [
        ("symbols", symbols.into()),
        ("rules", grammar.rules().into()),
        ("size", grammar.size().into()),
        ("cpu_seconds", watch.cpu_seconds().into()),
    ];
    summary(&fields, args.json, &[&Some(args.output.clone())])
}
