//! `suffixlab expand`.

use std::io::{self, BufReader, Read};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use suffixlab_corpus::Decoder;
use suffixlab_formats::{Kind, Layout};
use suffixlab_grammar::{Grammar, MAX_LEN, Sequence};
use suffixlab_system::{OutputFile, Stopwatch, input_name, is_dash};

use crate::input::open_json;
use crate::output::{protect, summary};
use crate::text_output::write_text;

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
    protect([&args.grammar], [&args.output])?;
    let (name, source) = (input_name(&args.grammar), open_json(&args.grammar, Kind::Grammar)?);
    let (grammar, sequences) = Grammar::load_with_sequences(Decoder::new(source))
        .with_context(|| format!("cannot read {name}"))?;
    let mut watch = Stopwatch::default();
    let text = watch
        .time(|| grammar.expand(args.max_bytes))
        .map_err(|error| anyhow!("cannot expand {name}: {error}; --max-bytes raises it"))?;
    let symbols = text.remaining();

    let mut output = OutputFile::create(&args.output)?;
    let text = BufReader::with_capacity(CHUNK, Timed { text, watch: &mut watch });
    write_text(&mut output, text, sequences.map(layout).as_ref())?;
    output.finish()?;

    // When the text goes to a pipe, no figures are printed unless they were asked for.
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

fn layout(sequences: Vec<Sequence>) -> Layout {
    let mut layout = Layout::default();
    for Sequence { header, length, .. } in sequences {
        layout.push(header.as_bytes(), length as usize);
    }
    layout
}

/// A reader of `text` that adds up the time spent in reading, which is the time of expanding.
struct Timed<'a, T> {
    text: T,
    watch: &'a mut Stopwatch,
}

impl<T: Iterator<Item = u8>> Read for Timed<'_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let places = buffer.iter_mut().zip(&mut self.text);
        Ok(self.watch.time(|| places.map(|(place, byte)| *place = byte).count()))
    }
}
