//! Arguments that several commands share.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use suffixlab_corpus::{CorpusError, Entry, Format, read_text_within};
use suffixlab_esa::Text;
use suffixlab_recode::Strategy;

use crate::limit::Limit;
use crate::output::{input_name, is_dash, note};

/// Arguments that do not go together, in a way that the parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);

/// Parses one of `values` by its name, so that help and errors list them all.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let values: Vec<T> = values.into_iter().collect();
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).map(move |given| {
        values
            .iter()
            .copied()
            .find(|&value| name(value) == given)
            .expect("the name was one of these")
    })
}

pub fn catalogue_entry() -> impl TypedValueParser<Value = &'static Entry> {
    one_of(Entry::all(), Entry::name)
}

/// Refuses `inputs` that name standard input more than once.
pub fn check_stdin<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), WrongUsage> {
    match inputs.into_iter().filter(|path| is_dash(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(WrongUsage("two inputs cannot both be standard input".into())),
    }
}

/// Opens a file to read; `-` is standard input.
pub fn open_input(path: &Path) -> anyhow::Result<Box<dyn BufRead>> {
    if is_dash(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    let open = || {
        let file = File::open(path)?;
        // A folder opens, and would fail only when it is read.
        if file.metadata()?.is_dir() {
            return Err(io::Error::from(io::ErrorKind::IsADirectory));
        }
        Ok(BufReader::new(file))
    };
    Ok(Box::new(open().with_context(|| format!("cannot read {}", path.display()))?))
}

#[derive(clap::Args)]
pub struct FormatArg {
    /// How to read a file: `auto` goes by its name (.gz, .fa, .fasta, .fna, .faa)
    #[arg(
        long,
        default_value = "auto",
        value_parser = one_of([("auto", Format::Auto), ("raw", Format::Raw), ("fasta", Format::Fasta)], |(name, _)| name)
            .map(|(_, format)| format)
    )]
    pub format: Format,
}

impl FormatArg {
    /// Reads the text at `path` unless it is over `limit`, and notes how it was read.
    pub fn read(&self, path: &Path, limit: &Limit) -> anyhow::Result<Vec<u8>> {
        let reading = match read_text_within(path, self.format, limit.symbols()) {
            Err(CorpusError::OverLimit { symbols, is_exact, .. }) => {
                return Err(limit.refusal(path, symbols, is_exact));
            }
            read => read?,
        };
        let (name, symbols) = (input_name(path), reading.bytes.len());
        let plural = if symbols == 1 { "" } else { "s" };
        note(format_args!("read {name} as {reading}: {symbols} symbol{plural}"));
        if let Some(doubt) = reading.doubt() {
            note(format_args!("warning: {name}: {doubt}"));
        }
        Ok(reading.bytes)
    }
}

#[derive(clap::Args)]
pub struct StrategyArgs {
    /// How to choose each repeat
    #[arg(long, value_name = "S", default_value = "max-compression",
        value_parser = one_of(Strategy::ALL.iter().copied(), Strategy::name))]
    pub strategy: Strategy,
    /// The seed of the random strategy
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(clap::Args)]
pub struct TextArgs {
    /// The text; `-` is standard input
    pub file: PathBuf,
    #[command(flatten)]
    format: FormatArg,
}

impl TextArgs {
    /// Reads the bytes, if they are within a command's own `limit`.
    pub fn read_bytes(&self, limit: &Limit) -> anyhow::Result<Vec<u8>> {
        self.format.read(&self.file, limit)
    }

    pub fn read(&self, limit: &Limit) -> anyhow::Result<Text> {
        Ok(Text::from_bytes(&self.read_bytes(limit)?)?)
    }
}
