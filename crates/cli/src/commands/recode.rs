//! `suffixlab recode`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use suffixlab_changes::{Lines, TraceError, read_trace, write_step};
use suffixlab_esa::{MAX_LEN, Text};
use suffixlab_formats::{Kind, Layout, Unpacked};
use suffixlab_grammar::Grammar;
use suffixlab_harness::{floors, write_row};
use suffixlab_recode::{Engine, Recoder, Selector, Step, Symbol};
use suffixlab_system::{Limit, OutputFile, Stopwatch};

use super::grammar::sequences;
use crate::args::{StrategyArgs, TextArgs, one_of};
use crate::input::{open_json, warn_of_keys};
use crate::output::{protect, summary};

type Trace = Lines<Unpacked, Step, TraceError>;

/// The paper's number of steps.
const DEFAULT_ITERATIONS: usize = 500;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    choice: StrategyArgs,
    /// The most steps to take [default: 500, or all of a replayed trace]
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,
    /// How to keep the index current
    #[arg(long, value_name = "E", default_value = "auto",
        value_parser = one_of(Engine::ALL.iter().copied(), Engine::name))]
    engine: Engine,
    /// Write the steps, one JSON object a line
    #[arg(long, value_name = "OUT")]
    trace: Option<PathBuf>,
    /// Take the steps from a trace, and not from a strategy
    #[arg(long, value_name = "TRACE", conflicts_with_all = ["strategy", "seed"])]
    replay: Option<PathBuf>,
    /// Write the final text's n + 1 rows, each as `sa<TAB>lcp`
    #[arg(long, value_name = "OUT")]
    dump: Option<PathBuf>,
    /// Write a grammar file, with a rule for each step and the text that is left as its start rule
    #[arg(long, value_name = "OUT")]
    grammar: Option<PathBuf>,
    /// Check the final arrays; the check is not timed
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

struct Session {
    recoder: Recoder,
    trace: Option<OutputFile>,
    /// The word of each step, if a grammar is to be written.
    words: Option<Vec<Vec<Symbol>>>,
    steps: usize,
    updating: Stopwatch,
    selecting: Stopwatch,
}

pub fn run(args: &Args) -> Result<()> {
    let inputs = || args.replay.iter().chain([&args.text.file]);
    let outputs = [&args.trace, &args.dump, &args.grammar];
    protect(inputs(), outputs.into_iter().flatten())?;
    let [trace, mut dump, mut grammar_file] = OutputFile::create_all(outputs)?;
    let (text, layout, replay) = read_inputs(args)?;
    let (updating, selecting) = Default::default();
    let (recoder, words) =
        (Recoder::new(text, args.engine), args.grammar.as_ref().map(|_| Vec::new()));
    let mut session = Session { recoder, trace, words, steps: 0, updating, selecting };

    match replay.zip(args.replay.as_ref()) {
        Some((mut steps, path)) => {
            session
                .replay(&mut steps, args.iterations.unwrap_or(usize::MAX))
                .with_context(|| format!("cannot replay {}", path.display()))?;
            warn_of_keys(path, steps.unknown_keys());
        }
        None => session.follow(
            Selector::new(args.choice.strategy, args.choice.seed),
            args.iterations.unwrap_or(DEFAULT_ITERATIONS),
        )?,
    }
    let recoder = &session.recoder;
    if args.verify {
        recoder.esa().verify(&recoder.text()).context("wrong result")?;
    }
    if let Some(dump) = &mut dump {
        dump.write(|out| {
            recoder.try_for_each_row(|position, lcp| write_row(out, position.0, lcp))
        })?;
    }
    if let Some((file, words)) = grammar_file.as_mut().zip(session.words) {
        let grammar = Grammar::from_recoding(&words, &recoder.text())?;
        let sequences = layout.as_ref().map(sequences);
        file.write(|out| grammar.save_with_sequences(out, sequences.as_deref()))?;
    }
    OutputFile::finish_all([session.trace, dump, grammar_file])?;

    let fields = [
        ("engine", args.engine.name().into()),
        ("steps", session.steps.into()),
        ("symbols_left", recoder.len().into()),
        ("rebuilds", recoder.rebuilds().into()),
        ("update_cpu_seconds", session.updating.cpu_seconds().into()),
        ("select_cpu_seconds", session.selecting.cpu_seconds().into()),
    ];
    summary(&fields, args.json, &outputs)
}

/// The text, the places of its records, and the steps to replay. The trace is opened first, so that a
/// bad path fails at once.
fn read_inputs(args: &Args) -> Result<(Text, Option<Layout>, Option<Trace>)> {
    let source = args.replay.as_deref().map(|path| open_json(path, Kind::Raw)).transpose()?;
    let job = format!("the engine `{}`", args.engine);
    let limit = Limit::new(job, MAX_LEN, floors::engine(args.engine));
    let reading = args.text.format.reading_joined(&args.text.file, &limit)?;
    let records = reading.layout.as_ref();
    let steps = source.map(|it| read_trace(it).for_records(records.unwrap_or(&Layout::default())));
    Ok((Text::from_bytes(&reading.bytes)?, reading.layout, steps))
}

impl Session {
    fn follow(&mut self, mut selector: Selector, most: usize) -> Result<()> {
        while self.steps < most {
            let Some(step) = self.selecting.time(|| selector.choose(&self.recoder)) else { break };
            self.apply(&step)?;
        }
        Ok(())
    }

    fn replay(&mut self, steps: &mut Trace, most: usize) -> Result<()> {
        steps.take(most).try_for_each(|read| {
            let (line, step) = read?;
            self.apply(&step).with_context(|| format!("line {line}"))
        })
    }

    fn apply(&mut self, step: &Step) -> Result<()> {
        if let Some(words) = &mut self.words {
            // A word that is out of range is refused by the step itself.
            words.extend(self.recoder.extract(step.positions()[0], step.length()));
        }
        self.updating.time(|| self.recoder.replace(step))?;
        self.steps += 1;
        self.trace.as_mut().map_or(Ok(()), |trace| trace.write(|out| write_step(out, step)))
    }
}
