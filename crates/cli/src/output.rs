//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, bail};
use serde_json::Value;
use suffixlab_harness::allocated_bytes;
use suffixlab_system::{
    WrongUsage, check_stdin, input_name, is_stderr, is_stdout, is_stream, refuse_overwriting,
};

/// Whether standard error leads to an input, so that any message would damage that.
static IS_SILENCED: AtomicBool = AtomicBool::new(false);

/// Prints a line of results.
pub fn print(line: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{line}").context("cannot write to standard output")
}

/// Prints a line to standard error, if it is still open.
pub fn note(line: impl Display) {
    if !IS_SILENCED.load(Ordering::Relaxed) {
        writeln!(io::stderr(), "{line}").ok();
    }
}

/// Warns of something about the file at `path`.
pub fn warn(path: &Path, warning: impl Display) {
    note(format_args!("warning: {}: {warning}", input_name(path)));
}

/// The figures for the size of an `index` of `symbols`, which is measured by dropping it.
pub fn size_fields<T>(index: T, symbols: usize) -> Result<[(&'static str, Value); 2]> {
    let bytes = allocated_bytes(index).context("the allocator does not count")?;
    let bits_per_symbol = if symbols == 0 { 0.0 } else { 8.0 * bytes as f64 / symbols as f64 };
    Ok([("index_bytes", bytes.into()), ("bits_per_symbol", bits_per_symbol.into())])
}

/// Prints a command's figures, as one JSON object or as a line each. They go to standard error if
/// one of the command's `files` has taken standard output.
///
/// Once a file has been written, the command has succeeded, even if its figures cannot be printed.
pub fn summary(fields: &[(&str, Value)], json: bool, files: &[&Option<PathBuf>]) -> Result<()> {
    let line = |(name, value): &(&str, Value)| match (value.as_str(), value.as_f64()) {
        (Some(text), _) => format!("{name:<20}{text}"),
        (_, Some(number)) if value.is_f64() => format!("{name:<20}{number:.6}"),
        _ => format!("{name:<20}{value}"),
    };
    let text = if json {
        Value::from_iter(fields.iter().cloned()).to_string()
    } else {
        fields.iter().map(line).collect::<Vec<_>>().join("\n")
    };
    let files = || files.iter().copied().flatten();
    if files().any(|file| is_stdout(file)) {
        note(text);
        return Ok(());
    }
    match (print(text), files().find(|file| !is_stream(file))) {
        (Err(error), Some(file)) => {
            note(format_args!("warning: {} was written, but {error:#}", file.display()))
        }
        (printed, _) => printed?,
    }
    Ok(())
}

/// Refuses a command that would destroy one of its `inputs`, by one of its `outputs` or because the
/// shell has sent standard output or standard error there. Two inputs cannot both be `-`.
pub fn protect<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    outputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let inputs = Vec::from_iter(inputs);
    if inputs.iter().any(|input| is_stderr(input)) {
        IS_SILENCED.store(true, Ordering::Relaxed);
        bail!(WrongUsage("standard error is the same file as an input".into()));
    }
    check_stdin(&inputs)?;
    let outputs = outputs.into_iter().map(PathBuf::as_path).chain([Path::new("-")]);
    Ok(refuse_overwriting(inputs, outputs)?)
}
