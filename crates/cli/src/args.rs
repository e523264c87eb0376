//! Arguments that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use suffixlab_corpus::{Entry, Format, read_text};
use suffixlab_esa::Text;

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

#[derive(clap::Args)]
pub struct TextArgs {
    /// The text; `-` is standard input
    pub file: PathBuf,
    #[command(flatten)]
    format: FormatArg,
}

impl TextArgs {
    pub fn read(&self) -> anyhow::Result<Text> {
        Ok(Text::from_bytes(&read_text(&self.file, self.format.format)?)?)
    }
}
